using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>What a reader must know of a pooled fit, above all where its intervals may be too narrow.</summary>
internal static class PoolWarnings
{
    /// <summary>An interval that misses this many times as often as it claims earns a warning.</summary>
    private const double ToleratedMissRatio = 1.4;

    private const double Alarm = 0.05;
    private const int FewestNeighbours = 10;

    public static IEnumerable<FitWarning> Of(Pool pool, GroupFit[] groups, FitOptions options)
    {
        double coverage = CoverageOfCentre(groups.Length, options.Level);
        bool estimatesSpread = pool.Parameters.Any(parameter => parameter.Spread.IsFree);
        if (estimatesSpread && options.Calibrate == 0 && 1 - coverage > ToleratedMissRatio * (1 - options.Level))
            yield return FewGroups(groups.Length, options.Level, coverage);
        if (CorrelationWithinGroups(groups) is { } correlation)
            yield return Streaks(correlation, hasRobust: PooledSeries.Suits(pool));
    }

    public static FitWarning NoSpread(string spread) =>
        new(
            FitWarning.AtBound,
            $"{spread} is 0: the groups differ no more than chance would make them, so each gets the common value. "
                + "That does not show that they are alike. The upper end of its interval says how far they may differ."
        );

    /// <summary>
    /// For n groups that are each measured well, the likelihood ratio of the centre is n ln(1 + t² / (n − 1)),
    /// where t has Student's distribution on n − 1 degrees of freedom.
    /// </summary>
    public static double CoverageOfCentre(int groups, double level)
    {
        double threshold = ChiSquared.InvCDF(1, level);
        double t = Math.Sqrt((groups - 1) * (Math.Exp(threshold / groups) - 1));
        return 2 * StudentT.CDF(0, 1, groups - 1, t) - 1;
    }

    /// <summary>The lag-1 correlation of the residuals of series in time, if it is beyond chance.</summary>
    private static double? CorrelationWithinGroups(GroupFit[] groups)
    {
        List<(double Earlier, double Later)> pairs = [];
        foreach (GroupFit group in groups)
        {
            for (int d = 0; d < group.Data.Length; d++)
            {
                if (group.Group.Data[d].Observations.IsTimeSeries && group.Data[d] is SeriesLikelihood series)
                    pairs.AddRange(NeighbouringResiduals(series, group.Fits[d]));
            }
        }
        if (pairs.Count < FewestNeighbours)
            return null;

        double correlation = Correlation.Pearson(pairs.Select(pair => pair.Earlier), pairs.Select(pair => pair.Later));
        return correlation > Normal.InvCDF(0, 1, 1 - Alarm) / Math.Sqrt(pairs.Count) ? correlation : null;
    }

    private static IEnumerable<(double, double)> NeighbouringResiduals(SeriesLikelihood likelihood, Fitted fit)
    {
        double[] residuals = likelihood.Residuals(fit);
        foreach ((int i, Neighbour neighbour) in likelihood.Series.Neighbours().Index())
        {
            if (neighbour.Exists)
                yield return (residuals[neighbour.Before], residuals[i]);
        }
    }

    private static FitWarning FewGroups(int groups, double level, double coverage) =>
        new(
            FitWarning.ApproximateInterval,
            $"The spread between groups is estimated from only {Count(groups, "group")} and tends to come out too "
                + $"small, so the {Percent(level)} interval of the centre may cover about {Percent(coverage, 2)} of "
                + $"the time. Give {Option.Calibrate.With("199")} for intervals whose threshold is set by "
                + $"simulation, or leave out {Option.Pool} to compare these groups alone."
        );

    private static FitWarning Streaks(double correlation, bool hasRobust) =>
        new(
            FitWarning.AutocorrelatedResiduals,
            $"Within the groups, the residuals run in streaks: their lag-1 correlation is "
                + $"{Number(correlation, 2)}. The observations are not independent, so the profile intervals and "
                + $"those of the groups are too narrow. {(hasRobust ? "Report the robust intervals. " : "")}Pool "
                + $"the trend as well, or try {Option.Likelihood.With("lognormal-ar1")}."
        );
}
