using MathNet.Numerics.Statistics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Finds the figures of a yearly series that cannot be true, once it is added up.</summary>
internal sealed class ImpossibleRows(Selection selection, Measure measure, SeriesColumns columns)
{
    private const int DigitsShown = 7;

    private Field Figures => columns.First;

    /// <summary>
    /// The most that is likely per person. Estimates run higher than counts: the highest rate that a country has
    /// notified to WHO is a third of the highest estimate.
    /// </summary>
    public double Highest =>
        columns is { AreCounts: true, Low: null } && !measure.AreSurveys
            ? measure.Likely.High / 2
            : measure.Likely.High;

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

    private double PerPerson(YearRow row) => columns.PerPerson(row);

    /// <summary>A wrong unit makes nearly every year too high, and a slip only its own.</summary>
    private bool IsUnitWrong(List<YearRow> rows) =>
        rows.Select(PerPerson).LowerQuartile() > Highest && !(columns.AreCounts && measure.IsOutOf);

    private void Reject(YearRow row, string problem)
    {
        int source = row.Sources[0];
        selection.Reject(source, Figures.Error(source, problem));
    }

    private static string OutsideBounds(YearRow row) =>
        $"is not between its bounds, {Number(row.Low!.Value)} and {Number(row.High!.Value)}. Correct the row.";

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

    public Message RemedyForExcess(IReadOnlyList<YearRow> rows)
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
}
