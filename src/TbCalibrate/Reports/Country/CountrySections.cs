using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The part of a country's report that is for a programme's manager. The analyst's part follows it.</summary>
internal static class CountrySections
{
    public static void AddTo(Page page, FitResult fit)
    {
        CountryReport country = fit.Country!;
        var charts = new CountryCharts(fit);
        page.Paragraph(country.EvidenceNote);
        page.Figures([charts.Incidence(), charts.Deaths(), charts.Prevalence(), charts.Found()]);
        WarningText.AddTo(page, fit.Warnings);
        page.Notes(fit.Notes.Where(note => note != country.EvidenceNote));

        AddComparisons(page, country);
        AddMilestones(page, country);
        AddScenarios(page, fit, charts);
        AddYears(page, fit.Trajectories!, country.LastYear);
    }

    private static void AddComparisons(Page page, CountryReport country)
    {
        if (country.Comparisons is not { Count: > 0 })
            return;

        page.Heading($"Beside {country.ReferenceName ?? "the other estimate"}");
        page.Paragraph(
            country.IsAnchored is true
                ? "The level of this fit is anchored to that estimate, so their agreement on it is no check."
                : "Both rest on the same notifications, so agreement is no proof. To report against that estimate, "
                    + $"anchor the level to it with {Option.Set.Flag} anchor=yes."
        );
        page.Table(CountryTables.Comparisons(country));
    }

    private static void AddMilestones(Page page, CountryReport country)
    {
        if (country.Milestones.Count == 0)
            return;

        page.Heading("Against the End TB Strategy");
        page.Paragraph(
            "The falls are from 2015, and a negative one is a rise. The projection lets today's trends go on, "
                + "and slowly fade. A milestone counts as met or missed only if the whole interval says so, and as met "
                + "only if it would be so with no gain since 2015 in the share of cases found, which is inferred."
        );
        page.Table(CountryTables.Milestones(country));
    }

    private static void AddScenarios(Page page, FitResult fit, CountryCharts charts)
    {
        page.Heading("What could be averted");
        page.Paragraph(
            $"Each scenario is set against no change, up to {Exact(fit.Trajectories!.Years[^1])}, with profile "
                + $"intervals. {CountryTables.OnScenarios(fit)}"
        );
        page.Table(CountryTables.Scenarios(fit));
        page.Figures([.. fit.Projections.Take(1).Select(charts.Scenarios), charts.Forecast()]);
    }

    private static void AddYears(Page page, Trajectories course, int lastYear)
    {
        page.Heading("Year by year");
        page.Paragraph(
            $"The years after {Exact(lastYear)} are projected. The file trajectories.csv has every figure. Its risk "
                + "of infection is not calibrated, and is above what tuberculin surveys find."
        );
        if (course.IncidentCases is not null)
            page.Folded("As people", CountryTables.People(course));
        page.Folded("Per 100,000", CountryTables.Rates(course));
    }
}
