using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>A change of some parameters, whose effect is projected.</summary>
/// <param name="Name">What the user calls it.</param>
/// <param name="Place">The line that states it.</param>
/// <param name="From">When the change begins; null for the start of the run.</param>
/// <param name="Over">The years that it takes; 0 for a jump.</param>
/// <param name="Set">The new value of each parameter that changes.</param>
internal sealed record ScenarioSpec(
    string Name,
    Place Place,
    double? From,
    double Over,
    IReadOnlyDictionary<string, NumberOrFormula> Set
)
{
    /// <summary>The name that formulas know it by.</summary>
    public string Id => Identifier(Name);

    /// <summary>Those of <see cref="Set"/> that get there through values of their own in some years.</summary>
    public IReadOnlyDictionary<string, ScheduleSpec> Courses { get; init; } = new Dictionary<string, ScheduleSpec>();

    /// <summary>For a mix of scenarios, each of them. <see cref="Set"/> then only names what they change.</summary>
    public IReadOnlyList<ScaledScenario> Mixed { get; init; } = [];

    /// <summary>The dotted key <c>private.diagnosis</c> is a table in TOML, and a name here.</summary>
    private static IEnumerable<(string Name, Entry Value)> WithDottedNames(Entry set, string prefix = "") =>
        set.Table.SelectMany(each =>
            each.Value.IsTable
            && each.Value.Table.Count > 0
            && each.Value["years"] is null
            && each.Value["values"] is null
                ? WithDottedNames(each.Value, $"{prefix}{each.Key}.")
                : [(prefix + each.Key, each.Value)]
        );

    public static ScenarioSpec Read(Entry entry)
    {
        entry.Only("name", "from", "over", "set");
        double over = entry["over"]?.Number ?? 0;
        if (over < 0)
            throw entry["over"]!.Error($"{Exact(over)} is negative. Give the years of the ramp, or 0 for a jump.");

        string name = entry.Require("name", "\"better cure\"").Text;
        Dictionary<string, NumberOrFormula> set = [];
        Dictionary<string, ScheduleSpec> courses = [];
        foreach ((string parameter, Entry value) in WithDottedNames(entry.Require("set", "{ cure = 0.9 }")))
        {
            if (value.IsTable)
                courses[parameter] = ScheduleSpec.Read(parameter, value);
            set[parameter] = value.IsTable ? courses[parameter].Values[^1] : NumberOrFormula.Read(value);
        }

        double? firstYear = courses.Values.Min(course => (double?)course.Years[0]);
        if (entry["from"] is { } from && from.Number > firstYear)
            throw from.Error($"from is after {Exact(firstYear.Value)}, when a value in set begins. Leave it out.");
        return new(name, entry.Place, entry["from"]?.Number ?? firstYear, over, set) { Courses = courses };
    }
}

/// <summary>A scenario that makes only a share of its changes.</summary>
internal sealed record ScaledScenario(ScenarioSpec Scenario, Formulas.Formula Share);
