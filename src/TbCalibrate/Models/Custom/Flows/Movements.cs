using TbCalibrate.Formulas;
using static TbCalibrate.Wording;

namespace TbCalibrate.Models.Custom;

/// <summary>One stratum's part of a flow. An end that is null lies outside the model.</summary>
/// <param name="From">The state that loses the people.</param>
/// <param name="To">The state that gains them.</param>
/// <param name="People">How many they are.</param>
/// <param name="Stratum">Their levels before they move, or else those that they take.</param>
/// <param name="Dimensions">The stratifications in which they have a level.</param>
internal sealed record Movement(int? From, int? To, Node People, Subpopulation Stratum, Dimensions Dimensions);

/// <summary>Writes out flows and initial values for each stratum, so that nobody is lost or counted twice.</summary>
internal sealed class Movements(Strata strata, StateLayout layout, EquationBinder binder)
{
    private readonly Dictionary<(int Dimension, Subpopulation Stratum, Subpopulation Among), Node> shares = [];

    /// <summary>The stratifications in which any of a flow's people have a level.</summary>
    public Dimensions DimensionsOf(Flow flow) =>
        Dimensions.Union(Routes(flow).Select(route => DimensionsOf(route.From) | DimensionsOf(route.To)));

    public List<Movement> Of(Flow flow) =>
        [
            .. Routes(flow)
                .SelectMany(route =>
                    route.From is null ? Entering(flow.Size, route.To!, flow.To!.Selector) : Leaving(flow, route)
                ),
        ];

    /// <summary>A compartment's people at the start, in the order of its states.</summary>
    public IEnumerable<Node> Initial(Compartment compartment) =>
        Entering(compartment.Initial, layout.Find(compartment.Name)!, new(Dimensions.None, strata.Everyone))
            .Select(movement => movement.People);

    private static Dimensions DimensionsOf(StateRange? range) => range?.Dimensions ?? Dimensions.None;

    private Route[] Routes(Flow flow)
    {
        if (flow.From.Length == 0)
            return [new(null, new(Dimensions.None, strata.Everyone), Named(flow.To!))];

        Route[] routes = [.. flow.From.SelectMany(end => Sources(end).Select(from => RouteOf(flow, end, from)))];
        foreach ((int index, Route route) in routes.Index())
        {
            if (
                routes
                    .Take(index)
                    .Any(other => other.From == route.From && other.Chosen.People.Overlaps(route.Chosen.People))
            )
                throw new InputException(flow.From[0].Place, $"{route.From!.Name} is a source twice. Remove one.");
        }
        return routes;
    }

    private Route RouteOf(Flow flow, FlowEnd source, StateRange from)
    {
        if (flow.To is not { } destination)
            return new(from, source.Selector, null);

        FlowEnd named =
            destination.Compartment == FlowModel.Everyone ? destination with { Compartment = from.Name } : destination;
        return new(from, source.Selector, Named(named));
    }

    /// <summary>Everyone with a level means the compartments that have levels of that kind.</summary>
    private IEnumerable<StateRange> Sources(FlowEnd end) =>
        end.Compartment == FlowModel.Everyone
            ? layout.Compartments.Where(range => (end.Selector.Named - range.Dimensions).IsEmpty)
            : [Named(end)];

    private StateRange Named(FlowEnd end)
    {
        string name = end.Compartment;
        StateRange range = layout.Find(name)
            ?? throw new InputException(
                end.Place,
                $"{Quote(name)} is not a compartment. {Suggest(name, layout.Names)}"
            );

        Dimensions lacking = end.Selector.Named - range.Dimensions;
        if (lacking.IsEmpty)
            return range;
        throw new InputException(end.Place, $"{name} is not divided by {strata.NamesOf(lacking)}. Remove that choice.");
    }

    /// <summary>The size is for all levels of what the destination names, as births are for all ages.</summary>
    private IEnumerable<Movement> Entering(Formula size, StateRange to, Selector named)
    {
        Dimensions open = to.Dimensions - named.Named;
        Dimensions shared = open - binder.VariationOf(size).By;
        foreach (Subpopulation stratum in named.People.Split(open))
        {
            Node people = binder.BindSize(size, stratum.Keep(open - shared));
            people = ShareOut(people, shared, stratum, named.People, size);
            yield return new(null, layout.StateOf(to, stratum), people, stratum, to.Dimensions);
        }
    }

    private IEnumerable<Movement> Leaving(Flow flow, Route route)
    {
        StateRange from = route.From!;
        Selector named = flow.To?.Selector ?? new(Dimensions.None, strata.Everyone);
        Dimensions gained = DimensionsOf(route.To) - from.Dimensions;
        if (flow.IsPerHead)
            RefuseCountsOfOwnStratum(flow.Size, from.Dimensions);

        foreach (Subpopulation source in route.Chosen.People.Split(from.Dimensions))
        {
            int state = layout.StateOf(from, source);
            Node leaving = flow.IsPerHead
                ? binder.BindSize(flow.Size, source) * binder.State(state)
                : PartOfPeople(flow.Size, source, route);
            foreach (Subpopulation destination in named.ApplyTo(source).Split(gained))
            {
                Subpopulation stratum = source.With(gained, destination);
                Node people = ShareOut(leaving, gained - named.Named, stratum, strata.Everyone, flow.Size);
                int? to = route.To is null ? null : layout.StateOf(route.To, destination);
                yield return new(state, to, people, stratum, from.Dimensions | gained);
            }
        }
    }

    /// <summary>A number that is not given by level is drawn from the source's levels by their size.</summary>
    private Node PartOfPeople(Formula size, Subpopulation source, Route route)
    {
        StateRange from = route.From!;
        Dimensions shared = from.Dimensions - binder.VariationOf(size).By;
        Subpopulation pool = source.With(shared, route.Chosen.People);
        Node people = binder.BindSize(size, source.Keep(from.Dimensions - shared));
        if (pool.Equals(source))
            return people;

        Node whole = binder.People(from, pool);
        Node isEmpty = Node.Apply(Op.Equal, whole, Node.Constant(0));
        return people * binder.People(from, source) / (whole + isEmpty);
    }

    private Node ShareOut(Node people, Dimensions shared, Subpopulation stratum, Subpopulation among, Formula size)
    {
        if (people.IsConstant(0))
            return people;

        foreach (int dimension in shared.Each.Where(each => among.LevelCount(each) > 1))
            people *= Share(dimension, stratum, among, size);
        return people;
    }

    /// <summary>The weights are divided by their sum, so that the shares always make 1.</summary>
    private Node Share(int dimension, Subpopulation stratum, Subpopulation among, Formula size)
    {
        if (shares.TryGetValue((dimension, stratum, among), out Node? known))
            return known;

        Formula[] weights = strata[dimension].Shares ?? throw NoShares(strata[dimension], size);
        Node Weight(int level) => binder.BindSize(weights[level], stratum.With(dimension, level));

        Node sum = EquationBinder.Sum(among.Levels(dimension).Select(Weight));
        if (sum.IsConstant(0))
            throw new InputException(weights[0].Place, "the shares add up to 0. Give some level a share.");
        return shares[(dimension, stratum, among)] = Weight(stratum.Levels(dimension).First()) / sum;
    }

    /// <summary>Such a rate would let people infect only their own stratum, which is seldom meant.</summary>
    private void RefuseCountsOfOwnStratum(Formula rate, Dimensions ofSource)
    {
        Dimensions own = binder.VariationOf(rate).CountsOwn & ofSource;
        if (own.IsEmpty)
            return;

        throw new InputException(
            rate.Place,
            $"this counts people, and does not say of which {strata.NamesOf(own)}. Put the count inside mix(): "
                + $"mix(I / N) is for everyone, mix(I / N, {strata[own.Each.First()].Name}) for a person's own level, "
                + "and mix(I / N, contacts) follows a matrix under [mixing]."
        );
    }

    private static InputException NoShares(Stratification stratification, Formula size) =>
        new(
            size.Place,
            $"these people have no {stratification.Name} yet, and nothing says how to share them among "
                + $"{List(stratification.Levels)}. Give {stratification.Name} its shares under [strata], as in "
                + $"shares = [{string.Join(", ", stratification.Levels.Select(_ => "1"))}], or name one level in to."
        );

    /// <summary>One source of a flow, with the strata chosen of it, and the destination of its people.</summary>
    private sealed record Route(StateRange? From, Selector Chosen, StateRange? To);
}
