using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;

namespace TbCalibrate.Problems;

/// <summary>
/// A problem's log-likelihood over its free parameters. A copy with other fixed values or other observations shares
/// the graph and the scales.
/// </summary>
internal sealed record ProblemObjective(Problem Problem, double[] Values, Likelihood[] Likelihoods) : IObjective
{
    public ProblemObjective(Problem problem)
        : this(problem, problem.Values, [.. problem.Data.Select(set => set.Likelihood)]) { }

    /// <summary>The places of the free parameters among all of the problem's.</summary>
    public int[] Free => Problem.Free;

    public IReadOnlyList<Parameter> Parameters => [.. Free.Select(index => Problem.Parameters[index].ToParameter())];

    public Workload Workload => SearchHints.WorkloadOf(Problem);

    /// <summary>Whether this is a <see cref="TangentProblem"/>, which runs no model.</summary>
    public bool IsStandIn { get; init; }

    public bool HasCostlySlopes => !IsStandIn && SearchHints.HasCostlySlopes(Problem);

    public IEnumerable<Dictionary<int, double>> OfferedStarts => SearchHints.OfferedStarts(Problem);

    /// <summary>The values of all parameters, given those of the free ones.</summary>
    public double[] Complete(ReadOnlySpan<double> free)
    {
        double[] all = [.. Values];
        for (int j = 0; j < Free.Length; j++)
            all[Free[j]] = free[j];
        return all;
    }

    /// <summary>The same objective with observations drawn from a fit.</summary>
    public ProblemObjective Resample(Fitted[] fits, Random random)
    {
        Likelihood[] drawn = [.. Likelihoods.Select((likelihood, set) => likelihood.Resample(fits[set], random))];
        return this with { Likelihoods = drawn };
    }

    public IEvaluator CreateEvaluator(int? quantity = null) => new ProblemEvaluator(this, quantity);

    public Func<double[], double[]> CreateCalculator(IReadOnlyList<int> indexes)
    {
        var calculate = Problem.Calculator([.. indexes.Select(index => Problem.Derived[index].Node)]);
        return free => calculate(Complete(free)).Results;
    }
}
