namespace TbCalibrate.Problems;

/// <summary>Copies of a table with more in it, for writing out shorthand.</summary>
internal static class EntryEdits
{
    public static Entry With(this Entry table, string key, Entry value) =>
        table with
        {
            Value = new OrderedDictionary<string, Entry>(table.Table) { [key] = value },
        };

    /// <summary>The table with each key of another, whole, in the place of its own.</summary>
    public static Entry WithAll(this Entry table, Entry over) =>
        over.Table.Aggregate(table, (all, each) => all.With(each.Key, each.Value));

    /// <summary>The table with more items in the list under a key.</summary>
    public static Entry WithItems(this Entry table, string key, List<Entry> more)
    {
        if (more.Count == 0)
            return table;

        List<Entry> items = [.. table[key]?.Items ?? [], .. more];
        return table.With(key, (table[key] ?? more[0]) with { Value = items });
    }

    /// <summary>The table with more keys in the table under a key. Those that it has already are kept.</summary>
    public static Entry WithKeys(this Entry table, string key, OrderedDictionary<string, Entry> more)
    {
        if (more.Count == 0)
            return table;

        OrderedDictionary<string, Entry> all = new(table.Under(key));
        foreach ((string name, Entry entry) in more)
            all.TryAdd(name, entry);
        return table.With(key, (table[key] ?? table) with { Value = all });
    }

    /// <summary>A value that stands at the same line.</summary>
    public static Entry Holding(this Entry place, object value) => new(value, place.File, place.Place);

    public static Entry HoldingList(this Entry place, IEnumerable<double> numbers) =>
        place.Holding(numbers.Select(number => place.Holding(number)).ToList());
}
