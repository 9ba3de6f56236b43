using MathNet.Numerics.Statistics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>Counts the outcomes of a study's replicates, and says which intervals fall short.</summary>
internal sealed class CoverageSummary(CoverageStudy study)
{
    /// <summary>Coverage falls short if it is this far under its level, and two Monte Carlo errors under it.</summary>
    private const double LeastShortfall = 0.02;

    private readonly int total = study.Replicates.Count;
    private readonly Replicate[] converged =
    [
        .. study.Replicates.Where(replicate => replicate.Status == FitStatus.Converged.Name()),
    ];

    public CoverageResult ToResult()
    {
        OrderedDictionary<string, IntervalCoverage> all = [];
        foreach ((int index, string name) in study.Names.Index())
            all[name] = Summarise(index);

        return new()
        {
            Title = study.Title,
            Replicates = total,
            Failed = total - converged.Length,
            Level = study.Level,
            Truth = study.Truth,
            Parameters = new OrderedDictionary<string, IntervalCoverage>(all.Take(study.ParameterCount)),
            Derived = new OrderedDictionary<string, IntervalCoverage>(all.Skip(study.ParameterCount)),
            Notes = [Verdict(all), .. study.Notes],
        };
    }

    private IntervalCoverage Summarise(int index)
    {
        double truth = study.Truths[index];
        double[] errors = [.. converged.Select(replicate => replicate.Estimates[index] - truth)];
        IntervalOutcome[] outcomes = Outcomes(index, replicate => replicate.Outcomes);
        double coverage = ShareInside(outcomes) ?? 0;
        double? robust = ShareInside(Outcomes(index, replicate => replicate.RobustOutcomes));
        double? calibrated = ShareInside(Outcomes(index, replicate => replicate.CalibratedOutcomes));
        return new()
        {
            Label = study.Labels?.GetValueOrDefault(study.Names[index]),
            Truth = truth,
            Coverage = coverage,
            CoverageError = MonteCarloError(coverage),
            Bias = errors.Mean(),
            BiasError = errors.StandardDeviation() / Math.Sqrt(errors.Length),
            MedianBias = errors.Median(),
            TruthBelow = outcomes.Count(outcome => outcome == IntervalOutcome.TruthBelow),
            TruthAbove = outcomes.Count(outcome => outcome == IntervalOutcome.TruthAbove),
            TruthInGap = outcomes.Count(outcome => outcome == IntervalOutcome.TruthInGap),
            FailedEnds = outcomes.Count(outcome => outcome == IntervalOutcome.FailedEnd),
            RobustCoverage = robust,
            RobustCoverageError = robust is null ? null : MonteCarloError(robust.Value),
            RobustWidthRatio = MedianWidthRatio(index),
            CalibratedCoverage = calibrated,
            CalibratedCoverageError = calibrated is null ? null : MonteCarloError(calibrated.Value),
        };
    }

    private IntervalOutcome[] Outcomes(int index, Func<Replicate, string?> letters) =>
        [.. converged.Select(replicate => Replicate.At(letters(replicate), index))];

    /// <summary>Out of all replicates, failed ones included; null if none had such an interval.</summary>
    private double? ShareInside(IntervalOutcome[] outcomes)
    {
        if (outcomes.All(outcome => outcome == IntervalOutcome.NoInterval))
            return null;
        return (double)outcomes.Count(outcome => outcome == IntervalOutcome.Inside) / total;
    }

    private double? MedianWidthRatio(int index)
    {
        double[] ratios = [.. converged.Select(each => each.RobustWidths?[index] ?? double.NaN).Where(double.IsFinite)];
        return ratios.Length > 0 ? ratios.Median() : null;
    }

    private double MonteCarloError(double share) => Math.Sqrt(share * (1 - share) / total);

    private string Verdict(OrderedDictionary<string, IntervalCoverage> all)
    {
        string[] low = FallingShort(all, each => each.Coverage);
        List<string> sentences =
        [
            low.Length == 0
                ? "No profile interval falls clearly short of its level."
                : $"The profile intervals of {List(low)} cover less often than they claim.",
        ];
        bool hasRobust = all.Values.Any(each => each.RobustCoverage is not null);
        if (hasRobust)
            sentences.Add(VerdictOn("robust", FallingShort(all, each => each.RobustCoverage)));
        if (all.Values.Any(each => each.CalibratedCoverage is not null))
            sentences.Add(VerdictOn("calibrated", FallingShort(all, each => each.CalibratedCoverage)));
        else if (!hasRobust && low.Intersect(study.Names.Take(study.ParameterCount)).Any())
            sentences.Add(
                $"If the likelihood is the right one, {Option.Calibrate.Flag} 199 gives better intervals for the "
                    + $"parameters."
            );
        return string.Join(' ', sentences);
    }

    private static string VerdictOn(string kind, string[] low) =>
        low.Length == 0
            ? $"Of the {kind} ones, none falls clearly short."
            : $"Of the {kind} ones, those of {List(low)} fall short.";

    private string[] FallingShort(
        OrderedDictionary<string, IntervalCoverage> all,
        Func<IntervalCoverage, double?> share
    )
    {
        double least = study.Level - Math.Max(LeastShortfall, 2 * MonteCarloError(study.Level));
        return [.. all.Where(each => share(each.Value) < least).Select(each => each.Key)];
    }
}
