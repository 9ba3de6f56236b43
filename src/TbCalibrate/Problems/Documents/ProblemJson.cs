using System.Text.Json.Nodes;
using TbCalibrate.Formulas;
using TbCalibrate.Models.Custom;
using static TbCalibrate.Problems.Documents;

namespace TbCalibrate.Problems;

/// <summary>
/// Writes all of a problem but its data and its parameters' values.
/// The keys are those of a problem file, so that the same reader takes it back.
/// </summary>
internal static class ProblemJson
{
    public static JsonObject Write(Subproblem subproblem)
    {
        ProblemSpec spec = subproblem.Spec;
        JsonObject json = new() { ["model"] = spec.Model ?? ProblemFile.Joint };
        if (spec.Title is not null)
            json["title"] = spec.Title;
        json["settings"] = Table(subproblem.Settings, setting => setting.Name, setting => ToJson(setting.Value));
        json["schedules"] = Table(spec.Schedules, schedule => schedule.Parameter, WriteSchedule);
        json["scenarios"] = new JsonArray([.. spec.Scenarios.Select(WriteScenario)]);
        if (subproblem.Years is { } years)
            json["years"] = ToJson(new[] { years.First, years.Last });
        if (spec.Groups is { } groups)
            json["groups"] = WriteGroups(groups, subproblem);

        AddUnlessEmpty(json, "ties", WriteTies(spec));
        AddUnlessEmpty(json, "define", WriteFormulas(spec.Definitions));
        AddUnlessEmpty(json, "states", Table(spec.States, state => state.Name, WriteState));
        spec.Flows.WriteTo(json);
        AddUnlessEmpty(json, "observed", WriteRows(subproblem));
        AddUnlessEmpty(json, "derived", WriteFormulas(spec.Derived));
        AddUnlessEmpty(json, "economics", spec.Economics?.ToJson() ?? []);
        AddUnlessEmpty(json, "parts", Table(subproblem.Parts, part => part.Key, part => Write(part.Value)));
        return json;
    }

    private static JsonNode WriteSchedule(ScheduleSpec schedule) =>
        new JsonObject
        {
            ["years"] = ToJson(schedule.Years),
            ["values"] = ToJson(schedule.Values.Select(value => value.Written)),
        };

    private static JsonNode WriteScenario(ScenarioSpec scenario)
    {
        JsonObject json = new() { ["name"] = scenario.Name };
        if (scenario.From is { } from)
            json["from"] = from;
        json["over"] = scenario.Over;
        json["set"] = Table(
            scenario.Set,
            change => change.Key,
            change =>
                scenario.Courses.TryGetValue(change.Key, out ScheduleSpec? course)
                    ? WriteSchedule(course)
                    : ToJson(change.Value.Written)
        );
        return json;
    }

    private static JsonObject WriteGroups(GroupsSpec groups, Subproblem whole)
    {
        JsonObject json = new()
        {
            ["column"] = groups.Column,
            ["parameters"] = ToJson(groups.Parameters),
            ["values"] = ToJson(whole.GroupLabels),
        };
        if (groups.Pool)
            json["pool"] = true;
        return json;
    }

    private static JsonObject WriteTies(ProblemSpec spec)
    {
        JsonObject ties = [];
        foreach ((string name, ParameterSpec parameter) in spec.Parameters)
        {
            if (parameter.Tie is { } formula)
                ties[name] = formula.Text;
        }
        return ties;
    }

    private static JsonNode WriteState(State state) =>
        new JsonObject { ["initial"] = state.Initial.Text, ["change"] = state.Change.Text };

    /// <summary>The first group's rows stand for those of all.</summary>
    private static JsonObject WriteRows(Subproblem subproblem)
    {
        Subproblem owner = subproblem.Groups.Values.FirstOrDefault()?.Subproblem ?? subproblem;
        return Table(owner.Rows, each => each.Key, each => StoredRows.Write(each.Key, each.Value, owner.Model!));
    }

    private static JsonObject WriteFormulas(OrderedDictionary<string, Formula> formulas) =>
        Table(formulas, each => each.Key, each => each.Value.Text);

    private static void AddUnlessEmpty(JsonObject json, string key, JsonObject table)
    {
        if (table.Count > 0)
            json[key] = table;
    }

    private static JsonObject Table<T>(IEnumerable<T> items, Func<T, string> key, Func<T, JsonNode?> value)
    {
        JsonObject table = [];
        foreach (T item in items)
            table[key(item)] = value(item);
        return table;
    }
}
