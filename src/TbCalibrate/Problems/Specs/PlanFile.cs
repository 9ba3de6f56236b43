using TbCalibrate.Data;
using TbCalibrate.Formulas;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Lays what a problem file says over another problem, most often the stored result of a fit.</summary>
internal static class PlanFile
{
    /// <summary>
    /// A problem whose base is a stored result. Whatever it states takes the place of what was stored.
    /// </summary>
    public static ProblemSpec OnStoredBase(ProblemSpec stored, Entry own, int depth)
    {
        ProblemSpec plan = Read(own, stored, depth);
        return Lay(stored, plan) with
        {
            Data = plan.Data,
            Knowledge = plan.Knowledge,
            Groups = plan.Groups ?? stored.Groups,
            Flows = plan.Flows,
            Definitions = Merge(stored.Definitions, plan.Definitions),
            States =
            [
                .. stored
                    .States.Select(old => plan.States.FirstOrDefault(each => each.Name == old.Name) ?? old)
                    .UnionBy(plan.States, state => state.Name),
            ],
            Parts = Merge(stored.Parts, plan.Parts),
        };
    }

    /// <summary>
    /// Runs a file's scenarios on a problem. The file may be a whole problem that could be fitted, so its data, its
    /// equations and the starts of its search are passed over.
    /// </summary>
    public static ProblemSpec WithScenarios(ProblemSpec spec, InputFile file)
    {
        if (Documents.IsJson(file.Name))
            throw new InputException(file.Name, "this is a result, and no plan. Give a TOML file with [[scenarios]].");

        Entry own = ProblemFile.WithBase(Documents.Read(file), depth: 0, out _);
        ProblemSpec plan = Read(own, spec, depth: 0);
        bool statesPlans = plan.Scenarios.Count + plan.Derived.Count > 0 || plan.Economics is not null;
        if (!statesPlans && plan.Parts.Values.All(part => part.Scenarios.Count == 0))
            throw new InputException(file.Name, "it has no [[scenarios]], [derived] or [economics]. Add one of them.");
        return LayScenarios(spec, plan) with { File = file };
    }

    private static ProblemSpec LayScenarios(ProblemSpec spec, ProblemSpec plan)
    {
        OrderedDictionary<string, ProblemSpec> parts = new(spec.Parts);
        foreach ((string name, ProblemSpec part) in plan.Parts)
            parts[name] = parts.TryGetValue(name, out ProblemSpec? own) ? LayScenarios(own, part) : part;

        OrderedDictionary<string, ParameterSpec> values = new(plan.Parameters.Where(each => !each.Value.IsFree));
        return Lay(spec, plan with { Parameters = values }) with { Parts = parts };
    }

    private static ProblemSpec Read(Entry own, ProblemSpec under, int depth)
    {
        string model = under.Model ?? ProblemFile.Joint;
        if (own["model"] is { } named && named.Text != model)
            throw named.Error($"this is for {Quote(named.Text)}, and the values are of {Quote(model)}. Correct one.");

        Entry whole = under.Flows.Under(own.Without("model"));
        if (under.Model is not null)
            whole.Table["model"] = new(model, own.File, own.Place);
        else
            whole.Table.TryAdd("parts", Entry.NewTable(own.File, own.Place));
        return ProblemFile.Read(whole, stored: false, depth);
    }

    private static ProblemSpec Lay(ProblemSpec under, ProblemSpec plan)
    {
        IReadOnlyList<ScenarioSpec> scenarios = plan.Scenarios.Count > 0 ? plan.Scenarios : under.Scenarios;
        OrderedDictionary<string, ParameterSpec> parameters = new(under.Parameters);
        foreach ((string name, ParameterSpec given) in plan.Parameters)
            parameters[name] = Over(under.FindParameter(name), given);

        return under with
        {
            Title = plan.Title ?? under.Title,
            Notes = [.. under.Notes.Union(plan.Notes)],
            Settings = Merge(under.Settings, plan.Settings),
            Parameters = parameters,
            Schedules = [.. plan.Schedules.UnionBy(under.Schedules, schedule => schedule.Parameter)],
            Scenarios = scenarios,
            Derived = Merge(DerivedThatRemain(under, scenarios), plan.Derived),
            Economics = plan.Economics ?? under.Economics,
        };
    }

    /// <summary>A range or bounds alone keep the stored value.</summary>
    private static ParameterSpec Over(ParameterSpec? stored, ParameterSpec given)
    {
        if (given is not { Value: null, Tie: null } || stored?.Value is not { } value)
            return given;
        (double low, double high) = given.Range ?? (given.Lower ?? double.MinValue, given.Upper ?? double.MaxValue);
        return value >= low && value <= high ? given with { Value = value } : given;
    }

    /// <summary>A stored formula that rests on a scenario goes when that does.</summary>
    private static OrderedDictionary<string, Formula> DerivedThatRemain(
        ProblemSpec spec,
        IEnumerable<ScenarioSpec> kept
    )
    {
        HashSet<string> gone = [.. spec.Scenarios.Select(each => each.Id).Except(kept.Select(each => each.Id))];
        bool IsLost(Formula formula) => formula.References().Any(each => gone.Contains(each.Name.Split('.')[0]));

        OrderedDictionary<string, Formula> derived = new(spec.Derived);
        while (derived.FirstOrDefault(each => IsLost(each.Value)).Key is { } lost)
        {
            derived.Remove(lost);
            gone.Add(lost);
        }
        return derived;
    }

    private static OrderedDictionary<string, T> Merge<T>(
        OrderedDictionary<string, T> under,
        OrderedDictionary<string, T> over
    )
    {
        OrderedDictionary<string, T> merged = new(under);
        foreach ((string name, T value) in over)
            merged[name] = value;
        return merged;
    }
}
