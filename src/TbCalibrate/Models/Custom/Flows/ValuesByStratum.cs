using TbCalibrate.Formulas;
using static TbCalibrate.Wording;

namespace TbCalibrate.Models.Custom;

/// <summary>A parameter or a definition, and the people for whom it holds.</summary>
internal sealed record Piece(string Name, Selector Selector);

/// <summary>
/// The parameters and definitions by their stems. <c>risk</c> holds for everyone but those whom
/// <c>risk[0-4]</c> or a still narrower piece covers.
/// </summary>
internal sealed class ValuesByStratum
{
    private readonly Strata strata;
    private readonly ILookup<string, Piece> pieces;

    public ValuesByStratum(Equations equations, IEnumerable<string> parameters)
    {
        strata = equations.Flows.Strata;
        IEnumerable<(string Name, Place Place)> all =
        [
            .. parameters.Select(name => (name, "")),
            .. equations.NamedFormulas.Select(each => (each.Key, each.Value.Place)),
        ];
        pieces = all.ToLookup(
            each => SelectedName.Parse(each.Name).Stem,
            each => ToPiece(strata, each.Name, each.Place)
        );
    }

    public IEnumerable<string> Stems => pieces.Select(family => family.Key);

    public IEnumerable<Piece> this[string stem] => pieces[stem];

    /// <summary>
    /// Refuses a name whose strata do not exist, or all have narrower values, so that it would do nothing.
    /// </summary>
    public static void Check(Strata strata, IEnumerable<(string Name, Place Place)> names)
    {
        var families = names.GroupBy(
            each => SelectedName.Parse(each.Name).Stem,
            each => (Piece: ToPiece(strata, each.Name, each.Place), each.Place)
        );
        foreach (var family in families)
        {
            foreach ((Piece piece, Place place) in family)
            {
                Selector[] narrower = piece.Selector.NarrowerAmong(family.Select(each => each.Piece.Selector));
                if (piece.Selector.IsCoveredBy(narrower))
                    throw HoldsForNobody(
                        piece,
                        [.. family.Select(each => each.Piece).Where(each => narrower.Contains(each.Selector))],
                        place
                    );
            }
        }
    }

    public bool Has(string stem) => pieces.Contains(stem);

    /// <summary>The stratifications in which a stem's pieces part.</summary>
    public Dimensions DimensionsOf(string stem) =>
        Dimensions.Union(pieces[stem].Select(piece => piece.Selector.People.Narrowed));

    /// <summary>The name of the one piece that holds for all of some people.</summary>
    public string NameFor(string stem, Subpopulation people, Func<Message, InputException> error)
    {
        Dimensions dimensions = DimensionsOf(stem);
        string[] names = [.. people.Split(dimensions).Select(stratum => Narrowest(stem, stratum, error)).Distinct()];
        if (names.Length == 1)
            return names[0];

        string by = strata.NamesOf(Dimensions.Of(dimensions.Each.Where(each => people.LevelCount(each) > 1)));
        throw error(
            $"{stem} differs by {by}, so it has no one value for all the people meant here. "
                + $"Add up over the strata, as in sum({stem} * I), or choose one, as in {names[^1]}."
        );
    }

    private static InputException HoldsForNobody(Piece piece, Piece[] narrower, Place place) =>
        new(
            place,
            $"{piece.Name} would hold for nobody, as {List(narrower.Select(each => each.Name))} cover all its strata. "
                + $"Give those their values, and leave it out."
        );

    private static Piece ToPiece(Strata strata, string name, Place place) =>
        new(name, strata.Select(SelectedName.Parse(name).Selector, problem => new(place, problem)));

    private string Narrowest(string stem, Subpopulation stratum, Func<Message, InputException> error)
    {
        Piece[] covering = [.. pieces[stem].Where(piece => piece.Selector.People.Contains(stratum))];
        Piece[] narrowest = Array.FindAll(covering, piece =>
            covering.All(other => other.Selector.People.Contains(piece.Selector.People))
        );
        if (narrowest is [Piece only])
            return only.Name;

        string chosen = strata.Describe(stratum, DimensionsOf(stem));
        if (covering.Length == 0)
            throw error($"{stem} has no value for {chosen}. Give \"{stem}[{chosen}]\" one, or give {stem} a default.");

        IEnumerable<string> rivals = (narrowest.Length > 0 ? narrowest : covering).Select(piece => piece.Name);
        string remedy = narrowest.Length > 0 ? "Keep one." : $"Give \"{stem}[{chosen}]\" a value of its own.";
        throw error(
            $"{List(rivals.Where(name => name != stem || narrowest.Length > 0))} each hold for {chosen}. {remedy}"
        );
    }
}
