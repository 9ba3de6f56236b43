using TbCalibrate.Formulas;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// A model joined to a subproblem's parameters and schedules. It has one run with no change,
/// and one for each scenario that is asked about.
/// </summary>
internal sealed class ModelInstance
{
    private readonly Subproblem subproblem;
    private readonly ParameterTable table;
    private readonly OrderedDictionary<string, ProblemParameter> parameters = [];
    private readonly Dictionary<(ScenarioSpec? Scenario, bool HasAlwaysHeld), ModelCall> runs = [];

    /// <param name="subproblem">The subproblem whose model it is.</param>
    /// <param name="table">Where its parameters are declared.</param>
    /// <param name="observed">The outputs that have data, which decide what is free by default.</param>
    /// <param name="model">The model to run, if not the subproblem's own.</param>
    public ModelInstance(
        Subproblem subproblem,
        ParameterTable table,
        IReadOnlyList<string> observed,
        Model? model = null
    )
    {
        this.subproblem = subproblem;
        this.table = table;
        Model = model ?? subproblem.Model!;
        Observed = observed;
        foreach (ParameterDefinition definition in Model.Parameters)
            parameters[definition.Name] = Declare(definition);
        Values = new(subproblem, table, Model);
        Yearly = new(subproblem, table, this);
        Plans = ProgrammePlans.Of(subproblem, this);
        CheckSchedules();
        CheckScenarios();
    }

    public Model Model { get; }

    /// <summary>The outputs that have data.</summary>
    public IReadOnlyList<string> Observed { get; }

    public ScenarioValues Values { get; }

    public YearlyFormulas Yearly { get; }

    /// <summary>Null unless the problem asks something of the model's programme.</summary>
    public ProgrammePlans? Plans { get; }

    private ProblemSpec Spec => subproblem.Spec;

    private IEnumerable<ScheduleSpec> ModelSchedules =>
        Spec.Schedules.Where(each => parameters.ContainsKey(each.Parameter));

    /// <summary>Whether a schedule is for a data set's reporting, and not for the model.</summary>
    public bool IsOfData(ScheduleSpec schedule) =>
        DeclaredData.IsReporting(schedule.Parameter) && !parameters.ContainsKey(schedule.Parameter);

    /// <summary>Whether the name is one of the model's outputs or derived quantities.</summary>
    public bool Gives(string name) =>
        Model.Outputs.Any(output => output.Name == name) || Model.Derived.Any(quantity => quantity.Name == name);

    /// <summary>
    /// A parameter's value at the start or, in a scenario, once it has changed.
    /// Null if the model has no such parameter.
    /// </summary>
    public Node? Parameter(string name, ScenarioSpec? scenario) =>
        Values.Has(name, scenario) ? Values.Final(name, scenario) : null;

    /// <summary>The node of a request. What has no time is asked as if the scenario had always held.</summary>
    public Node Ask(OutputRequest request, ScenarioSpec? scenario)
    {
        bool hasAlwaysHeld = scenario is not null && (request.At is null || Model.Start is null);
        if (!runs.TryGetValue((scenario, hasAlwaysHeld), out ModelCall? run))
        {
            run = CreateRun(scenario, hasAlwaysHeld);
            runs[(scenario, hasAlwaysHeld)] = run;
        }
        return run.Ask(request);
    }

    /// <summary>
    /// Sets up every run now, so that any fault in a schedule or a scenario is found now,
    /// and the parameters that only they use are declared.
    /// </summary>
    public void CreateAllRuns()
    {
        if (Model.Outputs.Count == 0)
            return;

        var anyRequest = new OutputRequest(Model.Outputs[0].Name, Model.Span.First);
        foreach (ScenarioSpec? scenario in Spec.Scenarios.Prepend(null))
            Ask(anyRequest, scenario);
    }

    public IEnumerable<ScenarioSummary> Summaries(ScenarioSpec scenario) =>
        Model.Summaries(scenario.Id, StartOf(scenario));

    public BoundScenario Bind(ScenarioSpec scenario)
    {
        ScenarioChange Change(string name) =>
            new(Values.Definitions[name], Values.Unchanged(name, StartOf(scenario)), Values.Final(name, scenario));
        Dictionary<string, Node> unchanged = Model.Derived.ToDictionary(
            each => each.Name,
            each => Ask(new(each.Name), scenario: null)
        );
        return new(scenario, [.. scenario.Set.Keys.Select(Change)], unchanged);
    }

    private ProblemParameter Declare(ParameterDefinition definition)
    {
        string[] names = subproblem.ParameterNames(definition.Name, own: definition.IsExtensive);
        bool freeByDefault = definition.FreedBy is { } isFreedBy && Observed.Any(isFreedBy);
        bool isScheduled = Spec.ScheduleOf(definition.Name) is not null;
        return table.Declare(names, definition, freeByDefault, isScheduled: isScheduled);
    }

    private double StartOf(ScenarioSpec scenario) => Values.StartOf(scenario);

    private ModelCall CreateRun(ScenarioSpec? scenario, bool hasAlwaysHeld)
    {
        OrderedDictionary<string, Move[]> moved = scenario is null ? [] : MovesOf(scenario);
        bool IsSetFromStart(string name) => hasAlwaysHeld && moved.ContainsKey(name);

        List<Node> inputs = [];
        foreach ((string name, ProblemParameter parameter) in parameters)
            inputs.Add(IsSetFromStart(name) ? moved[name][^1].To : table.NodeOf(parameter));

        List<Schedule> schedules = [];
        foreach (ScheduleSpec schedule in ModelSchedules.Where(each => !IsSetFromStart(each.Parameter)))
        {
            schedules.Add(new(parameters.IndexOf(schedule.Parameter), schedule.Years, inputs.Count));
            inputs.AddRange(Bind(schedule).Values());
        }

        List<Change> changes = [];
        foreach ((string name, Move[] moves) in moved.Where(_ => !hasAlwaysHeld))
        {
            foreach (Move move in moves)
            {
                changes.Add(new(parameters.IndexOf(name), move.From, move.Over, inputs.Count));
                inputs.Add(move.To);
            }
        }
        return new(Model, new([.. schedules], [.. changes], []), [.. inputs]);
    }

    private BoundSchedule Bind(ScheduleSpec schedule) =>
        new(subproblem, schedule, parameters[schedule.Parameter].Definition);

    /// <summary>How a scenario moves the model's own parameters, by setting them or through its programme.</summary>
    private OrderedDictionary<string, Move[]> MovesOf(ScenarioSpec scenario)
    {
        OrderedDictionary<string, Move[]> moved = [];
        foreach (string name in scenario.Set.Keys)
        {
            Move[] moves = Values.MovesOf(scenario, name);
            if (parameters.ContainsKey(name))
                moved[name] = moves;
        }
        foreach ((string name, Move[] moves) in Plans?.Levers(scenario) ?? [])
            moved[name] = [.. moved.GetValueOrDefault(name, []), .. moves];
        return moved;
    }

    private void CheckSchedules()
    {
        foreach (ScheduleSpec schedule in Spec.Schedules.Where(each => !IsOfData(each)))
        {
            RequireParameter(schedule.Parameter, schedule.Place);
            if (Model.Start is null)
                throw NoTime(schedule);
        }
    }

    private void CheckScenarios()
    {
        HashSet<string> ids = [];
        foreach (ScenarioSpec scenario in Spec.Scenarios)
        {
            foreach ((string name, NumberOrFormula value) in scenario.Set)
                RequireParameter(name, value.Place);
            if (Model.Start is null && scenario.Courses.Count > 0)
                throw NoTime(scenario.Courses.Values.First());
            if (!ids.Add(scenario.Id))
                throw RepeatedName(scenario);
        }
    }

    private void RequireParameter(string name, Place place)
    {
        if (!Values.Definitions.ContainsKey(name))
            throw NotAParameter(name, place);
    }

    private InputException NotAParameter(string name, Place place) =>
        new(
            place,
            $"{Quote(name)} is not a parameter of this model. "
                + (Model.WhyNotAParameter(name) ?? Suggest(name, Values.Definitions.Keys))
        );

    private static InputException NoTime(ScheduleSpec schedule) =>
        new(schedule.Place, "this model has no time, so it takes no schedule. Give the parameter one value.");

    private static InputException RepeatedName(ScenarioSpec scenario) =>
        new(scenario.Place, $"two scenarios are called {Quote(scenario.Name)}. Rename one.");
}
