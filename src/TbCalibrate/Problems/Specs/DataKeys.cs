namespace TbCalibrate.Problems;

/// <summary>
/// Gathers the keys of a data set from options, as if a problem file had stated them.
/// A value's place is the option that gave it. An option with no value adds no key.
/// </summary>
internal sealed class DataKeys
{
    public Entry Entry { get; } = Entry.NewTable("", Place.None);

    /// <summary>The keys that typed options stand for.</summary>
    public static Entry Of(OptionValues given)
    {
        var keys = new DataKeys();
        foreach (Option option in given.Given.Where(option => option.Scope == OptionScope.Data))
            keys.AddTyped(option, given);
        return keys.Entry;
    }

    /// <summary>Adds a number, a text or a flag.</summary>
    public void Add(Option option, object? value)
    {
        if (value is not null)
            Entry.Table[option.Key] = new(value, "", option);
    }

    public void AddList<T>(Option option, IEnumerable<T> items)
        where T : notnull
    {
        List<Entry> entries = [.. items.Select(item => new Entry(item, "", option))];
        if (entries.Count > 0)
            Add(option, entries);
    }

    public void AddPairs(Option option, IEnumerable<(string Name, string Value)> pairs)
    {
        OrderedDictionary<string, Entry> table = [];
        foreach (IGrouping<string, string> values in pairs.GroupBy(pair => pair.Name, pair => pair.Value))
        {
            List<Entry> entries = [.. values.Select(value => new Entry(value, "", option))];
            bool keepsAll = option.Form == OptionForm.Choices && entries.Count > 1;
            table[values.Key] = keepsAll ? new(entries, "", option) : entries[^1];
        }
        if (table.Count > 0)
            Add(option, table);
    }

    private void AddTyped(Option option, OptionValues given)
    {
        switch (option.Form)
        {
            case OptionForm.Switch:
                Add(option, true);
                break;
            case OptionForm.Word:
                Add(option, given.Text(option));
                break;
            case OptionForm.Number:
                Add(option, OptionValues.NumberOrText(given.Text(option)!));
                break;
            case OptionForm.Span:
                (double first, double last) = given.Span(option)!.Value;
                AddList(option, [first, last]);
                break;
            case OptionForm.List:
                AddList(option, given.Texts(option));
                break;
            case OptionForm.CommaList:
                AddList(option, given.Texts(option).Select(OptionValues.NumberOrText));
                break;
            default:
                AddPairs(option, given.Pairs(option));
                break;
        }
    }
}
