using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>What a problem can tell the search about itself.</summary>
internal static class SearchHints
{
    private const int ManyStates = 12;
    private const int ManyParameters = 13;
    private const int ManyParametersOfEquations = 8;

    /// <summary>Each pooled group takes about ten runs of the model for one evaluation.</summary>
    private const int ManyPooledGroups = 200;

    /// <summary>A gradient takes work in proportion to the rows times the parameters.</summary>
    private const int ManyDerivatives = 1000;

    public static bool HasLargeModel(Problem problem)
    {
        Model[] models = [.. problem.Root.All.Select(subproblem => subproblem.Model).OfType<Model>()];
        return models.Sum(model => model.EquationCount) >= ManyStates || models.Any(model => model.HasAges);
    }

    public static Workload WorkloadOf(Problem problem)
    {
        Model[] models = [.. problem.Root.All.Select(subproblem => subproblem.Model).OfType<Model>()];
        int states = models.Sum(model => model.EquationCount);
        int parameters = problem.Free.Length;
        if (HasLargeModel(problem))
            return Workload.Heavy;
        if (parameters >= (states > 0 ? ManyParametersOfEquations : ManyParameters))
            return Workload.Heavy;
        if (problem.Data.Any(set => set.Likelihood is PooledLikelihood { Data.Length: >= ManyPooledGroups }))
            return Workload.Heavy;

        int rows = problem.Data.Sum(set =>
            Math.Max(set.Nodes.Length, set.Likelihood.Identity.Take(ManyDerivatives).Count())
        );
        return states > 0 || rows * parameters >= ManyDerivatives ? Workload.Moderate : Workload.Light;
    }

    /// <summary>Whether a model runs for many parameters at once, and its results are simply compared.</summary>
    public static bool HasCostlySlopes(Problem problem)
    {
        bool hasEquations = problem.Root.All.Any(each => each.Model is { EquationCount: > 0 } or { HasAges: true });
        int many = hasEquations ? ManyParametersOfEquations : ManyParameters;
        return problem.Data.All(set => set.Likelihood is SeriesLikelihood)
            && problem.Blocks(null).Any(block => block.Free.Length >= many);
    }

    /// <summary>The starts that the models offer, as values of free parameters by their place among the free.</summary>
    public static IEnumerable<Dictionary<int, double>> OfferedStarts(Problem problem)
    {
        Dictionary<string, int> places = problem
            .Free.Index()
            .ToDictionary(free => problem.Parameters[free.Item].Name, free => free.Index);
        List<Dictionary<int, double>[]> byModel =
        [
            .. problem.Root.All.Select(subproblem => StartsOf(subproblem, places)).Where(starts => starts.Length > 0),
        ];
        foreach (Dictionary<int, double> start in byModel.SelectMany(starts => starts))
            yield return start;

        // Groups that share a parameter can reach a limit only all together.
        for (int k = 0; byModel.Count > 1 && k < byModel.Min(starts => starts.Length); k++)
            yield return byModel.SelectMany(starts => starts[k]).DistinctBy(value => value.Key).ToDictionary();
    }

    private static Dictionary<int, double>[] StartsOf(Subproblem subproblem, Dictionary<string, int> places)
    {
        if (subproblem.Instance?.Model is not { } model)
            return [];

        List<Dictionary<int, double>> starts = [];
        foreach (Dictionary<ParameterHandle, double> offered in model.OfferedStarts)
        {
            Dictionary<int, double> start = [];
            foreach ((ParameterHandle handle, double value) in offered)
            {
                ParameterDefinition definition = model.Parameters[handle.Index];
                string name = subproblem.ParameterNames(definition.Name, definition.IsExtensive)[0];
                if (places.TryGetValue(name, out int place))
                    start[place] = value;
            }
            if (start.Count > 0)
                starts.Add(start);
        }
        return [.. starts];
    }
}
