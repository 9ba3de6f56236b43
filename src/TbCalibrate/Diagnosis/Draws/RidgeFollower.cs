using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>Moves a draw onto the ridge of the likelihood, however that curves.</summary>
/// <remarks>
/// Data fix the model's expected values, and those are nearly normal even where the parameters are not. So a linear
/// step δ is taken to mean the expected values Jδ, and the parameters x that give them are solved for:
/// Jᵀ (h(x) − Jδ) + D (x − x₀) = 0. Here h is the change of each expected value in standard deviations of its
/// observation, and the weak pull D towards the first guess x₀ settles whatever no series decides. This is the
/// "randomise, then optimise" of Bardsley and others. J is that of the optimum, so most draws need no derivative.
/// </remarks>
internal sealed partial class RidgeFollower
{
    /// <summary>The pull towards the first guess, as a share of the information in a parameter's interval.</summary>
    private const double Pull = 0.02;

    private readonly FittedProblem fitted;
    private readonly SearchSpace space;
    private readonly int size;
    private readonly RidgeScale[] axes;
    private readonly Node[] nodes;
    private readonly Row[] rows;
    private readonly double[] pulls;

    /// <summary>JᵀJ + D, and its Cholesky factor, in whose coordinates the equations are nearly the identity.</summary>
    private readonly double[] information;
    private readonly double[] factor;

    private RidgeFollower(
        FittedProblem fitted,
        Node[] nodes,
        Row[] rows,
        double[] deviations,
        IReadOnlyList<Marginal> marginals
    )
    {
        this.fitted = fitted;
        this.nodes = nodes;
        this.rows = rows;
        space = fitted.Optimum.Space;
        size = space.Count;
        bool ReachesFloor(Marginal each, int i) =>
            each.Lower <= each.Minimum && fitted.Fit.Parameters[i].Lower.Status != EndStatus.Skipped;
        RidgeScale ScaleOf(Marginal each, int i) =>
            new(space.Scales[i], fitted.Optimum.Best.Point[i], ReachesFloor(each, i));
        axes = [.. marginals.Select(ScaleOf)];

        var squares = new Quadratic(size);
        foreach (Row row in rows)
            squares.AddSquare(0, row.Slopes);
        information = squares.Information;
        pulls = [.. deviations.Select(deviation => deviation > 0 ? Pull / (deviation * deviation) : 1)];
        for (int i = 0; i < size; i++)
            information[i * size + i] += pulls[i];
        factor = [.. information];
    }

    /// <summary>About how many multiplications a step takes, beside its run of the model.</summary>
    public long Work => (long)size * (rows.Length + 4 * size);

    /// <summary>Null where no series of observations pins the parameters.</summary>
    public static RidgeFollower? For(FittedProblem fitted, double[] deviations, IReadOnlyList<Marginal> marginals)
    {
        Problem problem = fitted.Problem;
        List<Node> nodes = [];
        List<(double Expected, double Weight, double Power)> scales = [];
        foreach ((DataSet set, Fitted fit) in problem.Data.Zip(problem.Expect(fitted.Values)))
        {
            if (set.Likelihood is not SeriesLikelihood series)
                continue;
            nodes.AddRange(set.Nodes.Select((_, i) => Expected(problem, set, i)));
            scales.AddRange(ScalesOf(series, fit));
        }
        if (nodes.Count == 0)
            return null;

        double[] slopes = [.. fitted.Optimum.Space.Scales.Zip(fitted.Optimum.Best.Point, (scale, z) => scale.Slope(z))];
        double[][] jacobian = problem.Jacobian(nodes, fitted.Values, problem.Free, slopes);
        Row ToRow((double Expected, double Weight, double Power) scale, double[] byParameter)
        {
            double[] weighted = [.. byParameter.Select((slope, i) => deviations[i] > 0 ? scale.Weight * slope : 0)];
            return new(scale.Expected, scale.Weight, scale.Power, weighted);
        }

        var follower = new RidgeFollower(fitted, [.. nodes], [.. scales.Zip(jacobian, ToRow)], deviations, marginals);
        return Cholesky.Factor(follower.factor, follower.size) ? follower : null;
    }

    /// <summary>For one thread.</summary>
    public Solver NewSolver() => new(this, fitted.Problem.Calculator(nodes));

    private double[] Clamp(double[] point) => [.. axes.Zip(point, (axis, z) => axis.Clamp(z))];

    private double[] ToValues(double[] point) => [.. axes.Zip(point, (axis, z) => axis.ToValue(z))];

    private double[] ToSearch(double[] point) => space.ToSearch(ToValues(Clamp(point)));

    private static Node Expected(Problem problem, DataSet set, int i)
    {
        Node scaled = Node.Constant(set.Observations.Scale?[i] ?? 1) * set.Nodes[i];
        return set.Reporting is { } reporting ? scaled * problem.NodeOf(reporting) : scaled;
    }

    /// <summary>An observation's standard deviation is taken to go as a power of its expected value.</summary>
    private static IEnumerable<(double, double, double)> ScalesOf(SeriesLikelihood series, Fitted fit)
    {
        const double Nudge = 0.99;
        var nudged = new Fitted([.. fit.Expected.Select(value => Nudge * value)], fit.Noise);
        for (int i = 0; i < fit.Expected.Length; i++)
        {
            double weight = series.Error(fit, i).Slope;
            double power = Math.Log(weight / series.Error(nudged, i).Slope) / Math.Log(Nudge);
            bool isBent = fit.Expected[i] > 0 && double.IsFinite(power);
            yield return (fit.Expected[i], double.IsFinite(weight) ? weight : 0, isBent ? Math.Clamp(power, 0, 1) : 0);
        }
    }

    /// <summary>An observation: what the fit expects, one over its standard deviation, and the power above.</summary>
    private sealed record Row(double Expected, double Weight, double Power, double[] Slopes)
    {
        private const double Near = 1e-3;

        /// <summary>The slope of <see cref="Change"/>.</summary>
        public double Slope(double value) => Power < Near ? Weight : Weight * Math.Pow(value / Expected, -Power);

        /// <summary>How far another expected value lies, on the scale on which the variance is constant.</summary>
        public double Change(double value)
        {
            if (Power < Near || Weight == 0)
                return Weight * (value - Expected);
            double ratio = value / Expected;
            double change = Power > 1 - Near ? Math.Log(ratio) : (Math.Pow(ratio, 1 - Power) - 1) / (1 - Power);
            return Weight * Expected * change;
        }
    }
}
