using TbCalibrate.Inference;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>Makes a table of draws, where a fit's intervals and correlations alone would not do.</summary>
internal sealed class RidgeSampler
{
    private const int Probes = 16;

    /// <summary>The probes may miss the ridge by so many standard errors, at the upper quartile.</summary>
    private const double GreatestMiss = 0.3;

    /// <summary>Even, so that a draw and its mirror image are in one task.</summary>
    private const int DrawsPerTask = 40;

    /// <summary>The multiplications in a step, beyond which a table would take seconds.</summary>
    private const long MostWork = 200_000;

    /// <summary>A draw that finds no ridge is tried again, with its step shortened by this factor.</summary>
    private const double Retreat = 0.8;

    private const int MostRetreats = 8;

    /// <summary>In standard errors.</summary>
    private const double GentleMiss = 2;

    private readonly FittedProblem fitted;
    private readonly SearchSpace space;
    private readonly LinearSpread spread;
    private readonly StoredDraws plain;
    private readonly RidgeFollower? ridge;
    private readonly double reach;
    private readonly double miss;

    /// <summary>For each draw, standard normal numbers with the correlations of the parameters.</summary>
    private readonly double[][] normals;

    public RidgeSampler(FittedProblem fitted, LinearSpread spread, StoredDraws plain)
    {
        this.fitted = fitted;
        this.spread = spread;
        this.plain = plain;
        space = fitted.Optimum.Space;
        reach = ProfiledFit.Threshold(plain.Level);
        ridge = RidgeFollower.For(fitted, spread.Deviations, plain.Marginals);
        Random random = Draws.Stream(Options.Seed, "draws");
        normals = [.. Draws.BalancedNormals(random, ParameterDraws.Count, space.Count).Select(plain.Correlate)];
        miss = ridge is null ? 0 : MissOfProbes(ridge.NewSolver());
    }

    /// <summary>Whether draws from the intervals and the correlations alone would miss the ridge.</summary>
    public bool IsBent => miss > GreatestMiss;

    /// <summary>Whether they would miss it in most directions, and not only in the sum of all.</summary>
    public bool IsBadlyBent => miss > GreatestMiss * Math.Sqrt(space.Count);

    private FitOptions Options => fitted.Options;

    /// <summary>Whether most of a few draws find the ridge. Each that does not costs many runs of the model.</summary>
    public bool CanFollow()
    {
        if (ridge!.Work > MostWork || miss < GentleMiss)
            return ridge.Work <= MostWork;
        RidgeFollower.Solver solver = ridge.NewSolver();
        bool Fails(double[] normal) => Options.MustFinish || solver.Solve(Guess(normal), Step(normal)) is null;
        return !normals.Take(Probes).Where(Fails).Skip(Probes / 2).Any();
    }

    /// <summary>The values of the free parameters in each draw, and how many draws had to be shortened.</summary>
    public (double[][] Table, int Retreats) Tabulate(bool followsRidge, Excursions excursions)
    {
        double[][] lots = Draws.LatinHypercube(Draws.Stream(Options.Seed, "branches"), normals.Length, 1);
        int[][] tasks = [.. Enumerable.Range(0, normals.Length).Chunk(DrawsPerTask)];

        Settled[] Run(int task)
        {
            RidgeFollower.Solver? solver = followsRidge ? ridge!.NewSolver() : null;
            var cost = new SearchCost(space);
            Random random = Draws.Stream(Options.Seed, "excursions", task);
            Settled? near = null;
            return Array.ConvertAll(tasks[task], k =>
            {
                near = Settle(normals[k], solver, cost, mirror: k % 2 == 1 ? near : null);
                return Options.MustFinish
                    ? near
                    : near with
                    {
                        Point = excursions.Apply(near.Point, lots[k][0], random, cost),
                    };
            });
        }

        Settled[] all = [.. Options.Map("Drawing values", tasks.Length, Run).SelectMany(draws => draws)];
        return ([.. all.Select(each => space.ToValues(each.Point))], all.Count(each => each.Retreated));
    }

    /// <summary>A draw's point by the marginals alone. A parameter on a bound is left to the excursions.</summary>
    private double[] Guess(double[] normal)
    {
        double Value(Marginal each, int i) => spread.Deviations[i] > 0 ? each.At(normal[i] / reach) : each.Estimate;
        return space.ToSearch([.. plain.Marginals.Select(Value)]);
    }

    private double MissOfProbes(RidgeFollower.Solver solver)
    {
        double Miss(double[] normal) =>
            solver.Miss(Guess(normal), Step(normal)) is { } step ? spread.Length(step) : double.PositiveInfinity;
        return new Sample(normals.Take(Probes).Select(Miss)).Quantile(0.75);
    }

    private double[] Step(double[] normal) => [.. normal.Zip(spread.Deviations, (z, deviation) => z * deviation)];

    /// <summary>
    /// A gentle ridge curves away alike on both sides, so a draw starts with its mirror's correction.
    /// </summary>
    private Settled Settle(double[] normal, RidgeFollower.Solver? solver, SearchCost cost, Settled? mirror)
    {
        double[]? correction = mirror?.Correction is { } known && spread.Length(known) < GentleMiss ? known : null;
        for (int retreats = 0; retreats < MostRetreats && !Options.MustFinish; retreats++)
        {
            Options.Cancellation.ThrowIfCancellationRequested();
            double[] guess = Guess(normal);
            double[]? start = retreats == 0 ? correction?.Zip(guess, (move, z) => z + move).ToArray() : null;
            double[]? point = solver is null ? guess : solver.Solve(guess, Step(normal), start);
            if (point is not null && (solver is not null || double.IsFinite(cost.Value(point))))
                return new(point, retreats > 0, [.. point.Zip(guess, (found, first) => found - first)]);
            normal = Array.ConvertAll(normal, z => Retreat * z);
        }
        return new(fitted.Optimum.Best.Point, Retreated: true, Correction: null);
    }

    private sealed record Settled(double[] Point, bool Retreated, double[]? Correction);
}
