using TbCalibrate.Formulas;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// A quantity that follows from the parameters. A simulation reports all of them,
/// and a fit those that are <paramref name="InFits"/>, because its data bear on them.
/// </summary>
internal sealed record DerivedValue(string Name, Node Node, DerivedDefinition Definition, bool InFits)
{
    /// <summary>The scenario that it sums up, if it does.</summary>
    public BoundScenario? Scenario { get; init; }
}

/// <summary>Lists the derived quantities of a problem.</summary>
internal static class DerivedValues
{
    /// <summary>The model's own, the summaries of its scenarios, the contrasts of its groups, and the user's.</summary>
    public static List<DerivedValue> Of(Subproblem subproblem, ParameterTable table)
    {
        List<DerivedValue> values = [];
        if (subproblem.Instance is { } instance)
        {
            values.AddRange(OfModel(subproblem, instance));
            foreach (ScenarioSpec scenario in subproblem.Spec.Scenarios)
            {
                values.AddRange(OfScenario(subproblem, instance, scenario));
                values.AddRange(instance.Plans?.Efforts(scenario) ?? []);
                values.AddRange(subproblem.Economics?.Derived(scenario) ?? []);
            }
        }
        if (!subproblem.IsGroup)
        {
            values.AddRange(GroupContrasts.Of(subproblem, table));
            values.AddRange(OfUser(subproblem, table));
        }
        return values;
    }

    /// <summary>A tied parameter is as uncertain as its formula, so it is profiled like a derived quantity.</summary>
    public static IEnumerable<DerivedValue> OfTies(ParameterTable table)
    {
        foreach (ProblemParameter tied in table.Parameters.Values.Where(each => each.IsTied && !each.IsScheduled))
        {
            var definition = new DerivedDefinition(tied.Name, tied.Definition.Unit, tied.Definition.Meaning)
            {
                Label = tied.Definition.Label == tied.Definition.Name ? tied.Name : tied.Definition.Label,
                Role = tied.Definition.Role,
                Lower = double.NegativeInfinity,
                Upper = double.PositiveInfinity,
            };
            yield return new(tied.Name, table.NodeOf(tied), definition, InFits: true);
        }
    }

    private static IEnumerable<DerivedValue> OfModel(Subproblem subproblem, ModelInstance instance)
    {
        foreach (DerivedDefinition definition in instance.Model.Derived)
        {
            bool isReplacedByUser = !subproblem.IsGroup && subproblem.Spec.Derived.ContainsKey(definition.Name);
            if (isReplacedByUser)
                continue;

            Node node = instance.Ask(new(definition.Name), scenario: null);
            bool inFits = instance.Observed.Any(definition.ReportedWith);
            yield return new(subproblem.Prefix + definition.Name, node, definition, inFits);
        }
    }

    private static IEnumerable<DerivedValue> OfScenario(
        Subproblem subproblem,
        ModelInstance instance,
        ScenarioSpec scenario
    )
    {
        foreach ((DerivedDefinition definition, string formula) in instance.Summaries(scenario))
        {
            string mainOutput = instance.Observed.Count > 0 ? instance.Observed[0] : instance.Model.Outputs[0].Name;
            yield return new(
                $"{subproblem.Prefix}{scenario.Id}.{definition.Name}",
                subproblem.Bind(new(formula, scenario.Place)),
                definition with
                {
                    Meaning = $"{definition.Meaning}, under {Quote(scenario.Name)}",
                },
                definition.ReportedWith(mainOutput)
            )
            {
                Scenario = instance.Bind(scenario),
            };
        }
    }

    private static IEnumerable<DerivedValue> OfUser(Subproblem subproblem, ParameterTable table)
    {
        foreach ((string name, Formula formula) in subproblem.Spec.Derived)
        {
            string fullName = subproblem.Prefix + name;
            if (table.Parameters.ContainsKey(fullName) || table.IsGiven(fullName))
                throw AlreadyAParameter(name, formula);

            var definition = new DerivedDefinition(name, "", formula.Text) { Lower = double.NegativeInfinity };
            yield return new(fullName, subproblem.Names.Derived(name, scenario: null), definition, InFits: true);
        }
    }

    private static InputException AlreadyAParameter(string name, Formula formula) =>
        new(
            formula.Place,
            $"{Quote(name)} is a parameter already. Give the derived quantity another name; "
                + "to tie the parameter to a formula, put the formula under [parameters]."
        );
}
