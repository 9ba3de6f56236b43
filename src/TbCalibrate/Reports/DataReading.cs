using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using TbCalibrate.Results;
using TbCalibrate.Steps;
using TbCalibrate.Studies;
using static TbCalibrate.Wording;

namespace TbCalibrate;

/// <summary>What a fit would see of a problem's tables, and what became of each of their rows and columns.</summary>
public sealed class DataReading
{
    private const int MostHeadersShown = 30;

    private readonly DataSet[] sets;
    private readonly SurveyReading? survey;
    private readonly ConcurrentDictionary<(Table Table, string Columns), TableOutline> outlines = new();

    internal DataReading(SurveyReading survey)
    {
        this.survey = survey;
        sets = survey.Sets;
    }

    internal DataReading(Problem problem)
    {
        sets = [.. problem.Data.Where(set => !set.IsKnowledge)];
        if (sets.Length == 0)
            throw new InputException("This problem has no table to read. Add a [[data]] section, or give MODEL DATA.");
    }

    /// <summary>How each data set was read.</summary>
    public IReadOnlyList<DataReport> Data => [.. sets.Select(set => InputDescriptions.Report(set))];

    /// <summary>For each of <see cref="Data"/>, the roles that its columns could have.</summary>
    public IReadOnlyList<TableOutline> Outlines => [.. sets.Select(OutlineOf)];

    /// <summary>The doubts about the reading that could change an answer.</summary>
    public IReadOnlyList<FitWarning> Warnings =>
        [.. survey?.Warnings ?? [], .. sets.SelectMany(InputDescriptions.DataWarnings).Distinct()];

    internal IEnumerable<string> Inputs =>
        sets.SelectMany(set => set.Observations.Files).Select(input => input.File.Name);

    /// <summary>One table. Several data sets or groups follow each other, named in a first column.</summary>
    public string ToCsv()
    {
        TidyTable[] tables = Array.ConvertAll(sets, TableOf);
        if (tables is [var only])
            return Csv.Write(only.Headers, only.Rows);

        List<string> headers = [.. tables.SelectMany(table => table.Headers).Distinct()];
        IEnumerable<IEnumerable<object?>> RowsOf(DataSet set, TidyTable table)
        {
            List<string> own = [.. table.Headers];
            List<int> positions = headers.ConvertAll(header => own.IndexOf(header));
            return table.Rows.Select(row => positions.Select(row.ElementAtOrDefault).Prepend(set.Name));
        }
        return Csv.Write(headers.Prepend("data_set"), sets.Zip(tables, RowsOf).SelectMany(rows => rows));
    }

    /// <summary>The ledger and the tidy table of each data set, with the warnings.</summary>
    public string ToJson()
    {
        var data = new JsonArray();
        foreach (DataSet set in sets)
        {
            JsonNode report = Json.ToNode(InputDescriptions.Report(set))!;
            TidyTable table = TableOf(set);
            report["also_read"] = new JsonArray([.. set.Observations.Reading.AlsoRead.Select(ToValue)]);
            report["outline"] = JsonNode.Parse(OutlineOf(set).ToJson());
            report["table"] = new JsonArray([.. table.Rows.Select(row => ToObject(table.Headers, row))]);
            data.Add(report);
        }
        return Json.Write(
            new JsonObject { ["data"] = data, ["warnings"] = new JsonArray([.. Warnings.Select(Json.ToNode)]) }
        );
    }

    /// <summary>The ledger of each data set, a line for each entry.</summary>
    public IEnumerable<string> Ledger() => sets.SelectMany(LedgerOf);

    /// <summary>Groups share a table and its decisions, and so one outline.</summary>
    private TableOutline OutlineOf(DataSet set)
    {
        if (survey is not null)
            return survey.Outline;
        Reading reading = set.Observations.Reading;
        if (reading.Source is not var (table, _))
            return new();
        return outlines.GetOrAdd((table, string.Join('\n', reading.Columns)), _ => reading.Outline()!);
    }

    /// <summary>
    /// What follows a header in the ledger: its unit, and the grade of each decision that is not plain.
    /// </summary>
    private static string Grades(Reading reading, string role)
    {
        static string Graded(ReadingDecision? decision) =>
            decision?.Grade switch
            {
                ReadingGrade.Stated => " (stated)",
                ReadingGrade.Guessed => " (guessed)",
                _ => "",
            };

        string column = Graded(reading.DecisionOn(ReadingTopic.Column, role));
        return reading.DecisionOn(ReadingTopic.Unit, role) is { } unit
            ? $"{column}, in {unit.Chosen}{Graded(unit)}"
            : column;
    }

    private static IEnumerable<string> LedgerOf(DataSet set)
    {
        Reading reading = set.Observations.Reading;
        string file = Path.GetFileName(set.Observations.Files[0].File.Name);
        yield return $"{file}, as {set.Name} with the {set.Likelihood.Name} likelihood";

        yield return $"  Used: {Count(reading.Rows, "row")}";
        foreach (Skipped rows in reading.Skipped)
            yield return $"  Skipped: {rows.Describe()}";
        foreach (Skipped rows in reading.NotChosen)
            yield return $"  Not chosen: {rows.Describe()}";

        foreach ((string role, string header) in reading.Columns)
            yield return $"  Read as {role}: {Quote(header)}{Grades(reading, role)}";
        if (reading.AlsoRead.Count > 0)
            yield return $"  Read to choose, add or check rows: {List(reading.AlsoRead.Select(Quote))}";
        foreach (IGrouping<string, UnusedColumn> same in reading.UnusedColumns.GroupBy(column => column.Reason))
        {
            string headers = List(same.Select(column => Quote(column.Header)), most: MostHeadersShown);
            yield return $"  Unused ({same.Key}): {headers}";
        }

        foreach (string note in reading.Notes)
            yield return $"  Note: {note}";
    }

    private static TidyTable TableOf(DataSet set)
    {
        if (set.Observations.Tidy is { } tidy)
            return tidy;
        if (set.Likelihood is not SeriesLikelihood { Series: var series })
            return new(
                ["observations"],
                [
                    [set.Likelihood.Count],
                ]
            );

        List<(string Header, double[]? Values)> columns =
        [
            (set.Observations.Axis, series.At),
            ("value", series.Observed),
            ("trials", series.Trials),
            ("se", series.Errors),
        ];
        columns.RemoveAll(column => column.Values is null);
        object?[] Row(int i) => [.. columns.Select(column => (object)column.Values![i])];
        return new(
            columns.ConvertAll(column => column.Header),
            Enumerable.Range(0, series.Observed.Length).Select(Row)
        );
    }

    private static JsonObject ToObject(IReadOnlyList<string> headers, object?[] row)
    {
        var json = new JsonObject();
        foreach ((string header, object? cell) in headers.Zip(row))
            json[header] = ToValue(cell);
        return json;
    }

    private static JsonValue? ToValue(object? cell) =>
        cell switch
        {
            int whole => JsonValue.Create(whole),
            double number when double.IsFinite(number) => JsonValue.Create(number),
            string text => JsonValue.Create(text),
            _ => null,
        };
}
