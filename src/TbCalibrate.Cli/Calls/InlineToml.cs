using System.Text.Json;
using System.Text.Json.Nodes;

namespace TbCalibrate.Cli.Calls;

/// <summary>Writes keys as TOML, as a file in JSON would be taken for a stored result. Nulls are left out.</summary>
internal static class InlineToml
{
    public static string Document(JsonObject keys) => string.Concat(Pairs(keys).Select(pair => pair + "\n"));

    private static IEnumerable<string> Pairs(JsonObject keys) =>
        keys.Where(each => each.Value is not null).Select(each => $"{Quoted(each.Key)} = {Value(each.Value)}");

    private static string Value(JsonNode? value) =>
        value switch
        {
            null => "nan",
            JsonObject table => $"{{ {string.Join(", ", Pairs(table))} }}",
            JsonArray list => $"[{string.Join(", ", list.Select(Value))}]",
            _ when value.GetValueKind() == JsonValueKind.String => Quoted(value.ToString()),
            _ => value.ToJsonString(),
        };

    private static string Quoted(string text) => $"\"{string.Concat(text.Select(Escaped))}\"";

    private static string Escaped(char character) =>
        character is '"' or '\\' || char.IsControl(character) ? $"\\u{(int)character:X4}" : character.ToString();
}
