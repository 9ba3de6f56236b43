using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>Refits a problem without its last years, and forecasts them.</summary>
/// <remarks>
/// What is forecast is a rate. It is shown for the population of its own year, as the baseline is, so that both can be
/// set beside the count that was observed.
/// </remarks>
internal static class Holdout
{
    /// <summary>A trend needs more times than this, unless there are fewer free parameters.</summary>
    private const int TooFewTimes = 2;

    /// <summary>The first time that is held out. Bad input shows here, before any fitting.</summary>
    public static double Origin(Problem problem, int years)
    {
        if (OwnHoldout.For(problem) is { } own)
            return own.Origin(problem, years);

        List<TimeSeries> series = TimeSeries.AllOf(new(problem));
        double[] times = [.. series.SelectMany(each => each.Times).Distinct().Order()];
        if (times.Length == 0 && problem.Data.Any(set => set.Likelihood is PooledLikelihood))
            throw new InputException(
                Option.Holdout,
                $"pooled groups cannot be forecast. Leave out this option or {Option.Pool}."
            );
        if (times.Length == 0)
            throw new InputException(Option.Holdout, "these data are not a series in time. Leave the option out.");

        int free = problem.Parameters.Count(parameter => parameter.IsFree);
        if (times.Length - years <= Math.Min(free, TooFewTimes))
            throw LeavesTooFew(years, times.Length, free);

        double origin = times[^years];
        int heldOut = series.Sum(each => each.Times.Length - each.CountBefore(origin));
        if (problem.Observations - heldOut <= problem.KnownBefore(origin).Unknowns)
            throw LeavesTooFew(years, times.Length, free);
        return origin;
    }

    public static HoldoutReport Run(FittedProblem fitted)
    {
        FitOptions options = fitted.Options;
        double origin = Origin(fitted.Problem, options.Holdout);
        if (OwnHoldout.For(fitted.Problem) is { } own)
            return own.Run(fitted, origin);

        ProblemObjective earlier = EarlierProblem.Before(origin, fitted.Problem);

        // The search begins afresh, so that the years held out cannot guide it.
        Optimum optimum = Optimum.Find(earlier, options);
        if (!optimum.IsUsable)
            return HoldoutReport.NotConverged(options.Holdout);

        Fitted[] fits = FittedProblem.Expect(earlier, optimum);
        List<Forecast> forecasts = [];
        double logScore = 0;
        foreach (TimeSeries series in TimeSeries.AllOf(fitted.Objective))
        {
            Fitted fit = fits[series.Index];
            int known = series.CountBefore(origin);
            if (known == 0 && BringsFreeParameters(series.Set))
                continue;

            for (int row = known; row < series.Observed.Length; row++)
                forecasts.Add(Predict(series, fit, row, known, options.Level));

            var knownPart = (SeriesLikelihood)earlier.Likelihoods[series.Index];
            logScore += series.Likelihood.LogLikelihood(fit) - knownPart.LogLikelihood(fit);
        }
        return HoldoutReport.Of(options.Holdout, forecasts, options.Level, logScore);
    }

    /// <summary>The last rate that was known in the row's strand, for the row's own population.</summary>
    public static double? Baseline(TimeSeries series, int row, int known)
    {
        int[] strands = series.Strands();
        int last = Array.LastIndexOf(strands[..known], strands[row]);
        if (last < 0)
            return null;

        double[]? scale = series.Set.Observations.Scale;
        return scale is null ? series.Observed[last] : series.Observed[last] * (scale[row] / scale[last]);
    }

    private static Forecast Predict(TimeSeries series, Fitted fit, int row, int known, double level) =>
        Predict(series, row, known, level, probability => series.Likelihood.Quantile(fit, row, probability, known));

    /// <summary>A row's forecast, from the quantiles of its predicted distribution.</summary>
    public static Forecast Predict(TimeSeries series, int row, int known, double level, Func<double, double> quantile)
    {
        double tail = (1 - level) / 2;
        double lower = quantile(tail);
        double upper = quantile(1 - tail);
        double observed = series.Observed[row];
        return new()
        {
            Data = series.Set.Name,
            Label = series.Likelihood.Series.Label(row),
            Year = series.Times[row],
            Observed = observed,
            Predicted = quantile(0.5),
            Lower = lower,
            Upper = upper,
            Inside = observed >= lower && observed <= upper,
            Baseline = Baseline(series, row, known),
        };
    }

    /// <summary>Without a known row these stay at their starts, and a forecast would rest on nothing.</summary>
    private static bool BringsFreeParameters(DataSet set) =>
        set.Reporting is { IsFree: true } || set.Noise.Any(parameter => parameter.IsFree);

    private static InputException LeavesTooFew(int years, int times, int free) =>
        new(
            Option.Holdout,
            $"holding out {Exact(years)} of {Count(times, "year")} leaves too few for {Count(free, "free parameter")}. "
                + "Hold out fewer."
        );
}
