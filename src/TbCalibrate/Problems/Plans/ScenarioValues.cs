using TbCalibrate.Formulas;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>
/// One step of a parameter's course: from its value then to another, evenly over some time or at once.
/// </summary>
internal sealed record Move(double From, double Over, Node To);

/// <summary>
/// The value of each parameter through time, under each scenario. Beside the model's own parameters there are those of
/// its programme, and those that only [economics] uses.
/// </summary>
internal sealed class ScenarioValues
{
    /// <summary>A year's mean is taken over the middles of so many parts of it.</summary>
    private const int PartsOfYear = 12;

    private readonly Subproblem subproblem;
    private readonly ParameterTable table;
    private readonly Model model;
    private readonly OrderedDictionary<string, ParameterDefinition> definitions = [];
    private readonly Dictionary<(ScenarioSpec, string), Move[]> moves = [];

    public ScenarioValues(Subproblem subproblem, ParameterTable table, Model model)
    {
        this.subproblem = subproblem;
        this.table = table;
        this.model = model;
        foreach (ParameterDefinition definition in model.Parameters.Concat(model.Programme?.Parameters ?? []))
            definitions.TryAdd(definition.Name, definition);

        IEnumerable<Formula> formulas = Spec.Economics?.Formulas ?? [];
        foreach (Reference reference in formulas.SelectMany(formula => formula.References()))
        {
            if (IsGiven(reference.Name))
                definitions.TryAdd(reference.Name, ParameterDefinition.Own(reference.Name));
        }
    }

    /// <summary>What a scenario or a schedule may set.</summary>
    public IReadOnlyDictionary<string, ParameterDefinition> Definitions => definitions;

    private ProblemSpec Spec => subproblem.Spec;

    /// <summary>Whether the problem gives a parameter a value or a schedule.</summary>
    public bool IsGiven(string name) =>
        subproblem.ParameterNames(name).Any(table.IsGiven) || Spec.ScheduleOf(name) is not null;

    /// <summary>Whether a name stands for a parameter that has a value here, or under a scenario.</summary>
    public bool Has(string name, ScenarioSpec? scenario)
    {
        if (!definitions.TryGetValue(name, out ParameterDefinition? definition))
            return false;
        bool isDeclared = table.Parameters.ContainsKey(subproblem.ParameterNames(name, definition.IsExtensive)[0]);
        return isDeclared || scenario?.Set.ContainsKey(name) == true || Spec.ScheduleOf(name) is not null;
    }

    public ProblemParameter Declare(string name)
    {
        ParameterDefinition definition = definitions[name];
        string[] names = subproblem.ParameterNames(name, own: definition.IsExtensive);
        return table.Declare(names, definition, freeByDefault: false, isScheduled: Spec.ScheduleOf(name) is not null);
    }

    public double StartOf(ScenarioSpec scenario) => scenario.From ?? model.Start ?? 0;

    /// <summary>The value once a scenario has taken full effect or, where it sets none, at the start.</summary>
    public Node Final(string name, ScenarioSpec? scenario) =>
        scenario?.Set.ContainsKey(name) == true ? MovesOf(scenario, name)[^1].To : Unchanged(name, model.Start ?? 0);

    /// <summary>The steps by which a scenario moves a parameter that it sets. Each begins where the last led.</summary>
    public Move[] MovesOf(ScenarioSpec scenario, string name)
    {
        if (moves.TryGetValue((scenario, name), out Move[]? known))
            return known;
        Move[] found = scenario.Mixed.Count > 0 ? MovesOfMix(scenario, name) : StatedMoves(scenario, name);
        moves[(scenario, name)] = found;
        return found;
    }

    /// <summary>The mean over the year that begins at a time.</summary>
    public Node MeanOver(string name, ScenarioSpec? scenario, double year)
    {
        bool Bends(double time) => time > year && time < year + 1;
        int parts = BreaksOf(name, scenario).Any(Bends) ? PartsOfYear : 1;
        Node sum = At(name, scenario, year + 0.5 / parts);
        for (int part = 1; part < parts; part++)
            sum += At(name, scenario, year + (part + 0.5) / parts);
        return parts == 1 ? sum : sum / Node.Constant(parts);
    }

    private IEnumerable<double> BreaksOf(string name, ScenarioSpec? scenario)
    {
        Move[] own = scenario?.Set.ContainsKey(name) == true ? MovesOf(scenario, name) : [];
        double[] scheduled = Spec.ScheduleOf(name)?.Years ?? [];
        return own.SelectMany(move => new[] { move.From, move.From + move.Over }).Concat(scheduled);
    }

    /// <summary>A jump at that very time counts, unless the value <paramref name="justBefore"/> it is wanted.</summary>
    private Node At(string name, ScenarioSpec? scenario, double time, bool justBefore = false)
    {
        Node value = Unchanged(name, time);
        if (scenario?.Set.ContainsKey(name) != true)
            return value;

        foreach (Move move in MovesOf(scenario, name).Where(move => justBefore ? move.From < time : move.From <= time))
        {
            bool isDone = time >= move.From + move.Over;
            value = isDone ? move.To : value + Node.Constant((time - move.From) / move.Over) * (move.To - value);
        }
        return value;
    }

    /// <summary>The value at a time, with no scenario.</summary>
    public Node Unchanged(string name, double time)
    {
        ProblemParameter parameter = Declare(name);
        return Spec.ScheduleOf(name) is { } schedule
            ? new BoundSchedule(subproblem, schedule, parameter.Definition).At(time)
            : table.NodeOf(parameter);
    }

    private Move[] StatedMoves(ScenarioSpec scenario, string name)
    {
        string label = $"{subproblem.Prefix}{scenario.Id}.{name}";
        Node Bind(NumberOrFormula value) => subproblem.Names.BindValue(value, Declare(name).Definition, label);

        if (!scenario.Courses.TryGetValue(name, out ScheduleSpec? course))
            return [new(StartOf(scenario), scenario.Over, Bind(scenario.Set[name]))];

        double[] years = course.Years;
        Move To(NumberOrFormula value, int i) =>
            i == 0 ? new(years[0], 0, Bind(value)) : new(years[i - 1], years[i] - years[i - 1], Bind(value));
        return [.. course.Values.Select(To)];
    }

    /// <summary>Each plan adds its share of the change that it would make alone.</summary>
    private Move[] MovesOfMix(ScenarioSpec mix, string name)
    {
        ScaledScenario[] plans = [.. mix.Mixed.Where(each => each.Scenario.Set.ContainsKey(name))];
        double first = plans.Min(each => MovesOf(each.Scenario, name)[0].From);
        IEnumerable<double> breaks = plans.SelectMany(each => BreaksOf(name, each.Scenario));
        double[] times = [.. breaks.Where(time => time >= first).Distinct().Order()];

        List<Move> found = [];
        foreach ((int i, double time) in times.Index())
        {
            if (i > 0)
                found.Add(new(times[i - 1], time - times[i - 1], Mixed(plans, name, time, justBefore: true)));
            found.Add(new(time, 0, Mixed(plans, name, time, justBefore: false)));
        }
        return [.. found];
    }

    private Node Mixed(ScaledScenario[] plans, string name, double time, bool justBefore)
    {
        // A test is no more sensitive for being used more.
        bool isScaled = model.Programme?.Terms.Any(term => term.Name == name) != true;
        isScaled &= model.Programme?.Costs.Any(line => line.Price.Name == name && line.Units != CostLine.Flat) != true;

        Node unchanged = Unchanged(name, time);
        Node value = unchanged;
        foreach ((ScenarioSpec plan, Formula share) in plans)
        {
            Node scale = subproblem.Bind(share);
            Node own = At(name, plan, time, justBefore);
            value = isScaled
                ? value + scale * (own - unchanged)
                : Node.If(Node.Apply(Op.Greater, scale, Node.Constant(0)), own, value);
        }
        ParameterDefinition definition = definitions[name];
        Node floored = Node.Apply(Op.Max, value, Node.Constant(definition.Lower));
        return Node.Apply(Op.Min, floored, Node.Constant(definition.Upper));
    }
}
