using TbCalibrate.Formulas;

namespace TbCalibrate.Problems;

/// <summary>Reads what typed options change in a problem.</summary>
internal static class TypedOverrides
{
    public static Overrides Of(OptionValues given) =>
        new()
        {
            Groups = Groups(given),
            Fix = LastOfEach(given.Pairs(Option.Fix), text => OptionValues.Number(Option.Fix, text)),
            Free = given.Texts(Option.Free),
            Settings = LastOfEach(given.Pairs(Option.Set), Setting),
            Ranges = LastOfEach(given.Pairs(Option.Range), Range),
            Knowledge = [.. given.Pairs(Option.Known).Select(pair => Knowledge(pair.Name, pair.Value))],
            Data = DataKeys.Of(given),
        };

    public static (double Low, double High) Range(double low, double high)
    {
        List<Entry> ends = [new(low, "", Option.Range), new(high, "", Option.Range)];
        return new Entry(ends, "", Option.Range).Pair;
    }

    public static KnowledgeSpec Knowledge(string quantity, double estimate, double lower, double upper)
    {
        var knowledge = new KnowledgeSpec(new Formula(quantity, Option.Known), estimate, lower, upper);
        knowledge.Check(Option.Known);
        return knowledge;
    }

    private static OrderedDictionary<string, T> LastOfEach<T>(
        IEnumerable<(string Name, string Value)> pairs,
        Func<string, T> convert
    )
    {
        OrderedDictionary<string, T> values = [];
        foreach (IGrouping<string, string> texts in pairs.GroupBy(pair => pair.Name, pair => pair.Value))
            values[texts.Key] = convert(texts.Last());
        return values;
    }

    private static Entry Setting(string text) => new(OptionValues.NumberOrText(text), "", Option.Set);

    private static (double Low, double High) Range(string text)
    {
        double[] ends = OptionValues.Numbers(Option.Range, text, 2);
        return Range(ends[0], ends[1]);
    }

    private static KnowledgeSpec Knowledge(string quantity, string text)
    {
        double[] numbers = OptionValues.Numbers(Option.Known, text, 3);
        return Knowledge(quantity, numbers[0], numbers[1], numbers[2]);
    }

    private static GroupsSpec? Groups(OptionValues given)
    {
        string[] differing = [.. given.Texts(Option.Differ)];
        if (given.Text(Option.Group) is { } column)
            return new(column, Option.Group, differing, []) { Pool = given.Has(Option.Pool) };

        Remedy byColumn = Option.Group.Like("COLUMN");
        if (differing.Length > 0)
            throw new InputException(Option.Differ, $"it needs the column to differ by. Add {byColumn}.");
        if (given.Has(Option.Pool))
        {
            Remedy both = byColumn.And(Option.Differ.Like("NAME"));
            throw new InputException(Option.Pool, $"it needs the groups to pool. Add {both}.");
        }
        return null;
    }
}
