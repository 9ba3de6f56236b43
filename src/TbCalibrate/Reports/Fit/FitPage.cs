using TbCalibrate.Results;

namespace TbCalibrate.Reports;

/// <summary>report.html: what was learnt, the data beside the fit, the estimates, and the machinery last.</summary>
internal static class FitPage
{
    public const string Name = "report";

    /// <summary>The figures that fit on the first screen.</summary>
    private const int OpeningFigures = 2;

    /// <summary>A fit's own files, with its report.</summary>
    public static ResultFiles Files(FitResult fit, FitOptions? options = null) =>
        Of(fit).AddTo(FitFiles.WithStoredTables(fit), Name, options);

    public static Page Of(FitResult fit)
    {
        var page = new Page(FitTitle.Of(fit), $"A fit of the {fit.Model} model");
        page.Paragraph(Findings.Of(fit), "lead");
        if (fit.Converged)
            AddUsableFit(page, fit, fit.Details ?? StoredDetails.Of(fit));
        else
            AddFailure(page, fit);
        MachinerySections.AddSearch(page, fit);
        MachinerySections.AddProvenance(page, fit);
        return page;
    }

    private static void AddUsableFit(Page page, FitResult fit, FitDetails details)
    {
        page.Paragraph(Caution(fit));
        if (OwnReport.For(fit)?.AddOpening(page, fit, details) == true)
            AddAfterOwnOpening(page, fit, details);
        else
            AddUsualSections(page, fit, details);
    }

    private static void AddUsualSections(Page page, FitResult fit, FitDetails details)
    {
        FittedTable[] tables = [.. details.Tables.Where(table => !table.IsPooled)];
        List<Figure> fits =
        [
            .. PooledSection.GroupFigures(fit),
            .. ForestPlot.Of(fit),
            .. OwnReport.For(fit)?.Figures(fit) ?? [],
            .. DelaySections.Curves(details),
            .. PooledSection.FitFigures(details),
            .. tables.Select(table => DataFigures.Fit(table, fit.Level)),
        ];
        List<Figure> residuals = [.. tables.Select(DataFigures.Residuals).OfType<Figure>()];
        List<Figure> opening = [.. fits.Concat(residuals).Take(OpeningFigures)];

        page.Figures(opening);
        WarningText.AddTo(page, fit.Warnings);
        page.Notes(fit.Notes);

        TargetSection.AddTo(page, fit);
        DelaySections.AddRiskFactors(page, fit);
        OwnReport.For(fit)?.AddSections(page, fit);
        AddEstimates(page, fit);
        PooledSection.AddTo(page, fit);
        AddScenarios(page, fit);
        AddHoldout(page, fit);
        AddData(page, fit, [.. fits.Concat(residuals).Skip(OpeningFigures)]);
        MachinerySections.AddFixedValues(page, fit);
        MachinerySections.AddAssumptions(page, fit);
        MachinerySections.AddProfiles(page, fit, details);
        MachinerySections.AddTradeOffs(page, fit);
        MachinerySections.AddMethods(page, fit);
    }

    /// <summary>Such a model has many parameters, so only the profiles of what follows from them are drawn.</summary>
    private static void AddAfterOwnOpening(Page page, FitResult fit, FitDetails details)
    {
        TargetSection.AddTo(page, fit);
        AddHoldout(page, fit);
        AddEstimates(page, fit);
        AddData(
            page,
            fit,
            [.. details.Tables.Where(table => !table.IsCategorical).Select(table => DataFigures.Fit(table, fit.Level))]
        );
        MachinerySections.AddFixedValues(page, fit);
        MachinerySections.AddAssumptions(page, fit);
        ProfileCurve[] drawn = [.. details.Profiles.Where(curve => fit.Derived.ContainsKey(curve.Name))];
        MachinerySections.AddProfiles(page, fit, details with { Profiles = drawn });
        MachinerySections.AddMethods(page, fit);
    }

    private static void AddFailure(Page page, FitResult fit)
    {
        WarningText.AddTo(page, fit.Warnings);
        page.Notes(fit.Notes);

        var reached = fit
            .Parameters.Where(each => !each.Value.Fixed)
            .Select(each => KeyValuePair.Create(each.Key, each.Value with { Source = "not an estimate" }));
        page.Heading("The best point reached");
        page.Table(Tables.Values("Parameter", reached));
        AddData(page, fit, figures: []);
        MachinerySections.AddFixedValues(page, fit);
    }

    private static string Caution(FitResult fit)
    {
        string checks =
            fit.Warnings.Count == 0
                ? "The checks found nothing to warn of."
                : $"Before you use these figures, read the warnings below: {WarningText.InSentence(fit.Warnings)}.";
        return $"{Findings.Brackets(fit)} {checks}".TrimStart();
    }

    private static void AddEstimates(Page page, FitResult fit)
    {
        page.Heading("Estimates");
        if (fit.Estimated.Any(each => each.Value.Robust is not null))
            page.Paragraph(Tables.WhichInterval);
        page.Table(Tables.LabelledEstimates("Parameter", Tables.FreeParameters(fit), fit.Level));
        page.Table(Tables.LabelledEstimates("What follows", fit.Derived, fit.Level));
    }

    private static void AddScenarios(Page page, FitResult fit)
    {
        if (fit.Projections.Count == 0)
            return;
        page.Heading("Scenarios");
        page.Figures(fit.Projections.Select(projection => FitFigures.Scenarios(projection, fit.Level)));
    }

    private static void AddHoldout(Page page, FitResult fit)
    {
        if (fit.Holdout is not { } holdout)
            return;
        page.Heading("Forecast of held-out years");
        page.Paragraph(holdout.Describe());
        page.Table(Tables.Forecasts(holdout));
    }

    private static void AddData(Page page, FitResult fit, List<Figure> figures)
    {
        if (fit.Data.Count == 0)
            return;
        page.Heading("The data, and how they were read");
        foreach (DataReport set in fit.Data)
            page.Paragraph(set.Describe());
        page.Figures(figures);
    }
}
