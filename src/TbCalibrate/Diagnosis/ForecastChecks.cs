using MathNet.Numerics.Distributions;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// Asks whether the forecasts of held-out years beat the last value, and whether their intervals hold.
/// </summary>
internal static class ForecastChecks
{
    /// <summary>Intervals hold too seldom if so few hits have less than this chance.</summary>
    private const double Alarm = 0.01;

    private static readonly Message FromLatestLevel =
        $"Leave out early years that no longer bear on the trend, or use a likelihood whose forecasts start "
        + $"from the latest level, as {Option.Likelihood.With("lognormal-ar1")} does.";
    private static readonly Message MoreFreedom =
        $"Free another parameter, or try {Option.Likelihood.With("lognormal-ar1")}.";

    /// <summary>
    /// <paramref name="remedy"/> takes the place of the usual advice, for a model that it would not suit.
    /// </summary>
    public static IEnumerable<FitWarning> Warnings(HoldoutReport holdout, double level, Message? remedy = null)
    {
        string[] losses = [.. Losses(holdout.Forecasts)];
        if (losses.Length > 0)
            yield return WorseThanBaseline(losses, holdout.Years, remedy ?? FromLatestLevel);

        if (holdout.Forecasts.Count > 0 && Binomial.CDF(level, holdout.Forecasts.Count, holdout.Inside) < Alarm)
            yield return TooFewInside(holdout, remedy ?? MoreFreedom);
    }

    /// <summary>The mean of |forecast / observed − 1|, in per cent; null if every observation is 0.</summary>
    public static double? PercentError(IEnumerable<Forecast> forecasts, Func<Forecast, double?> forecast) =>
        forecasts.Where(row => row.Observed != 0).Average(row => 100 * Absolute(forecast(row) / row.Observed - 1));

    /// <summary>A phrase for each data set that the last value forecasts better than the fit does.</summary>
    private static IEnumerable<string> Losses(IReadOnlyList<Forecast> forecasts)
    {
        foreach (var rows in forecasts.Where(row => row.Baseline is not null).GroupBy(row => row.Data))
        {
            double? ofFit = PercentError(rows, row => row.Model ?? row.Predicted);
            double? ofBaseline = PercentError(rows, row => row.Baseline);
            if (ofFit > ofBaseline)
                yield return DescribeLoss(rows.Key, ofFit.Value, ofBaseline.Value);
            else if (ofFit is null && rows.Sum(row => Math.Abs(row.Predicted) - Math.Abs(row.Baseline!.Value)) > 0)
                yield return $"{rows.Key}, all of which are 0, by more than that";
        }
    }

    private static string DescribeLoss(string data, double ofFit, double ofBaseline) =>
        $"{data} by {Number(ofFit, 3)}% on average, against {Number(ofBaseline, 3)}%";

    private static double? Absolute(double? value) => value is { } number ? Math.Abs(number) : null;

    private static FitWarning WorseThanBaseline(string[] losses, int years, Message remedy) =>
        new(
            FitWarning.PoorForecast,
            $"Without the last {Count(years, "year")}, the fit forecasts them worse than the last observed rate, "
                + $"carried on, does: it misses {string.Join("; and ", losses)}. Do not rely on its projections. "
                + $"{remedy}"
        );

    private static FitWarning TooFewInside(HoldoutReport holdout, Message remedy) =>
        new(
            FitWarning.LackOfFit,
            $"Only {Exact(holdout.Inside)} of {Count(holdout.Forecasts.Count, "held-out observation")} fall in "
                + $"their prediction intervals, so projections from this fit are less sure than they look. {remedy}"
        );
}
