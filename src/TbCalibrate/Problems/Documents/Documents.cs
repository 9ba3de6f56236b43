using System.Collections;
using System.Text.Json;
using System.Text.Json.Nodes;
using TbCalibrate.Data;

namespace TbCalibrate.Problems;

/// <summary>Opens TOML and JSON files as entries, and writes entries as JSON.</summary>
internal static class Documents
{
    public const int Format = 1;

    private const long LargestToml = 5_000_000;

    public static bool IsJson(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    public static InputFile Open(string path, Place place) =>
        InputFile.Open(path, place, IsJson(path) ? Limits.FileBytes : LargestToml);

    public static Entry Read(InputFile file)
    {
        Entry root = IsJson(file.Name) ? FromJson(ParseJson(file), file.Name, "") : TomlDocument.Read(file);
        CheckFormat(root["format"]);
        return root;
    }

    public static void CheckFormat(Entry? format)
    {
        if (format is null || format.Number == Format)
            return;
        throw format.Error(
            $"format {Wording.Exact(format.Number)} is not one that this version reads. "
                + $"It reads format {Wording.Exact(Format)}; a newer file needs a newer tbcal."
        );
    }

    public static JsonElement ParseJson(InputFile file)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(TextDecoder.ToUtf8(file, null, out _));
            return document.RootElement.Clone();
        }
        catch (JsonException error)
        {
            throw new InputException(
                Place.In(file.Name).AtLine((int)(error.LineNumber ?? 0) + 1),
                "this is not valid JSON, or it is cut short. Correct it, or run the command that wrote it again."
            );
        }
    }

    /// <summary><paramref name="path"/> is the dotted key of the element, and empty for the whole document.</summary>
    public static Entry FromJson(JsonElement element, string file, string path)
    {
        object value = element.ValueKind switch
        {
            JsonValueKind.Object => Members(element, file, path),
            JsonValueKind.Array => element.EnumerateArray().Select(item => FromJson(item, file, path)).ToList(),
            JsonValueKind.String => element.GetString()!,
            JsonValueKind.Number => element.GetDouble(),
            JsonValueKind.Null => double.NaN,
            _ => element.GetBoolean(),
        };
        return new(value, file, path.Length == 0 ? file : $"{file}, {Wording.Quote(path)}");
    }

    /// <summary>An entry, or what an entry may hold.</summary>
    public static JsonNode ToJson(object value) =>
        value switch
        {
            Entry entry => ToJson(entry.Value),
            OrderedDictionary<string, Entry> table => ToJson(table),
            string text => JsonValue.Create(text),
            double number when double.IsInfinity(number) => JsonValue.Create(Wording.Exact(number)),
            double number => JsonValue.Create(number),
            bool flag => JsonValue.Create(flag),
            _ => new JsonArray([.. ((IEnumerable)value).Cast<object>().Select(ToJson)]),
        };

    private static JsonObject ToJson(OrderedDictionary<string, Entry> table)
    {
        JsonObject json = [];
        foreach ((string key, Entry entry) in table)
            json[key] = ToJson(entry);
        return json;
    }

    private static OrderedDictionary<string, Entry> Members(JsonElement element, string file, string path)
    {
        // Nulls are left out, as TOML has none; but a parameter without a value must not pass for one at its default.
        bool keepsNulls = path == "parameters";
        string prefix = path.Length == 0 ? "" : path + ".";
        OrderedDictionary<string, Entry> table = [];
        foreach (JsonProperty member in element.EnumerateObject())
        {
            if (keepsNulls || member.Value.ValueKind != JsonValueKind.Null)
                table[member.Name] = FromJson(member.Value, file, prefix + member.Name);
        }
        return table;
    }
}
