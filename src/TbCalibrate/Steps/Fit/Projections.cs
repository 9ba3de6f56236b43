using TbCalibrate.Diagnosis;
using TbCalibrate.Formulas;
using TbCalibrate.Problems;

namespace TbCalibrate.Steps;

/// <summary>Runs each fitted model that has scenarios through them.</summary>
internal static class Projections
{
    /// <summary>Whether their curves could take long enough to overrun a time limit.</summary>
    public static bool AreMany(Problem problem)
    {
        const int FewScenarios = 12;
        return problem.Root.All.Sum(subproblem => subproblem.Spec.Scenarios.Count) > FewScenarios;
    }

    public static List<Projection> Of(FittedProblem fitted)
    {
        var labels = new ProblemLabels(fitted.Problem);
        bool areMany = AreMany(fitted.Problem);
        List<Projection> projections = [];
        foreach ((Subproblem subproblem, SimulationPlan plan) in Plans(fitted.Problem))
        {
            Models.OutputDefinition output = plan.Outputs[0].Output;
            IEnumerable<ScenarioSpec?> inTime = Scenarios(subproblem)
                .TakeWhile(_ => !(areMany && fitted.Options.MustFinish));
            projections.Add(
                new()
                {
                    Name = subproblem.Prefix + output.Name,
                    Label = labels.Within(subproblem.Prefix, output.Label),
                    Unit = output.Unit,
                    Axis = plan.Axis,
                    At = plan.At,
                    Curves = [.. inTime.Select(scenario => Curve(fitted, subproblem, plan, scenario))],
                }
            );
        }
        return projections;
    }

    /// <summary>
    /// The last point of each curve with no change. A scenario's own is among the derived quantities.
    /// </summary>
    public static IEnumerable<Answer> LastPoints(FittedProblem fitted)
    {
        foreach ((Subproblem subproblem, SimulationPlan plan) in Plans(fitted.Problem))
        {
            Node last = Nodes(subproblem, plan, scenario: null)[^1];
            Band band = Bands.FromCurvature(fitted, [last]);
            string name = $"{subproblem.Prefix}{plan.Outputs[0].Output.Name}({Wording.Exact(plan.At[^1])})";
            yield return new(name, last, band.Estimate[0], band.Lower[0], band.Upper[0]);
        }
    }

    private static IEnumerable<(Subproblem, SimulationPlan)> Plans(Problem problem)
    {
        foreach (Subproblem subproblem in problem.Root.All)
        {
            if (subproblem.Instance is null || subproblem.Spec.Scenarios.Count == 0)
                continue;

            SimulationPlan plan = SimulationPlan.For(subproblem, span: null);
            if (plan.Outputs.Count > 0)
                yield return (subproblem, plan);
        }
    }

    private static IEnumerable<ScenarioSpec?> Scenarios(Subproblem subproblem) =>
        subproblem.Spec.Scenarios.Prepend(null);

    private static Node[] Nodes(Subproblem subproblem, SimulationPlan plan, ScenarioSpec? scenario) =>
        [.. plan.Outputs[0].Requests.Select(request => subproblem.Instance!.Ask(request, scenario))];

    private static ProjectedCurve Curve(
        FittedProblem fitted,
        Subproblem subproblem,
        SimulationPlan plan,
        ScenarioSpec? scenario
    )
    {
        Node[] nodes = Nodes(subproblem, plan, scenario);
        return new(
            scenario?.Name ?? Projection.Baseline,
            Bands.FromCurvature(fitted, nodes),
            RobustFit.For(fitted)?.Band(nodes)
        );
    }
}
