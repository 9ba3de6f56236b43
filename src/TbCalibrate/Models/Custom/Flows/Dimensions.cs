namespace TbCalibrate.Models.Custom;

/// <summary>Some of a model's stratifications, by their numbers.</summary>
internal readonly record struct Dimensions(int Bits)
{
    public static Dimensions None => default;

    public bool IsEmpty => Bits == 0;

    public IEnumerable<int> Each => Enumerable.Range(0, Strata.MostStratifications).Where(Has);

    public static Dimensions operator |(Dimensions a, Dimensions b) => new(a.Bits | b.Bits);

    public static Dimensions operator &(Dimensions a, Dimensions b) => new(a.Bits & b.Bits);

    public static Dimensions operator -(Dimensions a, Dimensions b) => new(a.Bits & ~b.Bits);

    public static Dimensions Of(int dimension) => new(1 << dimension);

    public static Dimensions Of(IEnumerable<int> dimensions) => Union(dimensions.Select(Of));

    public static Dimensions Union(IEnumerable<Dimensions> sets) => sets.Aggregate(None, (all, set) => all | set);

    public bool Has(int dimension) => (Bits & (1 << dimension)) != 0;
}
