using System.Globalization;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>How a package's numbers stand for dates or times, which are written as a text file has them.</summary>
/// <param name="Write">Gives a number's text.</param>
internal sealed record TimeCode(Func<double, string> Write)
{
    public const int MonthsInQuarter = 3;

    private const double SecondsInDay = 86_400;
    private const long MillisecondsInDay = 86_400_000;

    /// <summary>The calendar repeats itself after 400 years, which have so many days.</summary>
    private const int DaysInCycle = 146_097;
    private const int YearsInCycle = 400;

    /// <summary>A value further from its origin than this is no date in any calendar.</summary>
    private const double FarthestDay = 1e9;

    public static TimeCode Seconds { get; } = new(seconds => $"{Exact(seconds)} seconds");

    /// <summary>Moments that are counted from a midnight. The time of day is left out where it is midnight.</summary>
    public static TimeCode Moments(DateOnly origin, double unitsInDay) =>
        new(value => Moment(origin, value * (MillisecondsInDay / unitsInDay)));

    /// <summary>Seconds that are shown as a month or a quarter. A date within one keeps its day.</summary>
    public static TimeCode PeriodsInSeconds(DateOnly origin, int months) =>
        new(seconds =>
        {
            double day = origin.DayNumber + seconds / SecondsInDay;
            bool isDay = double.IsInteger(day) && day >= 0 && day <= DateOnly.MaxValue.DayNumber;
            if (isDay && DateOnly.FromDayNumber((int)day) is { Day: 1 } date && (date.Month - 1) % months == 0)
                return Period(date.Year, date.Month - 1, months);
            return Moment(origin, 1000 * seconds);
        });

    /// <summary>Periods of so many months that are counted from the start of a year.</summary>
    public static TimeCode Periods(int firstYear, int months) =>
        new(value =>
        {
            double month = Math.Floor(value) * months;
            double years = Math.Floor(month / Dates.MonthsInYear);
            bool isDate = Math.Abs(value) < FarthestDay;
            return isDate ? Period(firstYear + years, (int)(month - years * Dates.MonthsInYear), months) : Exact(value);
        });

    /// <summary>Stata's weeks: 52 in each year from 1 January. Each is written as its first day.</summary>
    public static TimeCode Weeks(int firstYear) =>
        new(value =>
        {
            const int WeeksInYear = 52;
            double years = Math.Floor(value / WeeksInYear);
            if (firstYear + years is < Limits.FirstYear or > Limits.LastYear)
                return Exact(value);
            double days = 7 * Math.Floor(value - years * WeeksInYear);
            return Moment(new DateOnly(firstYear + (int)years, 1, 1), days * MillisecondsInDay);
        });

    /// <summary>2015Q1 for a quarter, and otherwise the first month, as in 2015-07.</summary>
    private static string Period(double year, int monthsBefore, int months) =>
        months == MonthsInQuarter
            ? $"{Exact(year)}Q{Exact(monthsBefore / MonthsInQuarter + 1)}"
            : string.Create(CultureInfo.InvariantCulture, $"{year}-{monthsBefore + 1:00}");

    /// <summary>A mistyped year may lie beyond 9999. It is kept, for the reader of dates to refuse.</summary>
    private static string Moment(DateOnly origin, double milliseconds)
    {
        if (!(Math.Abs(milliseconds) < FarthestDay * MillisecondsInDay))
            return "not a date";

        const long Cycle = DaysInCycle * MillisecondsInDay;
        long sinceYearOne = origin.DayNumber * MillisecondsInDay + (long)Math.Round(milliseconds);
        long withinCycle = (sinceYearOne % Cycle + Cycle) % Cycle;
        var moment = new DateTime(withinCycle * TimeSpan.TicksPerMillisecond);
        long year = moment.Year + (sinceYearOne - withinCycle) / Cycle * YearsInCycle;
        string rest = moment.TimeOfDay == TimeSpan.Zero ? "-MM-dd" : "-MM-dd HH:mm:ss.FFF";
        return year.ToString("0000", CultureInfo.InvariantCulture)
            + moment.ToString(rest, CultureInfo.InvariantCulture);
    }
}
