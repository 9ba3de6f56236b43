using TbCalibrate.Formulas;

namespace TbCalibrate.Models.Custom;

/// <summary>A factor that stays the same through a run, times up to two registers. Unused ones are One.</summary>
internal readonly record struct Term(Node Factor, int First, int Second);

/// <summary>A sum in which terms in the same registers are joined, so that −a S − b S costs one product.</summary>
internal sealed class TermSum(Simplifier nodes)
{
    /// <summary>A longer sum, such as that of everyone, finds its like terms through an index.</summary>
    private const int MostToSearch = 16;

    private Dictionary<(int First, int Second), int>? index;

    public List<Term> Terms { get; } = [];

    public TermSum Add(Term term)
    {
        int like = PlaceOfLike(term);
        if (like >= 0)
        {
            Terms[like] = term with { Factor = nodes.Apply(Op.Add, Terms[like].Factor, term.Factor) };
            return this;
        }

        index?.Add((term.First, term.Second), Terms.Count);
        Terms.Add(term);
        if (index is null && Terms.Count > MostToSearch)
            index = Terms.Index().ToDictionary(each => (each.Item.First, each.Item.Second), each => each.Index);
        return this;
    }

    public TermSum Add(TermSum other)
    {
        foreach (Term term in other.Terms)
            Add(term);
        return this;
    }

    public TermSum Subtract(TermSum other)
    {
        foreach (Term term in other.Terms)
            Add(term with { Factor = nodes.Apply(Op.Negate, term.Factor) });
        return this;
    }

    /// <summary>The place of the term in the same registers, or −1.</summary>
    public int PlaceOfLike(Term term)
    {
        if (index is not null)
            return index.GetValueOrDefault((term.First, term.Second), -1);

        for (int k = 0; k < Terms.Count; k++)
        {
            if (Terms[k].First == term.First && Terms[k].Second == term.Second)
                return k;
        }
        return -1;
    }
}
