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
        foreach ((string parameter, Entry value) in WithDottedNames(entry.Require("set", "{ cure = 0.9 }")))
            set[parameter] = NumberOrFormula.Read(value);
        return new(name, entry.Place, entry["from"]?.Number, over, set);
    }
}
