using TbCalibrate.Diagnosis;
using TbCalibrate.Formulas;
using TbCalibrate.Models;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Steps;

/// <summary>Runs a problem's models with the values that it states.</summary>
internal sealed class Simulator
{
    /// <summary>When the scenarios of a model's paper begin, unless the run starts later.</summary>
    private const int ExampleYear = 2010;

    private const int MostNamesListed = 6;

    private const string NoNumber =
        "The model gives no number, as from a division by 0. Check the values of the parameters.";

    private readonly Problem problem;
    private readonly double[] values;
    private readonly ProblemLabels labels;

    /// <summary>Why the first run with undefined values has them.</summary>
    private string? trouble;

    private Simulator(Problem problem)
    {
        this.problem = problem;
        values = problem.Values;
        labels = new(problem);
    }

    /// <summary>A model that is named alone is run with the scenarios of its paper.</summary>
    public static Simulation Run(ProblemSpec spec, (double First, double Last)? years, DrawOptions options)
    {
        spec = StartingBy(spec, years);
        if (spec is { File: null, HasObservations: false, Scenarios.Count: 0 })
            spec = WithExamples(spec);
        return RunAsStated(spec, years, options);
    }

    /// <summary>The span chooses what is shown, and does not move the start.</summary>
    public static Simulation RunAsStated(ProblemSpec spec, (double First, double Last)? years, DrawOptions options)
    {
        // The starts of a search would give plans that look like an answer.
        if (spec is { Economics: not null, HasObservations: true })
        {
            spec = DrawSteps.Fitted(spec, options.ForWork());
            spec = spec with { Notes = [.. spec.Notes, "The problem was fitted first, as it has [economics]."] };
        }

        Problem problem = Problem.Load(spec, toFit: false);
        Simulation run = new Simulator(problem).RunWhole(years);
        return run.Trouble is null ? SimulatedUncertainty.AddTo(run, problem, options.DrawsOf(problem)) : run;
    }

    /// <summary>A bare model with the scenarios of its paper.</summary>
    public static ProblemSpec WithExamples(ProblemSpec spec)
    {
        Model model = Problem.Load(spec, toFit: false).Root.Model!;
        double? from = model.Start is { } start ? Math.Max(start, ExampleYear) : null;
        return spec with { Scenarios = [.. model.Examples.Select(example => ToScenario(example, from))] };
    }

    /// <summary>Where nothing else sets the start of a yearly model, the span to run does.</summary>
    private static ProblemSpec StartingBy(ProblemSpec spec, (double First, double Last)? years)
    {
        if (years is null || spec.Data.Count > 0 || spec.Settings.ContainsKey("start"))
            return spec;
        if (Catalogue.Find(spec.Model ?? "")?.Create(Settings.Defaults) is not YearlyModel)
            return spec;

        var start = new Entry(years.Value.First, "", Option.Years);
        return spec with { Settings = new(spec.Settings) { ["start"] = start } };
    }

    private static ScenarioSpec ToScenario(ExampleScenario example, double? from)
    {
        Dictionary<string, NumberOrFormula> set = [];
        foreach ((string parameter, double value) in example.Changes)
            set[parameter] = new("", value);
        return new(example.Name, "", from, Over: 0, set);
    }

    private Simulation RunWhole((double First, double Last)? years)
    {
        Simulation run = RunSubproblem(problem.Root, years);
        Dictionary<string, LegendEntry> legend = new(run.Legend);
        foreach ((string name, _, DerivedDefinition definition, _) in problem.Derived)
            legend.TryAdd(name, new(labels.Of(name) ?? name, definition.Unit, definition.Meaning));

        return run with
        {
            Title = problem.Title,
            Derived = Evaluate(problem.Derived.Select(each => (each.Name, each.Node))),
            Parameters = Parameters(),
            Notes = Notes(),
            Trouble = run.Runs.Select(each => each.Run.Trouble).FirstOrDefault(reason => reason is not null),
            Legend = legend,
        };
    }

    private Simulation RunSubproblem(Subproblem subproblem, (double First, double Last)? years)
    {
        var run = new Simulation
        {
            Model = subproblem.Spec.Model ?? ProblemFile.Joint,
            Parts = RunChildren(subproblem, years),
        };
        if (subproblem.Instance is not { } instance)
            return run;

        trouble = null;
        Model model = instance.Model;
        SimulationPlan plan = SimulationPlan.For(subproblem, years);
        OrderedDictionary<string, IReadOnlyList<double>> outputs = Outputs(instance, plan, scenario: null);
        OrderedDictionary<string, ScenarioRun> scenarios = [];
        foreach (ScenarioSpec scenario in subproblem.Spec.Scenarios)
        {
            IEnumerable<string> derived = model.Derived.Select(each => each.Name);
            scenarios[scenario.Name] = new(Outputs(instance, plan, scenario), Timeless(instance, derived, scenario));
        }

        return run with
        {
            Start = StartingOutputs(instance, plan),
            FirstRequests = plan.Outputs.FirstOrDefault()?.Requests,
            Axis = plan.Axis,
            Years = plan.At,
            Outputs = outputs,
            Scenarios = scenarios,
            Legend = model.Outputs.ToDictionary(each => each.Name, LegendEntry.Of),
            Trouble = trouble,
        };
    }

    private OrderedDictionary<string, Simulation>? RunChildren(Subproblem parent, (double First, double Last)? years)
    {
        OrderedDictionary<string, Simulation> runs = [];
        foreach ((string name, Group group) in parent.Groups)
            runs[name] = RunSubproblem(group.Subproblem, years);
        foreach ((string name, Subproblem part) in parent.Parts)
        {
            bool hasNoTime = part.Model is { Start: null };
            runs[name] = RunSubproblem(part, hasNoTime ? null : years);
        }
        return runs.Count > 0 ? runs : null;
    }

    private OrderedDictionary<string, IReadOnlyList<double>> Outputs(
        ModelInstance instance,
        SimulationPlan plan,
        ScenarioSpec? scenario
    )
    {
        IEnumerable<OutputRequest> requests = plan.Outputs.SelectMany(each => each.Requests);
        Node[] nodes = [.. requests.Select(request => instance.Ask(request, scenario))];
        (double[] results, string? reason) = problem.Calculator(nodes).Invoke(values);

        int places = plan.At.Length;
        bool isFirstOutputDefined = results.Take(places).All(double.IsFinite);
        if (!isFirstOutputDefined)
            trouble ??= reason ?? NoNumber;

        OrderedDictionary<string, IReadOnlyList<double>> outputs = [];
        foreach ((int index, PlannedOutput planned) in plan.Outputs.Index())
            outputs[planned.Output.Name] = results.AsSpan(index * places, places).ToArray();
        return outputs;
    }

    private OrderedDictionary<string, double> StartingOutputs(ModelInstance instance, SimulationPlan plan)
    {
        if (instance.Model.Start is null)
            return [];

        IEnumerable<string> names = plan.Outputs.Select(each => each.Output.Name);
        return new(Timeless(instance, names, scenario: null).Where(each => !double.IsNaN(each.Value)));
    }

    private OrderedDictionary<string, double> Timeless(
        ModelInstance instance,
        IEnumerable<string> names,
        ScenarioSpec? scenario
    ) => Evaluate(names.Select(name => (name, instance.Ask(new(name), scenario))));

    private OrderedDictionary<string, double> Evaluate(IEnumerable<(string Name, Node Node)> quantities)
    {
        (string Name, Node Node)[] all = [.. quantities];
        double[] results = problem.Evaluate([.. all.Select(each => each.Node)], values);
        OrderedDictionary<string, double> byName = [];
        for (int i = 0; i < all.Length; i++)
            byName.TryAdd(all[i].Name, results[i]);
        return byName;
    }

    private OrderedDictionary<string, Estimate> Parameters()
    {
        double[] atStart = problem.Evaluate([.. problem.Parameters.Select(problem.NodeOf)], values);
        OrderedDictionary<string, Estimate> estimates = [];
        foreach (ProblemParameter parameter in problem.Parameters)
        {
            estimates[parameter.Name] = new()
            {
                Value = atStart[parameter.Index],
                Fixed = true,
                Source = parameter.IsFree ? ValueSources.Start : parameter.Source,
                Unit = parameter.Definition.Unit,
                Label = labels.Of(parameter.Name),
                Meaning = parameter.Definition.Meaning,
            };
        }
        return estimates;
    }

    private List<string> Notes()
    {
        List<string> notes =
        [
            .. problem.Notes,
            .. problem.Impossible(values),
            .. Diagnosis.SenseCheck.Harms(problem, values),
            .. Diagnosis.SenseCheck.Surprises(problem, values),
        ];
        ProblemParameter[] unfitted = [.. problem.Parameters.Where(each => each.IsFree && !each.IsOfData)];
        if (unfitted.Length > 0)
            notes.Add(NothingFitted(unfitted));
        return notes;
    }

    private static string NothingFitted(ProblemParameter[] unfitted) =>
        $"Nothing was fitted: {List(unfitted.Select(each => each.Name), most: MostNamesListed)} kept the starting "
        + "values. For fitted ones, simulate the parameters.json that tbcal fit writes.";
}
