namespace TbCalibrate.Models.Custom;

/// <summary>
/// The people for whom a formula is worked out: some levels of each stratification.
/// Where it has one level of each, it is a stratum.
/// </summary>
internal sealed class Subpopulation : IEquatable<Subpopulation>
{
    /// <summary>For each stratification, a bit for each level.</summary>
    private readonly UInt128[] chosen;

    private readonly UInt128[] all;

    /// <summary>Everyone, in stratifications with these numbers of levels.</summary>
    public Subpopulation(IEnumerable<int> levelCounts)
    {
        all = [.. levelCounts.Select(count => Bits(Enumerable.Range(0, count)))];
        chosen = all;
    }

    private Subpopulation(UInt128[] chosen, UInt128[] all)
    {
        this.chosen = chosen;
        this.all = all;
    }

    /// <summary>The stratifications of which it leaves out some level.</summary>
    public Dimensions Narrowed => Dimensions.Of(Enumerable.Range(0, all.Length).Where(d => chosen[d] != all[d]));

    public IEnumerable<int> Levels(int dimension)
    {
        for (UInt128 left = chosen[dimension]; left != 0; left &= left - 1)
            yield return (int)UInt128.TrailingZeroCount(left);
    }

    public int LevelCount(int dimension) => (int)UInt128.PopCount(chosen[dimension]);

    public Subpopulation With(int dimension, params IEnumerable<int> levels)
    {
        UInt128[] changed = [.. chosen];
        changed[dimension] = Bits(levels);
        return new(changed, all);
    }

    /// <summary>The same, with the levels of another in some stratifications.</summary>
    public Subpopulation With(Dimensions dimensions, Subpopulation other) => Blend(dimensions, other.chosen, chosen);

    /// <summary>The same in some stratifications, and everyone in the others.</summary>
    public Subpopulation Keep(Dimensions dimensions) => Blend(dimensions, chosen, all);

    /// <summary>Its parts that have one level in each of some stratifications. The last changes fastest.</summary>
    public IEnumerable<Subpopulation> Split(Dimensions dimensions)
    {
        IEnumerable<Subpopulation> parts = [this];
        foreach (int dimension in dimensions.Each)
            parts = parts.SelectMany(part => Levels(dimension).Select(level => part.With(dimension, level)));
        return parts;
    }

    public bool Contains(Subpopulation other)
    {
        for (int d = 0; d < chosen.Length; d++)
        {
            if ((other.chosen[d] & ~chosen[d]) != 0)
                return false;
        }
        return true;
    }

    public bool Overlaps(Subpopulation other)
    {
        for (int d = 0; d < chosen.Length; d++)
        {
            if ((other.chosen[d] & chosen[d]) == 0)
                return false;
        }
        return true;
    }

    public bool Equals(Subpopulation? other) => other is not null && chosen.AsSpan().SequenceEqual(other.chosen);

    public override bool Equals(object? obj) => Equals(obj as Subpopulation);

    public override int GetHashCode()
    {
        int hash = 0;
        foreach (UInt128 levels in chosen)
            hash = HashCode.Combine(hash, levels);
        return hash;
    }

    private static UInt128 Bits(IEnumerable<int> levels) =>
        levels.Aggregate(UInt128.Zero, (bits, level) => bits | (UInt128.One << level));

    private Subpopulation Blend(Dimensions dimensions, UInt128[] inside, UInt128[] outside)
    {
        var blend = new UInt128[all.Length];
        for (int d = 0; d < blend.Length; d++)
            blend[d] = dimensions.Has(d) ? inside[d] : outside[d];
        return new(blend, all);
    }
}
