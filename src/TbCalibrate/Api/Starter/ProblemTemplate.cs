using System.Text;
using TbCalibrate.Data;
using TbCalibrate.Models;
using TbCalibrate.Problems;
using static TbCalibrate.Problems.TomlText;
using static TbCalibrate.Wording;

namespace TbCalibrate;

/// <summary>Writes a commented problem file that runs as it is.</summary>
internal sealed class ProblemTemplate
{
    private const int CommentColumn = 44;
    private const int DigitsOfStart = 3;

    private readonly StringBuilder text = new();
    private readonly Problem problem;

    private ProblemTemplate(Problem problem) => this.problem = problem;

    /// <summary>
    /// <paramref name="dataKeys"/> holds the keys of the data set as they are to be written, its file first.
    /// Paths are written as seen from <paramref name="folder"/>.
    /// </summary>
    public static string Write(Problem problem, Entry dataKeys, string title, string folder)
    {
        var template = new ProblemTemplate(problem);
        template.AddHead(title);
        template.AddSettings(folder);
        template.AddParameters();
        template.AddData(dataKeys);
        template.AddScenario();
        return template.text.ToString();
    }

    private static IEnumerable<string> Remarks(Observations observations)
    {
        Reading reading = observations.Reading;
        return
        [
            $"Found {Count(reading.Rows, "usable row")}.",
            .. reading.Skipped.Select(skipped => $"Skipped {skipped.Describe()}."),
            .. reading.Notes,
            .. observations.Warnings.Select(warning => warning.Message),
        ];
    }

    private void AddLine(string line = "") => text.Append(line).Append('\n');

    /// <summary>A line that is not active is a comment, for the user to take up.</summary>
    private void AddChoice(string line, bool isActive, string remark = "")
    {
        string shown = isActive ? line : "# " + line;
        AddLine(remark.Length == 0 ? shown : $"{shown.PadRight(CommentColumn)} {Comment(remark)}");
    }

    private void AddHead(string title)
    {
        AddLine(Comment($"Run it with tbcal fit; tbcal models {problem.ModelName} lists all that it can set."));
        AddLine($"format = {Exact(Documents.Format)}");
        AddLine(Pair("title", title));
        AddLine(Pair("model", problem.ModelName));
    }

    private void AddSettings(string folder)
    {
        AddLine("\n[settings]");
        ProblemSpec stated = problem.Root.Stated;
        foreach (Setting setting in problem.Root.Settings)
        {
            object? given = stated.Settings.GetValueOrDefault(setting.Name)?.Value;
            bool isFromData = given is null && problem.Spec.Settings.ContainsKey(setting.Name);
            if (isFromData)
                continue;

            if (given is string path && Disk.HasFile(path))
                given = Path.GetRelativePath(folder, path);
            string choices = setting.Choices.Count > 0 ? $" ({List(setting.Choices, "or")})" : "";
            AddChoice(Pair(setting.Name, given ?? setting.Value), given is not null, setting.Meaning + choices);
        }
    }

    private void AddParameters()
    {
        AddLine("\n[parameters]  # a number is fixed, a table is estimated, the rest keep their defaults");
        foreach (ProblemParameter parameter in problem.Parameters.OrderBy(parameter => !parameter.IsFree))
        {
            ParameterDefinition definition = parameter.Definition;
            string value = parameter.IsFree
                ? $"{{ start = {Number(parameter.Value, DigitsOfStart)} }}"
                : Exact(parameter.Value);
            string unit = definition.Unit.Length > 0 ? $", {definition.Unit}" : "";
            string source = parameter.IsFree ? "" : $" ({parameter.Source})";

            // The data set's own parameters stay comments, so that another likelihood needs no change to them.
            // So do those of a prepared model, which change with the years of its data.
            bool isActive =
                parameter.Given is not null
                || (parameter.IsFree && !parameter.IsOfData && problem.Root.Preparation is null);
            AddChoice($"{parameter.Name} = {value}", isActive, definition.Meaning + unit + source);
        }
    }

    private void AddData(Entry keys)
    {
        Observations observations = problem.Data[0].Observations;
        AddLine("\n[[data]]");
        foreach (string remark in Remarks(observations))
            AddLine(Comment(remark));
        foreach ((string key, Entry entry) in keys.Table)
            AddLine(Pair(key, entry));

        if (problem.Root.Preparation is { } prepared)
            AddLine(Comment(prepared.Note ?? ""));
        else if (keys["observes"] is null)
            AddLine(Pair("observes", observations.Output.Name));
        // Where the likelihood is the model itself, a setting chooses it.
        if (keys["likelihood"] is null)
            AddChoice(Pair("likelihood", observations.Likelihood.Name), isActive: observations.Requests.Length > 0);

        string columns = string.Join(", ", observations.Reading.Columns.Select(each => Pair(each.Key, each.Value)));
        AddLine(Comment($"The columns read: {columns}. To choose others, add columns = {{ role = \"header\" }}."));
    }

    private void AddScenario()
    {
        IReadOnlyList<ExampleScenario> examples = problem.Root.Model!.Examples;
        if (examples.Count == 0)
            return;

        AddLine("\n# [[scenarios]]");
        AddLine(Comment(Pair("name", examples[0].Name)));
        if (problem.Root.Years is { } years)
            AddLine(Comment(Pair("from", years.Last + 1)));
        IEnumerable<string> changes = examples[0].Changes.Select(change => Pair(change.Parameter, change.Value));
        AddLine(Comment($"set = {InlineTable(changes)}"));
    }
}
