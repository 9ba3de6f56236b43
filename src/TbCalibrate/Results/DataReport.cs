using System.Text.Json.Serialization;
using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate;

/// <summary>How a data set was read, and how well the model suits it.</summary>
public sealed record DataReport
{
    private const int MostHeadersShown = 8;

    [JsonConstructor]
    internal DataReport() { }

    /// <summary>The data set's name in the problem.</summary>
    [JsonInclude, JsonRequired]
    public string Name { get; internal init; } = "";

    /// <summary>The model's output that it observes.</summary>
    [JsonInclude, JsonRequired]
    public string Observes { get; internal init; } = "";

    /// <summary>The name of its likelihood, such as "poisson".</summary>
    [JsonInclude, JsonRequired]
    public string Likelihood { get; internal init; } = "";

    /// <summary>The header that was read for each role.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyDictionary<string, string> Columns { get; internal init; } = new Dictionary<string, string>();

    /// <summary>Each role's column and unit, graded as stated, plain or guessed.</summary>
    [JsonInclude]
    public IReadOnlyList<ReadingDecision> Decisions
    {
        get => field ?? NotRecorded<ReadingDecision>.Empty;
        internal init;
    }

    /// <summary>The guesses among them that could change the answer.</summary>
    [JsonIgnore]
    public IEnumerable<ReadingDecision> Guesses => Decisions.Where(decision => decision.IsInDoubt);

    /// <summary>Every header that was not read.</summary>
    [JsonInclude]
    public IReadOnlyList<string> UnusedColumns
    {
        get => field ?? NotRecorded<string>.Empty;
        internal init;
    }

    /// <summary>The number of the file's rows that were used.</summary>
    [JsonInclude, JsonRequired]
    public int Rows { get; internal init; }

    /// <summary>The rows that were left out, by reason.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<SkippedRows> Skipped { get; internal init; } = [];

    /// <summary>The sound rows that were not asked for, such as those of other countries or years, by reason.</summary>
    [JsonInclude]
    public IReadOnlyList<SkippedRows> NotChosen
    {
        get => field ?? NotRecorded<SkippedRows>.Empty;
        internal init;
    }

    /// <summary>What was assumed in reading it.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The number of independent observations: years, cells of counts, studies or patients.</summary>
    [JsonInclude, JsonRequired]
    public double Observations { get; internal init; }

    /// <summary>Identifies the observations, however the file laid them out.</summary>
    [JsonInclude, JsonRequired]
    public string Fingerprint { get; internal init; } = "";

    /// <summary>See <see cref="Results.DataDigests"/>. The first version stored none.</summary>
    [JsonInclude]
    internal IReadOnlyDictionary<string, string>? Digests { get; init; }

    /// <summary>The file's name; null for outside knowledge, which has none.</summary>
    [JsonInclude]
    public string? File { get; internal init; }

    /// <summary>
    /// Whether it is outside knowledge and not data. <see cref="FitResult.Knowledge"/> lists the pieces.
    /// </summary>
    [JsonIgnore]
    public bool IsKnowledge => File is null;

    /// <summary>How well the model suits it; null if there is no usable fit.</summary>
    [JsonInclude]
    public Goodness? Goodness { get; internal init; }

    /// <summary>For patients' delays, the sample's own figures; otherwise null.</summary>
    [JsonInclude]
    public ObservedDelays? Observed { get; internal init; }

    /// <summary>The place that the rows are about, if the table names one. It is not stored.</summary>
    internal string? Place { get; init; }

    /// <inheritdoc cref="Data.Reading.Title"/>
    internal string? Title { get; init; }

    internal string Describe()
    {
        string opening = IsKnowledge ? $"{Observes}:" : DescribeFile();
        return string.Join(' ', Notes.Prepend(opening));
    }

    private string DescribeFile()
    {
        string columns = string.Join(", ", Columns.Select(DescribeColumn));
        string text = $"{File}: {Count(Rows, "row")}, as {Name} with the {Likelihood} likelihood. Columns: {columns}.";
        if (Skipped.Count > 0)
            text += $" Skipped: {List(Skipped.Select(rows => rows.Describe()))}.";
        if (NotChosen.Count > 0)
            text += $" Not chosen: {List(NotChosen.Select(rows => $"{Count(rows.Rows, "row")} {rows.Reason}"))}.";
        if (UnusedColumns.Count > 0)
            text += $" Unused columns: {List(UnusedColumns.Select(Quote), most: MostHeadersShown)}.";
        return text;
    }

    internal static string DescribeColumn(KeyValuePair<string, string> column) =>
        column.Key == column.Value ? column.Key : $"{column.Key} = {Quote(column.Value)}";
}

/// <summary>Rows of a file that were left out for one reason.</summary>
public sealed record SkippedRows
{
    [JsonConstructor]
    internal SkippedRows(string reason, int rows, IReadOnlyList<int> lines)
    {
        Reason = reason;
        Rows = rows;
        Lines = lines;
    }

    /// <summary>Why they were left out.</summary>
    public string Reason { get; }

    /// <summary>
    /// The kind of reason, for programs: margin, total, empty, not_chosen, missing, unreadable or unusable.
    /// The last three lose data. It is null in a result of a version that stored none.
    /// </summary>
    [JsonInclude]
    public string? Kind { get; internal init; }

    /// <summary>How many there are.</summary>
    public int Rows { get; }

    /// <summary>The lines of the first few.</summary>
    public IReadOnlyList<int> Lines { get; }

    internal static SkippedRows Of(Data.Skipped rows) =>
        new(rows.Reason.Words, rows.Count, rows.Lines)
        {
            Kind = System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(rows.Reason.Kind.ToString()),
        };

    internal string Describe() => Data.Skipped.Describe(Reason, Rows, Lines);
}
