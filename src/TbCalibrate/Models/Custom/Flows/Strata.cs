using static TbCalibrate.Wording;

namespace TbCalibrate.Models.Custom;

/// <summary>What square brackets choose: some levels of the stratifications that they name.</summary>
internal sealed record Selector(Dimensions Named, Subpopulation People)
{
    public Subpopulation ApplyTo(Subpopulation current) => current.With(Named, People);

    public Selector[] NarrowerAmong(IEnumerable<Selector> others) =>
        [.. others.Where(other => People.Contains(other.People) && !People.Equals(other.People))];

    /// <summary>Whether each of its people is in one of some other choices.</summary>
    public bool IsCoveredBy(Selector[] others) =>
        People
            .Split(Dimensions.Union(others.Select(other => other.Named)))
            .All(stratum => others.Any(other => other.People.Contains(stratum)));
}

/// <summary>A model's stratifications, and the meaning of the words that choose among their levels.</summary>
internal sealed class Strata(IReadOnlyList<Stratification> stratifications)
{
    public const int MostStratifications = 8;
    public const int MostLevels = 128;

    /// <summary>Stands for every level.</summary>
    public const string AllLevels = "all";

    public static Strata None { get; } = new([]);

    public IReadOnlyList<Stratification> All => stratifications;

    public Subpopulation Everyone { get; } = new(stratifications.Select(each => each.Levels.Length));

    public Dimensions Dimensions { get; } = Dimensions.Of(Enumerable.Range(0, stratifications.Count));

    public Stratification this[int dimension] => stratifications[dimension];

    public IEnumerable<string> Names => stratifications.Select(each => each.Name);

    /// <summary>The number of the stratification with a name, if there is one.</summary>
    public int? Find(string name) => Dimensions.Each.Cast<int?>().FirstOrDefault(d => this[d!.Value].Name == name);

    public int Require(string name, Func<Message, InputException> error) =>
        Find(name) ?? throw error($"{Quote(name)} is not a stratification. {Suggest(name, Names)}");

    /// <summary>Reads a choice such as <c>0-14</c> or <c>age=15+, hiv=untreated|art</c>. Null is no choice.</summary>
    public Selector Select(string? text, Func<Message, InputException> error)
    {
        var selector = new Selector(Dimensions.None, Everyone);
        if (text is null)
            return selector;
        if (stratifications.Count == 0)
            throw error("square brackets choose strata, and this model has none. Remove them, or add [strata].");

        foreach (string part in text.Split(','))
        {
            string[] sides = part.Split('=', 2, StringSplitOptions.TrimEntries);
            string[] labels = sides[^1].Split('|', StringSplitOptions.TrimEntries);
            int dimension = sides.Length == 2 ? Require(sides[0], error) : OwnerOf(labels[0], error);
            if (selector.Named.Has(dimension))
                throw error($"{this[dimension].Name} is chosen twice. Join its levels with |, as in [a|b].");

            int[] levels = [.. labels.SelectMany(label => LevelsCalled(dimension, label, error))];
            selector = new(selector.Named | Dimensions.Of(dimension), selector.People.With(dimension, levels));
        }
        return selector;
    }

    /// <summary>The shortest choice of a label's levels: the label alone, unless two stratifications have it.</summary>
    public string Choice(int dimension, string label) =>
        Owners(label).SequenceEqual([dimension]) ? label : $"{this[dimension].Name}={label}";

    /// <summary>The choice of some people, for a message or a name.</summary>
    public string Describe(Subpopulation people, Dimensions dimensions)
    {
        string Levels(int d) => string.Join('|', people.Levels(d).Select(level => this[d].Levels[level]));

        return string.Join(
            ',',
            dimensions.Each.Select(d => people.LevelCount(d) == 1 ? Choice(d, Levels(d)) : Levels(d))
        );
    }

    public string NamesOf(Dimensions dimensions) => List(dimensions.Each.Select(d => this[d].Name));

    /// <summary>The stratifications in which a label means something.</summary>
    public int[] Owners(string label) => [.. Dimensions.Each.Where(d => this[d].LevelsCalled(label).Length > 0)];

    private int OwnerOf(string label, Func<Message, InputException> error)
    {
        int[] owners = Owners(label);
        if (owners.Length == 1)
            return owners[0];
        if (owners.Length == 0 && label != AllLevels)
            throw error(NoSuchLevel(label, stratifications));

        string example = $"{this[owners.FirstOrDefault()].Name}={label}";
        throw error($"{Quote(label)} does not say which stratification it is of. Name it, as in [{example}].");
    }

    private IEnumerable<int> LevelsCalled(int dimension, string label, Func<Message, InputException> error)
    {
        if (label == AllLevels)
            return Everyone.Levels(dimension);

        int[] levels = this[dimension].LevelsCalled(label);
        return levels.Length > 0 ? levels : throw error(NoSuchLevel(label, [this[dimension]]));
    }

    private static string NoSuchLevel(string label, IReadOnlyList<Stratification> among)
    {
        Stratification? byAge = among.FirstOrDefault(each => each.Bands is not null);
        if (byAge is not null && Data.Interval.ParseAges(label) is not null)
        {
            return $"{Quote(label)} is not made of whole levels of {byAge.Name}, which are {List(byAge.Levels)}. "
                + "Choose a range that is, or change the levels.";
        }
        return $"{Quote(label)} is not a level. {Suggest(label, among.SelectMany(each => each.Levels))}";
    }
}
