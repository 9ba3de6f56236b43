using System.Text.Json.Nodes;
using TbCalibrate.Problems;

namespace TbCalibrate.Tests.Plans;

public class DrawTests : Sandbox
{
    private const string BetterTest = """
        scenarios = [{ name = "new", set = { failure = 0.35 } }]
        derived = { doctors = "new.mean_doctors" }
        """;

    private string Parameters => Path.Combine(Out, "parameters.json");

    [Theory]
    [InlineData("fits/kampala.toml")]
    [InlineData("fits/netherlands.toml")]
    [InlineData("fits/south-africa-delays.toml")]
    public void Draws_agree_with_the_reported_intervals(string problem)
    {
        FitResult fit = Fit(Project(problem));

        DrawTable draws = CalibrationProblem.FromFile(Parameters).Draw(new() { Draws = 1200 });

        Assert.Null(draws.Rough);
        Assert.Equal(fit.Covariance.Names, draws.Names);
        Assert.Equal(1200, draws.Rows.Count);
        foreach ((int j, string name) in draws.Names.Index())
        {
            Estimate estimate = fit.Parameters[name];
            Agree(estimate, new Sample(draws.Rows.Select(row => row[j])).Interval(0.95), 0.15);
            Assert.All(draws.Rows, row => Assert.False(row[j] < estimate.Minimum || row[j] > estimate.Maximum));
        }
    }

    [Fact]
    public void A_new_scenario_has_the_interval_of_a_refit()
    {
        Estimate refit = Fit(Extend("fits/kampala.toml", BetterTest)).Derived["doctors"];
        Fit(Project("fits/kampala.toml"));
        string plan = Write("plan.toml", BetterTest);
        string based = Write("based.toml", $"base = '{Parameters}'\n{BetterTest}");

        JsonNode run = Json("simulate", Parameters, "--scenarios", plan);

        Close(refit.Value, run["derived"]["doctors"]);
        JsonNode interval = run["intervals"]["doctors"];
        Agree(refit, ((double)interval["lower"], (double)interval["upper"]), 0.15);
        Assert.Equal(interval.ToString(), Json("simulate", based)["intervals"]["doctors"].ToString());
        Assert.Equal(
            run.ToString(),
            Json("simulate", Path.Combine(Out, "fit.json"), "--scenarios", plan, "--threads", "1").ToString()
        );
    }

    /// <summary>
    /// The data fix a + b² closely, so draws from a covariance would scatter it a hundred times as far.
    /// </summary>
    [Fact]
    public void Draws_follow_a_curved_ridge()
    {
        Write("d.csv", "x,value,se\n0,5,0.01\n1,6,0.5\n");
        FitResult fit = Fit(
            Write(
                "p.toml",
                """
                model = "custom"
                parameters = { a = { start = 3 }, b = { start = 1.5 } }
                data = [{ file = "d.csv", observes = "a + b^2 + x * b", likelihood = "normal" }]
                """
            )
        );

        DrawTable draws = CalibrationProblem.FromFit(fit).Draw();

        (double lower, double upper) = new Sample(draws.Rows.Select(row => row[0] + row[1] * row[1])).Interval(0.95);
        Assert.InRange(lower, 4.975, 4.985);
        Assert.InRange(upper, 5.015, 5.025);
    }

    [Fact]
    public void Cases_averted_from_robust_draws_agree_with_their_robust_interval()
    {
        string plan = "scenarios = [{ name = 'new', from = 1990, set = { cure = 0.9 } }]";
        FitResult fit = Fit(Extend("fits/netherlands.toml", plan));

        ConfidenceInterval drawn = CalibrationProblem.FromFit(fit).Simulate().Intervals["new.cases_averted"];

        Agree(fit.Derived["new.cases_averted"], (drawn.Lower.Value, drawn.Upper.Value), 0.25);
    }

    [Fact]
    public void A_second_branch_is_drawn_and_the_draws_are_called_rough()
    {
        FitResult fit = Fit(Project("fits/patna.toml"));

        DrawTable draws = CalibrationProblem.FromFit(fit).Draw();

        Gap gap = fit.Parameters["cohort_size"].Gaps.Single();
        Assert.InRange(draws.Rows.Average(row => row[0] > gap.To ? 1.0 : 0), 0.05, 0.5);
        Says("no limit", draws.Rough);
    }

    [Fact]
    public void An_estimate_on_its_bound_is_drawn_away_from_it()
    {
        Write("d.csv", "x,value,se\n0,1.1,0.2\n1,0.9,0.2\n2,1.05,0.2\n3,0.95,0.2\n");
        FitResult fit = Fit(
            Write(
                "p.toml",
                """
                model = "custom"
                parameters = { a = { start = 3 }, b = { start = 1, lower = 0 } }
                data = [{ file = "d.csv", observes = "a + b * x", likelihood = "normal" }]
                """
            )
        );

        DrawTable draws = CalibrationProblem.FromFit(fit).Draw();

        foreach ((int j, string name) in draws.Names.Index())
            Agree(fit.Parameters[name], new Sample(draws.Rows.Select(row => row[j])).Interval(0.95), 0.2);
        Assert.Equal(0, draws.Rows.Min(row => row[1]));
    }

    [Fact]
    public void A_file_without_draws_runs_and_says_why_it_has_no_intervals()
    {
        Fit(Project("fits/kampala.toml"));
        JsonObject file = JsonNode.Parse(File.ReadAllText(Parameters)).AsObject();
        file.Remove("draws");
        string old = Write("old.json", file.ToJsonString());

        Simulation run = Calibration.Simulate(old);

        Assert.Null(run.Intervals);
        Assert.Equal(Calibration.Simulate(Parameters).Derived, run.Derived);
        Says("holds no draws", string.Join(' ', run.Notes));
        Refuses("holds no draws", "export", old, "--format", "draws");
    }

    [Fact]
    public void A_whole_problem_as_the_plan_keeps_the_fitted_values_and_a_fixed_value_is_not_drawn()
    {
        FitResult fit = Fit(Project("fits/netherlands.toml"));
        string plan = Extend("fits/netherlands.toml", "derived = { rate = 'contact_rate', trend = 'contact_trend' }");

        JsonNode run = Json("simulate", Parameters, "--scenarios", plan, "--fix", "contact_trend=-0.01");

        Close(fit.Parameters["contact_rate"].Value, run["derived"]["rate"], 1e-12);
        Assert.Equal(-0.01, (double)run["intervals"]["trend"]["upper"]);
        Says("contact_trend were replaced", run["notes"].ToString());
    }

    [Fact]
    public void Sensitivity_takes_fitted_values_from_the_draws()
    {
        FitResult fit = Fit(Project("fits/netherlands.toml"));

        Influence rate = CalibrationProblem.FromFile(Parameters).Sensitivity("r0", 200).Parameters["contact_rate"];

        Agree(fit.Parameters["contact_rate"], (rate.Low, rate.High), 0.1);
    }

    [Theory]
    [InlineData("parameters = { faliure = 0.3 }\nderived = { a = '1' }", "Did you mean \"failure\"")]
    [InlineData("model = 'delay'\nderived = { a = '1' }", "the values are of \"pathway\"")]
    [InlineData("title = 'nothing'", "no [[scenarios]]")]
    public void A_wrong_plan_is_refused(string plan, string message)
    {
        Fit(Project("fits/vellore.toml"));
        Refuses(message, "simulate", Parameters, "--scenarios", Write("plan.toml", plan));
    }

    private static void Agree(Estimate estimate, (double Lower, double Upper) drawn, double share)
    {
        double lower = estimate.Reported.Lower.Value;
        double upper = estimate.Reported.Upper.Value;
        double allowed = share * (upper - lower);
        Assert.InRange(drawn.Lower, lower - allowed, lower + allowed);
        Assert.InRange(drawn.Upper, upper - allowed, upper + allowed);
    }
}
