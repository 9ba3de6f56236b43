using TbCalibrate.Problems;
using TbCalibrate.Results;

namespace TbCalibrate;

/// <summary>Joint draws of a problem's uncertain values: what <c>tbcal export --format draws</c> prints.</summary>
public sealed class DrawTable
{
    internal DrawTable(Problem problem, JointDraws draws)
    {
        (Names, Rows) = draws.ToTable();
        Rough = draws.Rough;
        Notes = [.. problem.Notes, .. draws.Notes];
    }

    /// <summary>The estimated parameters, and then any that were given a range.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>For each draw, a value for each of <see cref="Names"/>.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Rows { get; }

    /// <summary>Why intervals from these draws may differ from a refit's; null if no reason is known.</summary>
    public string? Rough { get; }

    /// <summary>What must be said wherever the draws are used.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The draws as CSV.</summary>
    public string ToCsv() => Csv.Write(Names, Rows.Select(row => row.Cast<object>()));
}
