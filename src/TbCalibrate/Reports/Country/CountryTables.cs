using System.Text.Json;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The tables of a country's fit, for its page and for the terminal.</summary>
internal static class CountryTables
{
    public static TextTable Milestones(CountryReport country)
    {
        static string Fall(Milestone milestone) =>
            new Ranged(milestone.Fall, milestone.Lower, milestone.Upper).AsPercent();

        return TextTable.Of(
            country.Milestones,
            ("End TB milestone", Align.Text, each => each.Output == "deaths" ? "Number of deaths" : "Incidence rate"),
            ("By", Align.Text, each => Exact(each.Year)),
            ("Fall asked for", Align.Number, each => Percent(each.Target)),
            ("Fall projected", Align.Number, Fall),
            ("With no gain in finding", Align.Number, each =>
                each.FallWithoutGain is { } fall ? new Ranged(fall, null, null).AsPercent() : null
            ),
            ("Milestone", Align.Text, CountryFindings.Verdict)
        );
    }

    public static TextTable Comparisons(CountryReport country)
    {
        static string Label(ReferenceComparison each) =>
            each.Measure switch
            {
                ReferenceComparison.Incidence => $"Incidence per 100,000 in {Exact(each.Fitted.Year)}",
                ReferenceComparison.Deaths => $"Deaths in {Exact(each.Fitted.Year)}",
                _ => $"Fall in incidence, 2015-{Exact(each.Fitted.Year)}",
            };

        static string Show(ReferenceComparison each, YearlyValue figure) =>
            each.Measure == ReferenceComparison.Fall ? Ranged.Of(figure).AsPercent() : Ranged.Of(figure).ToString();

        return TextTable.Of(
            country.Comparisons ?? [],
            ("Figure", Align.Text, Label),
            ("This fit", Align.Number, each => Show(each, each.Fitted)),
            (country.ReferenceName ?? "The other estimate", Align.Number, each => Show(each, each.Reference)),
            ("Why they differ", Align.Prose, each => each.Difference ?? "They agree.")
        );
    }

    public static TextTable Scenarios(FitResult fit)
    {
        string horizon = Exact(fit.Trajectories!.Years[^1]);
        string per = fit.Trajectories.Deaths is null ? " per 100,000" : "";
        string? Figure(JsonElement scenario, string quantity) =>
            fit.Derived.TryGetValue($"{Identifier(NameOf(scenario))}.{quantity}", out Estimate? found)
                ? new Ranged(found.Value, found.Lower, found.Upper).ToString()
                : null;

        return TextTable.Of(
            fit.Problem!.Value.GetProperty("scenarios").EnumerateArray(),
            ("Scenario", Align.Text, scenario => Labels.Capitalised(NameOf(scenario))),
            ($"Cases averted{per}", Align.Number, scenario => Figure(scenario, "cases_averted")),
            ($"Deaths averted{per}", Align.Number, scenario => Figure(scenario, "deaths_averted")),
            ($"Incidence in {horizon}", Align.Number, scenario => Figure(scenario, $"incidence_{horizon}")),
            ("What changes", Align.Prose, Describe)
        );
    }

    public static TextTable Rates(Trajectories course) =>
        Yearly(
            course,
            ("Incidence", course.Incidence),
            ("Prevalence", course.Prevalence),
            ("Mortality", course.Mortality)
        );

    public static TextTable People(Trajectories course) =>
        Yearly(
            course,
            ("Fell ill", course.IncidentCases),
            ("Ill at mid-year", course.PrevalentCases),
            ("Died", course.Deaths)
        );

    private static TextTable Yearly(Trajectories course, params (string Header, Band? Band)[] bands)
    {
        List<(string, Align, Func<int, string?>)> columns = [("Year", Align.Text, i => Exact(course.Years[i]))];
        foreach ((string header, Band? band) in bands)
            columns.Add((header, Align.Number, i => band is null ? null : Ranged.At(band, i).ToString()));
        columns.Add(("Share found", Align.Number, i => Ranged.At(course.FoundShare, i).AsPercent()));
        return TextTable.Of(Enumerable.Range(0, course.Years.Count), [.. columns]);
    }

    private static string NameOf(JsonElement scenario) => scenario.GetProperty("name").GetString()!;

    private static string Describe(JsonElement scenario)
    {
        string changes = List(scenario.GetProperty("set").EnumerateObject().Select(Describe));
        string from = scenario.TryGetProperty("from", out JsonElement year)
            ? $"From {Number(year.GetDouble(), 6)}"
            : "From the start";
        double over = scenario.GetProperty("over").GetDouble();
        return over > 0 ? $"{from}, brought in over {Count(over, "year")}: {changes}." : $"{from}: {changes}.";
    }

    private static string Describe(JsonProperty change)
    {
        if (change.Value.ValueKind != JsonValueKind.Number)
            return $"{change.Name} is {change.Value.GetString()}";

        double value = change.Value.GetDouble();
        return change.Name switch
        {
            "case_finding" => $"people with symptoms are diagnosed {Number(value)} times as fast",
            "screening_rate" =>
                $"screening at a rate of {Number(value)} a year reaches {Percent(1 - Math.Exp(-value), 2)} of cases "
                    + $"in a year",
            "treatment_improvement" => $"{Percent(value)} of the deaths and failures in treatment are averted",
            "preventive_treatment" => $"{Percent(value)} of newly infected people are protected",
            "contact_factor" => $"transmission is {Number(value)} times as great",
            _ => $"{change.Name} is {Number(value)}",
        };
    }
}
