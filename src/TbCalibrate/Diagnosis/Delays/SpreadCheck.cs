using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// Asks whether the delays spread as widely at each level of a covariate, as their regression takes it.
/// </summary>
/// <remarks>
/// It is a score test of a shape for each level. The variance of the scores is measured and not taken from the
/// distribution, as in Levene's test, so that a long tail does not pass for unequal spread.
/// </remarks>
internal static class SpreadCheck
{
    /// <summary>Shared among the covariates.</summary>
    private const double Alarm = 0.01;

    private const double LeastPatientsAtLevel = 10;

    /// <summary>In a large survey, a difference of about a tenth in the spread is sure, and does no harm.</summary>
    private const double LeastLogRatio = 0.15;

    /// <summary>A sample of this many shows any difference that matters.</summary>
    private const int MostRanges = 20_000;

    /// <summary><paramref name="groups"/> share their covariates.</summary>
    public static IEnumerable<FitWarning> Warnings(IReadOnlyList<FittedDelays> groups, DelayFamily family)
    {
        CovariateDesign design = groups[0].Sample.Covariates;
        if (design.IsEmpty)
            yield break;

        int step = 1 + groups.Sum(group => group.Sample.Delays.Length) / MostRanges;
        Score[] scores = [.. groups.SelectMany(group => ScoresOf(group, step))];
        foreach ((int k, Covariate covariate) in design.Covariates.Index())
        {
            double LevelOf(Score score) =>
                covariate.IsNumeric ? design.Entries(score.Pattern, k)[0] : design.LevelOf(score.Pattern, k);

            ILookup<double, Score> levels = scores.ToLookup(LevelOf);
            bool hasLevels = covariate.HasLevels || (!covariate.IsInteraction && levels.Count == 2);
            if (hasLevels && Differ([.. levels.Select(Level.Of)], Alarm / design.Covariates.Count))
                yield return Unequal(
                    design.Headers.Contains(covariate.Column) ? covariate.Column : null,
                    covariate,
                    family
                );
        }
    }

    private static IEnumerable<Score> ScoresOf(FittedDelays fitted, int step)
    {
        for (int i = 0; i < fitted.Sample.Delays.Length; i += step)
        {
            DelayRange delay = fitted.Sample.Delays[i];
            (DelayFamily family, Real scale, Real shape) = fitted.DistributionOf(i);
            var inLogs = new DelayDistribution<Dual>(
                family,
                Dual.Variable(scale.Value, lane: 0, slope: scale.Value),
                Dual.Variable(shape.Value, lane: 1, slope: shape.Value)
            );
            Dual term = inLogs.LogLikelihood(delay);
            double squares = delay.SquaredWeights > 0 ? delay.SquaredWeights : delay.Count / fitted.Sample.Weight;
            yield return new(delay.Pattern, delay.Cluster, delay.Count, squares, term.Slopes[0], term.Slopes[1]);
        }
    }

    private static bool Differ(List<Level> all, double alarm)
    {
        List<Level> levels = all.FindAll(level => level.Patients >= LeastPatientsAtLevel && level.Variance > 0);
        if (levels.Count < 2)
            return false;

        // A level's own variance is too small just when its delays happen to lie close together.
        double usual = levels.Sum(level => level.Variance) / levels.Sum(level => level.SquaredWeights);
        double Variance(Level level) => Math.Max(level.Variance, usual * level.SquaredWeights);
        double Weight(Level level) => level.Patients * level.Patients / Variance(level);

        double mean = levels.Sum(level => Weight(level) * level.Mean) / levels.Sum(Weight);
        double statistic = levels.Sum(level => Weight(level) * Math.Pow(level.Mean - mean, 2));

        // One step of Newton's method gives each level's shape, in logs.
        double information = levels.Sum(level => level.Information) / levels.Sum(level => level.Patients);
        double logRatio = (levels.Max(level => level.Mean) - levels.Min(level => level.Mean)) / information;
        return logRatio > LeastLogRatio && Likelihood.ChiSquareTail(statistic, levels.Count - 1) < alarm;
    }

    private static FitWarning Unequal(string? header, Covariate covariate, DelayFamily family)
    {
        string spread = family.SpreadParameter();
        Message remedy = header is null
            ? ""
            : Message.Of($" Let {spread} differ with {Option.Group.With(header).And(Option.Differ.With(spread))}.");
        return new(
            FitWarning.UnequalSpread,
            $"The levels of {Quote(covariate.Column)} differ in the spread of their delays, and the fit gives them one "
                + $"{spread}. No single ratio then holds for short and long delays alike, and with censoring or "
                + $"unequal numbers the ratio and its interval can be wrong.{remedy}"
        );
    }

    /// <summary>Patients' derivatives by the logarithms of the scale and of the shape.</summary>
    private readonly record struct Score(
        int Pattern,
        int Cluster,
        double Count,
        double SquaredWeights,
        double ByScale,
        double ByShape
    );

    /// <summary>The scores by the shape at one level, less the part that the level's own ratio would take up.</summary>
    private sealed record Level(
        double Patients,
        double SquaredWeights,
        double Mean,
        double Variance,
        double Information
    )
    {
        public static Level Of(IEnumerable<Score> scores)
        {
            double ofScale = scores.Sum(each => each.Count * each.ByScale * each.ByScale);
            double slope = ofScale > 0 ? scores.Sum(each => each.Count * each.ByScale * each.ByShape) / ofScale : 0;
            double patients = scores.Sum(each => each.Count);
            double mean = scores.Sum(each => each.Count * (each.ByShape - slope * each.ByScale)) / patients;
            double Residual(Score each) => each.ByShape - slope * each.ByScale - mean;
            double Squared(Score each) => Math.Pow(Residual(each), 2);

            // A few clinics that lie far out widen the spread of their whole level.
            double[] ofClusters =
            [
                .. scores
                    .GroupBy(each => each.Cluster)
                    .Select(cluster => cluster.Sum(each => each.Count * Residual(each))),
            ];
            double clustered =
                ofClusters.Sum(sum => sum * sum) * ofClusters.Length / Math.Max(1, ofClusters.Length - 1);

            return new(
                patients,
                scores.Sum(each => each.SquaredWeights),
                mean,
                Math.Max(clustered, scores.Sum(each => each.SquaredWeights * Squared(each))),
                scores.Sum(each => each.Count * Squared(each))
            );
        }
    }
}
