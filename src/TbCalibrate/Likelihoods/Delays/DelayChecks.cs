using MathNet.Numerics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Likelihoods;

/// <summary>Compares the patients in bands of delay, and in the far tail, with what a fit expects.</summary>
internal static class DelayChecks
{
    private const double LeastPatientsInBand = 4;
    private const double ShapeAlarm = 0.01;

    /// <summary>For each side of each tail count. The counts overlap, and few of them can be too low.</summary>
    private const double TailAlarm = 0.004;

    /// <summary>The total and the distribution's two parameters each take a degree of freedom.</summary>
    private const int Constraints = 3;

    private static readonly Message Remedy =
        $"Try another distribution ({Option.Set.Like("distribution=...")}), and trust the median more than "
        + $"the mean.";

    private static readonly double[] BandCentiles = [0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.85, 0.95, 0.99];
    private static readonly double[] TailShares = [0.01, 0.001, 0.05];

    public static FittedRow[] Bands(FittedDelays fitted, double level)
    {
        if (fitted.Count == 0)
            return [];

        double[] edges = Edges(fitted);
        double[] beyond = Array.ConvertAll(edges, fitted.ObservedBeyond);

        List<FittedRow> rows = [];
        for (int i = 0; i + 1 < edges.Length; i++)
        {
            var band = new DaySpan(edges[i], edges[i + 1]);
            double observed = Math.Max(0, beyond[i] - beyond[i + 1]);
            double expected = fitted.Expected(band);

            // Under truncation, a band can lie outside every window.
            if (expected > 0 || fitted.Sample.IsHomogeneous)
                rows.Add(Row(band, observed, expected, expected / fitted.WeightWithin(band), level));
        }
        return [.. rows];
    }

    /// <summary>The row of those whose delay ended on the day, where the model has a share for them.</summary>
    public static FittedRow OnTheDay(double observed, double expected, double weight, double level)
    {
        FittedRow row = Row(DaySpan.SameDay, observed, expected, expected / weight, level);
        return row with { Label = "0", Residual = expected > 0 ? row.Residual : 0 };
    }

    public static IEnumerable<Message> Complaints(FittedDelays fitted, string distribution)
    {
        if (fitted.Count == 0)
            yield break;
        if (ShapeComplaint(fitted, distribution) is { } shape)
            yield return shape;
        if (TailComplaint(fitted, distribution) is { } tail)
            yield return tail;
    }

    public static Message TooManyZeros(double share) =>
        $"{Percent(share, 2)} of the delays are 0, which is more than the curve can give. Give them a share "
        + $"of their own with {Option.Set.With("same_day=yes")}.";

    private static double[] Edges(FittedDelays fitted)
    {
        IEnumerable<double> inner = BandCentiles
            .Where(share => Math.Min(share, 1 - share) * fitted.Sample.Weight * fitted.Count >= LeastPatientsInBand)
            .Select(share => TwoDigits(fitted.Centile(share)))
            .Where(edge => edge > 0 && double.IsFinite(edge));
        return [0, .. inner.Distinct(), double.PositiveInfinity];
    }

    private static FittedRow Row(DaySpan band, double observed, double expected, double variance, double level) =>
        new(
            Label: band.HasNoEnd ? $"{Number(band.Low)}+" : $"{Number(band.Low)}-{Number(band.High)}",
            At: band.Low,
            Observed: observed,
            Fitted: expected,
            Low: Counts.Quantile(expected, variance, (1 - level) / 2),
            High: Counts.Quantile(expected, variance, (1 + level) / 2),
            Residual: (observed - expected) / Math.Sqrt(variance)
        );

    private static Message? ShapeComplaint(FittedDelays fitted, string distribution)
    {
        FittedRow[] bands = Bands(fitted, level: 0.95);
        int degrees = bands.Length - Constraints;
        if (degrees < 1)
            return null;

        double statistic = bands.Sum(band => band.Residual * band.Residual);
        double p = Likelihood.ChiSquareTail(statistic, degrees);
        return p < ShapeAlarm ? WrongShape(distribution, statistic, degrees, p) : null;
    }

    private static Message? TailComplaint(FittedDelays fitted, string distribution)
    {
        foreach (double share in TailShares)
        {
            double edge = fitted.Centile(1 - share);
            double observed = fitted.ObservedBeyond(edge);
            double weight = fitted.WeightWithin(DaySpan.Over(edge));
            double expected = fitted.Sample.IsHomogeneous ? share * fitted.Count : fitted.Expected(DaySpan.Over(edge));
            if (double.IsFinite(observed) && SmallerPoissonTail(weight * observed, weight * expected) < TailAlarm)
                return WrongTail(distribution, edge, observed, expected);
        }
        return null;
    }

    private static double SmallerPoissonTail(double observed, double expected)
    {
        if (!(expected > 0))
            return 1;
        double atLeast = observed > 0 ? SpecialFunctions.GammaLowerRegularized(observed, expected) : 1;
        double atMost = SpecialFunctions.GammaUpperRegularized(observed + 1, expected);
        return Math.Min(atLeast, atMost);
    }

    private static double TwoDigits(double value)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return Math.Round(value / unit) * unit;
    }

    private static Message WrongShape(string distribution, double statistic, int degrees, double p) =>
        $"The {distribution} distribution does not have the shape of these delays: "
        + $"chi-square {Number(statistic, 3)} on {Exact(degrees)} degrees of freedom, p = {Number(p, 1)}. {Remedy}";

    private static Message WrongTail(string distribution, double edge, double observed, double expected) =>
        $"The tail is wrong: about {Number(observed, 2)} delays exceed {Number(edge, 3)} days, "
        + $"where the {distribution} distribution expects {Number(expected, 2)}. "
        + $"The mean and the care-seeking rate hang on the tail, so their intervals may miss. {Remedy}";
}
