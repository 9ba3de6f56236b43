using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Models;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>Tells of answers that TB cannot have: values at or beyond its limits, and help that does harm.</summary>
internal static class SenseCheck
{
    /// <summary>A benefit that is below 0 by less than this may be the solver's error.</summary>
    private const double NegligibleHarm = 1e-4;

    private const string Advice =
        "Either the data cannot set such a value, or the model or a fixed value does not suit them, so do not rely "
        + "on this fit. Fix the parameter at a known value, or try other data or another model.";

    public static IEnumerable<FitWarning> Warnings(FittedProblem fitted)
    {
        var labels = new ProblemLabels(fitted.Problem);
        IEnumerable<string> ofValues = AtLimits(fitted, labels).Concat(BeyondLimits(fitted, labels));
        return ofValues
            .Select(finding => $"{finding} {Advice}")
            .Concat(Harms(fitted.Problem, fitted.Values))
            .Select(message => new FitWarning(FitWarning.ImplausibleEstimate, message));
    }

    /// <summary>A message for each scenario that only improves things, and yet makes them worse.</summary>
    public static IEnumerable<string> Harms(Problem problem, double[] values)
    {
        foreach (DerivedValue benefit in problem.Derived.Where(derived => derived.Definition.IsBenefit))
        {
            if (benefit.Scenario is not { } scenario || !OnlyImproves(problem, scenario, values))
                continue;

            double value = problem.Evaluate([benefit.Node], values)[0];
            if (value < -NegligibleHarm)
            {
                yield return $"The scenario {Quote(scenario.Spec.Name)} should help, but in this model it does harm: "
                    + $"{benefit.Name} is {Number(value, 3)}. Find out why before you plan with it.";
            }
        }
    }

    /// <summary>A sentence, with the reason, for each share that an improving scenario lowers.</summary>
    public static IEnumerable<string> Surprises(Problem problem, double[] values, Func<string, bool>? isKnown = null)
    {
        foreach (DerivedValue share in problem.Derived.Where(derived => derived.Definition.WhyLower is not null))
        {
            if (share.Scenario is not { } scenario || !OnlyImproves(problem, scenario, values))
                continue;

            if (isKnown?.Invoke(share.Name) == false)
                continue;

            double[] ends = problem.Evaluate([scenario.Unchanged[share.Definition.Name], share.Node], values);
            if (ends[1] < ends[0])
            {
                yield return $"Under {Quote(scenario.Spec.Name)}, the model's {Uncapitalised(share.Definition.Label)} "
                    + $"falls from {Percent(ends[0], 2)} to {Percent(ends[1], 2)}, because "
                    + $"{share.Definition.WhyLower}.";
            }
        }
    }

    private static bool OnlyImproves(Problem problem, BoundScenario scenario, double[] values)
    {
        bool IsNoWorse(ScenarioChange change)
        {
            double[] ends = problem.Evaluate([change.Before, change.After], values);
            return ends[0] == ends[1] || Math.Sign(ends[1] - ends[0]) == (int)change.Parameter.Better;
        }
        return scenario.Changes.All(IsNoWorse);
    }

    private static IEnumerable<string> AtLimits(FittedProblem fitted, ProblemLabels labels)
    {
        foreach ((Profile profile, int index) in fitted.Fit.Parameters.Zip(fitted.Problem.Free))
        {
            TbLimits limits = fitted.Problem.Parameters[index].Definition.Limits;
            if (SearchDiagnosis.RunsIntoLimit(profile, fitted.Optimum))
            {
                yield return $"The fit takes {labels.InSentence(profile.Name)} to the limit of what TB can be "
                    + $"({limits.Describe()}; {limits.Basis}).";
            }
        }
    }

    /// <summary>The user's own bounds can let an estimate out, and no bound holds a formula of estimates.</summary>
    private static IEnumerable<string> BeyondLimits(FittedProblem fitted, ProblemLabels labels)
    {
        Problem problem = fitted.Problem;
        (string Name, Node Node, TbLimits Limits)[] limited =
        [
            .. problem
                .Parameters.Where(each => (each.IsFree || each.IsTied) && each.Definition.Limits != TbLimits.None)
                .Select(each => (each.Name, problem.NodeOf(each), each.Definition.Limits)),
        ];
        Node[] nodes = [.. limited.Select(each => each.Node)];
        HashSet<Node> estimated = Node.DependingOn(Node.InOrder(nodes), index => problem.Parameters[index].IsFree);
        foreach (
            ((string name, Node node, TbLimits limits), double value) in limited.Zip(
                problem.Evaluate(nodes, fitted.Values)
            )
        )
        {
            if (estimated.Contains(node) && !limits.Hold(value))
            {
                yield return $"The estimate of {labels.InSentence(name)}, {Number(value, 3)}, is outside what TB can "
                    + $"be ({limits.Describe()}; {limits.Basis}).";
            }
        }
    }
}
