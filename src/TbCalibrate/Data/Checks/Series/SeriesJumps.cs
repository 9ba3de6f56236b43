using MathNet.Numerics.Statistics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Looks along one series for a year that does not belong with its neighbours.</summary>
internal sealed class SeriesJumps(YearRow[] series, SeriesColumns columns)
{
    /// <summary>TB changes by a few per cent a year. A change by this factor is a slip, or a new definition.</summary>
    private const double AbruptFactor = 4;

    /// <summary>The same for a figure that is all nines, for a last year that falls, and for a population.</summary>
    private const double FactorOfCode = 1.5;
    private const double FactorOfPartYear = 2;
    private const double FactorOfPopulation = 1.5;

    /// <summary>Smaller changes than these may be chance, whatever their factor: in people, and per person.</summary>
    private const double LeastChangeInCount = 50;
    private const double LeastChangeInRate = 10 / Measure.HundredThousand;

    /// <summary>A year with fewer rows than a neighbour is suspect below this share of that one's rate.</summary>
    private const double ShareOfFullYear = 0.85;

    private const int YearsToNeighbour = 2;
    private const double SmallestCode = 99;

    /// <summary>The first doubt, in words that follow "In FILE, "; null if there is none.</summary>
    public Message? FirstDoubt()
    {
        for (int i = 1; i < series.Length; i++)
        {
            YearRow before = series[i - 1];
            YearRow after = series[i];
            if (after.Year - before.Year <= YearsToNeighbour && Doubt(before, after) is { } doubt)
                return doubt;
        }
        return null;
    }

    private static double Factor(double one, double other) => Math.Max(one, other) / Math.Min(one, other);

    private static bool IsAllNines(double value) => value >= SmallestCode && Exact(value).All(digit => digit == '9');

    private static bool PopulationJumps(YearRow before, YearRow after) =>
        before.Band == after.Band && Factor(before.Population ?? 1, after.Population ?? 1) >= FactorOfPopulation;

    private Message? Doubt(YearRow before, YearRow after)
    {
        if (PopulationJumps(before, after))
            return PopulationJump(before, after);
        if (!IsLargeChange(before, after))
            return null;
        if (LacksStrata(before, after))
            return LostStrata(before, after);
        if (LacksStrata(after, before))
            return LostStrata(after, before);

        double factor = Factor(Rate(before), Rate(after));
        double typical = series.Select(Rate).Median();
        bool isAfterOdder = Factor(Rate(after), typical) >= Factor(Rate(before), typical);
        YearRow odd = isAfterOdder ? after : before;
        if (factor >= (IsAllNines(odd.Value) ? FactorOfCode : AbruptFactor))
            return Jump(odd, isAfterOdder ? before : after);

        bool endsLow = after == series[^1] && FactorOfPartYear * Rate(after) <= Rate(before);
        return endsLow ? PartYear(before, after) : null;
    }

    private double Rate(YearRow row) => columns.PerPerson(row);

    private bool IsLargeChange(YearRow one, YearRow other) =>
        columns.AreCounts
            ? Math.Abs(one.Value - other.Value) >= LeastChangeInCount
            : Math.Abs(Rate(one) - Rate(other)) >= LeastChangeInRate;

    /// <summary>A year that lacks the rows of a sex or a district looks like a year with few cases.</summary>
    private bool LacksStrata(YearRow year, YearRow neighbour)
    {
        int rowsOfLeapWeek = neighbour.Sources.Count / YearParts.Weeks.Most;
        return year.Sources.Count < neighbour.Sources.Count - rowsOfLeapWeek
            && Rate(year) < ShareOfFullYear * Rate(neighbour);
    }

    private static Message LostStrata(YearRow year, YearRow neighbour) =>
        $"{Exact(year.Year)} has {Count(year.Sources.Count, "row")} where {Exact(neighbour.Year)} has "
        + $"{Exact(neighbour.Sources.Count)}, and its sum is low. Add the rows that it lacks, or leave it "
        + $"out with {Option.Years}.";

    private static Message Jump(YearRow odd, YearRow beside)
    {
        bool mayBeCode = odd.Sources.Count == 1 && (odd.Value == 0 || IsAllNines(odd.Value));
        Message remedy = mayBeCode
            ? Message.Of($"If it is a code for no value, give {Option.Missing.With(Exact(odd.Value))}.")
            : Message.Of(
                $"Check for a slip, or a change of unit or definition. Choose other years with {Option.Years}."
            );
        return $"the figure for {Exact(odd.Year)} is {Figure(odd.Value)}, "
            + $"beside {Figure(beside.Value)} for {Exact(beside.Year)}. {remedy}";
    }

    private Message PartYear(YearRow before, YearRow last) =>
        $"the figure for {Exact(last.Year)} is {Figure(last.Value)}, after {Figure(before.Value)}. If that "
        + $"year is not complete, give {Option.Years.With($"{Exact(series[0].Year)}-{Exact(before.Year)}")}.";

    private static string PopulationJump(YearRow before, YearRow after) =>
        $"the population goes from {Figure(before.Population!.Value)} in {Exact(before.Year)} to "
        + $"{Figure(after.Population!.Value)} in {Exact(after.Year)}. Check for a slip, or a change of unit or area.";

    private static string Figure(double value) => Number(value, digits: 7);
}
