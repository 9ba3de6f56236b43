using System.Globalization;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>How a table for a formula gives the time of each row.</summary>
internal abstract class TimeColumn(Field source)
{
    private const string WeeksNeedDates =
        "Add a column \"date\" with the first day of each week, or with labels such as 2019-W07.";

    public static readonly Role Role = new("time", "time t year week day month quarter")
    {
        Aliases = ["year"],
        Holds = Content.Times,
    };

    private static readonly Role Date = new("date", "date dates period yearmonth weekstart weekending reportdate");
    private static readonly Role Month = new("month", "month");
    private static readonly Role Quarter = new("quarter", "quarter qtr");
    private static readonly Role Week = new("week", "week epiweek");

    public Field Field => source;

    /// <summary>What the time is called on an axis.</summary>
    public virtual string Axis => source.Name;

    /// <summary>What one unit of the time is called.</summary>
    public virtual string Unit => source.Name;

    /// <summary>Whether the times are calendar years, perhaps with fractions.</summary>
    public bool IsInYears(double earliest) => Role.Year.Rank(Unit) is not null && earliest >= Limits.FirstYear;

    /// <summary>The table's time, or null if it has none and none is needed.</summary>
    /// <param name="selection">The table, whose other roles have been taken.</param>
    /// <param name="isNeeded">Whether the formula or the likelihood depends on the time.</param>
    /// <param name="origin">The date of time 0, if the problem has one.</param>
    public static TimeColumn? Find(Selection selection, bool isNeeded, DateOnly? origin)
    {
        Field? field = selection.Find(Role);
        if (isNeeded && field is null)
            field = selection.Suits(Date) is { } dates ? selection.Take(Role.Name, dates) : throw NoTime(selection);
        if (field is null)
            return null;
        if (RowsWithTime(selection, field).All(row => PeriodLabels.FiscalYear(field.Text(row)) is not null))
            return new FiscalYearColumn(field);
        if (DottedPeriods.PartsOf(RowsWithTime(selection, field).Select(field.Text)) is { } parts)
        {
            selection.Reading.Note(
                $"The digits after the point in {Quote(field.Name)} were taken to number {parts.Name}."
            );
            return new DottedColumn(field, parts);
        }
        if (DateColumn.Holds(selection, field))
            return new DateColumn(selection, field, origin);

        TimeColumn? withinYears = isNeeded ? FindWithinYears(selection, field, origin) : null;
        return withinYears ?? new NumberColumn(field);
    }

    /// <summary>Null where the cell is missing.</summary>
    public abstract double? Time(int row);

    /// <summary>The number that a choice of years applies to.</summary>
    public virtual double YearOf(double time) => time;

    public virtual string Label(double time) => Exact(time);

    protected static IEnumerable<int> RowsWithTime(Selection selection, Field time) =>
        selection.Rows.Where(row => !time.IsMissing(row) && !Headers.IsTotal(time.Text(row)));

    /// <summary>Where a year has several rows, a column that nothing else reads may place them within it.</summary>
    private static TimeColumn? FindWithinYears(Selection selection, Field year, DateOnly? origin)
    {
        bool yearsRepeat = selection.Rows.DistinctBy(year.Text).Count() < selection.Rows.Length;
        if (Role.Year.Rank(year.Name) is null || !yearsRepeat)
            return null;

        Column? Finer(Role role) =>
            selection.Suits(role, column => selection.Unexplained.Contains(column) && Varies(selection, column));

        if (Finer(Date) is { } dates)
            return new DateColumn(selection, selection.Take(Role.Name, dates), origin);
        if (Finer(Month) is { } months)
            return YearAndPart(selection, year, Month, months, PeriodLabels.MonthsInYear, PeriodLabels.Month);
        if (Finer(Quarter) is { } quarters)
            return YearAndPart(selection, year, Quarter, quarters, PeriodLabels.QuartersInYear, PeriodLabels.Quarter);
        if (Finer(Week) is { } weeks)
            selection.Doubt(weeks, "so each week's row stands for its whole year", WeeksNeedDates);
        return null;
    }

    private static bool Varies(Selection selection, Column column) =>
        selection.Rows.DistinctBy(row => selection.Text(row, column)).Skip(1).Any();

    private static YearAndPartColumns YearAndPart(
        Selection selection,
        Field year,
        Role role,
        Column column,
        int parts,
        Func<string, int?> parse
    )
    {
        selection.Reading.Note($"The time is in years, and each {role.Name} is 1/{Exact(parts)} of one.");
        return new(year, selection.Take(role.Name, column), parts, parse);
    }

    private static InputException NoTime(Selection selection) => selection.Missing(Role.Name, "the time");

    private sealed class NumberColumn(Field numbers) : TimeColumn(numbers)
    {
        public override double? Time(int row) => Field.Number(row);
    }

    /// <summary>A year such as 2009/10 is the calendar year in which it begins.</summary>
    private sealed class FiscalYearColumn(Field years) : TimeColumn(years)
    {
        public override double? Time(int row) => PeriodLabels.FiscalYear(Field.Text(row));
    }

    /// <summary>A month or a quarter, as the moment in years at which it begins.</summary>
    private abstract class PartOfYearColumn(Field year, int parts) : TimeColumn(year)
    {
        protected int Parts => parts;

        public override double YearOf(double time) => Math.Floor(time);

        public override string Label(double time)
        {
            double number = 1 + Math.Round((time - YearOf(time)) * parts);
            string format = parts == PeriodLabels.MonthsInYear ? "'-'00" : "'Q'0";
            return Exact(YearOf(time)) + number.ToString(format, CultureInfo.InvariantCulture);
        }
    }

    /// <summary>Labels such as 2012.3 for the third quarter.</summary>
    private sealed class DottedColumn(Field labels, YearParts kind) : PartOfYearColumn(labels, kind.Most)
    {
        public override string Unit => Role.Year.Name;

        public override double? Time(int row) =>
            DottedPeriods.Read(Field.Text(row), kind) is { } period
                ? period.Year + (period.Number - 1.0) / Parts
                : null;
    }

    /// <summary>A column of years, and one of months or quarters.</summary>
    private sealed class YearAndPartColumns(Field year, Field part, int parts, Func<string, int?> parse)
        : PartOfYearColumn(year, parts)
    {
        public override double? Time(int row)
        {
            if (part.IsMissing(row) || Headers.IsTotal(part.Text(row)))
                return null;

            int number = parse(part.Text(row)) ?? throw NotAPart(row);
            return Field.Number(row) + (number - 1.0) / Parts;
        }

        private InputException NotAPart(int row) =>
            part.Error(row, $"is not one of the {Exact(Parts)} parts of a year. Give its number.");
    }
}
