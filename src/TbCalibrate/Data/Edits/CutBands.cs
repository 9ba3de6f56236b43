using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>The bands into which some limits cut a column of numbers. Their names sort by size as levels do.</summary>
internal sealed class CutBands
{
    private readonly ValueTest.Comparison[] limits;

    private CutBands(ValueTest.Comparison[] limits) => this.limits = limits;

    /// <summary>
    /// Limits such as "15, 40" each close a band. One such as "&lt;18.5" opens the next. Null if they do not rise.
    /// </summary>
    public static CutBands? Parse(string text)
    {
        List<ValueTest.Comparison> limits = [];
        foreach (string part in text.Split([',', ';'], StringSplitOptions.TrimEntries))
        {
            bool opensNext = part.StartsWith('<') && !part.StartsWith("<=", StringComparison.Ordinal);
            if (
                Numbers.Parse(part.TrimStart('<', '=', ' '), '.') is not { } limit
                || limit <= limits.LastOrDefault()?.Limit
            )
                return null;
            limits.Add(new(IsBelow: true, AllowsEqual: !opensNext, limit));
        }
        return new([.. limits]);
    }

    /// <summary>The band of a cell that is not missing, from 0.</summary>
    public int BandOf(string cell, ColumnCells cells) => limits.Count(limit => !limit.Passes(cell, cells));

    /// <summary>Whole numbers, such as ages in years, get whole ends: 16-40.</summary>
    public string Name(int band, bool areWhole)
    {
        if (band == 0)
            return (limits[0].AllowsEqual ? "up to " : "under ") + Exact(limits[0].Limit);

        ValueTest.Comparison low = limits[band - 1];
        if (band == limits.Length)
            return low.AllowsEqual ? $"over {Exact(low.Limit)}" : $"{Exact(low.Limit)} or more";

        ValueTest.Comparison high = limits[band];
        if (!areWhole)
            return $"{(low.AllowsEqual ? ">" : "")}{Exact(low.Limit)} to "
                + $"{(high.AllowsEqual ? "" : "<")}{Exact(high.Limit)}";

        double least = low.AllowsEqual ? Math.Floor(low.Limit) + 1 : Math.Ceiling(low.Limit);
        double most = high.AllowsEqual ? Math.Floor(high.Limit) : Math.Ceiling(high.Limit) - 1;
        return new Interval(least, most).Label;
    }
}
