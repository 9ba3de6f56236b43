using System.Text.Json.Nodes;

namespace TbCalibrate.Cli.Calls;

/// <summary>
/// The data frames and documents within a request, as files for the commands to read. They lie beside the request,
/// so that the package which removes it leaves no patient's data behind, even if the program is killed.
/// </summary>
internal sealed class RequestFiles(string request) : IDisposable
{
    private const string FrameKey = "data_frame";
    private const string TextKey = "file_text";
    private const int LongestName = 40;

    private static readonly string[] KeysOfScenario = ["name", "from", "over"];

    private readonly string root = $"{Path.GetFullPath(request)}.{Environment.ProcessId}";
    private readonly List<string> folders = [];

    /// <summary>Where results go that nobody asked to keep.</summary>
    public string Results => Path.Combine(root, "results");

    public static bool IsFile(JsonObject value) => value.ContainsKey(FrameKey) || value.ContainsKey(TextKey);

    /// <summary>A word as it is. A data frame, a stored result or a set of claims becomes a file.</summary>
    public string Operand(JsonNode value) =>
        value switch
        {
            JsonObject file when IsFile(file) => Write(file),
            JsonObject claims => Write("claims.toml", InlineToml.Document(Document(claims))),
            _ => value.ToString(),
        };

    public string Write(JsonObject file)
    {
        if (file[TextKey] is { } text)
            return Write("parameters.json", text.ToString());

        // Messages and reports call a table by its file's name. Windows reserves no name with this ending.
        string name = string.Concat((file["name"]?.ToString() ?? "").Where(IsOfName).Take(LongestName));
        return Write($"{(name.Length > 0 ? name : "data")} (data frame)", file.ToJsonString());
    }

    /// <summary>A file of plans, from its keys, or from a data frame with a row for each scenario.</summary>
    public string Plan(JsonObject plan)
    {
        JsonObject keys = plan.ContainsKey(FrameKey) ? new() { ["scenarios"] = plan.DeepClone() } : plan;
        return Write("scenarios.toml", InlineToml.Document(Document(keys)));
    }

    /// <summary>The text, with these files called by their names alone.</summary>
    public string Unplaced(string text) =>
        folders.Aggregate(text, (rest, folder) => rest.Replace(folder, "", StringComparison.Ordinal));

    public void Dispose()
    {
        if (Directory.Exists(root))
            Directory.Delete(root, recursive: true);
    }

    private static bool IsOfName(char character) => char.IsLetterOrDigit(character) || character == '_';

    /// <summary>A data frame's rows, each without the keys that it has no value for.</summary>
    private static IEnumerable<JsonObject> Records(JsonObject frame)
    {
        JsonNode[] columns = [.. frame["columns"]!.AsArray().OfType<JsonNode>()];
        int rows = columns.Length > 0 ? columns[0]["values"]!.AsArray().Count : 0;
        for (int row = 0; row < rows; row++)
        {
            JsonObject record = [];
            foreach (JsonNode column in columns.Where(column => column["values"]![row] is not null))
                record[column["name"]!.ToString()] = column["values"]![row]!.DeepClone();
            yield return record;
        }
    }

    /// <summary>Every other column is a parameter that the scenario sets.</summary>
    private static JsonObject Scenario(JsonObject record)
    {
        JsonObject changes = [];
        JsonObject scenario = new() { ["set"] = changes };
        foreach ((string key, JsonNode? value) in record)
            (KeysOfScenario.Contains(key) ? scenario : changes)[key] = value?.DeepClone();
        return scenario;
    }

    /// <summary>The keys of a problem file, in which a data frame stands for a list of tables, or for a file.</summary>
    private JsonObject Document(JsonObject keys) =>
        new(keys.Select(each => KeyValuePair.Create(each.Key, Entry(each.Key, each.Value))));

    private JsonNode? Entry(string key, JsonNode? value) =>
        value switch
        {
            JsonObject frame when frame.ContainsKey(FrameKey) && key == "scenarios" => new JsonArray([
                .. Records(frame).Select(Scenario),
            ]),
            JsonObject frame when frame.ContainsKey(FrameKey) && key == "claims" => new JsonArray([.. Records(frame)]),
            JsonObject file when IsFile(file) => JsonValue.Create(Write(file)),
            JsonObject table => Document(table),
            JsonArray list => new JsonArray([.. list.Select(item => Entry("", item))]),
            _ => value?.DeepClone(),
        };

    /// <summary>Each has a folder of its own, as two may have one name.</summary>
    private string Write(string name, string text)
    {
        string folder = Path.Combine(root, $"input-{folders.Count}") + Path.DirectorySeparatorChar;
        Directory.CreateDirectory(folder);
        folders.Add(folder);
        File.WriteAllText(folder + name, text);
        return folder + name;
    }
}
