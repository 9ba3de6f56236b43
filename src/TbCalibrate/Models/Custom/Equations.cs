using TbCalibrate.Formulas;

namespace TbCalibrate.Models.Custom;

internal sealed record State(string Name, Formula Initial, Formula Change);

/// <summary>A model as the user wrote it.</summary>
/// <param name="Declared">The names that are given a value or a schedule.</param>
/// <param name="Definitions">The formulas that have names.</param>
/// <param name="States">The states that have equations of their own.</param>
/// <param name="Observed">What each data set is compared with.</param>
/// <param name="Flows">The compartments, strata, flows, events and named outputs.</param>
internal sealed record Equations(
    IReadOnlyList<string> Declared,
    IReadOnlyDictionary<string, Formula> Definitions,
    IReadOnlyList<State> States,
    IReadOnlyDictionary<string, Formula> Observed,
    FlowModel Flows
)
{
    public static Equations None { get; } =
        new([], new Dictionary<string, Formula>(), [], new Dictionary<string, Formula>(), FlowModel.None);

    /// <summary>Whether they come from a result, which must keep giving the run that it gave.</summary>
    public bool IsStored { get; init; }

    /// <summary>The choices of strata that the rest of the problem asks about, such as <c>I[0-14]</c>.</summary>
    public IReadOnlyList<Formula> Asked { get; init; } = [];

    /// <summary>The definitions and the named outputs, which formulas use alike.</summary>
    public IEnumerable<KeyValuePair<string, Formula>> NamedFormulas =>
        Definitions.Concat(Flows.Outputs.Select(output => KeyValuePair.Create(output.Name, output.Formula)));

    public IEnumerable<Formula> Formulas =>
        Definitions
            .Values.Concat(States.SelectMany(state => new[] { state.Initial, state.Change }))
            .Concat(Observed.Values)
            .Concat(Flows.Formulas);

    public Formula? FormulaCalled(string name) =>
        Definitions.GetValueOrDefault(name) ?? Flows.Outputs.FirstOrDefault(output => output.Name == name)?.Formula;

    /// <summary>Whether the model gives a name, with any strata that it chooses, a value at each time.</summary>
    public bool Gives(string name)
    {
        string stem = SelectedName.Parse(name).Stem;
        return Definitions.Keys.Any(each => SelectedName.Parse(each).Stem == stem)
            || States.Any(state => state.Name == stem)
            || Flows.Names.Any(each => each.Name == stem)
            || (stem == FlowModel.Everyone && Flows.Compartments.Count > 0);
    }

    /// <summary>Refuses a name that stands for two things.</summary>
    public void CheckNames()
    {
        HashSet<string> declared = [.. Declared];
        HashSet<string> taken = ["t", "pi"];
        if (Flows.Compartments.Count > 0)
            taken.Add(FlowModel.Everyone);

        IEnumerable<(string Name, Formula Formula)> others =
        [
            .. States.Select(each => (each.Name, each.Change)),
            .. Flows.Names,
        ];
        HashSet<string> ofOthers = [.. others.Select(each => each.Name)];
        foreach ((string name, Formula formula) in Definitions)
        {
            string stem = SelectedName.Parse(name).Stem;
            if (declared.Contains(name) || taken.Contains(stem) || ofOthers.Contains(stem))
                throw NameTaken(name, formula);
        }

        taken.UnionWith(declared.Select(name => SelectedName.Parse(name).Stem));
        foreach ((string name, Formula formula) in others)
        {
            if (!taken.Add(name))
                throw NameTaken(name, formula);
        }
    }

    private static InputException NameTaken(string name, Formula formula) =>
        new(
            formula.Place,
            $"{Wording.Quote(name)} already means something else. "
                + "Give each parameter, definition, state, flow and output a name of its own; t and pi are taken."
        );
}
