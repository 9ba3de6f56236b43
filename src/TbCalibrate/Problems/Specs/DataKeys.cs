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

    /// <summary>
    /// The sign of a comparison goes with its value, as in a problem file: age&lt;=40 is age = "&lt;=40".
    /// </summary>
    private static (string Column, string Value) Condition(string text)
    {
        int equals = text.IndexOf('=');
        bool isCompared = equals > 0 && text[equals - 1] is '<' or '>' or '!';
        int sign = equals < 0 ? text.AsSpan().IndexOfAny("<>≤≥") : equals - (isCompared ? 1 : 0);
        if (sign <= 0)
            throw Option.Where.Error(
                $"{Wording.Quote(text)} lacks a name or an equals sign. Write it as COLUMN=VALUE, or like age<=40."
            );
        return (text[..sign].Trim(), text[(sign == equals ? sign + 1 : sign)..].Trim());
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
            case OptionForm.Choices when option == Option.Where:
                AddPairs(option, given.Texts(option).Select(Condition));
                break;
            default:
                AddPairs(option, given.Pairs(option));
                break;
        }
    }
}
