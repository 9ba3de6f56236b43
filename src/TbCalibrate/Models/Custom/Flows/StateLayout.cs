using static TbCalibrate.Wording;

namespace TbCalibrate.Models.Custom;

/// <summary>A compartment with the place of its strata among the states, or a plain state.</summary>
internal sealed record StateRange(string Name, Dimensions Dimensions, int First);

/// <summary>Numbers the states: first those with equations of their own, then each compartment's strata.</summary>
internal sealed class StateLayout
{
    /// <summary>The largest model of compartments. Beyond it a fit would take hours, or all the memory.</summary>
    public const int MostStates = 5000;

    private readonly Strata strata;
    private readonly Dictionary<string, StateRange> byName = [];

    public StateLayout(Equations equations)
    {
        strata = equations.Flows.Strata;
        RefuseTooMany(equations.Flows);
        foreach (State state in equations.States)
            Add(state.Name, Dimensions.None);
        Compartments = [.. equations.Flows.Compartments.Select(each => Add(each.Name, DimensionsOf(each)))];
    }

    public int Count { get; private set; }

    public StateRange[] Compartments { get; }

    public IEnumerable<string> Names => byName.Keys;

    public StateRange? Find(string name) => byName.GetValueOrDefault(name);

    /// <summary>The state that holds a compartment's people in a stratum.</summary>
    public int StateOf(StateRange range, Subpopulation stratum)
    {
        int offset = 0;
        foreach (int dimension in range.Dimensions.Each)
            offset = offset * strata[dimension].Levels.Length + stratum.Levels(dimension).First();
        return range.First + offset;
    }

    private Dimensions DimensionsOf(Compartment compartment) =>
        Dimensions.Of(strata.Dimensions.Each.Where(dimension => strata[dimension].Divides(compartment.Name)));

    private double SizeOf(Dimensions dimensions) =>
        dimensions.Each.Aggregate(1.0, (size, dimension) => size * strata[dimension].Levels.Length);

    private StateRange Add(string name, Dimensions dimensions)
    {
        var range = new StateRange(name, dimensions, Count);
        byName[name] = range;
        Count += (int)SizeOf(dimensions);
        return range;
    }

    private void RefuseTooMany(FlowModel model)
    {
        double states = Math.Max(SizeOf(strata.Dimensions), model.Compartments.Sum(each => SizeOf(DimensionsOf(each))));
        if (states <= MostStates)
            return;

        throw new InputException(
            strata.All.Count > 0 ? strata.All[^1].Place : model.Compartments[^1].Initial.Place,
            $"the compartments and strata make {Number(states)} states, and the limit is {Exact(MostStates)}. "
                + "Use fewer levels, or divide only some compartments, as with of = [\"I\"]."
        );
    }
}
