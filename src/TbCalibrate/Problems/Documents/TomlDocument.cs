using System.Text.RegularExpressions;
using TbCalibrate.Data;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Reads TOML through its syntax tree, which keeps the line of every value.</summary>
internal sealed partial class TomlDocument(string file)
{
    private const int DeepestKey = 30;
    private const string Remedy =
        "Correct the TOML: text needs straight quotes, decimals a point, paths forward slashes, "
        + "and brackets must pair.";

    private const string ForBackslash =
        "Between double quotes, a backslash changes the letter after it. Write a path with forward slashes, as in "
        + "\"C:/data/cases.csv\", or between single quotes, as in 'C:\\data\\cases.csv'.";

    public static Entry Read(InputFile file)
    {
        DocumentSyntax syntax = Parse(file);
        DiagnosticMessage? fault = syntax.Diagnostics.FirstOrDefault(each => each.Kind == DiagnosticMessageKind.Error);
        if (fault is not null)
            throw Invalid(file, fault);
        return new TomlDocument(file.Name).Convert(syntax);
    }

    private static DocumentSyntax Parse(InputFile file)
    {
        string text = TextOf(file);
        try
        {
            return SyntaxParser.Parse(text, file.Name);
        }
        catch (Exception error) when (IsParserFault(error))
        {
            string detail = error is TomlException ? $" ({error.Message})" : "";
            throw new InputException(file.Name, $"this is not valid TOML{detail}. {RemedyFor(text)}");
        }
    }

    /// <summary>Only the ends of lines of Windows and of old Macs change: U+2028 is plain text to TOML.</summary>
    private static string TextOf(InputFile file) =>
        TextDecoder.ToText(file).Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

    /// <summary>On Windows, the fault is most often a path that was pasted in.</summary>
    private static string RemedyFor(string text) => StrayBackslash().IsMatch(text) ? ForBackslash : Remedy;

    /// <summary>The parser reports most faults as diagnostics, but throws at a few.</summary>
    private static bool IsParserFault(Exception error) =>
        error
            is TomlException
                or ArgumentException
                or InvalidOperationException
                or OverflowException
                or FormatException
                or NullReferenceException
                or InvalidCastException;

    private static InputException Invalid(InputFile file, DiagnosticMessage fault)
    {
        TextPosition start = fault.Span.Start;
        string summary = fault.Message.Split('\n')[0].TrimEnd('.', ' ');
        string line = TextOf(file).Split('\n').ElementAtOrDefault(start.Line) ?? "";
        return new(
            Input.Place.In(file.Name).AtLine(start.Line + 1).Then($"column {Exact(start.Column + 1)}"),
            $"{summary}. {RemedyFor(line)}"
        );
    }

    private static string TextOf(BareKeyOrStringValueSyntax? part) =>
        part switch
        {
            StringValueSyntax quoted => quoted.Value ?? "",
            BareKeySyntax bare => bare.Key?.Text ?? "",
            _ => "",
        };

    private Entry Convert(DocumentSyntax syntax)
    {
        Entry root = Entry.NewTable(file, file);
        Fill(root, syntax.KeyValues);
        foreach (TableSyntaxBase heading in syntax.Tables)
            Fill(TableUnder(heading, root), heading.Items);
        return root;
    }

    /// <summary>The table that a heading opens. One in double brackets opens a new one at the end of a list.</summary>
    private Entry TableUnder(TableSyntaxBase heading, Entry root)
    {
        string[] path = PartsOf(heading.Name!);
        Place place = Place(heading, path[^1]);
        if (heading is not TableArraySyntax)
            return Descend(root, path, place);

        Entry parent = Descend(root, path[..^1], place);
        parent.Table.TryAdd(path[^1], new(new List<Entry>(), file, place));
        Entry table = Entry.NewTable(file, place);
        parent.Table[path[^1]].List.Add(table);
        return table;
    }

    private void Fill(Entry table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] path = PartsOf(pair.Key!);
            Place place = Place(pair, string.Join('.', path));
            Entry parent = Descend(table, path[..^1], place);
            if (!parent.Table.TryAdd(path[^1], Convert(pair.Value, place)))
                throw new InputException(place, "this key is given twice. Remove one.");
        }
    }

    private Entry Convert(ValueSyntax? syntax, Place place)
    {
        if (syntax is InlineTableSyntax inline)
        {
            Entry table = Entry.NewTable(file, place) with { IsInline = true };
            Fill(table, inline.Items.Select(item => item.KeyValue!));
            return table;
        }

        object value = syntax switch
        {
            IntegerValueSyntax whole => (double)whole.Value,
            FloatValueSyntax number => number.Value,
            StringValueSyntax text => text.Value ?? "",
            BooleanValueSyntax flag => flag.Value,
            ArraySyntax list => list.Items.Select(item => Convert(item.Value, place)).ToList(),
            DateTimeValueSyntax date => DateAsText(date, place),
            _ => throw new InputException(place, "this is not a value. Give a number, or text in quotes."),
        };
        return new(value, file, place);
    }

    /// <summary>A date is read as if it were in quotes.</summary>
    private static string DateAsText(DateTimeValueSyntax date, Place place) =>
        date.Kind == SyntaxKind.LocalDate
            ? date.Token!.Text!
            : throw new InputException(place, "times of day are not used here. Give a number, or text in quotes.");

    /// <summary>Follows keys, making the tables that are missing. A list stands for its last table.</summary>
    private Entry Descend(Entry table, string[] path, Place place)
    {
        foreach (string key in path)
        {
            table.Table.TryAdd(key, Entry.NewTable(file, place));
            List<Entry> items = table.Table[key].Items;
            if (items.Count == 0)
                throw new InputException(place, "an empty list cannot hold a table. Remove one of the two.");
            table = items[^1];
        }
        return table;
    }

    private string[] PartsOf(KeySyntax key)
    {
        string[] parts = [TextOf(key.Key), .. key.DotKeys.Select(part => TextOf(part.Key))];
        if (parts.Length > DeepestKey)
        {
            Place place = Place(key, parts[0]);
            throw new InputException(place, $"the key has more than {Exact(DeepestKey)} parts. Shorten it.");
        }
        return parts;
    }

    private Place Place(SyntaxNode node, string key) =>
        Input.Place.In(file).AtLine(node.Span.Start.Line + 1).Then(Quote(key));

    /// <summary>Text in double quotes with a backslash that is not doubled.</summary>
    [GeneratedRegex("""[=\[,]\s*"(?:[^"\\\n]|\\\\)*\\[^\\]""")]
    private static partial Regex StrayBackslash();
}
