using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The charts of a country's epidemic. A dashed upright line marks the last year of data.</summary>
internal sealed class CountryCharts(FitResult fit)
{
    private const int Green = 2;
    private const int YearsBeforeScenarios = 10;

    private readonly Trajectories course = fit.Trajectories!;
    private readonly CountryReport country = fit.Country!;

    private string TheBand => $"The band is the {Percent(fit.Level)} interval.";

    private double[] Years => [.. course.Years.Select(year => (double)year)];

    public Figure Incidence()
    {
        IReadOnlyList<YearlyValue> reference = country.ReferenceIncidence;
        IEnumerable<double> heights = reference.Concat(country.ObservedNotifications).Select(each => each.Value);
        Chart chart = Curve("cases per 100,000", course.Incidence, "incidence", heights)
            .Points(Points(country.ObservedNotifications), Chart.Black, "notified", size: 2.5);
        string caption = $"People who fall ill with TB each year, and those who are notified. {TheBand}";
        if (reference.Count > 0)
        {
            string use = country.IsAnchored is true ? "sets the level in its last year" : "was not fitted";
            caption += $" The other estimate, with its bounds in pale lines, {use}.";
        }
        return new("incidence", WithMilestones(WithReference(chart, reference), "incidence"), caption);
    }

    public Figure Deaths()
    {
        double People(int year) => course.PeoplePerRate(year) ?? 1;

        ObservedSeries? fitted = country.FittedDeaths;
        (double X, double Y)[] observed =
        [
            .. (fitted?.Values ?? []).Select(each => ((double)each.Year, each.Value * People(each.Year))),
        ];
        IReadOnlyList<YearlyValue> reference = course.Deaths is null ? [] : country.ReferenceDeaths ?? [];
        IEnumerable<double> heights = observed.Concat(Points(reference)).Select(point => point.Y);
        string title = course.Deaths is null ? "deaths per 100,000" : "deaths";
        Chart chart = WithReference(
            Curve(title, course.Deaths ?? course.Mortality, "deaths from TB", heights),
            reference
        );

        string caption = $"People who die of TB each year, with HIV or without. {TheBand}";
        if (fitted?.Output == "mortality_without_hiv")
        {
            IEnumerable<(int Year, double Rate)> rates = course.Years.Zip(course.MortalityWithoutHiv!.Estimate);
            chart.Line(
                rates.Select(each => ((double)each.Year, each.Rate * People(each.Year))),
                Chart.Blue,
                "without HIV",
                dash: 2
            );
            caption += " The recorded deaths are those without HIV.";
        }
        if (fitted is not null)
            chart.Points(observed, Chart.Black, fitted.AreEstimates ? "estimates fitted" : "recorded", size: 2.5);
        return new("deaths", WithMilestones(chart, "deaths"), caption);
    }

    public Figure Prevalence()
    {
        (double X, double Y)[] surveys = [.. Points(country.Observed("prevalence")?.Values ?? [])];
        Chart chart = Curve("ill per 100,000", course.Prevalence, "prevalence", surveys.Select(survey => survey.Y));
        if (surveys.Length > 0)
            chart.Points(surveys, Chart.Black, "surveys", size: 4);
        return new("prevalence", chart, $"People who have TB and are not in treatment. {TheBand}");
    }

    public Figure Found()
    {
        static double[] InPercent(IReadOnlyList<double> shares) => [.. shares.Select(share => 100 * share)];

        Band found = course.FoundShare;
        var percent = new Band(InPercent(found.Estimate), InPercent(found.Lower), InPercent(found.Upper));
        Chart chart = Curve("% of cases", percent, "found and reported", [100]);
        if (course.TreatmentsReported is { } reported)
            chart.Line(Years.Zip(InPercent(reported.Estimate)), Chart.Orange, "treatments reported", dash: 2);

        (string Output, int Colour, string Name)[] studies =
        [
            ("found_share", Chart.Black, "capture-recapture"),
            ("treatments_reported", Chart.Orange, "inventory studies"),
        ];
        foreach ((string output, int colour, string name) in studies)
        {
            if (country.Observed(output) is { } study)
                chart.Points(Points(study.Values).Select(point => (point.X, 100 * point.Y)), colour, name, size: 4);
        }
        return new(
            "found",
            chart,
            $"Notified cases as a share of all who fall ill, and of all who are treated. {TheBand}"
        );
    }

    public Figure Forecast()
    {
        IReadOnlyList<YearlyValue> observed = country.ObservedNotifications;
        YearlyValue[] ahead = [observed[^1], .. country.NotificationForecast];
        var band = ahead.Select(each => ((double)each.Year, each.Low ?? each.Value, each.High ?? each.Value));
        (double X, double Y)[] ofModel =
        [
            .. Years.Zip(course.Notifications.Estimate).Where(point => point.First <= ahead[^1].Year),
        ];
        IEnumerable<double> heights = observed
            .Concat(ahead)
            .Select(each => each.High ?? each.Value)
            .Concat(ofModel.Select(point => point.Y));
        IEnumerable<double> years = observed.Concat(ahead).Select(each => (double)each.Year);

        Chart chart = new Chart(
            Axes.Over("year", years),
            Axes.Over("notified per 100,000", [0, .. heights], grid: true)
        )
            .Band(band, Chart.Blue)
            .Line(Points(ahead), Chart.Blue, "smoother")
            .Line(ofModel, Chart.Orange, "model", dash: 2)
            .Points(Points(observed), Chart.Black, "notified", size: 2.5);
        string caption =
            $"Notifications to expect if nothing changes. The band is the smoother's {Percent(fit.Level)} prediction "
            + $"interval.";
        return new("forecast", chart, caption);
    }

    /// <summary>Only the course with no change has its band, as the others' would lie over it.</summary>
    public Figure Scenarios(Projection projection)
    {
        int[] shown = [.. Enumerable.Range(0, projection.At.Count).Where(IsRecent)];
        var band = Years
            .Index()
            .Where(each => each.Item >= country.LastYear - YearsBeforeScenarios)
            .Select(each => (each.Item, course.Incidence.Lower[each.Index], High: course.Incidence.Upper[each.Index]))
            .ToList();
        IEnumerable<double> heights = projection.Curves.SelectMany(curve => shown.Select(i => curve.Usual.Estimate[i]));
        var chart = new Chart(
            Axes.Over("year", shown.Select(i => projection.At[i])),
            Axes.Over("cases per 100,000", [0, .. heights, .. band.Select(point => point.High)], grid: true)
        );
        chart.Band(band, Chart.Blue);
        foreach ((int index, ProjectedCurve curve) in projection.Curves.Index())
            chart.Line(
                shown.Select(i => (projection.At[i], curve.Usual.Estimate[i])),
                index,
                curve.Scenario,
                dash: index
            );
        return new("scenarios", chart, "Incidence under each scenario. The band is that of no change.");

        bool IsRecent(int i) => projection.At[i] >= country.LastYear - YearsBeforeScenarios;
    }

    private static IEnumerable<(double X, double Y)> Points(IEnumerable<YearlyValue> values) =>
        values.Select(each => ((double)each.Year, each.Value));

    private Chart Curve(string title, Band band, string name, IEnumerable<double> otherHeights)
    {
        double[] years = Years;
        return new Chart(Axes.Over("year", years), Axes.Over(title, [0, .. band.Upper, .. otherHeights], grid: true))
            .Band(years.Select((year, i) => (year, band.Lower[i], band.Upper[i])), Chart.Blue)
            .Line(years.Zip(band.Estimate), Chart.Blue, name)
            .Rule(x: country.LastYear);
    }

    private Chart WithReference(Chart chart, IReadOnlyList<YearlyValue> reference)
    {
        if (reference.Count == 0)
            return chart;
        return chart
            .Line(Points(reference), Green, country.ReferenceName ?? "other estimate", dash: 1)
            .Line(reference.Select(each => ((double)each.Year, each.Low ?? double.NaN)), Green, dash: 3)
            .Line(reference.Select(each => ((double)each.Year, each.High ?? double.NaN)), Green, dash: 3);
    }

    private Chart WithMilestones(Chart chart, string output)
    {
        Milestone[] milestones = [.. country.Milestones.Where(each => each.Output == output)];
        if (milestones.Length == 0)
            return chart;
        return chart.Points(milestones.Select(each => ((double)each.Year, each.TargetValue)), Chart.Orange, "End TB");
    }
}
