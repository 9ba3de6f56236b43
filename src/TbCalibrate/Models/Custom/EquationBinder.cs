using TbCalibrate.Formulas;
using static TbCalibrate.Wording;

namespace TbCalibrate.Models.Custom;

/// <summary>For whom, and to what end, a formula is worked out.</summary>
/// <param name="People">Those whom its compartments and flows count.</param>
/// <param name="Pulse">The event whose name stands for the people that it moves. Other events stand for 0.</param>
/// <param name="IsOfFlow">Whether it gives the size of a flow, which no event can be part of.</param>
internal readonly record struct Scope(Subpopulation People, string? Pulse = null, bool IsOfFlow = false);

/// <summary>A mention of total(): the input that holds its value, and the flow that it sums.</summary>
internal sealed record Total(int Input, Node Flow, Formula Formula, Reference Call, Scope Scope);

/// <summary>
/// Gives the names in a user's model their nodes. These share one list of inputs: the parameters, the time, the
/// states, and then each total and each column in the order in which the formulas mention them.
/// </summary>
internal sealed class EquationBinder
{
    private const string TotalName = "total";

    /// <summary>The most names that a model's formulas may come to, written out for every stratum.</summary>
    private const int MostMentions = 2_000_000;

    private readonly Equations equations;
    private readonly Strata strata;
    private readonly Binder binder = new();
    private readonly ValuesByStratum values;
    private readonly Variations variations;
    private readonly Mixer mixer;
    private readonly Node[] states;

    /// <summary>The parameters, the time, the start and the columns.</summary>
    private readonly Dictionary<string, Node> names = [];

    private readonly Dictionary<string, Flow> flows = [];
    private readonly Dictionary<Flow, List<Movement>> written = new(ReferenceEqualityComparer.Instance);

    /// <summary>The node of each formula, compartment and flow for the people that it has been asked about.</summary>
    private readonly Dictionary<(object What, Scope Scope), Node> known = new(new KeyComparer());

    private int mentions;

    public EquationBinder(Equations equations, string[] parameters, double start)
    {
        this.equations = equations;
        strata = equations.Flows.Strata;
        Layout = new(equations);
        Movements = new(strata, Layout, this);
        mixer = new(strata, this);
        values = new(equations, parameters);

        foreach (string name in parameters.Append("t"))
            names.TryAdd(name, Node.Input(Inputs++));
        states = [.. Enumerable.Range(0, Layout.Count).Select(_ => Node.Input(Inputs++))];
        names.TryAdd("start", Node.Constant(start));

        IEnumerable<Flow> ofEvents = equations.Flows.Events.Select(each => each.Flow).OfType<Flow>();
        foreach (Flow flow in equations.Flows.Flows.Concat(ofEvents).Where(each => each.Name is not null))
            flows[flow.Name!] = flow;
        variations = new(equations, values, DimensionsOfPeople());
    }

    public StateLayout Layout { get; }

    public Movements Movements { get; }

    /// <summary>The number of inputs so far.</summary>
    public int Inputs { get; private set; }

    public List<Total> Totals { get; } = [];

    /// <summary>The names that are left to be columns of a file, by input, each with its first mention.</summary>
    public Dictionary<int, (Formula Formula, Reference Name)> Columns { get; } = [];

    /// <inheritdoc cref="Binder.Equalities"/>
    public List<(Node Node, Formula Formula, int At)> Equalities => binder.Equalities;

    public Scope Everyone => new(strata.Everyone);

    public IEnumerable<string> KnownNames =>
        [
            .. equations.Declared.Select(name => SelectedName.Parse(name).Stem),
            .. values.Stems,
            .. Layout.Names,
            .. flows.Keys,
            "t",
        ];

    /// <summary>The definitions that have one value for everyone.</summary>
    public IEnumerable<string> SharedDefinitions =>
        equations
            .Definitions.Keys.Select(name => SelectedName.Parse(name).Stem)
            .Distinct()
            .Where(stem => strata.Dimensions.IsEmpty || variations.OfValue(stem).NeedsOneLevel.IsEmpty);

    public static Node Sum(IEnumerable<Node> terms) =>
        terms.DefaultIfEmpty(Node.Constant(0)).Aggregate((sum, term) => sum + term);

    public Node State(int state) => states[state];

    public Variation VariationOf(Formula formula) => variations.Of(formula);

    public Node Bind(Formula formula, Scope scope) => Bind(formula, formula.Root, scope);

    public Node BindSize(Formula formula, Subpopulation people) => Bind(formula, new(people, IsOfFlow: true));

    /// <summary>The node of a name, which may choose strata, as if it were written at a place.</summary>
    public Node BindName(string name, Place place)
    {
        var formula = new Formula(name, place);
        return Resolve(formula, new Reference(0, name, null), Everyone);
    }

    /// <summary>A formula is worked out once for all the people whom it does not tell apart.</summary>
    public Node Bind(Formula formula, Expression expression, Scope scope)
    {
        Variation variation = variations.Of(formula, expression);
        scope = scope with { People = scope.People.Keep(variation.By | variation.CountsOwn) };
        return Once(expression, scope, () =>
            binder.Bind(formula, expression, (within, reference) => Resolve(within, reference, scope))
        );
    }

    /// <summary>Those of a compartment who belong to some people.</summary>
    public Node People(StateRange range, Subpopulation people) =>
        Once(range, new(people), () =>
            Sum(people.Split(range.Dimensions).Select(each => states[Layout.StateOf(range, each)]))
        );

    public List<Movement> MovementsOf(Flow flow)
    {
        Node Write()
        {
            written[flow] = Movements.Of(flow);
            return Node.Constant(0);
        }

        if (!written.ContainsKey(flow))
            binder.Guard(flow.Name ?? "ageing", flow.Size, Write);
        return written[flow];
    }

    /// <summary>Counts more terms towards the limit.</summary>
    public void Count(int more, Func<Message, InputException> error)
    {
        mentions += more;
        if (mentions > MostMentions)
        {
            throw error(
                $"written out for every stratum, the formulas pass the limit of {Exact(MostMentions)} terms. "
                    + "Use fewer levels, or fewer flows."
            );
        }
    }

    private Dictionary<string, Dimensions> DimensionsOfPeople()
    {
        Dictionary<string, Dimensions> people = Layout.Compartments.ToDictionary(
            each => each.Name,
            each => each.Dimensions
        );
        if (people.Count > 0)
            people[FlowModel.Everyone] = Dimensions.Union(people.Values);
        foreach ((string name, Flow flow) in flows)
            people[name] = Movements.DimensionsOf(flow);
        return people;
    }

    private Node Once(object what, Scope scope, Func<Node> make)
    {
        if (!known.TryGetValue((what, scope), out Node? node))
        {
            node = make();
            known[(what, scope)] = node;
        }
        return node;
    }

    private Node Resolve(Formula formula, Reference reference, Scope scope)
    {
        InputException Error(Message problem) => formula.Error(reference.At, problem);

        Count(1, Error);
        (string name, string? choice) = reference.Parts;
        if (choice is not null)
            scope = scope with { People = strata.Select(choice, Error).ApplyTo(scope.People) };

        if (reference.Arguments is not null)
            return ResolveCall(formula, reference, scope);
        if (values.Has(name))
            return Value(values.NameFor(name, scope.People, Error), scope);
        if (Layout.Find(name) is { } range)
            return Layout.Compartments.Contains(range) ? PeopleIn(range, scope.People, Error) : states[range.First];
        if (name == FlowModel.Everyone && Layout.Compartments.Length > 0)
            return Once(Layout, scope, () =>
                Sum(Layout.Compartments.Select(each => PeopleIn(each, scope.People, Error)))
            );
        if (flows.TryGetValue(name, out Flow? flow))
            return PeopleMoving(flow, scope, Error);
        if (equations.Flows.Mixings.Any(mixing => mixing.Name == name))
            throw Error($"{name} is a mixing matrix. Use it as in mix(I / N, {name}).");
        return names.GetValueOrDefault(name) ?? AddColumn(formula, reference with { Name = name });
    }

    private Node AddColumn(Formula formula, Reference column)
    {
        Columns[Inputs] = (formula, column);
        return names[column.Name] = Node.Input(Inputs++);
    }

    private Node Value(string name, Scope scope) =>
        equations.FormulaCalled(name) is { } formula
            ? binder.Guard(name, formula, () => Bind(formula, scope))
            : names[name];

    private Node PeopleIn(StateRange range, Subpopulation people, Func<Message, InputException> error)
    {
        RefuseUndivided(range.Name, range.Dimensions, people, error);
        return People(range, people);
    }

    private Node PeopleMoving(Flow flow, Scope scope, Func<Message, InputException> error)
    {
        bool isEvent = equations.Flows.Events.Any(each => each.Name == flow.Name);
        if (isEvent && scope.IsOfFlow)
            throw error($"{flow.Name} is an event, and has no rate. Use it inside total(), or add another event.");
        if (isEvent && scope.Pulse != flow.Name)
            return Node.Constant(0);

        Node Gather()
        {
            List<Movement> all = MovementsOf(flow);
            foreach (Dimensions dimensions in all.Select(each => each.Dimensions).Distinct())
                RefuseUndivided(flow.Name!, dimensions, scope.People, error);
            return Sum(all.Where(each => scope.People.Contains(each.Stratum)).Select(each => each.People));
        }

        return Once(flow, new(scope.People), Gather);
    }

    private void RefuseUndivided(string name, Dimensions has, Subpopulation people, Func<Message, InputException> error)
    {
        Dimensions lacking = people.Narrowed - has;
        if (lacking.IsEmpty)
            return;

        string first = strata[lacking.Each.First()].Name;
        throw error(
            $"{name} is not divided by {strata.NamesOf(lacking)}, so nothing says how much of it is "
                + $"{strata.Describe(people, lacking)}. For the whole of it, write {name}[{first}=all]."
        );
    }

    private Node ResolveCall(Formula formula, Reference call, Scope scope)
    {
        string function = call.Parts.Stem;
        Expression inner = call.Arguments![0];
        if (function.Length == 0)
            return Bind(formula, inner, scope);
        if (function == TotalName)
            return Total(formula, call, scope);
        if (function is not (StrataCall.All or StrataCall.Sum or StrataCall.Mix))
            throw Binder.Unknown(formula, call, [TotalName, StrataCall.Sum, StrataCall.Mix, StrataCall.All]);

        var others = StrataCall.Read(formula, call, equations.Flows);
        if (function != StrataCall.Sum)
            return mixer.Mix(formula, call, others, scope);

        Dimensions over = others.Named.IsEmpty ? variations.Of(formula, inner).By : others.Named;
        return Sum(scope.People.Split(over).Select(part => Bind(formula, inner, scope with { People = part })));
    }

    private Node Total(Formula formula, Reference call, Scope scope)
    {
        if (call.Arguments is not [Expression summed])
            throw formula.Error(call.At, "total takes one value. Remove the others.");

        Node flow = Bind(formula, summed, scope);
        if (Totals.Find(each => each.Flow == flow) is { } same)
            return Node.Input(same.Input);

        Totals.Add(new(Inputs, flow, formula, call, scope));
        return Node.Input(Inputs++);
    }

    /// <summary>Parts of formulas that read alike are still different parts.</summary>
    private sealed class KeyComparer : IEqualityComparer<(object What, Scope Scope)>
    {
        public bool Equals((object What, Scope Scope) x, (object What, Scope Scope) y) =>
            (x.What is Expression ? ReferenceEquals(x.What, y.What) : x.What.Equals(y.What)) && x.Scope == y.Scope;

        public int GetHashCode((object What, Scope Scope) key)
        {
            int what =
                key.What is Expression
                    ? ReferenceEqualityComparer.Instance.GetHashCode(key.What)
                    : key.What.GetHashCode();
            return HashCode.Combine(what, key.Scope);
        }
    }
}
