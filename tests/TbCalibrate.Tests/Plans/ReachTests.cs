using CsCheck;
using TbCalibrate.Studies;

namespace TbCalibrate.Tests.Plans;

public class ReachTests : Sandbox
{
    /// <summary>By time 60 the pool has settled at inflow / (found + death).</summary>
    private const string Pool = """
        model = "custom"
        parameters = { inflow = { value = 1000, range = [800, 1200] }, found = 1, death = 0.2, spent = 0, stopped = 0 }
        states.I = { initial = "inflow / (found + death)", change = "(1 - stopped) * inflow - (found + death) * I" }
        scenarios = [
          { name = "faster", from = 10, set = { found = 3, spent = 100 } },
          { name = "fewer", from = 12, over = 2, set = { stopped = 0.6, spent = 70 } },
        ]
        economics = { from = 10, to = 30, discount = 0.03, cost = "spent", dalys = "I" }
        """;

    private static CalibrationProblem Problem => CalibrationProblem.FromText(Pool);

    [Theory]
    [InlineData("I(60)=200")]
    [InlineData("faster.I(60) <= 200")]
    [InlineData("I(60) - faster.I(60) - inflow / 1.2 >= -200")]
    public void The_value_needed_and_its_interval_match_the_closed_form(string target)
    {
        Estimate needed = Problem.Reach("faster", "found", target, new() { Draws = 200 }).Needed;

        Close(1000 / 200.0 - 0.2, needed.Value, 1e-5);
        Close(810 / 200.0 - 0.2, needed.Lower, 0.005);
        Close(1190 / 200.0 - 0.2, needed.Upper, 0.005);
    }

    [Fact]
    public void A_target_beyond_a_bound_is_out_of_reach_and_one_behind_is_met()
    {
        CalibrationProblem problem = CalibrationProblem.FromText(
            """
            model = "transmission"
            scenarios = [{ name = "better cure", from = 2010, set = { cure = 0.8 } }]
            """
        );

        ReachResult far = problem.Reach("better_cure", "cure", "incidence(2012)=1");
        ReachResult near = problem.Reach("better cure", "cure", "incidence(2012) <= 1e5");

        Assert.Equal(Reachability.OutOfReach, far.Status);
        Assert.Null(far.Needed.DeterminedValue);
        Assert.Equal(1, far.Nearest.Value);
        Assert.Equal(Reachability.AlreadyMet, near.Status);
    }

    [Theory]
    [InlineData("fastr", "found", "I(60)=1", "Did you mean \"faster\"")]
    [InlineData("faster", "fond", "I(60)=1", "Did you mean \"found\"")]
    [InlineData("faster", "found", "I(60)", "is not a target")]
    [InlineData("faster", "found", "I(5)=1", "does not move")]
    public void A_wrong_question_is_refused(string scenario, string vary, string target, string message) =>
        Refuses(message, "reach", Write("p.toml", Pool), "--scenario", scenario, "--vary", vary, "--target", target);

    [Fact]
    public void The_best_mix_beats_every_mix_that_is_written_out_as_a_scenario()
    {
        const double Budget = 1100;
        BudgetResult best = Problem.BestMix(Budget, new() { Draws = 0 });

        (double Cost, double Averted) Written(double a, double b)
        {
            string plan = Text(
                $$"""
                [[scenarios]]
                name = "m"
                set.found = { years = [10], values = [{{1 + 2 * a}}] }
                set.stopped = { years = [12, 14], values = [0, {{0.6 * b}}] }
                set.spent = { years = [10, 12, 14], values = [{{100 * a}}, {{100 * a}}, {{100 * a + 70 * b}}] }
                """
            );
            Simulation run = Problem.WithScenariosText(plan).SimulateWith(new() { Draws = 0 });
            return (run.Derived["m.cost"], run.Derived["m.dalys_averted"]);
        }

        (double cost, double averted) = Written(best.Shares["faster"], best.Shares["fewer"]);
        Close(cost, best.Cost.Estimate, 1e-5);
        Close(averted, best.DalysAverted.Estimate, 1e-5);
        Assert.InRange(best.Cost.Estimate, 0.999 * Budget, Budget);
        (double first, double second) = (Written(1, 0).Cost, Written(0, 1).Cost);
        for (double b = 0; b <= 1; b += 0.125)
            Assert.True(Written((Budget - b * second) / first, b).Averted <= averted * (1 + 1e-5));
    }

    [Fact]
    public void The_search_for_a_mix_does_as_well_as_a_grid() => ForAll(Gen.Double[0.1, 1].Array[10], 30, x =>
        {
            // Returns fall for two plans and rise for the third, and one cost curves.
            (double, double) Appraise(double[] s) =>
                (
                    x[0] * s[0] + x[1] * s[1] * (1 + x[2] * s[1]) + x[3] * s[2],
                    1 - Math.Exp(-2 * x[4] * s[0] - 2 * x[5] * s[1]) + x[6] * s[2] * (x[7] + x[8] * s[2]) / 2
                );
            double[] steps = [.. Enumerable.Range(0, 21).Select(k => k / 20.0)];
            var grid = from a in steps from b in steps from c in steps select Appraise([a, b, c]);

            (double cost, double averted) = Appraise(new MixSearch(3, x[9], Appraise).Best(new Random(1)));

            Assert.True(cost <= x[9]);
            Assert.True(averted >= grid.Where(each => each.Item1 <= x[9]).Max(each => each.Item2) - 1e-6);
        });
}
