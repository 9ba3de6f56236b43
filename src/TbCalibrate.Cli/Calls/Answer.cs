using System.Text;
using System.Text.Json.Nodes;
using TbCalibrate.Reports;

namespace TbCalibrate.Cli.Calls;

/// <summary>Stands in for the terminal, and gathers all that a command shows into one JSON object.</summary>
internal sealed class Answer(Request request, RequestFiles files) : Terminal(TextWriter.Null, TextWriter.Null)
{
    private const string ParameterFile = "parameters.json";

    private readonly JsonObject json = new()
    {
        ["frames"] = new JsonObject(),
        ["warnings"] = new JsonArray(),
        ["messages"] = new JsonArray(),
    };

    /// <summary>Whether the caller asked for files, and so should hear what became of them.</summary>
    public bool KeepsFiles { get; set; }

    public override void Show(Report report, Arguments given)
    {
        json["text"] = Text(report.Synopsis, report.Remedies);
        json["full_text"] = Text(report.FullSynopsis, report.Remedies);
        if (report.Json.Length > 0)
            json["result"] = JsonNode.Parse(report.Json);
        if (report.FileNames.Contains(ParameterFile))
            json["parameter_file"] = Encoding.UTF8.GetString(report.BytesOf(ParameterFile));
        foreach ((string name, Frame frame) in report.ToFrames())
            json["frames"]![name] = Columns(frame);
    }

    public override void Warning(FitWarning warning)
    {
        JsonObject condition = Condition(warning.Code, warning.Describe(request.Dialect.Word), warning.Remedies);
        condition["column"] = warning.Column;

        // A survey's observed figures hold though one of its fits fails.
        if (warning.IsFailure && json["frames"]!.AsObject().Count == 0)
            json["error"] = condition;
        else
            Append("warnings", condition);
    }

    /// <summary>A fault that leaves a result, such as a claim whose verdict is not the one on record.</summary>
    public override void Error(string message) => Append("warnings", Condition("failed-check", message, []));

    public override void Tell(string text)
    {
        if (KeepsFiles)
            Append("messages", Worded(text, []));
    }

    public void Fail(Exception error)
    {
        var known = error as CalibrationException;
        string code = error switch
        {
            InputException => "bad-input",
            NoFitException => "no-fit",
            OperationCanceledException => "stopped",
            _ => "internal",
        };
        string message = known?.Describe(request.Dialect.Word) ?? ErrorReport.Describe(error);
        JsonObject condition = Condition(code, message, known?.Remedies ?? []);
        condition["row"] = known?.Line;
        condition["column"] = known?.Column;
        condition["argument"] = known?.Option?.Key;
        json["error"] = condition;
    }

    public void Describe(IEnumerable<Option> options)
    {
        object?[] Row(Option option) => [option.Key, option.Shape, Worded(option.Description, [])];
        json["frames"]!["arguments"] = Columns(new(["argument", "shape", "description"], [.. options.Select(Row)]));
    }

    public string ToJson() => json.ToJsonString() + "\n";

    private static JsonArray Columns(Frame frame) =>
        new([.. frame.Columns.Select((name, index) => Column(name, frame.Rows.Select(row => row[index])))]);

    private static JsonObject Column(string name, IEnumerable<object?> cells) =>
        new() { ["name"] = name, ["values"] = new JsonArray([.. cells.Select(Cell)]) };

    private static JsonNode? Cell(object? cell) =>
        cell switch
        {
            double number when double.IsFinite(number) => JsonValue.Create(number),
            int whole => JsonValue.Create(whole),
            bool flag => JsonValue.Create(flag),
            string text => JsonValue.Create(text),
            _ => null,
        };

    /// <summary>The values as a request takes them, so that a program can apply a remedy.</summary>
    private static JsonObject ArgumentsOf(Remedy remedy)
    {
        JsonObject arguments = [];
        foreach (IGrouping<string, OptionValue> given in remedy.Options.GroupBy(each => each.Key))
        {
            bool isSwitch = Option.Named(given.Key).Form == OptionForm.Switch;
            arguments[given.Key] = isSwitch ? Cell(true) : new JsonArray([.. given.Select(each => Cell(each.Value))]);
        }
        return arguments;
    }

    private JsonObject Condition(string code, string message, IEnumerable<Remedy> remedies)
    {
        JsonObject Described(Remedy remedy) =>
            new()
            {
                ["text"] = request.Dialect.Word(remedy),
                ["complete"] = remedy.IsComplete,
                ["arguments"] = remedy.IsComplete ? ArgumentsOf(remedy) : [],
            };

        return new()
        {
            ["code"] = code,
            ["message"] = Worded(message, remedies),
            ["remedies"] = new JsonArray([.. remedies.Select(Described)]),
        };
    }

    private void Append(string list, JsonNode item) => json[list]!.AsArray().Add(item);

    private string Worded(string text, IEnumerable<Remedy> remedies) =>
        request.Dialect.Reword(files.Unplaced(text), remedies);

    private string Text(Synopsis synopsis, IReadOnlyList<Remedy> remedies)
    {
        using var text = new StringWriter { NewLine = "\n" };
        new Terminal(text, text) { Width = request.Width, Reword = line => Worded(line, remedies) }.Show(synopsis);
        return text.ToString();
    }
}
