using TbCalibrate.Models.Country;
using TbCalibrate.Results;

namespace TbCalibrate.Reports;

/// <summary>The parts that a country gives to the reports of a fit and of a batch.</summary>
internal sealed class CountryOwnReport : OwnReport
{
    protected override string Model => CountryModel.Name;

    public override string? Title(FitResult fit) =>
        fit.Country?.Name is { } name && fit.Title == name ? $"Tuberculosis in {name}{FitTitle.Years(fit)}" : null;

    public override string? Findings(FitResult fit) =>
        fit.Country is null ? null : new CountryFindings(fit).Sentences();

    public override bool AddOpening(Page page, FitResult fit, FitDetails details)
    {
        if (fit.Country is not null)
            CountrySections.AddTo(page, fit);
        return fit.Country is not null;
    }

    public override void AddTo(Synopsis synopsis, FitResult fit)
    {
        if (fit.Country is not { } country)
            return;
        synopsis.Table(CountryTables.Comparisons(country));
        synopsis.Table(CountryTables.Milestones(country));
        synopsis.Table(CountryTables.Scenarios(fit), keepProse: true);
        synopsis.Line(CountryTables.OnScenarios(fit));
    }

    public override bool IsOfOwnData(FitResult fit, string note) => note == fit.Country?.EvidenceNote;

    public override Page? PageOf(BatchResult batch) => CountryBatchPage.Of(batch);

    public override TextTable? TableOf(BatchResult batch) => CountryBatchPage.Table(batch);
}
