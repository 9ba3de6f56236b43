using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// Warns of delays that are unlikely to be real: codes for no value, a wrong unit, or mistyped dates.
/// </summary>
internal sealed class DelaySense
{
    private const double DaysInYear = 365.25;

    /// <summary>A median delay outside these days is more likely a wrong unit than a fact.</summary>
    private const double ShortestMedian = 1;
    private const double LongestMedian = DaysInYear;

    /// <summary>A pile of values, or a few far ones, must be this unlikely to earn a warning.</summary>
    private const double Alarm = 1e-4;

    /// <summary>A code stands apart if it is this many times as long, or as common, as what is next to it.</summary>
    private const double Apart = 3;

    /// <summary>Delays of years are suspect only beyond a gap of this factor, as real tails are long.</summary>
    private const double LeastGap = 2;

    private static readonly double[] Codes =
    [
        99,
        777,
        888,
        997,
        998,
        999,
        7777,
        8888,
        9998,
        9999,
        88888,
        99999,
        999999,
    ];

    private readonly Selection selection;

    /// <summary>The patients whose delay ended, by its days, shortest first.</summary>
    private readonly List<(double Days, double Count)> ended;

    private readonly double total;

    private DelaySense(Selection selection, List<(double Days, double Count)> delays)
    {
        this.selection = selection;
        ended = delays;
        total = ended.Sum(each => each.Count);

        // A million delays are nearly always in order already.
        if (Enumerable.Range(1, Math.Max(0, ended.Count - 1)).Any(i => ended[i - 1].Days > ended[i].Days))
            ended.Sort();
    }

    public static void Check(Selection selection, DelaysRead read) =>
        read.LookReal = LookReal(selection, read.Columns, read.Sample);

    /// <summary>If they do not, it warns.</summary>
    private static bool LookReal(Selection selection, DelayColumns delays, DelaySample sample)
    {
        List<(double Days, double Count)> middles = new(sample.Delays.Length);
        foreach (DelayRange delay in sample.Delays.Where(delay => !delay.IsCensored))
        {
            middles.Add(((delay.Recorded.Low + delay.Recorded.High) / 2, delay.EffectiveCount));
        }

        var sense = new DelaySense(selection, middles);
        if (sense.ended.Count == 0)
            return true;

        bool isExplained = delays switch
        {
            DelayValues values => sense.FindsCodes(values.Times),
            DatePairs dates => sense.FindsFarDates(dates),
            _ => false,
        };
        return !(isExplained || sense.FindsOddMedian(delays) || sense.FindsYears(delays));
    }

    public static void CheckCodes(Selection selection, DaysRead read) =>
        new DelaySense(selection, [.. read.Patients.Select(each => (each.Days, each.Count))]).FindsCodes(read.Times);

    public static bool IsCode(double value) => Codes.Contains(value);

    /// <summary>P(a Poisson count reaches the observed one).</summary>
    private static double ChanceOfAtLeast(double observed, double expected) =>
        expected > 0 ? SpecialFunctions.GammaLowerRegularized(observed, expected) : 0;

    private double Quantile(double share)
    {
        double passed = 0;
        foreach ((double days, double count) in ended)
        {
            passed += count;
            if (passed >= share * total)
                return days;
        }
        return ended[^1].Days;
    }

    private double CountBetween(double low, double high)
    {
        // No count is negative, so the search finds nothing, and gives the place of the first at or above low.
        double count = 0;
        for (int i = ~ended.BinarySearch((low, -1)); i < ended.Count && ended[i].Days <= high; i++)
            count += ended[i].Count;
        return count;
    }

    /// <summary>A code shows as a pile on one value, or as a value far beyond all others.</summary>
    private bool FindsCodes(DurationColumn times)
    {
        List<double> units =
        [
            .. new RowSample(selection, most: 200).ReadEach(times.Read).Select(time => time.UnitDays),
        ];
        List<double> found = [];
        foreach (double unit in units.Distinct())
            found.AddRange(Codes.Where(code => code * unit <= ended[^1].Days + unit && StandsOut(code, unit)));
        if (found.Count == 0)
            return false;

        List<string> codes = [.. found.Distinct().Select(Exact)];
        Remedy options = Remedies.Missing(codes);
        selection.WarnImplausible(
            $"the column {Quote(times.Field.Name)} has {List(codes)}, which stands out from the other delays as a "
                + $"code for no value would. If it is one, give {options}."
        );
        return true;
    }

    private bool StandsOut(double code, double unit)
    {
        const double Neighbourhood = 0.2;
        const double Rounding = 1e-9;
        double days = code * unit;
        double piled = CountBetween(days * (1 - Rounding), days * (1 + Rounding));
        if (piled == 0)
            return false;

        // Two digits make a likelier delay than three do, and so must stand further off.
        double gap = code < 100 ? Apart : 1.5;
        double longestOther = ended.FindLast(each => !IsCode(Math.Round(each.Days / unit))).Days;
        if (days > gap * longestOther)
            return true;

        double neighbours = CountBetween(days * (1 - Neighbourhood), days * (1 + Neighbourhood)) - piled;
        double usual = (neighbours + 1) / (2 * Neighbourhood * code);
        return piled >= 2 && piled > Apart * usual && ChanceOfAtLeast(piled, usual) < Alarm;
    }

    /// <summary>
    /// Software writes a missing date as its own day zero, such as 1900-01-01, or as a day far ahead.
    /// </summary>
    private bool FindsFarDates(DatePairs dates)
    {
        const double FarDays = 15 * DaysInYear;
        double shortestFar = ended.Find(each => each.Days > FarDays).Days;
        if (shortestFar <= LeastGap * ended.FindLast(each => each.Days <= FarDays).Days)
            return false;

        // A code is at one end of a far too long delay: the end that lies further from the usual dates.
        var sample = new RowSample(selection);
        List<int> days = [.. sample.ReadEach(dates.Start.Day).Concat(sample.ReadEach(dates.End.Day)).Order()];
        int[] rows = Array.FindAll(selection.Rows, row => selection.IsUsed(row) && dates.Read(row)?.Written > FarDays);
        if (rows.Length == 0 || days.Count == 0)
            return false;

        int usual = days[days.Count / 2];
        bool isStartFar = usual - dates.Start.Day(rows[0]) >= dates.End.Day(rows[0]) - usual;
        Field far = isStartFar ? dates.Start.Field : dates.End.Field;
        string text = far.Text(rows[0]);
        string option = text.Contains(' ', StringComparison.Ordinal) ? Quote(text) : text;
        selection.WarnImplausible(
            $"there are delays of decades in {Count(rows.Length, "row")}, as on line {Line(rows[0])}, where "
                + $"{Quote(far.Name)} is {text}. Correct the dates; if that is a code for no date, give "
                + $"{Option.Missing.With(option)}."
        );
        return true;
    }

    private bool FindsOddMedian(DelayColumns delays)
    {
        double median = Quantile(0.5);
        if (median is >= ShortestMedian and <= LongestMedian)
            return false;

        // Treatment often starts on the day of diagnosis, and no wrong unit leaves the rest with whole days.
        if (median == DaySpan.SameDay.High / 2 && Quantile(0.95) >= ShortestMedian)
            return false;

        string likelyUnit = median > LongestMedian ? "hours" : "years";
        Message remedy = delays is DatePairs dates
            ? Message.Of(
                $"Check that {Quote(dates.Start.Field.Name)} and {Quote(dates.End.Field.Name)} are the start and the "
                    + $"end of the delay, or name those with "
                    + $"{Option.Column.Like("start_date=HEADER").And(Option.Column.Like("end_date=HEADER"))}."
            )
            : Message.Of($"If they are in another unit, name it, as in {Option.Unit.Like($"delay={likelyUnit}")}.");
        string half = median > LongestMedian ? "over a year" : "under a day";
        selection.WarnImplausible($"half of the delays are {half}, which is unlikely for TB. {remedy}");
        return true;
    }

    /// <summary>
    /// Looks for delays of years that lie beyond a gap, and that a log-normal like the rest would not have.
    /// </summary>
    private bool FindsYears(DelayColumns delays)
    {
        const double LeastYears = 2;
        const double YearsBeyondBelief = 50;
        const double MostShareApart = 0.25;
        const double LeastSpread = 0.5;

        // The spread is that of the upper half, as many short delays are rounded to 0, without the ones in question.
        double median = Quantile(0.5);
        double SquaredLog(double days) => days > median ? Math.Pow(Math.Log(days / median), 2) : 0;
        double squares = ended.Sum(each => each.Count * SquaredLog(each.Days));
        double beyond = 0;
        for (int i = ended.Count - 1; i > 0 && ended[i].Days > LeastYears * DaysInYear; i--)
        {
            (double days, double count) = ended[i];
            beyond += count;
            squares -= count * SquaredLog(days);
            double spread = Math.Max(LeastSpread, Math.Sqrt(Math.Max(0, squares) / Math.Max(1, total / 2 - beyond)));
            double expected = total * Normal.CDF(0, 1, -Math.Log(days / median) / spread);
            bool isApart = days > LeastGap * ended[i - 1].Days && beyond <= MostShareApart * total;
            if (days > YearsBeyondBelief * DaysInYear || (isApart && ChanceOfAtLeast(beyond, expected) < Alarm))
            {
                WarnOfLongest(delays, days);
                return true;
            }
        }
        return false;
    }

    private void WarnOfLongest(DelayColumns delays, double days)
    {
        int[] rows = Array.FindAll(selection.Rows, row => selection.IsUsed(row) && delays.Read(row)?.Span.High >= days);
        string where = Skipped.Describe("far from the rest", rows.Length, [.. rows.Select(selection.Table.Grid.Line)]);
        selection.WarnImplausible(
            $"there are delays of {Number(days / DaysInYear, 2)} years or more in {where}. They pull the mean up. "
                + $"Check them for a mistyped year or unit; if one is a code, give it to {Option.Missing}."
        );
    }

    private string Line(int row) => Exact(selection.Table.Grid.Line(row));
}
