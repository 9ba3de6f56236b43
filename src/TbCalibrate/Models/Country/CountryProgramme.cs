using System.Globalization;
using TbCalibrate.Models.Country;
using static TbCalibrate.Wording;

namespace TbCalibrate.Models;

/// <summary>A programme's plans for the country model: see docs/reference/models/country-plans.md.</summary>
internal static class CountryProgramme
{
    private const int BaseYear = 2015;
    private const string Cochrane = "Xpert in the Cochrane review CD009593, as other modellers cite it";

    /// <summary>
    /// What a fit projects unless the problem has scenarios of its own. They are in alphabetical order.
    /// </summary>
    public static IReadOnlyList<ExampleScenario> UsualScenarios { get; } =
    [
        new("better treatment", ("better_treatment_coverage", 0.5)),
        new("case finding", ("share_screened", 0.01)),
        new("new test", ("new_test_coverage", 0.5)),
        new("preventive treatment", ("contacts_per_case", 1)),
    ];

    /// <summary>
    /// The falls that the End TB Strategy asks for: of the incidence rate, and of the number of deaths.
    /// </summary>
    public static IReadOnlyList<(string Output, int Year, double Fall)> EndTbFalls { get; } =
    [
        ("incidence", 2025, 0.5),
        ("incidence", 2030, 0.8),
        ("incidence", 2035, 0.9),
        ("deaths", 2025, 0.75),
        ("deaths", 2030, 0.9),
        ("deaths", 2035, 0.95),
    ];

    public static Programme For(CountryModel model) =>
        new()
        {
            Activities = Activities(model),
            Terms = [.. TermsOfTest(), .. TermsOfScreening(), .. TermsOfTreatment(), .. Weights()],
            Definitions = Definitions(),
            Levers = Levers(),
            Tallies = Tallies(),
            Costs = Costs(),
            Dalys = "disability_weight * prevalent * (1 - asymptomatic_share) + deaths * years_counted",
            Goals = Goals(model),
            Population = model.Data.Population,
            People = model.People,
        };

    private static ParameterDefinition[] Activities(CountryModel model)
    {
        static ParameterDefinition Activity(string name, string unit, string label, string meaning) =>
            new(name, "", unit, 0, Source.Neutral, meaning) { Label = label, Better = Better.Higher };

        const string Share = ParameterDefinition.Proportion;
        return
        [
            Activity("new_test_coverage", Share, "Coverage of the new test", "Routine tests that it replaces") with
            {
                InWords = share => $"a new test replaces {Percent(share)} of the routine tests",
            },
            Activity("days_saved", "days", "Days saved", "Days taken off the mean time from symptoms to treatment") with
            {
                InWords = days => $"treatment begins {Count(days, "day")} sooner",
            },
            Activity("people_screened", $"{model.People} a year", "People screened", "People screened, ill or not") with
            {
                Upper = Math.Ceiling(model.Data.Population(model.Data.LastYear)),
                InWords = count =>
                    $"{count.ToString("N0", CultureInfo.InvariantCulture)} people are screened each year",
            },
            Activity("share_screened", Share, "Share screened", "The population that is screened each year") with
            {
                InWords = share => $"{Percent(share)} of the population is screened each year",
            },
            Activity("contacts_per_case", "people", "Contacts treated for each case", "Household contacts treated") with
            {
                InWords = count => $"preventive treatment goes to {Count(count, "household contact")} of each patient",
            },
            Activity("better_treatment_coverage", Share, "Coverage of better treatment", "Patients who get it") with
            {
                InWords = share => $"{Percent(share)} of patients get better treatment",
            },
        ];
    }

    private static ParameterDefinition[] TermsOfTest() =>
        [
            Sourced("new_test_sensitivity", 0.909, (0.862, 0.947), "Sensitivity of the new test", Cochrane),
            Sourced("new_test_specificity", 0.956, (0.930, 0.974), "Specificity of the new test", Cochrane),
            Share("old_test_sensitivity", 0.705, (0.5, 0.8), "Sensitivity of the old test") with
            {
                Meaning = "Smear microscopy in one study (PMC3733684); the range is assumed",
            },
            Share("old_test_specificity", 0.98, (0.97, 0.99), "Specificity of the old test"),
            Share("empirical_treatment", 0.3, (0.1, 0.5), "Cases treated without a positive test"),
            Share("system_share", 0.4, (0.2, 0.6), "The health system's share of the delay"),
            Amount("system_delay_days", "days", 0, null, "The health system's delay") with
            {
                Source = Source.Neutral,
                Meaning = "Mean days from the first visit to treatment; 0 leaves it to system_share",
            },
            Amount("tests_per_case", "tests", 10, (5, 20), "People tested for each case treated") with
            {
                Lower = 1,
            },
        ];

    private static ParameterDefinition[] TermsOfScreening() =>
        [
            Amount("screening_risk_ratio", "", 2, (1, 3), "Prevalence in those screened, over the country's"),
            Share("triage_sensitivity", 0.85, (0.75, 0.95), "Cases whom screening sends for a test"),
            Share("triage_specificity", 0.9, (0.85, 0.95), "Others whom screening does not send for a test"),
            Sourced(
                "screening_test_sensitivity",
                0.775,
                (0.676, 0.856),
                "Sensitivity of the test after screening",
                "Xpert in adults without symptoms, as other modellers cite it"
            ),
            Sourced("screening_test_specificity", 0.956, (0.930, 0.974), "Specificity of that test", Cochrane),
        ];

    private static ParameterDefinition[] TermsOfTreatment() =>
        [
            Share("household_share", 0.15, (0.1, 0.2), "Transmission that is within households") with
            {
                Meaning = "Assumed; under a fifth in Martinez et al. 2017",
            },
            Amount("household_contacts", "people", 3, null, "Household contacts of a case"),
            Share("preventive_efficacy", 0.6, (0.4, 0.8), "Early TB averted in contacts who begin treatment"),
            Share("better_treatment_effect", 0.3, (0.1, 0.5), "Deaths and failures that better treatment averts"),
        ];

    private static ParameterDefinition[] Weights() =>
        [
            Sourced(
                "disability_weight",
                0.333,
                (0.224, 0.454),
                "Disability weight of TB",
                "The Global Burden of Disease study, as other modellers cite it"
            ),
            Amount("years_lost_per_death", "years", 30, (20, 40), "Years of life lost with each death"),
        ];

    private static Dictionary<string, string> Definitions() =>
        new()
        {
            ["prevalent"] = "prevalence / 100000 * population",
            ["cases_treated"] = "treatments / 100000 * population",
            ["years_counted"] =
                "if(discount > 0, (1 - (1 + discount)^(-years_lost_per_death)) / log(1 + discount), "
                + "years_lost_per_death)",

            // Visits go on until one leads to treatment, so the system's delay is as one over the chance of that.
            ["old_chance"] = "old_test_sensitivity + (1 - old_test_sensitivity) * empirical_treatment",
            ["new_chance"] = "new_test_sensitivity + (1 - new_test_sensitivity) * empirical_treatment",
            ["chance"] = "old_chance + new_test_coverage * (new_chance - old_chance)",
            ["delay_days"] = "365.25 / (diagnosis_rate * case_finding)",
            ["system_part"] = "if(system_delay_days > 0, min(1, system_delay_days / delay_days), system_share)",
            ["delay_left"] = "1 - system_part * (1 - old_chance / chance) - days_saved / delay_days",

            ["screened"] = "people_screened + share_screened * population",
            // However well it is aimed, a round of screening cannot hold more cases than the country does.
            ["cases_reached"] = "min(screened * screening_risk_ratio, max(screened, population)) / population",
            ["screening_yield"] = "cases_reached * triage_sensitivity * screening_test_sensitivity",
            ["sent_without_tb"] = "(screened - cases_reached * prevalent) * (1 - triage_specificity)",
            ["tests_after_screening"] = "cases_reached * prevalent * triage_sensitivity + sent_without_tb",

            ["routine_cases"] = "max(0, cases_treated - screening_yield * prevalent)",
            ["routine_tests"] = "tests_per_case * routine_cases",
            ["routine_specificity"] =
                "old_test_specificity + new_test_coverage * (new_test_specificity - old_test_specificity)",

            ["contacts_reached"] = "min(contacts_per_case, household_contacts)",
            ["cases_found"] = "min(1, unchanged(treatments / incidence))",
        };

    private static Lever[] Levers() =>
        [
            // A twentieth of the delay always stays, so that no number of days saved makes a rate infinite.
            new("case_finding", "case_finding / max(0.05, delay_left)", "new_test_coverage", "days_saved"),
            new("screening_rate", "screening_rate + screening_yield", "people_screened", "share_screened"),
            new(
                "preventive_treatment",
                "preventive_treatment + (1 - preventive_treatment) * household_share * cases_found "
                    + "* contacts_reached / household_contacts * preventive_efficacy",
                "contacts_per_case"
            ),
            new(
                "treatment_improvement",
                "treatment_improvement "
                    + "+ (1 - treatment_improvement) * better_treatment_coverage * better_treatment_effect",
                "better_treatment_coverage"
            ),
        ];

    private static Tally[] Tallies() =>
        [
            new("screenings", "People screened", "screened") { EffortOf = ["people_screened", "share_screened"] },
            new("people_tested", "People tested", "routine_tests + tests_after_screening"),
            new("new_tests", "People given the new test", "new_test_coverage * routine_tests")
            {
                EffortOf = ["new_test_coverage"],
            },
            new("people_treated", "People treated for TB", "cases_treated + false_positives"),
            new(
                "false_positives",
                "People treated who have no TB",
                "(routine_tests - routine_cases) * (1 - routine_specificity) "
                    + "+ sent_without_tb * (1 - screening_test_specificity)"
            ),
            new("contacts_treated", "Contacts given preventive treatment", "contacts_reached * cases_treated")
            {
                EffortOf = ["contacts_per_case"],
            },
            new("better_treatments", "People given better treatment", "better_treatment_coverage * people_treated")
            {
                EffortOf = ["better_treatment_coverage"],
            },
            new(Tally.Cases, "People falling ill", "incident_cases"),
            new(Tally.Deaths, "Deaths", "deaths"),
        ];

    private static CostLine[] Costs() =>
        [
            Cost("cost_per_old_test", "Cost of an old test", "routine_tests - new_tests"),
            Cost("cost_per_new_test", "Cost of a new test", "new_tests"),
            Cost("cost_per_screening", "Cost of screening a person", "screened"),
            Cost("cost_per_screening_test", "Cost of a test after screening", "tests_after_screening"),
            Cost("cost_per_treatment", "Cost of a treatment", "people_treated"),
            Cost("cost_per_contact", "Cost of treating a contact", "contacts_treated"),
            Cost("cost_per_better_treatment", "Further cost of better treatment", "better_treatments"),
            Cost("yearly_cost", "Further yearly cost", CostLine.Flat),
        ];

    private static Goal[] Goals(CountryModel model)
    {
        static Goal ToGoal((string Output, int Year, double Fall) target)
        {
            (string output, string year) = (target.Output, Exact(target.Year));
            string formula = $"1 - {output}({year}) / {output}({Exact(BaseYear)})";
            return new($"end_tb_{output}_{year}", $"Fall in {output}, {Exact(BaseYear)}-{year}", formula, target.Fall);
        }

        bool IsAhead(int year) => year > model.Data.LastYear && year <= model.Span.Last;
        return model.Span.First > BaseYear ? [] : [.. EndTbFalls.Where(each => IsAhead(each.Year)).Select(ToGoal)];
    }

    private static ParameterDefinition Amount(
        string name,
        string unit,
        double value,
        (double, double)? range,
        string label
    ) => new(name, "", unit, value, Source.Assumed, "Assumed, for plans") { Label = label, DrawnFrom = range };

    private static ParameterDefinition Share(string name, double value, (double, double) range, string label) =>
        Amount(name, ParameterDefinition.Proportion, value, range, label);

    private static ParameterDefinition Sourced(
        string name,
        double value,
        (double, double) range,
        string label,
        string source
    ) => Share(name, value, range, label) with { Source = Source.Sourced, Meaning = source };

    private static CostLine Cost(string name, string label, string units) =>
        new(new(name, "", "", 0, Source.Given, "A cost, in the user's own money") { Label = label }, units);
}
