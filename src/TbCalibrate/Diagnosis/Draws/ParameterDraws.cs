using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// Makes the joint draws of a fit, and checks them against its intervals. docs/evidence/methods/draws.md says how.
/// </summary>
internal sealed class ParameterDraws
{
    /// <summary>The rows of a table of draws.</summary>
    public const int Count = 400;

    /// <summary>About what it takes to make a table.</summary>
    private const int RunsToFollowRidge = 8 * Count;

    private const int StatesOfVastModel = 100;

    /// <summary>
    /// One who names a few intervals does so to save time, and a table would take many times the fit's.
    /// </summary>
    private const int StatesOfVastModelInHurry = 40;

    /// <summary>As a share of the interval's width.</summary>
    private const double GreatestMissOfEnd = 0.1;

    private const double MostShareRetreating = 0.15;

    /// <summary>An open end is put no further than this on the search scale: a factor of about 20.</summary>
    private const double FurthestOpenEnd = 3;

    private static readonly ConditionalWeakTable<FittedProblem, ParameterDraws> Known = [];

    private readonly FittedProblem fitted;
    private readonly SearchSpace space;
    private readonly double reach;
    private readonly LinearSpread spread;
    private readonly Func<string, ConfidenceInterval?> robustOf;

    /// <summary>The draws as they are with no regard to the ridge.</summary>
    private readonly StoredDraws plain;

    private ParameterDraws(FittedProblem fitted, Func<string, ConfidenceInterval?> robustOf)
    {
        this.fitted = fitted;
        this.robustOf = robustOf;
        space = fitted.Optimum.Space;
        reach = ProfiledFit.Threshold(fitted.Options.Level);
        bool isRobust = fitted.Profiles.Any(profile => robustOf(profile.Name) is not null);
        spread = new(fitted, isRobust ? RobustFit.For(fitted) : null);
        plain = new(fitted.Options.Level, [.. fitted.Fit.Parameters.Select(MarginalOf)]) { Factor = spread.Factor };
        Stored = Make(isRobust);
    }

    public StoredDraws Stored { get; }

    /// <summary>The values of all the problem's parameters in each of <see cref="Count"/> draws.</summary>
    public double[][] Values => field ??= ValuesOf(Stored);

    private FitOptions Options => fitted.Options;

    /// <summary>They are made once for a fit. <paramref name="robust"/> gives any robust interval by name.</summary>
    public static ParameterDraws Of(FittedProblem fitted, Func<string, ConfidenceInterval?>? robust = null) =>
        Known.GetValue(fitted, _ => new(fitted, robust ?? (_ => null)));

    /// <summary>Each node's estimate, and its central interval over the draws.</summary>
    public Band Band(IReadOnlyList<Node> nodes)
    {
        double[][] drawn = DrawnValues.Of(fitted.Problem, nodes, Values, Options);
        (double Lower, double Upper)[] ends = [.. drawn.Select(values => new Sample(values).Interval(Options.Level))];
        double[] estimates = fitted.Problem.Evaluate(nodes, fitted.Values);
        return new(estimates, [.. ends.Select(end => end.Lower)], [.. ends.Select(end => end.Upper)]);
    }

    private double[][] ValuesOf(StoredDraws draws) =>
        [.. draws.Take(Count, Draws.Stream(Options.Seed, "draws")).Select(free => fitted.Objective.Complete(free))];

    private StoredDraws Make(bool isRobust)
    {
        bool hasIntervals = fitted.Profiles.Any(profile => profile.Lower.Status != EndStatus.Skipped);
        if (!hasIntervals && fitted.Problem.HasLargeModel)
            return plain with { Rough = DrawCheck.Unchecked };

        var excursions = new Excursions(fitted, plain.Marginals);
        var sampler = new RidgeSampler(fitted, spread, plain);
        string? rough = excursions.AreSketched ? DrawCheck.Sketched : null;
        bool follows = sampler.IsBent;
        if (follows && !(CanAfford(RunsToFollowRidge) && sampler.CanFollow()))
        {
            follows = false;
            rough ??= sampler.IsBadlyBent ? DrawCheck.OffTheRidge : null;
        }

        StoredDraws draws = plain;
        if (follows || (excursions.Any && CanAfford(RunsToFollowRidge)))
        {
            (double[][] table, int retreats) = sampler.Tabulate(follows, excursions);
            draws = plain with { Table = isRobust && !excursions.AreSketched ? ToReportedEnds(table) : table };
            rough ??= retreats > MostShareRetreating * Count ? DrawCheck.OffTheRidge : null;
        }

        if (Options.MustFinish)
            return plain with { Rough = DrawCheck.OutOfTime };
        // Draws that follow the ridge do not rest on the intervals.
        if (!hasIntervals && !follows)
            rough ??= DrawCheck.Unchecked;
        if (rough is null && CanAfford(Count))
            rough = DrawCheck.Fault(fitted, draws, ValuesOf(draws), robustOf);
        return draws with { Rough = rough };
    }

    /// <summary>A vast model is run for the draws no more than it was for the fit.</summary>
    private bool CanAfford(int runs)
    {
        int vast = new IntervalChoice(Options.Intervals).IsOnlyNames ? StatesOfVastModelInHurry : StatesOfVastModel;
        return fitted.Problem.Root.All.Sum(part => part.Instance?.Model.EquationCount ?? 0) < vast
            || runs <= space.Evaluations * (space.Effort.HasCostlySlopes ? 1 : Dual.PassesFor(space.Count));
    }

    /// <summary>
    /// Robust intervals are not the likelihood's own. Where a parameter's draws miss a reported end, those on that side
    /// keep their order and take the values that the interval gives. The rest stay on the ridge.
    /// </summary>
    private double[][] ToReportedEnds(double[][] table)
    {
        foreach ((int i, Marginal marginal) in plain.Marginals.Index())
        {
            (double lower, double upper) = new Sample(table.Select(row => row[i])).Interval(plain.Level);
            double allowed = GreatestMissOfEnd * (marginal.At(1) - marginal.At(-1));
            foreach ((int rank, double[] row) in table.OrderBy(row => row[i]).Index())
            {
                double place = Normal.InvCDF(0, 1, (rank + 0.5) / Count) / reach;
                double miss = place < 0 ? lower - marginal.At(-1) : upper - marginal.At(1);
                if (Math.Abs(miss) > allowed)
                    row[i] = marginal.At(place);
            }
        }
        return table;
    }

    private Marginal MarginalOf(Profile profile, int i)
    {
        Parameter bounds = profile.Scale.Parameter;
        double below = Distance(profile, i, side: -1);
        double above = Distance(profile, i, side: 1);

        // A bound that cuts an interval short says nothing of its skew.
        double usual = reach * spread.Deviations[i] * profile.Scale.Slope(fitted.Optimum.Best.Point[i]);
        double Uncut(double own, double other) => Math.Max(own, usual > 0 ? Math.Min(usual, other) : other);
        (below, above) = (
            profile.Estimate - below <= bounds.Lower ? Uncut(below, above) : below,
            profile.Estimate + above >= bounds.Upper ? Uncut(above, below) : above
        );
        return new(profile.Name, profile.Estimate, profile.Estimate - below, profile.Estimate + above)
        {
            Minimum = bounds.Lower,
            Maximum = bounds.Upper,
        };
    }

    /// <summary>How far the reported end lies, or the end of the optimum's own stretch, or else a likely one.</summary>
    private double Distance(Profile profile, int i, int side)
    {
        ConfidenceInterval? robust = robustOf(profile.Name);
        double? end = robust is null ? profile.Side(side).Value : (side < 0 ? robust.Lower : robust.Upper);
        IEnumerable<double> edges = profile.Gaps.Select(gap => side < 0 ? gap.To : gap.From);
        double[] gaps = [.. edges.Where(edge => side * (edge - profile.Estimate) > 0)];
        if (gaps.Length > 0)
            end = side < 0 ? gaps.Max() : gaps.Min();
        if (end is null || profile.IsFlat)
        {
            double step = side * Math.Min(FurthestOpenEnd, reach * spread.Deviations[i]);
            end = profile.Scale.ToValue(space.Box.Clamp(i, fitted.Optimum.Best.Point[i] + step));
        }
        return Math.Max(0, side * (end.Value - profile.Estimate));
    }
}
