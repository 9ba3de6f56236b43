using TbCalibrate.Formulas;
using TbCalibrate.Models.Custom;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>The equations that a problem states, and the output that each data set's formula becomes.</summary>
internal sealed class UserEquations
{
    private const string UnnamedOutput = "observed";

    private readonly ProblemSpec spec;
    private readonly OrderedDictionary<string, Formula> observed = [];

    private UserEquations(ProblemSpec spec, IEnumerable<string> givenNames)
    {
        this.spec = spec;
        IEnumerable<string> scheduled = spec.Schedules.Select(schedule => schedule.Parameter);
        string[] declared = [.. givenNames.Select(WithoutGroup).Concat(scheduled).Distinct()];
        CheckStrataOfValues();
        Equations = new(declared, spec.Definitions, spec.States, observed, spec.Flows.Model);
        Equations = Equations with { IsStored = spec.IsStored, Asked = [.. StrataAskedAbout()] };

        for (int i = 0; i < spec.Data.Count; i++)
            AddObserved(spec.Data[i], number: i + 1);
        if (spec.Data.Count == 0)
        {
            foreach ((string name, Entry stored) in spec.Observed)
                observed[name] = ProblemFile.Formula(stored.Require("formula", "\"I\""));
        }
    }

    public Equations Equations { get; }

    /// <summary>Null for a model that has equations of its own.</summary>
    public static UserEquations? Of(ModelEntry model, Subproblem subproblem, ParameterTable table)
    {
        ProblemSpec spec = subproblem.Spec;
        if (model.TakesEquations)
            return new(spec, table.GivenUnder(subproblem.Prefix));

        if (spec.Flows.Sections.Values.FirstOrDefault() is { } section)
            throw FlowsNotForThisModel(section);

        Formula? stray = spec.Definitions.Values.Concat(spec.States.Select(state => state.Change)).FirstOrDefault();
        return stray is null ? null : throw NotForThisModel(stray);
    }

    public string OutputOf(int dataSet) => observed.GetAt(dataSet).Key;

    private void AddObserved(DataSpec data, int number)
    {
        Formula formula = ProblemFile.Formula(data.Observes ?? throw NothingObserved(data));
        string name = data.Name ?? LoneName(formula) ?? UnnamedOutput;
        while (observed.ContainsKey(name) || WouldHide(name, formula))
            name += $"_{Exact(number)}";
        observed[name] = formula;
    }

    private static string? LoneName(Formula formula) =>
        formula.Root is Reference { Arguments: null } lone ? lone.Name : null;

    /// <summary>Whether an output of this name would hide a state or a definition that is something else.</summary>
    private bool WouldHide(string name, Formula formula) => Equations.Gives(name) && name != formula.Text.Trim();

    private void CheckStrataOfValues() =>
        ValuesByStratum.Check(
            spec.Flows.Model.Strata,
            [
                .. spec.Parameters.Select(each => (each.Key, each.Value.Place)),
                .. spec.Schedules.Select(each => (each.Parameter, each.Place)),
                .. spec.Definitions.Select(each => (each.Key, each.Value.Place)),
            ]
        );

    /// <summary>Each name of the model that other formulas choose strata of, whatever its scenario.</summary>
    private IEnumerable<Formula> StrataAskedAbout()
    {
        IEnumerable<Formula?> formulas =
        [
            .. spec.Derived.Values,
            .. spec.Knowledge.Select(known => known.Of),
            .. spec.Parameters.Values.Select(parameter => parameter.Tie),
            .. spec.Scenarios.SelectMany(scenario => scenario.Set.Values).Select(value => value.Formula),
        ];
        foreach (Formula formula in formulas.OfType<Formula>())
        {
            foreach ((string stem, string? selector) in formula.References().Select(reference => reference.Parts))
            {
                string name = $"{new SelectedName(stem.Split('.')[^1], selector)}";
                bool isNoOutputYet = selector is not null || name == FlowModel.Everyone;
                if (isNoOutputYet && Equations.Gives(name) && !Equations.Declared.Contains(name))
                    yield return new(name, formula.Place);
            }
        }
    }

    /// <summary>The equations know <c>male.beta</c> as <c>beta</c>.</summary>
    private string WithoutGroup(string name)
    {
        IReadOnlyList<string> differing = spec.Groups?.Parameters ?? [];
        return differing.FirstOrDefault(each => name.EndsWith("." + each, StringComparison.Ordinal)) ?? name;
    }

    private static InputException NotForThisModel(Formula formula) =>
        new(
            formula.Place,
            "[define] and [states] belong to model = \"custom\". For a formula beside a built-in model, use [derived]."
        );

    private static InputException FlowsNotForThisModel(Entry section) =>
        section.Error(
            "strata, compartments, flows, events, outputs, and the labels and limits of parameters, belong to "
                + "model = \"custom\". Remove them."
        );

    private static InputException NothingObserved(DataSpec data) =>
        new(
            data.Place,
            "a custom model's data set must say what it observes, in a problem file. "
                + "Add a line such as observes = \"a * exp(-b * t)\"; tbcal init custom writes an example."
        );
}
