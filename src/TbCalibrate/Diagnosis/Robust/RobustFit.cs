using System.Runtime.CompilerServices;
using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>Intervals that allow for errors in streaks, and for survey weights, with no refit.</summary>
/// <remarks>
/// The profile interval knows the shape of the likelihood and trusts its account of the errors. The linearised fit
/// knows the errors and not the shape. For a series in time the robust interval takes in both, so that it is never the
/// narrower, and a side that the profile leaves open stays open.
/// </remarks>
internal sealed class RobustFit
{
    private const int MostRivals = 5;

    /// <summary>
    /// A rival optimum counts while its deviance, with streaks allowed for, is within this many chi-square thresholds
    /// of the best fit's. One would be too few, as an autocorrelation that is estimated makes that test too strict.
    /// </summary>
    private const double RivalThresholds = 2;

    /// <summary>
    /// Intervals and several bands are asked of one fit, and the mixtures are worked out once for all.
    /// </summary>
    private static readonly ConditionalWeakTable<FittedProblem, RobustFit> Known = [];

    private readonly FittedProblem fitted;
    private readonly Linearisation atBest;
    private readonly Sandwich? sandwich;

    /// <summary>For the best fit, and then for each rival that streaks could have hidden.</summary>
    private readonly List<StreakMixture> mixtures = [];

    private RobustFit(FittedProblem fitted)
    {
        this.fitted = fitted;
        atBest = new(fitted, fitted.Optimum.Best.Point);
        sandwich = Sandwich.For(fitted, atBest);
        if (StreakMixture.For(fitted, atBest) is { } best)
            mixtures = [best, .. PlausibleRivals(best)];
    }

    private double Level => fitted.Options.Level;

    /// <summary>Null unless the problem has a series in time, or survey weights.</summary>
    public static RobustFit? For(FittedProblem fitted)
    {
        if (fitted.Problem.ModelsSerialErrors)
            return null;

        bool isWeighted = fitted.Objective.Likelihoods.Any(Sandwich.IsNeededBy);
        bool runsInTime = TimeSeries.AllOf(fitted.Objective).Count + PooledSeries.AllOf(fitted.Objective).Count > 0;
        bool applies = isWeighted || runsInTime;
        return applies && fitted.Objective.Free.Length > 0 ? Known.GetValue(fitted, _ => new(fitted)) : null;
    }

    /// <summary>An interval for each parameter and derived quantity that was profiled, by name.</summary>
    public Dictionary<string, ConfidenceInterval> Intervals()
    {
        Profile[] profiles = [.. fitted.Profiles];
        Node[] nodes = fitted.ProfiledNodes;
        ValueRange[] ranges = fitted.Problem.RangesOf(nodes, fitted.Values);
        RobustEnds[] ends =
        [
            .. profiles.Zip(ranges, (profile, range) =>
                new RobustEnds(profile, WithinOwnBounds(profile, range), Level)
            ),
        ];
        if (sandwich is not null)
            AllowForWeights(ends, nodes, sandwich);
        if (mixtures.Count > 0)
            AllowForStreaks(ends, nodes);

        Dictionary<string, ConfidenceInterval> intervals = [];
        foreach ((Profile profile, RobustEnds found) in profiles.Zip(ends))
        {
            if (profile.Lower.Status != EndStatus.Skipped && profile.Upper.Status != EndStatus.Skipped)
                intervals[profile.Name] = found.ToInterval();
        }
        return intervals;
    }

    /// <summary>
    /// By how much weights and clusters multiply the variance of a node, and the degrees of freedom with which that is
    /// known. Null where the data have neither.
    /// </summary>
    public (double Effect, double Degrees)? DesignEffectOn(Node node)
    {
        if (sandwich is null)
            return null;

        double[] slopes = atBest.SlopesOf([node])[0];
        SamplingError error = sandwich.ErrorOf(slopes);
        return (error.Variance / sandwich.UsualVariance(slopes), error.Degrees);
    }

    /// <summary>A band for values that were not profiled. It takes in the one from the curvature of the fit.</summary>
    public Band Band(IReadOnlyList<Node> nodes, ValueRange[]? ranges = null)
    {
        ranges ??= fitted.Problem.RangesOf(nodes, fitted.Values);
        Band usual = Bands.FromCurvature(fitted, nodes, ranges);
        double[] lower = [.. usual.Lower];
        double[] upper = [.. usual.Upper];
        void Include(double[] values, Func<int, Shifts> shiftsOf)
        {
            for (int i = 0; i < values.Length; i++)
            {
                Shifts shifts = shiftsOf(i);
                lower[i] = Math.Min(lower[i], ranges[i].Move(values[i], shifts.Lower));
                upper[i] = Math.Max(upper[i], ranges[i].Move(values[i], shifts.Upper));
            }
        }

        if (sandwich is not null)
        {
            double[][] slopes = atBest.SlopesOf(nodes);
            double reach = ProfiledFit.Threshold(Level);
            Include([.. usual.Estimate], i => Shifts.EitherWay(reach * sandwich.StandardError(slopes[i])));
        }
        foreach (StreakMixture mixture in mixtures)
        {
            double[][] slopes = mixture.Linear.SlopesOf(nodes);
            Include(mixture.Linear.ValuesOf(nodes), i => mixture.ShiftsOf(slopes[i], Level));
        }
        return new(usual.Estimate, lower, upper);
    }

    private IEnumerable<StreakMixture> PlausibleRivals(StreakMixture best)
    {
        double most = best.Deviance + RivalThresholds * Math.Pow(ProfiledFit.Threshold(Level), 2);
        foreach (Minimum rival in fitted.Fit.Rivals!.Others.Where(other => other.Settled).Take(MostRivals))
        {
            StreakMixture mixture = StreakMixture.For(fitted, new(fitted, rival.Point))!;
            if (mixture.Deviance < most)
                yield return mixture;
        }
    }

    /// <summary>A tied parameter has bounds of its own, beside those that its formula gives it.</summary>
    private ValueRange WithinOwnBounds(Profile profile, ValueRange range) =>
        fitted.Problem.Parameters.FirstOrDefault(each => each.IsTied && each.Name == profile.Name) is { } tied
            ? ValueRange.Between(Math.Max(range.Low, tied.Lower), Math.Min(range.High, tied.Upper))
            : range;

    private void AllowForWeights(RobustEnds[] ends, Node[] nodes, Sandwich weights)
    {
        double[][] slopes = atBest.SlopesOf(nodes);
        for (int i = 0; i < ends.Length; i++)
            ends[i].Stretch(weights.FactorOnStandardError(slopes[i]));
    }

    private void AllowForStreaks(RobustEnds[] ends, Node[] nodes)
    {
        // A spread or an autocorrelation moves no expected value, so least squares says nothing of it.
        var noise = new NoiseEnds(fitted, mixtures[0]);
        bool[] isOfNoise = noise.Decides(nodes);
        foreach (double[] values in noise.ValuesOf(nodes))
        {
            for (int i = 0; i < ends.Length; i++)
            {
                if (isOfNoise[i])
                    ends[i].Include(values[i]);
            }
        }

        foreach (StreakMixture mixture in mixtures)
        {
            double[] values = mixture.Linear.ValuesOf(nodes);
            double[][] slopes = mixture.Linear.SlopesOf(nodes);
            for (int i = 0; i < ends.Length; i++)
            {
                if (isOfNoise[i])
                    continue;

                Shifts shifts = mixture.ShiftsOf(slopes[i], Level);
                if (mixture == mixtures[0] && i >= fitted.Fit.Parameters.Count)
                    ends[i].IncludeFarEnd(shifts);
                if (mixture == mixtures[0])
                    ends[i].Include(shifts);
                else
                    ends[i].Include(values[i], shifts);
            }
        }
    }
}
