using System.Text.Json.Serialization;
using TbCalibrate.Problems;
using TbCalibrate.Results;
using TbCalibrate.Studies;

namespace TbCalibrate;

/// <summary>A fit, or the reason for none, for each value of a column: what batch.json holds.</summary>
public sealed record BatchResult
{
    [JsonConstructor]
    internal BatchResult() { }

    [JsonInclude]
    [JsonRequired]
    internal int Format { get; init; } = Documents.Format;

    /// <summary>The column whose values are the groups.</summary>
    [JsonInclude]
    [JsonRequired]
    public string By { get; internal init; } = "";

    /// <summary>
    /// A result for each group, in the order of <see cref="Groups"/>. One that has not
    /// <see cref="FitResult.Converged"/> gives the reason among its warnings.
    /// </summary>
    [JsonInclude]
    [JsonRequired]
    public IReadOnlyList<FitResult> Fits { get; internal init; } = [];

    /// <summary>The values of the column, sorted.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Groups => [.. Fits.Select(fit => fit.Group ?? "")];

    /// <summary>The names that have an interval in some group.</summary>
    internal IEnumerable<string> Names =>
        Fits.Where(fit => fit.Converged).SelectMany(fit => fit.Estimated).Select(each => each.Key).Distinct();

    /// <summary>The result of one group, whatever the case of its letters.</summary>
    /// <exception cref="InputException">There is no such group.</exception>
    public FitResult this[string group] =>
        Fits.FirstOrDefault(fit => string.Equals(fit.Group, group, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"There is no group {Wording.Quote(group)}. {Wording.Suggest(group, Groups)}");

    /// <summary>Reads a batch.json of this or any earlier version.</summary>
    /// <exception cref="InputException">The file is missing or is not a batch.json.</exception>
    public static BatchResult Read(string path) =>
        StudyJson.Read<BatchResult>(path, "the batch.json that tbcal batch writes");

    /// <summary>The text of batch.json.</summary>
    public string ToJson() => StudyJson.Write(this);

    /// <summary>The text of summary.csv: a row for each group, with its estimates, warnings or reason.</summary>
    public string ToCsv()
    {
        List<(string Header, Func<FitResult, object?> Cell)> columns =
        [
            ("group", fit => fit.Group),
            ("status", fit => fit.Status),
            ("observations", fit => fit.Observations),
            ("log_likelihood", fit => fit.Converged ? fit.LogLikelihood : null),
            ("aic", fit => fit.Converged ? fit.Aic : null),
        ];
        foreach (string name in Names)
        {
            columns.Add((name, fit => Find(fit, name)?.DeterminedValue));
            columns.Add((name + "_lower", fit => Find(fit, name)?.Lower));
            columns.Add((name + "_upper", fit => Find(fit, name)?.Upper));
        }
        columns.Add(("warnings", Exports.Codes));
        columns.Add(("reason", Reason));

        foreach (string name in Names.Where(name => Fits.Any(fit => Find(fit, name)?.Robust is not null)))
        {
            columns.Add((name + "_robust_lower", fit => Find(fit, name)?.Robust?.Lower));
            columns.Add((name + "_robust_upper", fit => Find(fit, name)?.Robust?.Upper));
        }
        foreach (string header in Fits.SelectMany(fit => fit.SummaryCells).Select(cell => cell.Header).Distinct())
            columns.Add((header, fit => fit.SummaryCells.FirstOrDefault(cell => cell.Header == header).Cell));

        IEnumerable<object?> Row(FitResult fit) => columns.Select(column => column.Cell(fit));
        return Csv.Write(columns.Select(column => column.Header), Fits.Select(Row));
    }

    internal static Estimate? Find(FitResult fit, string name)
    {
        if (!fit.Converged)
            return null;
        return fit.Derived.GetValueOrDefault(name) ?? fit.Parameters.GetValueOrDefault(name);
    }

    internal static string? Reason(FitResult fit) =>
        fit.Warnings.FirstOrDefault(warning => warning.Code == FitWarning.NoFit)?.Message;
}
