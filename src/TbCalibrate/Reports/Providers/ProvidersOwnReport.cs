using TbCalibrate.Models.Providers;

namespace TbCalibrate.Reports;

/// <summary>Puts the <see cref="ProviderSections"/> into a fit's report.</summary>
internal sealed class ProvidersOwnReport : OwnReport
{
    protected override string Model => ProvidersModel.Name;

    public override IEnumerable<string> MainSentences(FitResult fit) => ProviderSections.Of(fit)?.Findings() ?? [];

    public override IEnumerable<Figure> Figures(FitResult fit) =>
        ProviderSections.Of(fit) is { } sections ? [sections.Flows()] : [];

    public override void AddSections(Page page, FitResult fit) => ProviderSections.Of(fit)?.AddTo(page);

    public override string? Methods(FitResult fit) => ProviderSections.Of(fit)?.Methods();
}
