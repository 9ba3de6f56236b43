using System.Collections.Concurrent;
using TbCalibrate.Formulas;
using static TbCalibrate.Wording;

namespace TbCalibrate.Models.Custom;

/// <summary>A formula that can be read off a run, with the states, columns and totals that it needs.</summary>
internal sealed record CustomOutput(string Name, string Text, Tape Tape)
{
    public required int[] States { get; init; }

    /// <summary>The inputs that hold columns.</summary>
    public required int[] Columns { get; init; }

    public required int[] Totals { get; init; }

    public required bool UsesTime { get; init; }
}

/// <summary>The formulas of a user's model, bound and checked, on the inputs of <see cref="EquationBinder"/>.</summary>
internal sealed class CustomProgram
{
    private readonly Equations equations;
    private readonly EquationBinder binder;

    /// <summary>The states' rates of change, followed by what each total sums.</summary>
    private readonly Node[] rates;

    /// <summary>By the list of the parameters that move.</summary>
    private readonly ConcurrentDictionary<string, Dynamics> dynamics = new();

    private readonly Lazy<bool[]> counters;

    public CustomProgram(Equations equations, string[] parameters, double start)
    {
        this.equations = equations;
        equations.CheckNames();
        binder = new(equations, parameters, start);
        Time = parameters.Length;
        States = binder.Layout.Count;

        Node[] initial = InitialValues();
        Node[] changes = Changes();
        List<(string Name, string Text, Node Node)> outputs = [.. BindOutputs().DistinctBy(each => each.Name)];
        rates = [.. changes, .. binder.Totals.Select(total => total.Flow)];

        RefuseValuesOfRows(rates, "The rate of change of a state, or what a total sums,");
        RefuseValuesOfRows(initial, "An initial value");
        Events = [.. equations.Flows.Events.Select(Compile)];
        Initial = new Tape(initial, binder.Inputs);
        Outputs = [.. outputs.Select(each => Compile(each.Name, each.Text, each.Node))];
        counters = new(FindCounters);
    }

    /// <summary>The input that holds the time, which is also the number of parameters.</summary>
    public int Time { get; }

    public int States { get; }

    /// <summary>How many of the first states have equations of their own, and are no compartment's.</summary>
    public int PlainStates => equations.States.Count;

    /// <summary>The initial value of each state.</summary>
    public Tape Initial { get; }

    public CustomOutput[] Outputs { get; }

    public EventProgram[] Events { get; }

    public int TotalCount => binder.Totals.Count;

    /// <summary>Whether each state only counts: no rate depends on it, but those of other such states.</summary>
    public bool[] Counters => counters.Value;

    /// <inheritdoc cref="EquationBinder.Columns"/>
    public Dictionary<int, (Formula Formula, Reference Name)> Columns => binder.Columns;

    /// <summary>Takes the people of some movements from one state's change, and adds them to another's.</summary>
    public static void Add(IEnumerable<Movement> movements, Node[] changes)
    {
        foreach (Movement movement in movements.Where(each => each.From != each.To))
        {
            if (movement.From is { } from)
                changes[from] -= movement.People;
            if (movement.To is { } to)
                changes[to] += movement.People;
        }
    }

    public int StateInput(int state) => Time + 1 + state;

    public int TotalInput(int total) => binder.Totals[total].Input;

    /// <summary>The rates of change, compiled for the parameters that a run's schedules and scenario move.</summary>
    public Dynamics DynamicsFor(RunPlan plan)
    {
        IEnumerable<int> scheduled = plan.Schedules.Select(schedule => schedule.Parameter);
        int[] moving = [.. scheduled.Union(plan.Changes.Select(change => change.Parameter)).Order()];
        return dynamics.GetOrAdd(string.Join(',', moving), _ => new Dynamics(new(rates, Time, States, moving)));
    }

    /// <inheritdoc cref="InstantConditions"/>
    public void RefuseInstantConditions(double? heldAt) =>
        InstantConditions.Refuse(binder.Equalities, rates, Time, heldAt);

    /// <summary>The error for a column that no file has.</summary>
    public InputException Unknown(int column, IEnumerable<string> headers) =>
        Binder.Unknown(Columns[column].Formula, Columns[column].Name, binder.KnownNames.Concat(headers));

    private static IEnumerable<int> InputsOf(IEnumerable<Node> nodes) =>
        Node.InOrder(nodes).Where(node => node.Op == Op.Input).Select(node => node.Index).Order();

    private Node[] InitialValues()
    {
        List<Node> initial = [];
        void Add(string name, Formula formula, Node[] values)
        {
            if (InputsOf(values).Any(IsState))
                throw formula.Error(
                    0,
                    $"the initial value of {name} uses a state. Write it in parameters and numbers only."
                );
            initial.AddRange(values);
        }

        foreach (State state in equations.States)
            Add(state.Name, state.Initial, [binder.Bind(state.Initial, binder.Everyone)]);
        foreach (Compartment compartment in equations.Flows.Compartments)
            Add(compartment.Name, compartment.Initial, [.. binder.Movements.Initial(compartment)]);
        return [.. initial];
    }

    private Node[] Changes()
    {
        Node[] changes =
        [
            .. equations.States.Select(state => binder.Bind(state.Change, binder.Everyone)),
            .. Enumerable.Repeat(Node.Constant(0), States - PlainStates),
        ];
        foreach (Flow flow in equations.Flows.Flows)
            Add(binder.MovementsOf(flow), changes);
        return changes;
    }

    /// <summary>The first is the one that a scenario's chart shows.</summary>
    private IEnumerable<(string Name, string Text, Node Node)> BindOutputs()
    {
        FlowModel model = equations.Flows;
        foreach (NamedOutput output in model.Outputs)
            yield return Named(output.Name, output.Formula.Text, output.Formula.Place);
        foreach ((string name, Formula formula) in equations.Observed)
            yield return (name, formula.Text, binder.Bind(formula, binder.Everyone));
        foreach (NamedOutput output in model.Outputs)
        {
            foreach (string selector in output.Selectors)
                yield return Named(
                    $"{new SelectedName(output.Name, selector)}",
                    output.Formula.Text,
                    output.Formula.Place
                );
        }

        foreach (string name in binder.Layout.Names.Concat(model.Flows.Select(flow => flow.Name).OfType<string>()))
            yield return Named(name, "", "");
        foreach (string name in binder.SharedDefinitions)
            yield return Named(name, equations.Definitions.GetValueOrDefault(name)?.Text ?? "", "");
        foreach (Formula asked in equations.Asked)
            yield return Named(asked.Text, "", asked.Place);

        (string, string, Node) Named(string name, string text, Place place) =>
            (name, text, binder.BindName(name, place));
    }

    private bool IsState(int input) => input > Time && input <= Time + States;

    private bool[] FindCounters()
    {
        int[] driving = [.. Enumerable.Range(0, States)];
        for (int before = int.MaxValue; driving.Length < before; )
        {
            before = driving.Length;
            HashSet<int> used = [.. InputsOf(driving.Select(state => rates[state]))];
            driving = Array.FindAll(driving, state => used.Contains(StateInput(state)));
        }
        return [.. Enumerable.Range(0, States).Select(state => Array.BinarySearch(driving, state) < 0)];
    }

    /// <summary>Columns and totals belong to a row, and have no value between rows.</summary>
    private void RefuseValuesOfRows(Node[] nodes, string what)
    {
        int input = InputsOf(nodes).FirstOrDefault(input => input > Time + States, -1);
        if (Columns.TryGetValue(input, out var column))
            throw ColumnOutOfPlace(column.Formula, column.Name, what);
        if (binder.Totals.Find(each => each.Input == input) is { } total)
            throw total.Formula.Error(total.Call.At, $"{what} cannot use total(). Add a state that gathers it.");
    }

    private InputException ColumnOutOfPlace(Formula formula, Reference column, string what) =>
        formula.Error(
            column.At,
            $"{Quote(column.Name)} is not a known name. {Suggest(column.Name, binder.KnownNames)} "
                + $"{what} cannot use a column of the data."
        );

    private EventProgram Compile(InstantEvent happening)
    {
        Node[] jumps = EventProgram.JumpsOf(happening, equations, binder);
        RefuseValuesOfRows(jumps, "An event");
        return EventProgram.Compile(happening.Times, jumps, binder.Inputs);
    }

    private CustomOutput Compile(string name, string text, Node node)
    {
        var tape = new Tape([node], binder.Inputs, Time);
        HashSet<int> used = tape.UsedInputs;
        int[] usedStates = [.. Enumerable.Range(0, States).Where(state => used.Contains(StateInput(state)))];
        int[] usedTotals = [.. Enumerable.Range(0, TotalCount).Where(total => used.Contains(TotalInput(total)))];
        return new CustomOutput(name, text, tape)
        {
            States = usedStates,
            Columns = [.. Columns.Keys.Where(used.Contains).Order()],
            Totals = usedTotals,
            UsesTime = used.Contains(Time) || usedStates.Length > 0 || usedTotals.Length > 0,
        };
    }
}
