using System.Runtime.CompilerServices;
using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// Makes the joint draws of a fit, and checks them against its intervals. docs/methods/draws.md says how.
/// </summary>
internal sealed class ParameterDraws
{
    /// <summary>The rows of a table of draws.</summary>
    public const int Count = 400;

    private const int Probes = 16;
    private const int RunsToFollowRidge = 8 * Count;

    /// <summary>The probes may miss the ridge by so many standard errors, at the upper quartile.</summary>
    private const double GreatestMiss = 0.5;

    private const int DrawsPerTask = 25;

    /// <summary>A draw that finds no ridge is tried again, with its step shortened by this factor.</summary>
    private const double Retreat = 0.8;

    private const int MostRetreats = 8;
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
        double[][] normals = Draws.BalancedNormals(Draws.Stream(Options.Seed, "draws"), Count, space.Count);
        normals = [.. normals.Select(plain.Correlate)];
        var excursions = new Excursions(fitted, plain.Marginals);

        // Robust intervals take the model as linear, so draws that follow its ridge would agree with them less.
        RidgeFollower? ridge = RidgeFollower.For(fitted, spread.Deviations);
        bool isBent = ridge is not null && (isRobust || MissOf(ridge, normals) > GreatestMiss);
        if (isBent && !isRobust && !CanAfford(RunsToFollowRidge))
            return plain with { Rough = DrawCheck.TooLarge };
        if (Options.MustFinish)
            return plain with { Rough = DrawCheck.OutOfTime };

        StoredDraws draws = plain;
        string? rough = excursions.AreSketched ? DrawCheck.Sketched : null;
        if (isBent || excursions.Any)
        {
            (double[][] table, int retreats) = Tabulate(normals, isBent ? ridge : null, excursions);
            if (Options.MustFinish)
                return plain with { Rough = DrawCheck.OutOfTime };
            draws = plain with { Table = isRobust ? ToReportedEnds(table) : table };
            rough ??= retreats > MostShareRetreating * Count ? DrawCheck.OffTheRidge : null;
        }
        if (rough is null && CanAfford(Count))
            rough = DrawCheck.Fault(fitted, draws, ValuesOf(draws), robustOf);
        return draws with { Rough = rough };
    }

    /// <summary>A large model is run for the draws no more than it was for the fit, often for values alone.</summary>
    private bool CanAfford(int runs) =>
        !fitted.Problem.HasLargeModel
        || runs <= space.Evaluations * (space.Effort.HasCostlySlopes ? 1 : Dual.PassesFor(space.Count));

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

    /// <summary>A draw's point by the marginals alone. A parameter on a bound is left to the excursions.</summary>
    private double[] Guess(double[] normal)
    {
        double Value(Marginal each, int i) => spread.Deviations[i] > 0 ? each.At(normal[i] / reach) : each.Estimate;
        return space.ToSearch([.. plain.Marginals.Select(Value)]);
    }

    /// <summary>Each parameter's draws keep their order, and take the values that its reported interval gives.</summary>
    private double[][] ToReportedEnds(double[][] table)
    {
        foreach ((int i, Marginal marginal) in plain.Marginals.Index())
        {
            foreach ((int rank, double[] row) in table.OrderBy(row => row[i]).Index())
                row[i] = marginal.At(MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, (rank + 0.5) / Count) / reach);
        }
        return table;
    }

    private double[] Step(double[] normal) => [.. normal.Zip(spread.Deviations, (z, deviation) => z * deviation)];

    private double MissOf(RidgeFollower ridge, double[][] normals)
    {
        RidgeFollower.Solver solver = ridge.NewSolver();
        double Miss(double[] normal) =>
            solver.Miss(Guess(normal), Step(normal)) is { } miss ? spread.Length(miss) : double.PositiveInfinity;
        return new Sample(normals.Take(Probes).Select(Miss)).Quantile(0.75);
    }

    private (double[][] Table, int Retreats) Tabulate(double[][] normals, RidgeFollower? ridge, Excursions excursions)
    {
        double[][] lots = Draws.LatinHypercube(Draws.Stream(Options.Seed, "branches"), Count, 1);
        int[][] tasks = [.. Enumerable.Range(0, Count).Chunk(DrawsPerTask)];

        (double[] Values, bool Retreated)[] Run(int task)
        {
            RidgeFollower.Solver? solver = ridge?.NewSolver();
            var cost = new SearchCost(space);
            Random random = Draws.Stream(Options.Seed, "excursions", task);
            return Array.ConvertAll(tasks[task], k =>
            {
                (double[] point, bool retreated) = Settle(normals[k], solver, cost);
                return (space.ToValues(excursions.Apply(point, lots[k][0], random, cost)), retreated);
            });
        }

        (double[] Values, bool Retreated)[] all =
        [
            .. Options.Map("Drawing values", tasks.Length, Run).SelectMany(x => x),
        ];
        return ([.. all.Select(each => each.Values)], all.Count(each => each.Retreated));
    }

    private (double[] Point, bool Retreated) Settle(double[] normal, RidgeFollower.Solver? solver, SearchCost cost)
    {
        for (int retreats = 0; retreats < MostRetreats && !Options.MustFinish; retreats++)
        {
            double[] guess = Guess(normal);
            double[]? point = solver is null ? guess : solver.Solve(guess, Step(normal));
            if (point is not null && (solver is not null || double.IsFinite(cost.Value(point))))
                return (point, retreats > 0);
            normal = Array.ConvertAll(normal, z => Retreat * z);
        }
        return (fitted.Optimum.Best.Point, true);
    }
}
