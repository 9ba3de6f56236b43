using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// A value in a TOML or JSON document, with the file and the place that it came from.
/// It holds a number, a string, a bool, a list of entries or a table of them.
/// </summary>
internal sealed record Entry(object Value, string File, Place Place)
{
    /// <summary>Whether it is a table written in braces, and not by dotted keys or under a heading.</summary>
    public bool IsInline { get; init; }

    public bool IsTable => Value is OrderedDictionary<string, Entry>;

    public OrderedDictionary<string, Entry> Table =>
        Value as OrderedDictionary<string, Entry> ?? throw Wrong("a table", "{ name = value }");

    public List<Entry> List =>
        Value as List<Entry> ?? throw Wrong("a list", "[1, 2], or a heading in double brackets such as [[data]]");

    public string Text => Value as string ?? throw Wrong("text", "\"text\", in quotes");

    public double Number =>
        Value is double number && double.IsFinite(number)
            ? number
            : throw Wrong("a finite number", "0.5, without quotes");

    /// <summary>A number that may be infinite.</summary>
    public double Limit => Value is double number && !double.IsNaN(number) ? number : Number;

    /// <summary>Text, or a number as text.</summary>
    public string Word =>
        Value switch
        {
            double number => Exact(number),
            bool flag => flag ? "true" : "false",
            _ => Text,
        };

    /// <summary>The items of a list, or a lone value as a list of one.</summary>
    public List<Entry> Items => Value as List<Entry> ?? [this];

    public (double Low, double High) Pair
    {
        get
        {
            if (Value is not List<Entry> { Count: 2 } ends)
                throw Wrong("two numbers", "[first, last]");
            double low = ends[0].Number;
            double high = ends[1].Number;
            if (low > high)
                throw Error($"{Exact(low)} is above {Exact(high)}. Put the lower first.");
            return (low, high);
        }
    }

    public Entry? this[string key] => Table.GetValueOrDefault(key);

    public static Entry NewTable(string file, Place place) => new(new OrderedDictionary<string, Entry>(), file, place);

    public Entry Require(string key, string example) =>
        this[key] ?? throw Error($"the key {Quote(key)} is missing. Add a line such as {key} = {example}.");

    /// <summary>The entries of the table under a key, or none.</summary>
    public IEnumerable<KeyValuePair<string, Entry>> Under(string key) => this[key]?.Table ?? [];

    public Entry Only(params string[] keys)
    {
        string? unknown = Table.Keys.FirstOrDefault(key => !keys.Contains(key));
        if (unknown is not null)
            throw Table[unknown].Error($"{Quote(unknown)} is not a known key here. {Suggest(unknown, keys)}");
        return this;
    }

    public string OneOf(params string[] words) =>
        words.Contains(Text) ? Text : throw Error($"{Quote(Text)} is not a choice. {Suggest(Text, words)}");

    /// <summary>This table with another laid over it. Tables under headings are merged; all else is replaced.</summary>
    public Entry Merge(Entry over)
    {
        var merged = new OrderedDictionary<string, Entry>(Table);
        foreach ((string key, Entry entry) in over.Table)
        {
            Entry? under = this[key];
            bool merges = entry.IsTable && under is { IsTable: true, IsInline: false };
            merged[key] = merges ? under!.Merge(entry) : entry;
        }
        return this with { Value = merged };
    }

    public Entry Without(params string[] keys) =>
        this with
        {
            Value = new OrderedDictionary<string, Entry>(Table.Where(each => !keys.Contains(each.Key))),
        };

    public InputException Error(Message problem) => new(Place, problem);

    private InputException Wrong(string wanted, string example) =>
        Error($"{Describe()} stands where {wanted} belongs. Write it like {example}.");

    private string Describe() =>
        Value switch
        {
            string text => Quote(text),
            double.NaN => "a missing value",
            double or bool => Word,
            List<Entry> => "a list",
            _ => "a table",
        };
}
