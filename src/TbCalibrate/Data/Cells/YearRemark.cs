using System.Globalization;
using System.Text.RegularExpressions;

namespace TbCalibrate.Data;

/// <summary>What the words beside a year say of its figure.</summary>
internal enum YearMeaning
{
    /// <summary>It is of a whole year, though perhaps provisional.</summary>
    Whole,
    Part,

    /// <summary>It is a target or a forecast.</summary>
    NotObserved,
    Unknown,
}

/// <summary>The words beside a year, as in "2023 (January to June)" or "2025 target".</summary>
/// <param name="Meaning">What they say.</param>
/// <param name="Months">The months that they cover, where they tell.</param>
internal sealed partial record YearRemark(YearMeaning Meaning, double? Months = null)
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private const string YearOrSpan =
        $"(?<year>(?:FY ?|X|YR?|year[ _]?)?[12][0-9]{{3}}(?: ?[-/] ?(?:[0-9]{{4}}|[0-9]{{2}}))?)";

    private static readonly HashSet<string> Harmless = Headers.WordSet(
        "provisional prov preliminary prelim revised final actual actuals reported observed baseline estimate "
            + "estimated est p r e yr year full whole calendar annual complete data figures"
    );

    private static readonly HashSet<string> Unobserved = Headers.WordSet(
        "target targets projected projection projections proj forecast planned goal"
    );

    private static readonly HashSet<string> Partial = Headers.WordSet("ytd partial part incomplete");
    private static readonly HashSet<string> Halves = Headers.WordSet("half semester semestre");
    private static readonly HashSet<string> Until = Headers.WordSet("to upto until till through thru as by");

    /// <summary>
    /// A label's year or fiscal year, and the words or the footnote's sign beside it; null if it has none.
    /// </summary>
    public static (string Year, string Words)? Split(string label)
    {
        label = Numbers.Tidy(label);
        Match match = Labelled().Match(label);
        bool isPeriod = Periods.Part(label) is not null || Dates.Parse(label, dayFirst: true) is not null;
        return match.Success && !isPeriod ? (match.Groups["year"].Value, match.Groups["words"].Value) : null;
    }

    /// <summary>The label without its words. Words that are not understood must be set apart by brackets.</summary>
    public static string Bare(string label)
    {
        if (Split(label) is not var (year, words))
            return label;

        bool isSetApart = words[0] is '(' or '[' || IsSign(words);
        return isSetApart || Of(words, year).Meaning != YearMeaning.Unknown ? year : label;
    }

    /// <summary>Whether what stands beside a year is only the sign of a footnote.</summary>
    public static bool IsSign(string words) => words.All(character => "*†‡¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉ".Contains(character));

    /// <summary>Reads the words that stand beside a year, or beside a fiscal year such as 2022/23.</summary>
    public static YearRemark Of(string text, string year)
    {
        string[] words = [.. Headers.WordsOf(text)];
        if (words.Any(Unobserved.Contains))
            return new(YearMeaning.NotObserved);
        if (MonthsIn(text, words, year) is { } months)
            return new(months < Dates.MonthsInYear ? YearMeaning.Part : YearMeaning.Whole, months);
        if (words.Any(Partial.Contains) || ToDate().IsMatch(text) || StopsInFiscalYear(words, year))
            return new(YearMeaning.Part);

        bool areHarmless = words.All(word => Harmless.Contains(word) || word == year);
        return new(areHarmless ? YearMeaning.Whole : YearMeaning.Unknown);
    }

    private static bool StopsInFiscalYear(string[] words, string year) =>
        Periods.FiscalStart(year) is not null && words.Any(Until.Contains) && MonthsNamed(words).Length == 1;

    private static int[] MonthsNamed(string[] words) => [.. words.Select(Dates.MonthOf).OfType<int>()];

    private static double? MonthsIn(string text, string[] words, string year)
    {
        int[] months = MonthsNamed(words);
        if (months is [var first, var last])
            return 1 + (last - first + Dates.MonthsInYear) % Dates.MonthsInYear;
        if (months is [var only])
            return Periods.FiscalStart(year) is null ? MonthsBesideOne(only, words, year) : null;

        int[] quarters = [.. Quarter().Matches(text).Select(match => Whole(match.Groups["n"]))];
        if (quarters.Length > 0)
            return Periods.MonthsInQuarter * (1 + quarters.Max() - (words.Contains("up") ? 1 : quarters.Min()));
        if (words.Any(Halves.Contains) || Half().IsMatch(text))
            return Dates.MonthsInYear / 2;
        return Counted().Match(text) is { Success: true } counted ? MonthsOf(counted) : null;
    }

    private static double? MonthsBesideOne(int month, string[] words, string year)
    {
        // "As of March 2024" beside 2023 says when the figure was drawn, and "year ending June" when it closes.
        bool namesLaterYear = words.Any(word => Periods.Year(word) > Periods.Year(year));
        if (namesLaterYear || words.Contains("ending") || words.Contains("ended"))
            return Dates.MonthsInYear;
        if (words.Any(Until.Contains))
            return month;
        return words.Contains("from") || words.Contains("since") ? Dates.MonthsInYear + 1 - month : null;
    }

    private static double MonthsOf(Match counted)
    {
        int count = Whole(counted.Groups["n"]);
        return char.ToLowerInvariant(counted.Groups["unit"].Value[0]) switch
        {
            'w' => (double)count * Dates.MonthsInYear / YearParts.Weeks.Least,
            'q' => count * Periods.MonthsInQuarter,
            _ => count,
        };
    }

    private static int Whole(Group digits) => int.Parse(digits.Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(
        $@"^(?:{YearOrSpan}(?:[ ,:]*(?<words>[(\[*†‡¹²³⁴-⁹ᵃ-ᵉ].*)|[ ,:-]+(?<words>\p{{L}}.*))"
            + $@"|(?<words>\p{{L}}.*\p{{L}}),? {YearOrSpan})$",
        AnyCase
    )]
    private static partial Regex Labelled();

    [GeneratedRegex(
        @"\b(?:(?:Q|quarter )(?<n>[1-4])|(?<=Q[1-4] ?- ?)(?<n>[1-4])|(?<n>[1-4])(?:st|nd|rd|th) quarter)\b",
        AnyCase
    )]
    private static partial Regex Quarter();

    [GeneratedRegex(@"\b(?:H[12]|[12]H)\b", AnyCase)]
    private static partial Regex Half();

    [GeneratedRegex(
        @"\b(?:(?<n>[0-9]{1,2}) ?(?<unit>months?|weeks?|quarters?)"
            + @"|(?:to (?<unit>week) |(?<unit>weeks) 1 ?- ?)(?<n>[0-9]{1,2}))\b",
        AnyCase
    )]
    private static partial Regex Counted();

    [GeneratedRegex(@"\b(?:(?:to|till)[ -]date|so far)\b", AnyCase)]
    private static partial Regex ToDate();
}
