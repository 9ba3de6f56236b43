using TbCalibrate.Formulas;

namespace TbCalibrate.Models.Custom;

/// <summary>How a formula's value depends on the people for whom it is worked out.</summary>
/// <param name="By">The stratifications by which it varies.</param>
/// <param name="NeedsOneLevel">Those in which it has a value for a single level only, as a rate by age has.</param>
/// <param name="CountsOwn">Those in which it counts only the people for whom it is worked out.</param>
internal readonly record struct Variation(Dimensions By, Dimensions NeedsOneLevel, Dimensions CountsOwn)
{
    public static Variation operator |(Variation a, Variation b) =>
        new(a.By | b.By, a.NeedsOneLevel | b.NeedsOneLevel, a.CountsOwn | b.CountsOwn);

    public static Variation operator -(Variation a, Dimensions b) =>
        new(a.By - b, a.NeedsOneLevel - b, a.CountsOwn - b);
}

/// <summary>Finds how formulas vary, without working them out for any stratum.</summary>
/// <param name="equations">The model.</param>
/// <param name="values">Its parameters and definitions.</param>
/// <param name="people">The stratifications that divide each compartment and flow.</param>
internal sealed class Variations(Equations equations, ValuesByStratum values, Dictionary<string, Dimensions> people)
{
    private static readonly Node Anything = Node.Input(0);

    private readonly Strata strata = equations.Flows.Strata;

    /// <summary>Only walks the formulas, and stops at cycles and at chains that are too long.</summary>
    private readonly Binder walker = new();

    private readonly Dictionary<Expression, Variation> known = new(ReferenceEqualityComparer.Instance);

    public Variation Of(Formula formula) => Of(formula, formula.Root);

    public Variation Of(Formula formula, Expression expression)
    {
        if (strata.Dimensions.IsEmpty)
            return default;
        if (known.TryGetValue(expression, out Variation variation))
            return variation;

        Node Visit(Formula within, Reference reference)
        {
            variation |= OfReference(within, reference);
            return Anything;
        }

        walker.Bind(formula, expression, Visit);
        known[expression] = variation;
        return variation;
    }

    public Variation OfValue(string stem) => OfValue(stem, strata.Everyone);

    private Variation OfValue(string stem, Subpopulation among)
    {
        Dimensions parting = values.DimensionsOf(stem);
        var variation = new Variation(parting, parting, Dimensions.None);
        foreach (Piece piece in values[stem].Where(piece => piece.Selector.People.Overlaps(among)))
        {
            if (equations.FormulaCalled(piece.Name) is { } formula)
                variation |= OfDefinition(piece.Name, formula);
        }
        return variation;
    }

    private Variation OfDefinition(string name, Formula formula)
    {
        Variation variation = default;
        Node Walk()
        {
            variation = Of(formula);
            return Anything;
        }

        walker.Guard(name, formula, Walk);
        return variation;
    }

    private Variation OfReference(Formula formula, Reference reference)
    {
        (string stem, string? choice) = reference.Parts;
        Selector selector = strata.Select(choice, problem => formula.Error(reference.At, problem));
        if (reference.Arguments is not null)
            return OfCall(formula, reference) - selector.Named;
        if (people.TryGetValue(stem, out Dimensions divided))
            return new Variation(divided, Dimensions.None, strata.Dimensions) - selector.Named;
        return OfValue(stem, selector.People) - selector.Named;
    }

    private Variation OfCall(Formula formula, Reference call)
    {
        Variation inner = Of(formula, call.Arguments![0]);
        switch (call.Parts.Stem)
        {
            case StrataCall.All:
                return default;
            case StrataCall.Sum:
                Dimensions over = StrataCall.Read(formula, call, equations.Flows).Named;
                return inner with { NeedsOneLevel = over.IsEmpty ? Dimensions.None : inner.NeedsOneLevel - over };
            case StrataCall.Mix:
                StrataCall mix = StrataCall.Read(formula, call, equations.Flows);
                Dimensions own = mix.Named | mix.Mixed;
                IEnumerable<Formula> weights = mix.Mixings.SelectMany(each => each.Weights.SelectMany(row => row));
                Variation ofWeights = weights.Aggregate(default(Variation), (all, weight) => all | Of(weight));
                return new Variation(own, own, Dimensions.None) | ofWeights;
            default:
                return inner;
        }
    }
}
