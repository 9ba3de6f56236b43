using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Patients by the number of doctors that they saw.</summary>
internal sealed class VisitsReader : ObservationReader
{
    public override DataKind Kind => DataKind.Visits;

    public override IReadOnlyList<Role> Roles(OutputDefinition output) => VisitCounts.Roles;

    public override Observations Read(ReadRequest request)
    {
        Selection selection = request.Selection;
        VisitCounts visits = VisitCounts.Read(selection);
        if (selection.Suits(DaysByDoctors.Days) is { } days)
        {
            selection.Reading.Note(
                $"The column {Quote(days.Name)} was not used. To fit days by doctors, give "
                    + $"{Option.Observes.With("days")}."
            );
        }

        Interval[] cells = visits.Cells;
        var series = new Series([.. cells.Select(cell => cell.Low)], visits.Counts, i => cells[i].Label)
        {
            Weight = visits.Weight / request.Data.DesignEffect,
            SquaredWeights = visits.SquaredWeights?.Select(sum => sum * request.Data.DesignEffect).ToArray(),
        };
        Likelihood likelihood = SeriesLikelihoods.Create(request.Data, LikelihoodKind.Poisson, series, areCounts: true);
        OutputRequest[] requests =
        [
            .. cells.Select(cell => new OutputRequest(request.Output.Name, cell.Low) { Range = cell }),
        ];
        double mostDoctors = cells.Where((_, i) => visits.Counts[i] > 0).Max(cell => cell.Low);
        return new(request.Output, likelihood, requests, "doctors", "patients")
        {
            IsCategorical = true,
            Tidy = new(
                ["doctors", "patients"],
                cells.Select((cell, i) => new object?[] { cell.Label, visits.Counts[i] })
            ),
            Hints = { [Hint.Patients] = visits.Counts.Sum(), [Hint.MostDoctors] = mostDoctors },
        };
    }
}
