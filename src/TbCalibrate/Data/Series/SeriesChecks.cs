using MathNet.Numerics.Statistics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Holds a yearly series, once it is added up, to what TB data can be.</summary>
internal sealed class SeriesChecks(Selection selection, Measure measure, SeriesColumns columns)
{
    /// <summary>A rate is judged to be too low only on this many cases, as a small place may have none.</summary>
    private const double EnoughCases = 20;

    private const double LeastRateWithoutBase = 1 / Measure.HundredThousand;
    private const int LatestLikelyYear = 2100;
    private const int DigitsShown = 7;

    private Field Figures => columns.First;

    /// <summary>
    /// The most that is likely per person. Estimates run higher than counts: the highest rate that a country has
    /// notified to WHO is a third of the highest estimate.
    /// </summary>
    private double Highest =>
        columns is { AreCounts: true, Low: null } && !measure.AreSurveys
            ? measure.Likely.High / 2
            : measure.Likely.High;

    /// <summary>The least that is likely per person. A rate with no stated base may be a percentage.</summary>
    private double Lowest =>
        !columns.AreCounts && Figures.Per is null && measure == Measure.Cases
            ? LeastRateWithoutBase
            : measure.Likely.Low;

    /// <summary>Refuses more cases than people, and a figure outside its bounds, or skips them if allowed.</summary>
    public YearRow[] WithoutImpossible(List<YearRow> rows)
    {
        if (rows.Find(row => PerPerson(row) > 1) is { } excess && IsUnitWrong(rows))
            throw Figures.ColumnError(excess.Sources[0], $"{Exceeds(excess)} {RemedyForExcess(rows)}");

        List<YearRow> possible = [];
        foreach (YearRow row in rows)
        {
            if (PerPerson(row) > 1)
                Reject(row, $"{Exceeds(row)} Correct the row.");
            else if (row.Low > row.Value || row.High < row.Value)
                Reject(row, OutsideBounds(row));
            else
                possible.Add(row);
        }
        return [.. possible.Where(row => row.Sources.All(selection.IsOpen))];
    }

    public void WarnOfUnlikely(YearRow[] rows, bool byAge)
    {
        CheckLevel(rows);
        CheckPopulation();
        RunningTotals.WarnIfHeadedSo(selection, Figures);
        if (rows[^1].Year > LatestLikelyYear)
            selection.WarnImplausible($"the years run to {Exact(rows[^1].Year)}. Convert those of another era.");

        // Surveys are years apart and of any size. The jumps in WHO's downloads are what countries reported.
        if (measure.AreSurveys || WhoFiles.IsDownload(selection.Table))
            return;

        foreach (IGrouping<Interval?, YearRow> band in rows.GroupBy(row => byAge ? row.Band : null))
        {
            if (new SeriesJumps([.. band], columns).FirstDoubt() is { } doubt)
            {
                selection.WarnImplausible(doubt);
                break;
            }
            RunningTotals.WarnIfSo(selection, [.. band.Select(row => row.Value)], "the years");
        }
    }

    private double PerPerson(YearRow row) => columns.PerPerson(row);

    /// <summary>A wrong unit makes nearly every year too high, and a slip only its own.</summary>
    private bool IsUnitWrong(List<YearRow> rows) =>
        rows.Select(PerPerson).LowerQuartile() > Highest && !(columns.AreCounts && measure.IsOutOf);

    private void Reject(YearRow row, string problem)
    {
        int source = row.Sources[0];
        selection.Reject(source, Figures.Error(source, problem));
    }

    /// <summary>Those tested are the denominator of a survey, and not of a population's cases.</summary>
    private void CheckPopulation()
    {
        if (measure.AreSurveys || selection.Given(Role.Population) is not null)
            return;
        if (columns.Population is { } people && people.Column.Gists[0] is "tested" or "trials")
        {
            selection.WarnImplausible(
                $"{Quote(people.Name)} was taken as the whole population. If it is not, give {Option.Population}."
            );
        }
    }

    private void CheckLevel(YearRow[] rows)
    {
        double highest = rows.Max(PerPerson);
        double typical = rows.Select(PerPerson).Median();

        // A band of ages may be counted against the population of all ages, and so be as low as it likes.
        bool isOfAllPeople = rows.All(row => row.Band is null || row.Band == Interval.AllAges);
        bool hasEnoughCases = columns.AreCounts ? rows.Sum(row => row.Value) >= EnoughCases : highest > 0;
        if (typical > Highest)
            selection.WarnImplausible($"{Level(typical)}, more than whole populations show. {RemedyForExcess(rows)}");
        else if (highest < Lowest && isOfAllPeople && hasEnoughCases)
            selection.WarnImplausible($"{Level(typical)}, which is very low. {RemedyForDearth()}");
    }

    private static string OutsideBounds(YearRow row) =>
        $"is not between its bounds, {Number(row.Low!.Value)} and {Number(row.High!.Value)}. Correct the row.";

    private string Level(double perPerson)
    {
        string amount = measure.Per == 1 ? Percent(perPerson) : $"{Number(perPerson * measure.Per, 3)} per 100,000";
        return $"{Quote(Figures.Name)} comes to about {amount}";
    }

    private string Exceeds(YearRow row)
    {
        if (!columns.AreCounts)
            return $"is more than the {Number(columns.Per)} people that the rate is for.";

        string people = Number(row.Population!.Value, DigitsShown);
        string sum = Number(row.Value, DigitsShown);
        bool isSum = row.Sources.Count > 1 || columns.Values.Count > 1 || Figures.Terms.Count > 1;
        return isSum
            ? $"is part of {sum} in {Exact(row.Year)}, which is more than its population, {people}."
            : $"is more than its population, {people}.";
    }

    private Message RemedyForExcess(IReadOnlyList<YearRow> rows)
    {
        if (columns.AreCounts)
        {
            bool needsMillions = rows.Select(PerPerson).Median() / 1e3 > measure.Likely.High;
            string unit = needsMillions ? "millions" : "thousands";
            return $"If the population is in {unit}, give {Option.Unit.With($"population={unit}")}.";
        }
        if (columns.Per == 1 && rows.All(row => row.Value <= 100))
            return $"If the figures are percentages, give {Option.Unit.With("rate=percent")}.";
        if (columns.Per < Measure.HundredThousand)
            return $"If the figures are per 100,000, give {Option.Unit.With("rate=per-100000")}.";
        return $"If the figures are counts, give {Remedies.Column("cases", Figures.Column)} with a population.";
    }

    private Message RemedyForDearth()
    {
        if (!columns.AreCounts)
            return $"If the figures are proportions, give {Option.Unit.With("rate=per-person")}; it also takes percent "
                + $"and per-1000.";
        if (columns.Population?.Multiplier > 1)
            return $"If the population is not in the unit that the table states, give "
                + $"{Option.Unit.With("population=people")}.";
        return $"Check that the population is that of these cases. If the counts are in thousands, give "
            + $"{Option.Unit.With("cases=thousands")}.";
    }
}
