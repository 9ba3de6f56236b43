using TbCalibrate.Formulas;

namespace TbCalibrate.Models.Custom;

/// <summary>Lets a long sum, such as that of everyone, be made from shorter ones that are needed anyway.</summary>
internal sealed class Subtotals(Simplifier nodes)
{
    private const int FewestTerms = 4;

    /// <summary>The stored sums of registers with no factors, by their first register.</summary>
    private readonly Dictionary<int, (Term[] Terms, int Register)> byFirst = [];

    public void Add(TermSum sum, int register)
    {
        if (sum.Terms.Count >= FewestTerms && sum.Terms.TrueForAll(IsPlain))
            byFirst.TryAdd(sum.Terms[0].First, ([.. sum.Terms], register));
    }

    /// <summary>The same sum, with a subtotal in place of its terms wherever they all have one factor.</summary>
    public TermSum UseIn(TermSum sum)
    {
        if (sum.Terms.Count < 2 * FewestTerms)
            return sum;

        var shorter = new TermSum(nodes);
        var isCovered = new bool[sum.Terms.Count];
        foreach (Term term in sum.Terms)
        {
            if (term.Second != RateProgram.One || !byFirst.TryGetValue(term.First, out var subtotal))
                continue;

            int[] places = Array.ConvertAll(subtotal.Terms, sum.PlaceOfLike);
            if (!Array.TrueForAll(places, k => k >= 0 && !isCovered[k] && sum.Terms[k].Factor == term.Factor))
                continue;

            Array.ForEach(places, k => isCovered[k] = true);
            shorter.Add(term with { First = subtotal.Register });
        }

        foreach (Term term in sum.Terms.Where((_, k) => !isCovered[k]))
            shorter.Add(term);
        return shorter;
    }

    private static bool IsPlain(Term term) =>
        term.Factor.IsConstant(1) && term.First != RateProgram.One && term.Second == RateProgram.One;
}
