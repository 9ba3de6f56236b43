using TbCalibrate.Formulas;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>A model's <see cref="Models.Programme"/> in a problem's graph.</summary>
internal sealed class ProgrammePlans(Subproblem subproblem, ModelInstance instance, Programme programme)
{
    public Programme Programme => programme;

    /// <summary>The years that plans are shown for: those of [economics], or else from the first change on.</summary>
    public int[] Years
    {
        get
        {
            (double first, double last) = instance.Model.Span;
            double begins = Spec.Scenarios.Select(Values.StartOf).DefaultIfEmpty(last).Min();
            int from = (int)(Spec.Economics?.From ?? Math.Clamp(Math.Floor(begins), first, last));
            return [.. Enumerable.Range(from, (int)(Spec.Economics?.To ?? last) - from + 1)];
        }
    }

    private ProblemSpec Spec => subproblem.Spec;

    private ScenarioValues Values => instance.Values;

    /// <summary>The last year in which a lever is worked out anew. It stays as it is from then on.</summary>
    private int LastYear => (int)Math.Max(instance.Model.Span.Last, Spec.Economics?.To ?? 0);

    /// <summary>Null where the model has no programme, or the problem asks nothing of it.</summary>
    public static ProgrammePlans? Of(Subproblem subproblem, ModelInstance instance)
    {
        if (instance.Model.Programme is not { } programme)
            return null;
        HashSet<string> set = [.. subproblem.Spec.Scenarios.SelectMany(scenario => scenario.Set.Keys)];
        if (subproblem.Spec.Economics is null && !programme.Parameters.Any(each => set.Contains(each.Name)))
            return null;

        var plans = new ProgrammePlans(subproblem, instance, programme);
        plans.DeclareParameters();
        plans.CheckPrices();
        return plans;
    }

    /// <summary>For each parameter of the model that a scenario's activities move, its value year by year.</summary>
    public IEnumerable<(string Parameter, Move[] Moves)> Levers(ScenarioSpec scenario)
    {
        foreach (Lever lever in programme.Levers)
        {
            string[] active = [.. lever.Activities.Where(scenario.Set.ContainsKey)];
            if (active.Length == 0)
                continue;
            double begins = active.Min(name => Values.MovesOf(scenario, name)[0].From);
            int first = (int)Math.Max(instance.Model.Span.First, Math.Floor(begins));
            IEnumerable<int> years = Enumerable.Range(first, Math.Max(1, LastYear - first + 1));
            Move In(int year) => new(year, 0, instance.Yearly.Bind(lever.Formula, scenario, year));
            yield return (lever.Parameter, [.. years.Select(In)]);
        }
    }

    public Node Count(Tally tally, ScenarioSpec? scenario, int year) =>
        instance.Yearly.Bind(tally.Formula, scenario, year);

    /// <summary>A tally that a formula asks for in one year or summed over several; null for any other name.</summary>
    public Node? Find(string name, double[]? places, ScenarioSpec? scenario)
    {
        Tally? tally = programme.Tallies.FirstOrDefault(each => each.Name == name);
        if (tally is null || places is not { Length: 1 or 2 } || !places.All(IsYearOfRun) || places[0] > places[^1])
            return null;
        IEnumerable<int> years = Enumerable.Range((int)places[0], (int)(places[^1] - places[0]) + 1);
        return years.Select(year => Count(tally, scenario, year)).Aggregate((sum, next) => sum + next);
    }

    /// <summary>How many people each of a scenario's activities takes, from its beginning to the horizon.</summary>
    public IEnumerable<DerivedValue> Efforts(ScenarioSpec scenario)
    {
        (double start, double last) = instance.Model.Span;
        double first = Math.Clamp(Math.Floor(Values.StartOf(scenario)), start, last);
        foreach (Tally tally in programme.Tallies.Where(each => each.EffortOf.Any(scenario.Set.ContainsKey)))
        {
            string meaning = $"{tally.Label} in {Exact(first)}-{Exact(last)}, under {Quote(scenario.Name)}";
            var definition = new DerivedDefinition(tally.Name, programme.People, meaning) { Label = tally.Label };
            Node total = Find(tally.Name, [first, last], scenario)!;
            yield return new($"{subproblem.Prefix}{scenario.Id}.{tally.Name}", total, definition, InFits: true);
        }
    }

    /// <summary>They are declared at once, so that any figure can be asked for after the problem is built.</summary>
    private void DeclareParameters()
    {
        foreach (ParameterDefinition definition in programme.Activities)
        {
            ProblemParameter activity = Values.Declare(definition.Name);
            if (activity is not { IsFixed: true, Value: 0, Range: null })
                throw NotInScenario(activity, activity.Given?.Place ?? Spec.ScheduleOf(definition.Name)!.Place);
        }
        foreach (ParameterDefinition term in programme.Terms)
            Values.Declare(term.Name);
        foreach (CostLine line in programme.Costs.Where(line => Values.IsGiven(line.Price.Name)))
            Values.Declare(line.Price.Name);
    }

    /// <summary>A price that only a scenario gives would leave the same thing free of cost with no change.</summary>
    private void CheckPrices()
    {
        foreach (CostLine line in programme.Costs.Where(line => line.Units != CostLine.Flat))
        {
            string name = line.Price.Name;
            ScenarioSpec? setting = Spec.Scenarios.FirstOrDefault(scenario => scenario.Set.ContainsKey(name));
            if (setting is not null && !Values.IsGiven(name))
                throw new InputException(setting.Set[name].Place, $"{name} has no price. Give it under [parameters].");
        }
    }

    private static InputException NotInScenario(ProblemParameter activity, Place place) =>
        new(
            place,
            $"{activity.Name} is what a plan adds to today's programme, which the fit holds already. "
                + $"Give it in a scenario, as in set = {{ {activity.Definition.Name} = ... }}."
        );

    private bool IsYearOfRun(double year) =>
        double.IsInteger(year) && year >= instance.Model.Span.First && year <= LastYear;
}
