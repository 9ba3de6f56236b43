namespace TbCalibrate.Data;

/// <summary>A label's year, and its number among the parts of that year if it is one.</summary>
internal readonly record struct PlaceInTime(int Year, int? Part = null);

/// <summary>
/// Reads a column of years, fiscal years, periods or dates. One label can be read in several ways (2010-11 is a month
/// or a fiscal year, and a date may stand for its week, month or year), so the column is judged as a whole.
/// </summary>
internal sealed class TimeLabels
{
    /// <summary>Dates are a series of weeks or months when this share of the steps between them are such.</summary>
    private const double RegularShare = 2.0 / 3;

    /// <summary>The days from one date to the next in each kind of series.</summary>
    private static readonly (YearParts Parts, int Shortest, int Longest)[] Steps =
    [
        (YearParts.Quarters, 85, 95),
        (YearParts.Months, 27, 32),
        (YearParts.Weeks, 6, 8),
        (YearParts.Days, 1, 1),
    ];

    private readonly Dictionary<string, PlaceInTime?> places = [];
    private readonly bool dayFirst;
    private readonly DateOnly serialDayZero;

    /// <summary>Whether all labels are a spreadsheet's dates that have lost their format.</summary>
    private readonly bool areSerials;

    public TimeLabels(Selection selection, Column column)
    {
        serialDayZero = selection.Table.Grid.SerialDayZero;
        string[] all = [.. selection.Table.Index(column).Keys.Where(IsLabel).Select(YearRemark.Bare)];
        string[] unplain = Array.FindAll(all, label => Periods.Year(label) is null);

        // Spans that follow on are fiscal years. 2010-2011 and then 2012-2013 would be two years each.
        HashSet<int> fiscalStarts = [.. unplain.Select(Periods.FiscalStart).OfType<int>()];
        Period[] periods = [.. unplain.Where(IsNoFiscalYear).Select(Periods.Part).OfType<Period>()];
        AreFiscalYears = periods.Length == 0 && fiscalStarts.Any(start => fiscalStarts.Contains(start + 1));

        areSerials = all.All(label => Dates.FromSerial(label, serialDayZero) is not null);
        dayFirst = selection.Options.DayFirst ?? IsDayFirst(all);
        DottedParts = DottedPeriods.PartsOf(all);
        Parts = DottedParts ?? (periods.Length > 0 ? periods[0].Parts : Cadence(Days(all, dayFirst)));
    }

    public bool AreFiscalYears { get; }

    /// <summary>The parts of a year that follow a point in the labels, as in 2012.3, if they do.</summary>
    public YearParts? DottedParts { get; }

    /// <summary>The parts of a year that the labels stand for, if any.</summary>
    public YearParts? Parts { get; }

    /// <summary>Null if the label cannot be placed.</summary>
    public PlaceInTime? Place(string label)
    {
        if (!places.TryGetValue(label, out PlaceInTime? place))
        {
            place = Read(YearRemark.Bare(label));
            places[label] = place;
        }
        return place;
    }

    private static bool IsLabel(string text) => !Numbers.IsMissing(text) && !Headers.IsTotal(text);

    private static bool IsNoFiscalYear(string label) => Periods.FiscalStart(label) is null;

    private int? Day(string label, bool isDayFirst) =>
        areSerials ? Dates.FromSerial(label, serialDayZero) : Dates.Parse(label, isDayFirst);

    private int[] Days(string[] labels, bool isDayFirst) =>
        [.. labels.Select(label => Day(label, isDayFirst)).OfType<int>().Distinct().Order()];

    /// <summary>The order that reads more dates; or else that by which 01/02 and 01/03 are months apart.</summary>
    private bool IsDayFirst(string[] labels)
    {
        int[] withDayFirst = Days(labels, isDayFirst: true);
        int[] withMonthFirst = Days(labels, isDayFirst: false);
        if (withDayFirst.Length != withMonthFirst.Length)
            return withDayFirst.Length > withMonthFirst.Length;

        YearParts? cadence = Cadence(withDayFirst);
        if (cadence is null || cadence == YearParts.Days)
            return Cadence(withMonthFirst) is null;
        return true;
    }

    private static YearParts? Cadence(int[] days)
    {
        int[] gaps = [.. days.Zip(days.Skip(1), (earlier, later) => later - earlier)];
        foreach ((YearParts parts, int shortest, int longest) in Steps)
        {
            int regular = gaps.Count(gap => gap >= shortest && gap <= longest);
            if (regular > 0 && regular >= RegularShare * gaps.Length)
                return parts;
        }
        return null;
    }

    private PlaceInTime? Read(string label)
    {
        if (DottedParts is not null && DottedPeriods.Read(label, DottedParts) is { } dotted)
            return new(dotted.Year, dotted.Number);
        if (AreFiscalYears && Periods.FiscalStart(label) is { } start)
            return new(start);
        if (Periods.Part(label) is { } period && period.Parts == Parts)
            return new(period.Year, period.Number);
        if (Day(label, dayFirst) is { } day)
            return PlaceOf(DateOnly.FromDayNumber(day));
        return Periods.Year(label) is { } year ? new(year) : null;
    }

    private PlaceInTime PlaceOf(DateOnly date)
    {
        if (Parts is null)
            return new(date.Year);
        if (Parts == YearParts.Quarters)
            return new(date.Year, 1 + (date.Month - 1) / Periods.MonthsInQuarter);
        return new(date.Year, Parts == YearParts.Months ? date.Month : date.DayOfYear);
    }
}
