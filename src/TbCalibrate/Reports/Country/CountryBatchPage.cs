using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>
/// The page of a batch of countries: one table, with a small chart in each row, that sorts and filters.
/// </summary>
internal static class CountryBatchPage
{
    private static readonly string[] Headers =
    [
        "Country",
        "Code",
        "Course",
        "Year",
        "Incidence per 100,000",
        "People falling ill",
        "Deaths per 100,000",
        "Share found",
        "Projected fall",
        "Fitted besides",
        "Warnings, or the reason",
    ];

    public static Page Of(BatchResult batch)
    {
        var page = new Page($"Tuberculosis in {Count(batch.Fits.Count, "place")}", "A batch of the country model");
        page.Paragraph(BatchReport.Summary(batch), "lead");
        page.Paragraph(
            $"The figures are for each place's last year of data, with {Percent(batch.Fits[0].Level)} intervals. Each "
                + "small chart starts from 0, and shows incidence (blue, with its band, dashed where projected), "
                + "notifications (black) and WHO's estimate (green), which was not fitted. The fall in incidence is "
                + "from 2015 to the last End TB milestone that the run reaches; the target for 2035 is 90%. Every "
                + "level rests in part on what is assumed of reporting, and wholly so with no survey or recorded "
                + "deaths."
        );
        page.SortableTable(Headers, batch.Fits.Select(fit => Row(batch, fit)));
        page.Notes(BatchReport.Notes(batch));
        return page;
    }

    /// <summary>The same, cut down for the terminal.</summary>
    public static TextTable Table(BatchResult batch) =>
        TextTable.Of(
            batch.Fits,
            (batch.By, Align.Text, fit => fit.Group),
            ("Name", Align.Text, fit => NameOf(batch, fit) is var name && name != fit.Group ? name : null),
            ("Status", Align.Text, fit => fit.Status),
            ("Incidence per 100,000", Align.Number, fit => FindingsOf(fit)?.Incidence.ToString()),
            ("Share found", Align.Number, fit => FindingsOf(fit)?.FoundShare.AsPercent()),
            ("Warnings, or the reason", Align.Prose, BatchReport.Remark)
        );

    private static CountryFindings? FindingsOf(FitResult fit) => fit.Country is null ? null : new(fit);

    /// <summary>A place with no fit has its name for a title, unless the user gave all the same one.</summary>
    private static string NameOf(BatchResult batch, FitResult fit)
    {
        bool hasOwnTitle = batch.Fits.Count(other => other.Title == fit.Title) == 1;
        return fit.Country?.Name ?? (hasOwnTitle ? fit.Title : null) ?? fit.Group ?? "";
    }

    private static SortableCell[] Row(BatchResult batch, FitResult fit)
    {
        SortableCell[] figures = fit.Country is null ? NoFigures(fit) : Figures(fit, fit.Country);
        SortableCell remark = new(BatchReport.Remark(fit)) { Style = "prose" };
        return [new(NameOf(batch, fit)) { Style = "label" }, new(fit.Group ?? ""), .. figures, remark];
    }

    private static SortableCell[] NoFigures(FitResult fit)
    {
        const int OtherColumns = 4;
        return [new(fit.Status), .. Enumerable.Repeat(new SortableCell(""), Headers.Length - OtherColumns)];
    }

    private static SortableCell[] Figures(FitResult fit, CountryReport country)
    {
        var findings = new CountryFindings(fit);
        Ranged? fall = findings.LastMilestone is { } last ? new(last.Fall, last.Lower, last.Upper) : null;
        return
        [
            new("") { Drawing = SmallChart.Of(fit.Trajectories!, country), Order = fall?.Value },
            new(Exact(country.LastYear)) { Order = country.LastYear },
            Number(findings.Incidence, findings.Incidence.ToString()),
            Number(findings.IncidentCases, findings.IncidentCases?.ToString()),
            Number(findings.Mortality, findings.Mortality.ToString()),
            Number(findings.FoundShare, findings.FoundShare.AsPercent()),
            Number(fall, fall?.AsPercent()),
            new(FittedTo(country)) { Style = "label" },
        ];
    }

    private static SortableCell Number(Ranged? figure, string? text)
    {
        string[] parts = (text ?? "").Split(' ', 2);
        return new(parts[0])
        {
            Below = parts.ElementAtOrDefault(1),
            Order = figure?.Value,
            Style = "number",
        };
    }

    private static string FittedTo(CountryReport country)
    {
        static string Word(ObservedSeries series) =>
            series.Output switch
            {
                "prevalence" => series.AreEstimates ? "estimated prevalence" : "survey",
                "mortality" or "mortality_without_hiv" => series.AreEstimates ? "estimated deaths" : "recorded deaths",
                "incidence" => "anchor",
                _ => "study of reporting",
            };
        return string.Join(", ", (country.Fitted ?? []).Select(Word).Distinct());
    }
}
