using TbCalibrate.Data;
using TbCalibrate.Formulas;

namespace TbCalibrate.Models.Custom;

/// <summary>A division of people into levels, such as bands of age.</summary>
internal sealed record Stratification(string Name, string[] Levels, Place Place)
{
    /// <summary>Tables write a band that has no end as 15-99.</summary>
    private const double OldestAge = 99;

    /// <summary>The ages of each level, if the levels are bands that follow one another.</summary>
    public Interval[]? Bands { get; } = BandsOf(Levels);

    /// <summary>The compartments that it divides; null for all.</summary>
    public string[]? Compartments { get; init; }

    /// <summary>For each level, its weight when people who have no level yet are shared out.</summary>
    public Formula[]? Shares { get; init; }

    /// <summary>Whether people age by the widths of the bands, so that the time must be in years.</summary>
    public bool AgesInYears { get; init; }

    public static bool IsEveryAge(string label) => Interval.ParseAges(label) is { Low: 0, High: >= OldestAge };

    public bool Divides(string compartment) => Compartments?.Contains(compartment) ?? true;

    /// <summary>The level that a label names, or the bands that make up its range. None if it is neither.</summary>
    public int[] LevelsCalled(string label)
    {
        int named = Array.FindIndex(Levels, level => level.Equals(label, StringComparison.OrdinalIgnoreCase));
        if (named >= 0)
            return [named];
        if (Bands is null || Interval.ParseAges(label) is not { } range)
            return [];

        if (range.High >= OldestAge && range.High >= Bands[^1].Low)
            range = range with { High = Bands[^1].High };
        int[] inside = [.. Enumerable.Range(0, Bands.Length).Where(level => range.Contains(Bands[level]))];
        return range.IsTiledBy(inside.Select(level => Bands[level])) ? inside : [];
    }

    private static Interval[]? BandsOf(string[] levels)
    {
        Interval[] bands = [.. levels.Select(Interval.ParseAges).OfType<Interval>()];
        bool follow = bands.Zip(bands.Skip(1)).All(pair => pair.Second.Low == pair.First.High + 1);
        return bands.Length == levels.Length && follow ? bands : null;
    }
}
