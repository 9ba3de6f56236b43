namespace TbCalibrate.Tests.Plans;

public class CountryPlanTests : Sandbox
{
    private const string Country = """
        model = "country"
        settings = { population = 1e7 }
        economics = { from = 2026, to = 2030, discount = 0.03, threshold = 500 }

        """;

    private const string Prices = """
        [parameters]
        cost_per_old_test = 2
        cost_per_treatment = 300
        cost_per_screening = 5
        cost_per_screening_test = 20

        """;

    /// <summary>The chance of treatment at a visit goes from 0.7935 to 0.9363, in 40% of the delay.</summary>
    [Theory]
    [InlineData("new_test_coverage = 1", "case_finding = '1 / (0.6 + 0.4 * 0.7935 / 0.9363)'")]
    [InlineData("new_test_coverage = 1, empirical_treatment = 1", "case_finding = 1")]
    [InlineData(
        "new_test_coverage = 1, system_delay_days = 20",
        "case_finding = '1 / (1 - 20 * diagnosis_rate / 365.25 * (1 - 0.7935 / 0.9363))'"
    )]
    [InlineData("days_saved = 10", "case_finding = '1 / (1 - 10 * diagnosis_rate / 365.25)'")]
    [InlineData("people_screened = 1e6", "screening_rate = '0.1 * 2 * 0.85 * 0.775'")]
    [InlineData("better_treatment_coverage = 0.5", "treatment_improvement = 0.15")]
    public void An_activity_moves_its_lever_as_the_manual_says(string activity, string lever)
    {
        Simulation run = Simulate("", activity, lever);

        Assert.All(run.Scenarios["s0"].Outputs["mortality"].Zip(run.Scenarios["s1"].Outputs["mortality"]), pair =>
            Close(pair.Second, pair.First, 1e-10)
        );
    }

    [Fact]
    public void People_and_costs_add_up()
    {
        Simulation run = Simulate(Prices, "people_screened = 1e6, yearly_cost = 1000");
        (PlanOutcome usual, PlanOutcome plan) = (run.Plans.Plans[0], run.Plans.Plans[1]);

        double cost = 0;
        foreach ((int i, int year) in run.Plans.Years.Index())
        {
            double Output(string name) => run.Scenarios["s0"].Outputs[name][year - (int)run.Years[0]] * 100;
            double More(string name) => plan.Yearly[name].Estimate[i] - usual.Yearly[name].Estimate[i];
            double ill = 0.2 * Output("prevalence");
            double sent = 0.85 * ill + 0.1 * (1e6 - ill);
            double routine = Output("treatments") - 0.85 * 0.775 * ill;

            Close(9 * routine * 0.02 + 0.1 * (1e6 - ill) * 0.044, plan.Yearly["false_positives"].Estimate[i], 1e-9);
            Close(10 * routine + sent, plan.Yearly["people_tested"].Estimate[i], 1e-9);
            cost +=
                (1000 + 5e6 + 20 * sent + 2 * (More("people_tested") - sent) + 300 * More("people_treated"))
                / Math.Pow(1.03, i);
        }
        Close(cost, run.Derived["s0.cost"], 1e-9);
    }

    [Fact]
    public void No_cost_is_made_up_and_doing_nothing_needs_none()
    {
        Simulation run = Simulate(Prices, "contacts_per_case = 1", "contacts_per_case = 0, new_test_coverage = 0");

        Assert.True(double.IsNaN(run.Derived["s0.cost"]) && run.Derived["s0.dalys_averted"] > 0);
        Assert.Equal(Standing.Unknown, run.Decision.Plans[1].Standing);
        Says("Give cost_per_contact under [parameters]", string.Join(' ', run.Notes));
        Assert.Equal((0, 0), (run.Derived["s1.cost"], run.Derived["s1.dalys_averted"]));
    }

    [Fact]
    public void An_activity_outside_a_scenario_is_refused() =>
        Refuses("Give it in a scenario", "simulate", Write("p.toml", Country + "parameters = { people_screened = 5 }"));

    [Fact]
    public void The_example_gives_a_page_with_intervals_and_says_that_its_costs_are_illustrative()
    {
        Json(Words("simulate fits/viet-nam.parameters.json --scenarios fits/viet-nam-plan.toml"));

        Dictionary<string, string> files = Contents(Out);
        Says("illustrative", files["decision.html"]);
        Says("Chance that it is best", files["decision.html"]);
        Says("all four,2035,false_positives,", files["plans.csv"]);
    }

    private static Simulation Simulate(string more, params string[] changes)
    {
        IEnumerable<string> plans = changes.Select(
            (set, i) => Text($"{{ name = 's{i}', from = 2026, set = {{ {set} }} }}")
        );
        return CalibrationProblem.FromText($"{Country}scenarios = [{string.Join(", ", plans)}]\n{more}").Simulate();
    }
}
