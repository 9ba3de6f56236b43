using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>A problem at its optimum, with the profiles of its parameters and of what moves with them.</summary>
internal sealed class FittedProblem
{
    private FittedProblem(ProblemObjective objective, ProfiledFit fit, IReadOnlyList<Quantity> quantities)
    {
        Objective = objective;
        Fit = fit;
        Quantities = quantities;
        Values = objective.Complete(fit.Optimum.Values);
    }

    public ProblemObjective Objective { get; }

    public Problem Problem => Objective.Problem;

    public ProfiledFit Fit { get; }

    public Optimum Optimum => Fit.Optimum;

    public FitOptions Options => Optimum.Space.Options;

    public IReadOnlyList<Quantity> Quantities { get; }

    /// <summary>The values of all parameters.</summary>
    public double[] Values { get; }

    public bool IsUsable => SearchDiagnosis.Status(Fit) == FitStatus.Converged;

    /// <summary>The profiles of the free parameters, then those of the derived quantities.</summary>
    public IEnumerable<Profile> Profiles => Fit.Parameters.Concat(Fit.Quantities);

    /// <summary>The nodes of the same things, in the same order.</summary>
    public Node[] ProfiledNodes =>
        [
            .. Objective.Free.Select(index => Problem.Parameters[index].Input),
            .. Quantities.Select(quantity => Problem.Derived[quantity.Index].Node),
        ];

    /// <summary>What each data set expects, with its uncertainty.</summary>
    public Fitted[] Fits => field ??= Expect(Objective, Optimum);

    /// <summary>Without <paramref name="quantities"/>, every derived quantity that can move is profiled.</summary>
    public static FittedProblem Run(
        ProblemObjective objective,
        FitOptions options,
        bool trace,
        IReadOnlyList<Quantity>? quantities = null
    )
    {
        if (objective.Problem.Data.Count == 0)
            throw NothingToFit(objective.Problem);
        CheckIntervals(objective.Problem, options);

        Optimum optimum = Optimum.Find(objective, options);
        quantities ??= optimum.IsUsable ? MovingQuantities(objective, optimum) : [];
        return new FittedProblem(objective, ProfiledFit.Run(optimum, quantities, trace), quantities);
    }

    /// <summary>Refuses a name in <see cref="FitOptions.Intervals"/> that can have no interval.</summary>
    public static void CheckIntervals(Problem problem, FitOptions options)
    {
        ILookup<bool, string> byIsFree = problem.Parameters.ToLookup(each => each.IsFree, each => each.Name);
        IEnumerable<string> derived = problem.Derived.Where(each => each.InFits).Select(each => each.Name);
        new IntervalChoice(options.Intervals).Check([.. byIsFree[true], .. derived], [.. byIsFree[false]]);
    }

    public static Fitted[] Expect(ProblemObjective objective, Optimum optimum)
    {
        Problem problem = objective.Problem;
        Node[] nodes = [.. problem.Data.SelectMany(set => ReportedNodes(problem, set))];
        Func<int, int, double> covariance = Covariance(objective, optimum, nodes);

        Fitted[] fits = problem.Expect(objective.Complete(optimum.Values));
        int next = 0;
        for (int set = 0; set < fits.Length; set++)
        {
            int first = next;
            double[]? scale = problem.Data[set].Observations.Scale;
            double Scaled(int i, int j) => (scale?[i] * scale?[j] ?? 1) * covariance(first + i, first + j);
            fits[set] = fits[set] with { Covariance = Scaled };
            next += fits[set].Expected.Length;
        }
        return fits;
    }

    /// <summary>The covariance of any two of some nodes, by the delta method.</summary>
    public static Func<int, int, double> Covariance(
        ProblemObjective objective,
        Optimum optimum,
        IReadOnlyList<Node> nodes
    )
    {
        double[][] slopes = Slopes(objective, optimum.Space, optimum.Best.Point, nodes);
        return (i, j) =>
        {
            var product = new double[optimum.Space.Count];
            Vectors.Multiply(optimum.Curvature.Covariance, slopes[j], product);
            return Vectors.Dot(slopes[i], product);
        };
    }

    /// <summary>A refit of a copy of the objective, from this optimum. The tolerance is in log-likelihood.</summary>
    public (SearchSpace Space, Minimum Found) Refit(
        ProblemObjective other,
        double[]? from = null,
        double tolerance = MultiStart.Tolerance
    )
    {
        var space = new SearchSpace(other, Options.Nested);
        return (space, MultiStart.Near(space, space.Box, from ?? Optimum.Best.Point, tolerance));
    }

    private static InputException NothingToFit(Problem problem) =>
        new(
            problem.Spec.Place,
            "there is nothing to fit. Add a [[data]] table, or run the model as it stands with tbcal simulate."
        );

    private static IEnumerable<Node> ReportedNodes(Problem problem, DataSet set) =>
        set.Reporting is { } reporting
            ? set.Nodes.Select(node => Node.Apply(Op.Multiply, node, problem.NodeOf(reporting)))
            : set.Nodes;

    /// <summary>Each node's derivatives on the search scales.</summary>
    private static double[][] Slopes(
        ProblemObjective objective,
        SearchSpace space,
        double[] point,
        IReadOnlyList<Node> nodes
    )
    {
        double[] values = objective.Complete(space.ToValues(point));
        return objective.Problem.Jacobian(nodes, values, objective.Free, space.Slopes(point));
    }

    /// <summary>The derived quantities that some free parameter moves, at the optimum or beside it.</summary>
    private static List<Quantity> MovingQuantities(ProblemObjective objective, Optimum optimum)
    {
        const double RoundingShare = 1e-11;
        Problem problem = objective.Problem;
        int[] wanted = [.. Enumerable.Range(0, problem.Derived.Count).Where(index => problem.Derived[index].InFits)];
        Node[] nodes = [.. wanted.Select(index => problem.Derived[index].Node)];
        double[] values = problem.Evaluate(nodes, objective.Complete(optimum.Values));
        double[][] here = Slopes(objective, optimum.Space, optimum.Best.Point, nodes);
        double[][] beside = Slopes(objective, optimum.Space, PointBeside(optimum), nodes);

        List<Quantity> moving = [];
        for (int k = 0; k < wanted.Length; k++)
        {
            double rounding = RoundingShare * Math.Abs(values[k]);
            if (!double.IsFinite(values[k]) || !here[k].Concat(beside[k]).Any(slope => Math.Abs(slope) > rounding))
                continue;

            DerivedValue derived = problem.Derived[wanted[k]];
            moving.Add(new Quantity(derived.Name, wanted[k], derived.Definition.Lower, derived.Definition.Upper));
        }
        return moving;
    }

    /// <summary>Each coordinate moves by its own amount, so that no ratio or difference stays as it was.</summary>
    private static double[] PointBeside(Optimum optimum)
    {
        const double Move = 0.1;
        Box box = optimum.Space.Box;
        double[] point = [.. optimum.Best.Point];
        for (int i = 0; i < point.Length; i++)
            point[i] += point[i] >= box.Upper[i] ? -Move : Move * (1 + i / 10.0);
        return box.Clamp(point);
    }
}
