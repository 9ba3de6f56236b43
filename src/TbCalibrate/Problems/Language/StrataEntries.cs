using TbCalibrate.Formulas;
using TbCalibrate.Models.Custom;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Reads [strata], and the lists of strata that other keys give.</summary>
internal static class StrataEntries
{
    public static Strata Read(Entry root)
    {
        Stratification[] all = [.. root.Under("strata").Select(each => ReadOne(each.Key, each.Value, root))];
        if (all.Length <= Strata.MostStratifications)
            return new(all);
        throw new InputException(
            all[^1].Place,
            $"there are more stratifications than the limit of {Exact(Strata.MostStratifications)}. Remove some."
        );
    }

    /// <summary>The flows from each band of age to the next.</summary>
    public static IEnumerable<Flow> Ageing(Entry root, Strata strata)
    {
        foreach ((int dimension, Stratification by) in strata.All.Index())
        {
            Entry entry = root["strata"]![by.Name]!;
            if (!entry.IsTable || entry["ageing"] is not { Value: not false } ageing)
                continue;

            FlowEnd End(int level) =>
                new(
                    FlowModel.Everyone,
                    new(Dimensions.Of(dimension), strata.Everyone.With(dimension, level)),
                    by.Place
                );

            for (int level = 0; level + 1 < by.Levels.Length; level++)
                yield return new(null, [End(level)], End(level + 1), AgeingRate(ageing, by, level), IsPerHead: true);
        }
    }

    /// <summary>
    /// What a key <c>by</c> chooses: every stratum of the stratifications that it names, or else its own list.
    /// </summary>
    public static string[] Choices(Entry by, Strata strata)
    {
        string[] words = [.. by.Items.Select(item => item.Word)];
        if (words.Length == 0 || words.Distinct().Count() < words.Length)
            throw by.Error("this list is empty, or has something twice. Name a stratification, or list some strata.");
        if (by.Value is List<Entry> && words.All(word => strata.Find(word) is null))
        {
            foreach (string word in words)
                strata.Select(word, by.Error);
            return [.. words.Select(SelectedName.Tidy)];
        }

        IEnumerable<string[]> choices =
        [
            [],
        ];
        foreach (int dimension in words.Select(word => strata.Require(word, by.Error)))
        {
            string[] levels = [.. strata[dimension].Levels.Select(level => strata.Choice(dimension, level))];
            choices = choices.SelectMany(before => levels.Select(level => (string[])[.. before, level]));
        }

        string[] all = [.. choices.Take(StateLayout.MostStates + 1).Select(choice => string.Join(',', choice))];
        return all.Length <= StateLayout.MostStates
            ? all
            : throw by.Error($"these make more strata than the limit of {Exact(StateLayout.MostStates)}. Use fewer.");
    }

    private static Stratification ReadOne(string name, Entry entry, Entry root)
    {
        ProblemFile.CheckName(name, entry);
        if (!entry.IsTable)
            return new(name, Levels(entry), entry.Place);

        entry.Only("levels", "of", "shares", "ageing");
        string[] levels = Levels(entry.Require("levels", "[\"0-14\", \"15+\"]"));
        return new(name, levels, entry.Place)
        {
            Compartments = entry["of"]?.Items.Select(item => CompartmentName(item, root)).ToArray(),
            AgesInYears = entry["ageing"] is { Value: true },
            Shares = entry["shares"] is { } shares ? Shares(shares, levels.Length) : null,
        };
    }

    private static string[] Levels(Entry list)
    {
        string[] levels = [.. list.List.Select(level => level.Word.Trim())];
        if (levels.Length is 0 or > Strata.MostLevels)
            throw list.Error($"there are {Count(levels.Length, "level")}. Give from 1 to {Exact(Strata.MostLevels)}.");

        HashSet<string> seen = new(StringComparer.OrdinalIgnoreCase) { "", Strata.AllLevels };
        if (Array.Find(levels, level => !seen.Add(level) || level.AsSpan().ContainsAny("[],=|")) is { } bad)
        {
            throw list.Error(
                $"{Quote(bad)} cannot be a level. Give each a name of its own, other than all and without [ ] , = or |."
            );
        }
        return levels;
    }

    private static string CompartmentName(Entry item, Entry root)
    {
        string[] names = [.. root.Under("compartments").Select(each => each.Key)];
        return names.Contains(item.Text)
            ? item.Text
            : throw item.Error($"{Quote(item.Text)} is not a compartment. {Suggest(item.Text, names)}");
    }

    /// <summary>One formula stands for each level in turn.</summary>
    private static Formula[] Shares(Entry shares, int levels)
    {
        if (shares.Value is not List<Entry> list)
            return [.. Enumerable.Repeat(ProblemFile.Formula(shares), levels)];
        if (list.Count != levels)
            throw shares.Error(
                $"there are {Count(list.Count, "share")} and {Count(levels, "level")}. Give one for each."
            );
        return [.. list.Select(FlowEntries.Amount)];
    }

    private static Formula AgeingRate(Entry ageing, Stratification by, int level)
    {
        if (ageing.Value is not true)
            return FlowEntries.Amount(ageing);
        if (by.Bands is null)
        {
            throw ageing.Error(
                $"the levels of {by.Name} are not bands of whole years that follow one another, as 0-4, 5-14 and 15+ "
                    + "do. Correct them, or give ageing a rate in place of true."
            );
        }
        return new($"1 / {Exact(by.Bands[level + 1].Low - by.Bands[level].Low)}", ageing.Place);
    }
}
