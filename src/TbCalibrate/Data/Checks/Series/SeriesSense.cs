using MathNet.Numerics.Statistics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Holds a yearly series to what TB data are likely to be, and grades its units.</summary>
internal sealed class SeriesSense(Selection selection, Measure measure, SeriesColumns columns)
{
    /// <summary>A rate is judged to be too low only on this many cases, as a small place may have none.</summary>
    private const double EnoughCases = 20;

    private const double LeastRateWithoutBase = 1 / Measure.HundredThousand;
    private const int LatestLikelyYear = 2100;

    private readonly ImpossibleRows limits = new(selection, measure, columns);

    private Field Figures => columns.First;

    /// <summary>The least that is likely per person. A rate with no stated base may be a percentage.</summary>
    private double Lowest =>
        !columns.AreCounts && Figures.Per is null && measure == Measure.Cases
            ? LeastRateWithoutBase
            : measure.Likely.Low;

    public static void Check(Selection selection, SeriesRead read) =>
        new SeriesSense(selection, read.Measure, read.Columns).WarnOfUnlikely(read.Rows, read.ByAge);

    private void WarnOfUnlikely(YearRow[] rows, bool byAge)
    {
        DecideUnits();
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

    /// <summary>
    /// A count is of people unless something says otherwise. A rate's base is a guess unless it does.
    /// </summary>
    private void DecideUnits()
    {
        foreach (Role role in selection.Roles)
        {
            Column? taken = selection.TakenFor(role)?.Column;
            Field? field = new[] { Figures, columns.Population }.FirstOrDefault(each =>
                each is not null && each.Column == taken
            );
            if (field is null)
                continue;

            if (columns.AreCounts)
                selection.DecideUnit(
                    role,
                    field.Multiplier == 1 ? "people" : $"{Exact(field.Multiplier)}s",
                    ["people", "thousands", "lakhs", "millions"],
                    isInFile: true
                );
            else
                selection.DecideUnit(
                    role,
                    $"numbers per {Exact(columns.Per)}",
                    ["per-person", "per-100", "per-1000", "per-10000", "per-100000", "per-1000000"],
                    field.Per is not null || field.ShowsPercentSigns,
                    $"per-{Exact(columns.Per)}"
                );
        }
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
        double highest = rows.Max(columns.PerPerson);
        double typical = rows.Select(columns.PerPerson).Median();

        // A band of ages may be counted against the population of all ages, and so be as low as it likes.
        bool isOfAllPeople = rows.All(row => row.Band is null || row.Band == Interval.AllAges);
        bool hasEnoughCases = columns.AreCounts ? rows.Sum(row => row.Value) >= EnoughCases : highest > 0;
        if (typical > limits.Highest)
            selection.WarnImplausible(
                $"{Level(typical)}, more than whole populations show. {limits.RemedyForExcess(rows)}"
            );
        else if (highest < Lowest && isOfAllPeople && hasEnoughCases)
            selection.WarnImplausible($"{Level(typical)}, which is very low. {RemedyForDearth()}");
    }

    private string Level(double perPerson)
    {
        string amount = measure.Per == 1 ? Percent(perPerson) : $"{Number(perPerson * measure.Per, 3)} per 100,000";
        return $"{Quote(Figures.Name)} comes to about {amount}";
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
