using System.Text.Json.Nodes;

namespace TbCalibrate.Tests.Models;

/// <summary>
/// Figures from independent programs of the same equations, matched to their last digit.
/// Those of the epidemic models are printed by dots.py and epidemics.py in tests/peers.
/// </summary>
public class TrialValueTests : Sandbox
{
    [Fact]
    public void Transmission_at_its_steady_state()
    {
        JsonNode run = Json("simulate", "transmission");

        RoundsTo("220.164", run["start"]["incidence"]);
        RoundsTo("0.015159", run["start"]["infection_risk"]);
        RoundsTo("0.77925", run["derived"]["recent_share"]);
        RoundsTo("1.471143", run["derived"]["r0"]);
        RoundsTo("1.39857", run["derived"]["paper_r0"]);
        RoundsTo("1.0929", run["derived"]["infectious_period"]);
        RoundsTo("0.781", run["derived"]["threshold_period"]);
    }

    [Fact]
    public void Transmission_under_the_papers_scenarios()
    {
        JsonNode run = Json("simulate", "transmission");

        RoundsTo("122.807", run["derived"]["better_cure.incidence_2050"]);
        RoundsTo("63.192", run["derived"]["earlier_care.incidence_2050"]);
        RoundsTo("92.620", run["derived"]["new_test.incidence_2050"]);
        RoundsTo("39.828", run["derived"]["all_three.incidence_2050"]);
        Assert.Equal(2050, (int)run["years"][50]);
        RoundsTo("122.807", run["scenarios"]["better cure"]["outputs"]["incidence"][50]);
    }

    [Fact]
    public void Transmission_under_a_scenario_that_is_a_formula()
    {
        JsonNode run = Simulate(
            """
            model = "transmission"
            scenarios = [{ name = "test", from = 2010, set = { sensitivity = "(1 / 0.86 - 0.215) / 1.4" } }]
            """
        );

        RoundsTo("110.943", run["derived"]["test.incidence_2050"]);
    }

    [Fact]
    public void Pathway()
    {
        JsonNode run = Json("simulate", "pathway");

        RoundsTo("3.23", run["derived"]["mean_doctors"]);
        RoundsTo("2.37", run["derived"]["cohort_mean_doctors"]);
        RoundsTo("2.705", run["derived"]["paper_mean_doctors"]);
        RoundsTo("0.115", run["derived"]["better_test.programme_share"]);
        RoundsTo("0.38", run["derived"]["better_test.person_days_cut"]);
        RoundsTo("0.43", run["derived"]["better_test.paper_person_days_cut"]);
        RoundsTo("1.48", run["scenarios"]["better test"]["derived"]["cohort_mean_doctors"]);
        RoundsTo("1.534", run["scenarios"]["better test"]["derived"]["paper_mean_doctors"]);
    }

    [Theory]
    [InlineData("form=constant")]
    [InlineData("form=logistic --fix p_slope=0")]
    [InlineData("form=linear --fix p_slope=0")]
    public void A_constant_chance_gives_a_geometric_chain(string form)
    {
        const double MeanDoctors = 1 / (1 - 0.99 * 0.999);

        JsonNode run = Json(Words($"simulate pathway --fix p_first=0.01 --fix failure=0.999 --set {form}"));

        Close(MeanDoctors, run["derived"]["cohort_mean_doctors"], 1e-9);
        Close(MeanDoctors, run["derived"]["mean_doctors"], 1e-9);
        Close(0.01 * MeanDoctors, run["derived"]["programme_share"], 1e-9);
    }

    [Theory]
    [InlineData("incidence", "51.5323", "14.5491", "9.4552")]
    [InlineData("infectious_incidence", "27.0386", "7.7329", "5.0642")]
    [InlineData("prevalence", "125.8136", "35.5322", "22.4049")]
    [InlineData("mortality", "31.9525", "8.7870", "5.5327")]
    [InlineData("infection_risk", "0.006127", "0.001615", "0.001008")]
    public void Dots_under_the_WHO_targets(string output, string steady, string afterTen, string afterTwenty)
    {
        const int FirstYearOfTargets = 10;

        JsonNode run = Json("simulate", "dots");

        JsonNode series = run["scenarios"]["WHO targets"]["outputs"][output];
        RoundsTo(steady, run["start"][output]);
        RoundsTo(afterTen, series[FirstYearOfTargets + 10]);
        RoundsTo(afterTwenty, series[FirstYearOfTargets + 20]);
    }

    [Theory]
    [InlineData("exponential", 0, 1, "141.0598", "52.978", "0.6520238")]
    [InlineData("fixed", 1, 0, "123.5611", "44.08208", "0.7242003")]
    public void Dots_after_twenty_years_of_HIV(
        string wait,
        int afterSelfCure,
        int afterFailure,
        string cases,
        string deaths,
        string hivShare
    )
    {
        JsonNode run = Simulate(
            Text(
                $$"""
                model = "dots"
                settings = { hiv_wait = "{{wait}}" }
                scenarios = [{ name = "s", set = { detection = 0.7 } }]
                [parameters]
                contact_rate = 14
                hiv_incidence = 0.005
                relapse_detection = {{afterSelfCure}}
                failure_relapse_detection = {{afterFailure}}
                """
            )
        );

        JsonNode outputs = run["scenarios"]["s"]["outputs"];
        RoundsTo(cases, outputs["paper_incidence"][20]);
        RoundsTo(deaths, outputs["mortality"][20]);
        RoundsTo(hivShare, outputs["hiv_share"][20]);
    }

    [Fact]
    public void Dots_with_settling_and_mild_disease()
    {
        JsonNode run = Simulate(
            """
            model = "dots"
            scenarios = [{ name = "s", set = { detection = 0.7 } }]
            parameters = { contact_rate = 14, settling_rate = 0.05, noninfectious_self_cure = 2 }
            """
        );

        JsonNode outputs = run["scenarios"]["s"]["outputs"];
        RoundsTo("151.8528", run["start"]["paper_incidence"]);
        RoundsTo("19.55903", outputs["paper_incidence"][20]);
        RoundsTo("5.857995", outputs["mortality"][20]);
    }

    [Fact]
    public void Detection_after_a_jump_to_70_per_cent()
    {
        JsonNode run = Simulate(
            """
            model = "detection"
            settings = { rates = "instant" }
            scenarios = [{ name = "s", set = { detection = 0.7 } }]
            [derived]
            year_1 = "1 - s.incidence(2001) / incidence"
            year_10 = "1 - s.incidence(2010) / incidence"
            rate = "log(incidence / s.incidence(2020)) / 20"
            later = "1 - s.incidence(2011) / s.incidence(2010)"
            """
        );

        RoundsTo("516.02", run["start"]["incidence"]);
        RoundsTo("1243.32", run["start"]["prevalence"]);
        RoundsTo("182.58", run["start"]["mortality"]);
        RoundsTo("0.419", run["derived"]["year_1"]);
        RoundsTo("0.749", run["derived"]["year_10"]);
        RoundsTo("0.072", run["derived"]["rate"]);
        RoundsTo("0.0070", run["derived"]["later"]);
        RoundsTo("0.71", run["derived"]["elimination_detection"]);
    }

    [Theory]
    [InlineData("0.65", "0.687")]
    [InlineData("1", "0.772")]
    public void Detection_from_attempts(string sensitivity, string diagnosed)
    {
        JsonNode run = Simulate(
            $$"""
            model = "detection"
            settings = { diagnosis = "attempts" }
            scenarios = [{ name = "s", set = { sensitivity = {{sensitivity}}, attempts = 7 } }]
            """
        );

        RoundsTo(diagnosed, run["scenarios"]["s"]["derived"]["diagnosed_share"]);
    }

    [Fact]
    public void Stages()
    {
        JsonNode late = Json("simulate", "stages")["derived"];
        JsonNode early = Json("simulate", "stages", "--set", "gap=early")["derived"];
        JsonNode disparity = Json("simulate", "stages", "--set", "gap=disparity")["derived"];

        RoundsTo("0.3505", late["load_mild"]);
        RoundsTo("0.1600", late["load_prolonged"]);
        RoundsTo("0.056", early["load_mild"]);
        RoundsTo("0.483", (double)disparity["load_mild_poor"] + (double)disparity["load_prolonged_poor"]);
    }

    [Fact]
    public void Schedules_run_straight_and_scenarios_ramp()
    {
        JsonNode run = Simulate(
            """
            model = "transmission"
            parameters = { later = 0.8 }
            schedules = { cure = { years = [2010, 2020], values = [0.6, "later"] } }
            scenarios = [{ name = "ramp", from = 2030, over = 10, set = { cure = 1 } }]
            """
        );

        // The run starts in 2000, and treatment success is taken at mid-year.
        JsonNode scheduled = run["outputs"]["treatment_success"];
        JsonNode ramped = run["scenarios"]["ramp"]["outputs"]["treatment_success"];
        Close(0.6, scheduled[5], 1e-12);
        Close(0.69, scheduled[14], 1e-12);
        Close(0.8, scheduled[25], 1e-12);
        Close(0.8, ramped[25], 1e-12);
        Close(0.89, ramped[34], 1e-12);
        Close(1, ramped[45], 1e-12);
    }

    private static void RoundsTo(string expected, JsonNode actual)
    {
        int decimals = expected.Split('.')[1].Length;
        Assert.Equal(Number(expected), (double)actual, tolerance: 0.5001 * Math.Pow(10, -decimals));
    }

    private JsonNode Simulate(string problem) => Json("simulate", Write("p.toml", problem));
}
