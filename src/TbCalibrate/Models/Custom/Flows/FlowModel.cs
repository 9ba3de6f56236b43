using TbCalibrate.Formulas;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>A kind of people, with their number at the start.</summary>
internal sealed record Compartment(string Name, Formula Initial);

/// <summary>Where a flow begins or ends: a compartment, or every one, with any choice of strata.</summary>
internal sealed record FlowEnd(string Compartment, Selector Selector, Place Place);

/// <summary>People who move. They enter the model if there is no source, and leave it if no destination.</summary>
/// <param name="Name">What formulas call it; null for ageing.</param>
/// <param name="From">The sources.</param>
/// <param name="To">The destination.</param>
/// <param name="Size">How many move, in a unit of time or at an event.</param>
/// <param name="IsPerHead">Whether the size is for each person in the source.</param>
internal sealed record Flow(string? Name, FlowEnd[] From, FlowEnd? To, Formula Size, bool IsPerHead);

/// <summary>Something that happens in an instant: people move, or states take new values.</summary>
internal sealed record InstantEvent(
    string Name,
    EventTimes Times,
    Flow? Flow,
    IReadOnlyDictionary<string, Formula> Set
);

/// <summary>How much a person of each level, by row, meets those of each level, by column.</summary>
internal sealed record Mixing(string Name, int Dimension, Formula[][] Weights);

/// <summary>A formula that results show, for everyone and for each of some choices of strata.</summary>
internal sealed record NamedOutput(string Name, Formula Formula, string Label, string Unit, string[] Selectors)
{
    public ValueRange Range { get; init; } = ValueRange.Any;
}

/// <summary>What a model states in compartments, flows and strata. Any part may be empty.</summary>
internal sealed record FlowModel
{
    /// <summary>The name of all compartments together.</summary>
    public const string Everyone = "everyone";

    public static FlowModel None { get; } = new();

    public Strata Strata { get; init; } = Strata.None;

    public IReadOnlyList<Compartment> Compartments { get; init; } = [];

    public IReadOnlyList<Flow> Flows { get; init; } = [];

    public IReadOnlyList<InstantEvent> Events { get; init; } = [];

    public IReadOnlyList<Mixing> Mixings { get; init; } = [];

    public IReadOnlyList<NamedOutput> Outputs { get; init; } = [];

    /// <summary>What the model says of its parameters: their labels, units and limits.</summary>
    public IReadOnlyList<ParameterDefinition> Parameters { get; init; } = [];

    /// <summary>Each name that it brings, with a formula at whose line it stands.</summary>
    public IEnumerable<(string Name, Formula Formula)> Names =>
        [
            .. Compartments.Select(each => (each.Name, each.Initial)),
            .. Flows.Where(each => each.Name is not null).Select(each => (each.Name!, each.Size)),
            .. Events.Select(each => (each.Name, each.Flow?.Size ?? each.Set.Values.First())),
            .. Mixings.Select(each => (each.Name, each.Weights[0][0])),
            .. Outputs.Select(each => (each.Name, each.Formula)),
        ];

    public IEnumerable<Formula> Formulas =>
        [
            .. Strata.All.SelectMany(each => each.Shares ?? []),
            .. Compartments.Select(each => each.Initial),
            .. Flows.Concat(Events.Select(each => each.Flow).OfType<Flow>()).Select(each => each.Size),
            .. Events.SelectMany(each => each.Set.Values),
            .. Mixings.SelectMany(each => each.Weights.SelectMany(row => row)),
            .. Outputs.Select(each => each.Formula),
        ];
}
