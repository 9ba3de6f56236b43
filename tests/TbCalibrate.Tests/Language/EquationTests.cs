using TbCalibrate.Tests.Problems;
using TbCalibrate.Tests.Solver;

namespace TbCalibrate.Tests.Language;

/// <summary>Steady starts, states in different units, events, and floor. The fits' answers are SciPy's.</summary>
public class EquationTests : Sandbox
{
    private SolvedModel Solve(string toml) => new(Write("p.toml", "model = 'custom'\n" + toml));

    private FitResult FitCase(string name) => Fit(Cases.Path($"{name}.toml"), "--intervals", "none");

    [Fact]
    public void A_state_that_only_counts_does_not_hinder_a_steady_start()
    {
        FitResult fit = FitCase("steady-with-counter");

        Close(7.0082, fit.Parameters["b"].Value, 1e-4);
        Close(1.4053, fit.Parameters["cure_after"].Value, 1e-4);
    }

    [Fact]
    public void A_counter_keeps_its_initial_value_unless_it_comes_to_rest()
    {
        SolvedModel model = Solve(
            """
            settings.initial = "steady"
            parameters.a = 6
            [states]
            X = { initial = "1", change = "a - 2 * X" }
            count = { initial = "a", change = "X" }
            area = { initial = "0", change = "count" }
            Y = { initial = "a", change = "-Y" }
            gone = { initial = "0", change = "Y" }
            """
        );

        Close(6 + 3 * 2, model.Value("count(2)"), 1e-7);
        Close(1 + 0.5 * 2, model.Slope("count(2)", "a"), 1e-6);
        Close(6 * 2 + 3 * 2, model.Value("area(2)"), 1e-7);
        Close(6, model.Value("gone(0)"), 1e-7);
    }

    [Fact]
    public void A_start_at_an_unstable_rest_stays_there() =>
        Close(1.6016, FitCase("starts-at-rest").Parameters["b"].Value, 1e-4);

    [Fact]
    public void The_other_states_settle_while_an_epidemic_is_absent()
    {
        SolvedModel model = Solve(
            """
            settings.initial = "steady"
            states.S = { initial = "0.2", change = "0.1 - 0.1 * S - 5 * S * I" }
            states.I = { initial = "0", change = "5 * S * I - I" }
            """
        );

        Close(1, model.Value("S(0)"), 1e-9);
        Assert.Equal(0, model.Value("I(5)"));
    }

    [Fact]
    public void A_large_state_does_not_loosen_the_tolerance_of_a_small_one() =>
        Close(1.52, FitCase("share-beside-population").Parameters["b"].Value, 1e-4);

    [Fact]
    public void Nor_that_of_one_which_starts_at_zero()
    {
        SolvedModel model = Solve(
            """
            states.N = { initial = "1.4e9", change = "0.01 * N" }
            states.I = { initial = "0", change = "1e-9 + 0.5 * I" }
            """
        );

        Close(2e-9 * (Math.Exp(15) - 1), model.Value("I(30)"), 1e-5);
    }

    [Fact]
    public void A_condition_that_holds_for_an_instant_is_refused_in_a_rate() =>
        Refuses("line 8|never acts|[events]", "fit", Cases.Path("instant-event.toml"));

    [Theory]
    [InlineData("given", "floor(t) == 1", 1)]
    [InlineData("given", "min(t, 1) == 1", 2)]
    [InlineData("steady", "if(t == 0, 5 - X, 0)", 5)]
    public void An_equality_that_can_act_is_kept(string initial, string change, double value) =>
        Close(
            value,
            Solve($"settings.initial = '{initial}'\nstates.X = {{ initial = '0', change = '{change}' }}").Value("X(3)"),
            1e-7
        );

    [Theory]
    [InlineData("--column time=week --column value=cases", null)]
    [InlineData("", null)]
    [InlineData("", "date,cases\n2020-01-01,50\n2020-02-01,44\n2020-03-01,47\n2020-04-01,39\n2020-05-01,35\n")]
    [InlineData("", "time,value\n-2.5,1.5\n0,1.31\n2.5,1.2\n5,0.98\n7.5,0.9\n")]
    public void Init_writes_a_custom_problem_for_times_that_are_not_years(string options, string table)
    {
        string data = table is null ? Cases.Path("weekly.csv") : Write("d.csv", table);
        string[] words = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);

        Outcome outcome = Run(["init", "custom", data, .. words, "--out", At("p.toml")]);

        Assert.True(outcome.Status == 0, outcome.Errors);
        Assert.Equal(File.ReadLines(data).Count() - 1, Fit(At("p.toml")).Observations);
    }

    [Theory]
    [InlineData("set = { P = 'P * (1 - found)' }")]
    [InlineData("from = 'P', share = 'found'")]
    public void The_size_of_an_event_is_estimated(string effect)
    {
        string more = $$"""
            base = '{{Cases.Path("instant-event.toml")}}'
            states.P = { initial = "400", change = "a - k * P" }
            events.screening = { at = 6.5, {{effect}} }
            """;

        FitResult fit = Fit(Write("p.toml", more), "--intervals", "none");

        Close(110.9, fit.Parameters["a"].Value);
        Close(0.3684, fit.Parameters["k"].Value);
        Close(0.556, fit.Parameters["found"].Value);
    }

    [Fact]
    public void A_repeated_event_acts_just_after_its_times_and_counts_in_totals()
    {
        SolvedModel model = Solve(
            """
            parameters.p = 0.2
            compartments = { I = 100, T = 0 }
            states.count = { initial = "0", change = "2 * screening" }
            events.screening = { at = 0, every = 0.1, until = 0.35, from = "I", to = "T", share = "p" }
            outputs.found = "total(screening)"
            scenarios = [{ name = "more", from = 0.2, set = { p = 0.5 } }]
            """
        );

        Close(100 * Math.Pow(0.8, 3), model.Value("I(0.3)"), 1e-12);
        Close(100 * Math.Pow(0.8, 4), model.Value("I(5)"), 1e-12);
        Close(-400 * Math.Pow(0.8, 3), model.Slope("I(5)", "p"), 1e-12);
        Close(model.Value("T(5)"), model.Value("found(0)"), 1e-12);
        Close(2 * model.Value("T(5)"), model.Value("count(5)"), 1e-12);
        Close(100 * 0.8 * 0.8 * 0.5 * 0.5, model.Value("more.I(5)"), 1e-12);
    }

    [Theory]
    [InlineData(0, "floor(t)", 10.5, 50)]
    [InlineData(2000, "floor(t) - 2000", 2010.5, 50)]
    [InlineData(0, "mod(t, 1) < 0.01", 40, 0.4)]
    [InlineData(2000, "mod(t, 0.5) > 0.499", 2020, 0.04)]
    [InlineData(0, "mod(-t, 2)", 6, 6)]
    [InlineData(0, "1 + floor(X)", 2, 3 + 4 / 6.0)]
    public void The_solver_finds_the_steps_of_floor_and_mod(double start, string change, double end, double sum)
    {
        SolvedModel model = Solve(
            Text($"settings.start = {start}\nstates.X = {{ initial = '0', change = '{change}' }}")
        );

        Close(sum, model.Value(Text($"X({end})")), 1e-6);
    }

    [Fact]
    public void The_length_of_a_repeated_campaign_has_a_slope()
    {
        SolvedModel model = Solve("parameters.w = 0.1\nstates.X = { initial = '0', change = 'mod(t, 1) < w' }");

        Close(5, model.Slope("X(4.5)", "w"), 1e-6);
    }
}
