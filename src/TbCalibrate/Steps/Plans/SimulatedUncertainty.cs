using TbCalibrate.Diagnosis;
using TbCalibrate.Formulas;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Steps;

/// <summary>Adds to a simulation its intervals and its plans. All come from one pass over the same draws.</summary>
internal static class SimulatedUncertainty
{
    /// <summary>More curves than this cannot be drawn with bands.</summary>
    private const int MostBands = 12;

    private const double MostShareUndefined = 0.01;
    private const int MostNamesListed = 6;

    public static Simulation AddTo(Simulation run, Problem problem, JointDraws? draws)
    {
        Subproblem? costed = problem.Root.All.FirstOrDefault(each =>
            each.Economics is not null && each.Spec.Scenarios.Count > 0
        );
        Subproblem? planned = problem.Root.All.FirstOrDefault(each => each.Instance?.Plans is not null);
        PlanComparison? comparison = costed is null ? null : new(costed, costed.Economics!);
        PlanTallies? tallies = planned is null ? null : new(planned, planned.Instance!.Plans!);
        run = run with { Notes = [.. run.Notes ?? [], .. JointDraws.NotesOn(problem, draws)] };
        if (draws is null && comparison is null && tallies is null)
            return run;

        OrderedDictionary<string, Node[]> curves = draws is null ? [] : Curves(run, problem.Root);
        var values = new DrawnNodes(
            problem,
            draws,
            [.. curves.Values.SelectMany(nodes => nodes), .. tallies?.Nodes ?? []],
            [.. problem.Derived.Select(each => each.Node), .. comparison?.Nodes ?? []]
        );
        run = run with
        {
            Decision = comparison?.Decide(values, new ProblemLabels(problem)),
            Plans = tallies?.Outcomes(values),
            Changes = ChangesOf(costed ?? planned),
            OfPlans = ParametersOfPlans(costed ?? planned),
            Notes = [.. run.Notes ?? [], .. comparison?.Notes(values) ?? [], .. OfOtherModels(problem, costed)],
        };
        if (draws is null)
            return run;

        ConfidenceInterval IntervalOf(Node node) =>
            values.Interval(node) is var (low, high) ? new(low, high) : new(null, null);
        return run with
        {
            Intervals = new OrderedDictionary<string, ConfidenceInterval>(
                problem.Derived.Select(each => KeyValuePair.Create(each.Name, IntervalOf(each.Node)))
            ),
            Bands =
                curves.Count == 0
                    ? null
                    : new OrderedDictionary<string, Band>(
                        curves.Select(each => KeyValuePair.Create(each.Key, values.Band(each.Value)))
                    ),
            Draws = DrawsUsed.Of(draws),
            Notes = [.. run.Notes!, .. Notes(problem, values)],
        };
    }

    public static Uncertain Uncertain(this DrawnNodes values, Node node)
    {
        (double Lower, double Upper)? interval = values.Interval(node);
        return new(values.Estimate(node), interval?.Lower, interval?.Upper);
    }

    public static Band Band(this DrawnNodes values, Node[] nodes)
    {
        Uncertain[] points = Array.ConvertAll(nodes, values.Uncertain);
        return new(
            Array.ConvertAll(points, point => point.Estimate),
            Array.ConvertAll(points, point => point.Lower ?? double.NaN),
            Array.ConvertAll(points, point => point.Upper ?? double.NaN)
        );
    }

    /// <summary>The first output, with no change and under the first scenarios.</summary>
    private static OrderedDictionary<string, Node[]> Curves(Simulation run, Subproblem root)
    {
        OrderedDictionary<string, Node[]> curves = [];
        if (run.FirstRequests is not { } requests)
            return curves;
        foreach (ScenarioSpec? scenario in root.Spec.Scenarios.Prepend(null).Take(MostBands))
            curves[scenario?.Name ?? Projection.Baseline] = Array.ConvertAll(requests, each =>
                root.Instance!.Ask(each, scenario)
            );
        return curves;
    }

    private static OrderedDictionary<string, string> ChangesOf(Subproblem? subproblem) =>
        new(
            subproblem?.Spec.Scenarios.Select(each =>
                KeyValuePair.Create(each.Name, ScenarioWords.Of(each, subproblem.Model!))
            )
                ?? []
        );

    private static HashSet<string> ParametersOfPlans(Subproblem? subproblem)
    {
        if (subproblem?.Instance is not { Model: { } model } instance)
            return [];
        IEnumerable<string> others = model
            .Parameters.Concat(model.Programme?.Activities ?? [])
            .Select(each => each.Name);
        return [.. instance.Values.Definitions.Keys.Except(others).Select(name => subproblem.ParameterNames(name)[0])];
    }

    private static IEnumerable<string> OfOtherModels(Problem problem, Subproblem? costed)
    {
        if (costed is { Prefix: [_, ..] prefix } && problem.Root.All.Count(each => each.Economics is not null) > 1)
            yield return $"The plans are compared for {prefix[..^1]} alone. The others' figures are derived "
                + $"quantities.";
    }

    private static IEnumerable<string> Notes(Problem problem, DrawnNodes values)
    {
        string Names(Func<Node, bool> test) =>
            List(problem.Derived.Where(each => test(each.Node)).Select(each => each.Name), most: MostNamesListed);

        if (Names(node => double.IsFinite(values.Estimate(node)) && values.DividesByZero(node)) is [_, ..] ratios)
            yield return $"There is no interval for {ratios}: the denominator may be 0, so the ratio can be anything.";
        if (Names(node => values.ShareUndefined(node) > MostShareUndefined) is [_, ..] undefined)
            yield return $"Some draws give no value for {undefined}. The intervals are of the others, and may be too "
                + $"narrow.";
    }
}
