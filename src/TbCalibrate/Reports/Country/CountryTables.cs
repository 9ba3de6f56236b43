using TbCalibrate.Models;
using TbCalibrate.Problems;
using TbCalibrate.Steps;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The tables of a country's fit, for its page and for the terminal.</summary>
internal static class CountryTables
{
    public static string OnScenarios(FitResult fit) =>
        fit.Problem!.Value.TryGetProperty("economics", out _)
            ? "This table is no ranking, and holds the assumed effects fixed. For costs, DALYs and the choice among "
                + "these plans, run tbcal simulate on this fit's parameters.json."
            : "The scenarios are no ranking: they differ in size, have no costs, and rest on assumed effects, which "
                + "their intervals leave out. To compare plans, give tbcal simulate your own, with their costs.";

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
            ("Whether and why they differ", Align.Prose, each => each.Difference ?? "They agree.")
        );
    }

    public static TextTable Scenarios(FitResult fit)
    {
        string horizon = Exact(fit.Trajectories!.Years[^1]);
        string per = fit.Trajectories.Deaths is null ? " per 100,000" : "";
        Model model = Catalogue.Require(fit.Model, "").Create(Settings.Defaults);
        string? Figure(ScenarioSpec scenario, string quantity) =>
            fit.Derived.TryGetValue($"{scenario.Id}.{quantity}", out Estimate? found)
                ? new Ranged(found.Value, found.Lower, found.Upper).ToString()
                : null;

        string Effort(ScenarioSpec scenario)
        {
            IEnumerable<string> people =
                from tally in model.Programme!.Tallies
                let total = fit.Derived.GetValueOrDefault($"{scenario.Id}.{tally.Name}")
                where total is not null
                select $" {tally.Label}{per}: {Precision.Alone(total.Value, digits: 2)} by {horizon}.";
            return ScenarioWords.Of(scenario, model) + string.Concat(people);
        }

        Entry stated = Problems.Documents.FromJson(fit.Problem!.Value.GetProperty("scenarios"), "", "scenarios");
        return TextTable.Of(
            stated.List.Select(ScenarioSpec.Read),
            ("Scenario", Align.Text, scenario => Labels.Capitalised(scenario.Name)),
            ($"Cases averted{per}", Align.Number, scenario => Figure(scenario, "cases_averted")),
            ($"Deaths averted{per}", Align.Number, scenario => Figure(scenario, "deaths_averted")),
            ($"Incidence in {horizon}", Align.Number, scenario => Figure(scenario, $"incidence_{horizon}")),
            ("What it takes", Align.Prose, Effort)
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
}
