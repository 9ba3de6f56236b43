using TbCalibrate.Data;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Reads those keys of a data set that say how to read its table.</summary>
internal static class ReadOptionEntries
{
    /// <summary>The options with the keys of an entry laid over them.</summary>
    public static ReadOptions Apply(ReadOptions old, Entry entry) =>
        new()
        {
            Sheet = entry[Option.Sheet.Key]?.Word ?? old.Sheet,
            Encoding = entry[Option.Encoding.Key]?.Word ?? old.Encoding,
            DecimalMark = DecimalMark(entry[Option.Decimal.Key]) ?? old.DecimalMark,
            DayFirst = DayFirst(entry[Option.Dates.Key]) ?? old.DayFirst,
            Sum = Sum(entry[Option.Sum.Key]) ?? old.Sum,
            Years = entry[Option.Years.Key]?.Pair ?? old.Years,
            SkipYears = entry[Option.SkipYears.Key]?.Items.ConvertAll(year => year.Number) ?? old.SkipYears,
            Ages = entry[Option.Ages.Key]?.Items.ConvertAll(AgeBand) ?? old.Ages,
            Where = Filters(old.Where, entry),
            Recode = Rules(old.Recode, entry, Option.Recode),
            Cut = Rules(old.Cut, entry, Option.Cut),
            Columns = Merge(old.Columns, entry, Option.Column.Key),
            Units = Merge(old.Units, entry, Option.Unit.Key),
            Missing = [.. old.Missing.Union(MissingCodes(entry))],
            Zero = [.. old.Zero.Union(Words(entry[Option.Zero.Key]) ?? [])],
            SkipBadRows = Flag(entry[Option.SkipBadRows.Key]) ?? old.SkipBadRows,
            StudyEnd = Date(entry[Option.StudyEnd.Key]) ?? old.StudyEnd,
            Covariates = Words(entry[Option.Covariate.Key]) ?? old.Covariates,
            Visits = Words(entry[Option.Visits.Key]) is { } visits ? string.Join(',', visits) : old.Visits,
            Reference = Merge(old.Reference, entry, Option.Reference.Key),
            Cluster = entry[Option.Cluster.Key]?.Word ?? old.Cluster,
            LongDelay = Days(entry[Option.LongDelay.Key]) ?? old.LongDelay,
            IgnoresHeaping = IsNone(entry[Option.Heaping.Key]) ?? old.IgnoresHeaping,
        };

    private static List<string>? Words(Entry? list) => list?.Items.ConvertAll(item => item.Word);

    private static char? DecimalMark(Entry? mark) =>
        mark?.OneOf("point", "comma", ".", ",") switch
        {
            null => null,
            "point" or "." => '.',
            _ => ',',
        };

    private static bool? DayFirst(Entry? order) => order is null ? null : order.OneOf("dmy", "mdy") == "dmy";

    private static Summing? Sum(Entry? sum) =>
        sum?.OneOf("all", "counts") switch
        {
            null => null,
            "all" => Summing.All,
            _ => Summing.Counts,
        };

    private static bool? Flag(Entry? flag) =>
        flag?.Value switch
        {
            null => null,
            bool value => value,
            _ => throw flag.Error("this is neither true nor false. Write one of them, without quotes."),
        };

    private static double? Days(Entry? days) =>
        days is null || days.Number >= 0 ? days?.Number : throw days.Error("this is negative. Give a number of days.");

    private static bool? IsNone(Entry? choice) => choice is null ? null : choice.OneOf("auto", "none") == "none";

    private static DateOnly? Date(Entry? date)
    {
        if (date is null)
            return null;

        int? dayFirst = Dates.Parse(date.Word, dayFirst: true);
        int? monthFirst = Dates.Parse(date.Word, dayFirst: false);
        bool isAmbiguous = dayFirst is not null && monthFirst is not null && dayFirst != monthFirst;
        if (isAmbiguous || (dayFirst ?? monthFirst) is not { } day)
            throw date.Error($"{Quote(date.Word)} is not a date, or could be two. Write it like 2024-06-28.");
        return DateOnly.FromDayNumber(day);
    }

    private static Interval AgeBand(Entry band)
    {
        if (band.Word == "all")
            return new(0, double.PositiveInfinity);
        return Interval.ParseAges(band.Word)
            ?? throw band.Error($"{Quote(band.Word)} is not an age band. Write it like 15-24 or 65+, or give all.");
    }

    /// <summary>A new condition on a column replaces the old one.</summary>
    private static List<Filter> Filters(IReadOnlyList<Filter> old, Entry entry)
    {
        List<Filter> added =
        [
            .. entry.Under(Option.Where.Key).Select(each => new Filter(each.Key, Words(each.Value)!)),
        ];
        HashSet<string> replaced = [.. added.Select(filter => Headers.Key(filter.Column))];
        return [.. old.Where(filter => !replaced.Contains(Headers.Key(filter.Column))), .. added];
    }

    /// <summary>New rules for a column replace its old ones.</summary>
    private static List<ColumnRules> Rules(IReadOnlyList<ColumnRules> old, Entry entry, Option option)
    {
        List<ColumnRules> added =
        [
            .. entry.Under(option.Key).Select(each => new ColumnRules(each.Key, Words(each.Value)!)),
        ];
        HashSet<string> replaced = [.. added.Select(rules => Headers.Key(rules.Column))];
        return [.. old.Where(rules => !replaced.Contains(Headers.Key(rules.Column))), .. added];
    }

    /// <summary>A list of codes, or a table of them by column.</summary>
    private static IEnumerable<string> MissingCodes(Entry entry)
    {
        if (entry[Option.Missing.Key]?.Value is not OrderedDictionary<string, Entry> byColumn)
            return Words(entry[Option.Missing.Key]) ?? [];
        return byColumn.SelectMany(column => Words(column.Value)!.Select(code => $"{column.Key}={code}"));
    }

    private static Dictionary<string, string> Merge(IReadOnlyDictionary<string, string> old, Entry entry, string key)
    {
        Dictionary<string, string> merged = new(old);
        foreach ((string name, Entry value) in entry.Under(key))
            merged[name] = value.Word;
        return merged;
    }
}
