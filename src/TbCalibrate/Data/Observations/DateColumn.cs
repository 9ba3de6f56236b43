using System.Globalization;

namespace TbCalibrate.Data;

/// <summary>Dates, or labels of months, quarters or weeks, as days from an origin.</summary>
internal sealed class DateColumn : TimeColumn
{
    private readonly Selection selection;
    private readonly bool dayFirst;

    /// <summary>Unless an origin is given, it is the first date of the chosen rows.</summary>
    public DateColumn(Selection selection, Field dates, DateOnly? origin)
        : base(dates)
    {
        this.selection = selection;
        dayFirst = selection.Options.DayFirst ?? IsDayFirst();
        Origin = origin ?? AllDates().DefaultIfEmpty().Min();
    }

    /// <summary>The date of time 0.</summary>
    public DateOnly Origin { get; }

    public override string Axis => $"days from {Write(Origin)}";

    public override string Unit => "day";

    public static string Write(DateOnly date) => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary>Whether the header says that each date closes its row's stretch, as "week ending" does.</summary>
    public bool HoldsEnds => Headers.Key(Field.Name).Contains("ending", StringComparison.Ordinal);

    /// <summary>
    /// Whether a column holds dates, as its first value shows. Numbers such as 20150131 and 201501 are dates too,
    /// if every one in the column is.
    /// </summary>
    public static bool Holds(Selection selection, Field field)
    {
        bool IsDate(int row) => (Parse(field, row, dayFirst: true) ?? Parse(field, row, dayFirst: false)) is not null;

        int[] first = [.. RowsWithTime(selection, field).Take(1)];
        if (first.Length == 0 || !IsDate(first[0]))
            return false;
        return !field.Text(first[0]).All(char.IsAsciiDigit) || RowsWithTime(selection, field).All(IsDate);
    }

    /// <summary>The dates of the chosen rows that have one.</summary>
    public IEnumerable<DateOnly> AllDates() =>
        selection.Rows.Select(row => Parse(Field, row, dayFirst)).OfType<DateOnly>();

    public override double? Time(int row)
    {
        if (Field.IsMissing(row))
            return null;

        DateOnly date = Parse(Field, row, dayFirst) ?? throw NotADate(row);
        return date.DayNumber - Origin.DayNumber;
    }

    public override double YearOf(double time) => Origin.AddDays((int)time).Year;

    public override string Label(double time) => Write(Origin.AddDays((int)time));

    private static DateOnly? Parse(Field field, int row, bool dayFirst)
    {
        string text = field.Text(row);
        if (Dates.Parse(text, dayFirst) is { } day)
            return DateOnly.FromDayNumber(day);

        bool isWeek = field.Name.Contains("week", StringComparison.OrdinalIgnoreCase);
        return PeriodLabels.FirstDay(PeriodLabels.Expand(text, isWeek));
    }

    /// <summary>
    /// A day above 12 anywhere settles the order. Failing that, so does a series that keeps to the first of the month
    /// over several years: nobody records only the first twelve days of each January.
    /// </summary>
    private bool IsDayFirst()
    {
        int? doubtfulRow = null;
        List<(DateOnly DayFirst, DateOnly MonthFirst)> readings = [];
        foreach (int row in selection.Table.Rows.DistinctBy(Field.Text))
        {
            DateOnly? withDayFirst = Parse(Field, row, dayFirst: true);
            DateOnly? withMonthFirst = Parse(Field, row, dayFirst: false);
            if (withDayFirst.HasValue != withMonthFirst.HasValue)
                return withDayFirst.HasValue;
            if (withDayFirst != withMonthFirst)
                doubtfulRow ??= row;
            if (withDayFirst.HasValue && withMonthFirst.HasValue)
                readings.Add((withDayFirst.Value, withMonthFirst.Value));
        }
        if (doubtfulRow is null)
            return true;

        bool spansYears = readings.DistinctBy(reading => reading.DayFirst.Year).Count() > 1;
        if (spansYears && readings.TrueForAll(reading => reading.DayFirst.Day == 1))
            return true;
        if (spansYears && readings.TrueForAll(reading => reading.MonthFirst.Day == 1))
            return false;
        throw OrderInDoubt(doubtfulRow.Value);
    }

    private InputException NotADate(int row) =>
        Field.Error(
            row,
            $"is not a date, as the others are. Write it like 2024-03-31 or 2024-03, or check {Option.Dates}."
        );

    private InputException OrderInDoubt(int row) =>
        Field.ColumnError(
            row,
            $"could have the day or the month first, and no other date settles it. Give "
                + $"{Option.Dates.With("dmy")} or {Option.Dates.With("mdy")}."
        );
}
