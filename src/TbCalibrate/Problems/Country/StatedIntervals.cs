using TbCalibrate.Data;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>The 95% intervals that a country's tables give beside their figures.</summary>
internal static class StatedIntervals
{
    /// <summary>Standard deviations from the estimate to either end.</summary>
    private const double Reach = 1.96;

    public static bool HasEnds(this CountryFigures figures, Indicator estimate) => estimate.Ends.Any(figures.Has);

    /// <summary>
    /// The SD of the log that a year's interval implies; null if it has none. With <paramref name="ofRest"/> it is that
    /// of one less the figure.
    /// </summary>
    public static double? LogError(this CountryFigures figures, Indicator estimate, int year, bool ofRest = false)
    {
        double?[] ends = [.. estimate.Ends.Select(end => figures.In(year, end))];
        if (ends is not [double low, double high])
            return null;

        double value = figures[estimate][year];
        if (low > value || high < value)
            throw OutsideItsInterval(figures, estimate, year, low, high);
        if (ofRest)
            (low, value, high) = (1 - high, 1 - value, 1 - low);
        if (value == 0 || high == low)
            return null;
        return low > 0 ? Math.Log(high / low) / (2 * Reach) : Math.Log(high / value) / Reach;
    }

    private static InputException OutsideItsInterval(
        CountryFigures figures,
        Indicator estimate,
        int year,
        double low,
        double high
    ) =>
        new(
            figures.SourceOf(estimate)!.File.Name,
            $"in {Exact(year)}, the {estimate.Name} figure of {Number(figures[estimate][year])} lies outside its "
                + $"interval, {Number(low)} to {Number(high)}. Correct it, or name the right columns with "
                + $"{Option.Column.Like($"{estimate.Name}_low=HEADER")} and "
                + $"{Option.Column.Like($"{estimate.Name}_high=HEADER")}."
        );
}
