using System.Globalization;
using System.Text.RegularExpressions;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>The columns of each visit, in a table with a row for each patient.</summary>
/// <param name="Providers">One for each visit, in order.</param>
/// <param name="Dates">The same for the dates; empty if there are none.</param>
/// <param name="Patterns">The value of <see cref="Option.Visits"/> that names them.</param>
internal sealed partial record VisitColumns(Column[] Providers, Column[] Dates, string Patterns)
{
    private const string Number = "{n}";

    private static readonly string[] Ordinals =
        "first second third fourth fifth sixth seventh eighth ninth tenth".Split(' ');

    private static readonly HashSet<string> ProviderWords = Headers.WordSet(
        "provider providers prov facility location place sector hcp"
    );

    private static readonly HashSet<string> VisitWords = Headers.WordSet("visit contact v consultation");

    /// <summary>A column with one of these words is about a provider, and does not say which type it was.</summary>
    private static readonly HashSet<string> OtherWords = Headers.WordSet(
        "date dt cost costs fee fees name other specify days distance time"
    );

    /// <summary>Whether the headers show numbered columns of providers.</summary>
    public static bool AreIn(Table table) => ProviderPatterns(table).Count > 0;

    /// <summary>Those that the user named: by patterns for the providers and the dates, or in a list.</summary>
    public static VisitColumns Given(Table table, string given)
    {
        string[] parts = given.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        int patterns = parts.Count(part => part.Contains(Number, StringComparison.Ordinal));
        if (patterns == 0 && parts.Length > 1)
            return new([.. parts.Select(header => table.Require(header, "for a visit's provider"))], [], given);
        if (patterns != parts.Length || patterns is 0 or > 2)
            throw NotPatterns(given);

        Column[] providers = Require(table, parts[0]);
        Column[] dates = patterns == 2 ? Require(table, parts[1]) : [];
        if (dates.Length > providers.Length)
            throw NoColumn(table, parts[0].Replace(Number, Exact(providers.Length + 1)));
        return new(providers, dates, given);
    }

    /// <summary>Those that the headers suggest, if any do.</summary>
    public static VisitColumns? Found(Table table)
    {
        List<string> providers = ProviderPatterns(table);
        if (providers.Count == 0)
            return null;

        static bool IsOfDates(string[] words) =>
            words.Any(word => word is "date" or "dt")
            && words.Any(word => VisitWords.Contains(word) || ProviderWords.Contains(word));

        List<string> dates = PatternsWith(table, IsOfDates);
        if (providers.Count > 1 || dates.Count > 1)
            throw Rivals(table, providers, dates);
        return Given(table, string.Join(',', providers.Concat(dates)));
    }

    private static List<string> ProviderPatterns(Table table) =>
        PatternsWith(table, words => words.Any(ProviderWords.Contains) && !words.Any(OtherWords.Contains));

    /// <summary>The patterns of a first visit's headers that a second visit's header follows too.</summary>
    private static List<string> PatternsWith(Table table, Func<string[], bool> hasWords)
    {
        IEnumerable<string> patterns =
            from column in table.Columns
            from name in column.Names
            where hasWords([.. Headers.WordsOf(name)])
            from first in First().Matches(name)
            select name[..first.Index] + Number + name[(first.Index + first.Length)..];
        return
        [
            .. patterns
                .Where(pattern => !pattern.Contains(',', StringComparison.Ordinal) && At(table, pattern, 2) is not null)
                .DistinctBy(pattern => At(table, pattern, 2)),
        ];
    }

    private static Column[] Require(Table table, string pattern)
    {
        List<Column> columns = [.. At(table, pattern, 0) is { } before ? [before] : Array.Empty<Column>()];
        int visit = 1;
        for (; At(table, pattern, visit) is { } column; visit++)
            columns.Add(column);

        // A column that is missing in the middle would cut every longer journey short.
        bool hasGap = At(table, pattern, visit + 1) is not null;
        return visit > 1 && !hasGap ? [.. columns] : throw NoColumn(table, pattern.Replace(Number, Exact(visit)));
    }

    /// <summary>A visit's number may be written 2, 02, 2nd or second.</summary>
    private static Column? At(Table table, string pattern, int visit)
    {
        string[] forms = [Exact(visit), visit.ToString("00", CultureInfo.InvariantCulture)];
        if (visit >= 1 && visit <= Ordinals.Length)
            forms = [.. forms, Ordinals[visit - 1], Exact(visit) + Ordinals[visit - 1][^2..]];
        return forms
            .Select(form => table.Named(pattern.Replace(Number, form)))
            .FirstOrDefault(column => column is not null);
    }

    private static InputException NotPatterns(string given) =>
        new(
            Option.Visits,
            $"{Quote(given)} does not name the columns of each visit. Give the providers' header and any dates', with "
                + $"{Number} for the visit's number, as in {Option.Visits.Like("visit_{n}_provider,visit_{n}_date")}; "
                + $"or list the providers' headers in order."
        );

    private static InputException NoColumn(Table table, string header) =>
        new(
            table.Grid.Name,
            $"there is no column {Quote(header)}, which {Option.Visits} calls for. "
                + $"{Suggest(header, table.Columns.Select(column => column.Name))}"
        );

    private static InputException Rivals(Table table, List<string> providers, List<string> dates) =>
        new(
            table.Grid.Name,
            $"the visits could be in the columns {List(providers.Concat(dates).Select(Quote), "or")}. Choose the "
                + $"providers and any dates, as in "
                + $"{Option.Visits.With(string.Join(',', dates.Take(1).Prepend(providers[0])))}."
        );

    [GeneratedRegex("first|(?<![0-9])(?:1st|0?1(?![0-9]))", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex First();
}
