using MathNet.Numerics.Distributions;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// A spread or an autocorrelation that is estimated from few points makes profile intervals too narrow.
/// </summary>
internal static class FewPointsCheck
{
    /// <summary>An interval that misses this many times as often as it claims earns a warning.</summary>
    private const double ToleratedMissRatio = 1.4;

    private const int EnoughForAutocorrelation = 200;
    private const int EnoughForSpread = 1000;

    public static IEnumerable<FitWarning> Warnings(FittedProblem fitted)
    {
        bool calibratesAll = fitted.Options.Calibrate > 0 && fitted.Quantities.Count == 0;
        if (calibratesAll)
            yield break;

        List<TimeSeries> series = TimeSeries.AllOf(fitted.Objective);
        foreach ((int index, DataSet set) in fitted.Problem.Data.Index())
        {
            TimeSeries? inTime = series.Find(each => each.Index == index);
            if ((OfAutocorrelation(inTime, fitted.Options.Level) ?? OfSpread(set, fitted)) is not { } finding)
                continue;

            Message remedy = Remedy(hasRobust: inTime is not null, isCalibrated: fitted.Options.Calibrate > 0);
            yield return new(
                FitWarning.ApproximateInterval,
                $"{DataChecks.Opening(set, fitted.Problem)}{finding} {remedy}"
            );
        }
    }

    /// <summary>
    /// In a linear model with normal errors, the deviance is n ln(1 + t² / ν), where t has Student's distribution on ν
    /// degrees of freedom. This is the chance that it stays under the chi-square threshold.
    /// </summary>
    public static double LinearModelCoverage(double observations, double degreesOfFreedom, double level)
    {
        double threshold = Math.Pow(ProfiledFit.Threshold(level), 2);
        double t = Math.Sqrt(degreesOfFreedom * (Math.Exp(threshold / observations) - 1));
        return 2 * StudentT.CDF(0, 1, degreesOfFreedom, t) - 1;
    }

    private static string? OfAutocorrelation(TimeSeries? series, double level)
    {
        if (series?.Autocorrelation is not { IsFree: true } || series.Observed.Length >= EnoughForAutocorrelation)
            return null;
        return $"An autocorrelation estimated from {Count(series.Observed.Length, "point")} comes out too low, so the "
            + $"profile intervals cover less often than {Percent(level)}.";
    }

    private static string? OfSpread(DataSet set, FittedProblem fitted)
    {
        // The strata of one table share their spread, so all their points tell it, and the first speaks for all.
        DataSet[] sharing = set.Observations.Family is null
            ? [set]
            : [.. fitted.Problem.Data.Where(each => each.Noise.SequenceEqual(set.Noise))];
        if (!ReferenceEquals(sharing[0], set))
            return null;

        double observations = sharing.Sum(each => each.Likelihood.Count);
        double degreesOfFreedom = sharing.Sum(each => DegreesOfFreedom(each, fitted));
        bool hasFreeSpread =
            set.Likelihood.EstimatesSpread
            && SpreadsOf(set).All(parameter => parameter is { IsFree: true, HasOutsideKnowledge: false });
        if (!hasFreeSpread || degreesOfFreedom < 1 || observations >= EnoughForSpread)
            return null;

        double level = fitted.Options.Level;
        double coverage = LinearModelCoverage(observations, degreesOfFreedom, level);
        if (1 - coverage <= ToleratedMissRatio * (1 - level))
            return null;
        return $"The spread is estimated from only {Count(observations, "point")}, so the {Percent(level)} profile "
            + $"intervals may cover about {Percent(coverage, 2)} of the time.";
    }

    /// <summary>
    /// The parameters that shape the expected values are shared out among the data sets by their sizes.
    /// </summary>
    private static double DegreesOfFreedom(DataSet set, FittedProblem fitted)
    {
        IReadOnlyList<DataSet> data = fitted.Problem.Data;
        int ofNoise = data.SelectMany(SpreadsOf).Distinct().Count(parameter => parameter.IsFree);
        int ofMean = Math.Max(1, fitted.Problem.Unknowns - ofNoise);
        double share = set.Count / fitted.Problem.Observations;
        return set.Likelihood.Count - ofMean * share;
    }

    /// <summary>The parameters of a regression on delays are ratios, which shape the expected values.</summary>
    private static ProblemParameter[] SpreadsOf(DataSet set) => set.Likelihood is IDelayRegression ? [] : set.Noise;

    private static Message Remedy(bool hasRobust, bool isCalibrated)
    {
        if (hasRobust)
            return "Report the robust intervals, which allow for this.";
        return isCalibrated
            ? "The calibrated intervals allow for this, but derived quantities have none."
            : Message.Of($"Give {Option.Calibrate.With("199")} for intervals whose threshold is set by simulation.");
    }
}
