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

    public static ScenarioSpec Read(Entry entry)
    {
        entry.Only("name", "from", "over", "set");
        double over = entry["over"]?.Number ?? 0;
        if (over < 0)
            throw entry["over"]!.Error($"{Exact(over)} is negative. Give the years of the ramp, or 0 for a jump.");

        string name = entry.Require("name", "\"better cure\"").Text;
        Dictionary<string, NumberOrFormula> set = [];
        foreach ((string parameter, Entry value) in entry.Require("set", "{ cure = 0.9 }").Table)
            set[parameter] = NumberOrFormula.Read(value);
        return new(name, entry.Place, entry["from"]?.Number, over, set);
    }
}
