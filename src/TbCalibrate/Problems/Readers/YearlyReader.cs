using TbCalibrate.Data;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>Counts, rates or estimates by year.</summary>
internal sealed class YearlyReader : ObservationReader
{
    public override DataKind Kind => DataKind.Yearly;

    public override bool ReadsTime => true;

    public override IEnumerable<Option> Takes => [Option.Population, Option.Ages];

    public override IReadOnlyList<Role> Roles(OutputDefinition output) =>
        YearlySeries.Roles(output.Measure, output.Name);

    public override string? StatedOutput(Selection table) => YearlySeries.StatedOutput(table);

    public override bool Recognises(Selection table, OutputDefinition output, DataSpec data)
    {
        // WHO counts relapses with new cases, and a model that tells them apart has an output for their sum.
        if (output.Name == "all_cases")
            return WhoFiles.HoldsNotifications(table.Table, YearlySeries.LikelyHeader(table));
        return output.Measure.AreSurveys && data.Options.Columns.Count == 0 && IsAboutSurveys(table, output);
    }

    public override Observations Read(ReadRequest request) => new YearlyObserver(request).Read();

    /// <summary>A table is about surveys when a header begins with their output's name, and none is of cases.</summary>
    private static bool IsAboutSurveys(Selection table, OutputDefinition output)
    {
        string name = Headers.Key(output.Name);
        return table.Table.Columns.Any(column => Headers.Gist(column.Name).StartsWith(name, StringComparison.Ordinal))
            && table.Suits(Measure.Cases.Count) is null
            && table.Suits(Measure.Cases.Rate("incidence")) is null;
    }
}
