using System.Text.Json.Nodes;
using CsCheck;
using MathNet.Numerics.Distributions;
using TbCalibrate.Steps;

namespace TbCalibrate.Tests.Plans;

public class EconomicsTests : Sandbox
{
    private const string Pool = """
        model = "custom"
        parameters = { inflow = 1000, found = 1, death = 0.2, programme = 0, price = 150 }
        states.I = { initial = "inflow / (found + death)", change = "inflow - (found + death) * I" }

        """;

    private const string Costs = """

        [economics]
        from = 10
        to = 30
        discount = 0.03
        threshold = 500
        cost = "price * found * I + programme"
        dalys = "0.333 * I + 25 * death * I"

        """;

    private const string Yearly = """
        model = "transmission"
        scenarios = [{ name = "cure", from = 2010, over = 2, set = { cure = 0.9, fee = 40 } }]
        parameters = { fee = 0 }
        [economics]
        from = 2010
        to = 2015
        discount = 0.05
        cost = "3 * incidence + fee"
        dalys = "20 * mortality"
        """;

    [Fact]
    public void Costs_and_dalys_match_their_closed_form()
    {
        Simulation run = Simulate("""{ name = "faster", from = 10, set = { found = 2, programme = 50000 } }""");

        double rate = Math.Log(1.03);
        double Discounted(double decay) => (1 - Math.Exp(-20 * (rate + decay))) / (rate + decay);
        (double before, double after) = (1000 / 1.2, 1000 / 2.2);
        double years = after * Discounted(0) + (before - after) * Discounted(2.2);
        double cost = 300 * years + (50000 - 150 * before) * Discounted(0);
        double averted = 5.333 * (before * Discounted(0) - years);

        Close(cost, run.Derived["faster.cost"], 1e-6);
        Close(averted, run.Derived["faster.dalys_averted"], 1e-6);
        Close(cost / averted, run.Derived["faster.cost_per_daly"], 1e-6);
        Close(500 * averted - cost, run.Derived["faster.net_benefit"], 1e-6);
    }

    [Fact]
    public void A_plan_that_changes_nothing_costs_and_averts_nothing()
    {
        string moving = Pool.Replace("inflow / (found + death)", "5", StringComparison.Ordinal)
            .Replace("= 1000", "= { range = [900, 1100] }", StringComparison.Ordinal);
        string plans = """scenarios = [{ name = "no change", from = 3.3, set = { found = 1 } }]""";
        Simulation run = Calibration.Simulate(Write("p.toml", moving + plans + Costs));

        Assert.Equal(0, run.Derived["no_change.cost"]);
        Assert.Equal(0, run.Derived["no_change.dalys_averted"]);
        Assert.Equal(Standing.Dominated, run.Decision.Plans[1].Standing);
        Assert.Equal(
            (0, 0),
            (run.Intervals["no_change.net_benefit"].Lower, run.Intervals["no_change.net_benefit"].Upper)
        );
    }

    [Fact]
    public void A_value_can_follow_a_course_of_its_own()
    {
        Simulation run = Simulate(
            """{ name = "a", set = { programme = { years = [12, 14, 14.5], values = [100, 300, 0] } } }"""
        );

        double Spent(double t) => t < 14 ? 100 + 100 * (t - 12) : 300 * (14.5 - t) / 0.5;
        double sum = Enumerable
            .Range(0, 2500)
            .Select(i => 12 + (i + 0.5) / 1000)
            .Sum(t => Spent(t) * Math.Pow(1.03, 10 - t));
        Close(sum / 1000, run.Derived["a.cost"], 1e-4);
        Assert.Equal(0, run.Derived["a.dalys_averted"]);
    }

    [Fact]
    public void A_yearly_model_sums_whole_years_with_both_ends()
    {
        Simulation run = Calibration.Simulate(Write("p.toml", Yearly), (2010, 2015));

        double Change(string output, int i) => run.Scenarios["cure"].Outputs[output][i] - run.Outputs[output][i];
        double[] fees = [10, 30, 40, 40, 40, 40];
        Close(
            fees.Select((fee, i) => (fee + 3 * Change("incidence", i)) / Math.Pow(1.05, i)).Sum(),
            run.Derived["cure.cost"],
            1e-4
        );
        Close(
            fees.Select((_, i) => -20 * Change("mortality", i) / Math.Pow(1.05, i)).Sum(),
            run.Derived["cure.dalys_averted"],
            1e-4
        );
        Assert.False(run.Derived.ContainsKey("cure.net_benefit"));
    }

    [Fact]
    public void A_ratio_whose_denominator_may_be_zero_has_no_interval()
    {
        string ranged = Pool.Replace(
            "price = 150",
            "price = 150, gain = { value = 0.1, range = [-0.3, 0.5] }",
            StringComparison.Ordinal
        );
        string plans = """scenarios = [{ name = "a", from = 10, set = { found = "1 + gain", programme = 9000 } }]""";

        JsonNode intervals = Json("simulate", Write("p.toml", ranged + plans + Costs))["intervals"];

        Assert.True((double)intervals["a.dalys_averted"]["lower"] < 0);
        Assert.Null(intervals["a.cost_per_daly"]["lower"]);
        Assert.Null(intervals["a.cost_per_daly"]["upper"]);
        Says("may avert none", File.ReadAllText(Path.Combine(Out, "decision.html")));
    }

    [Fact]
    public void The_frontier_is_the_plans_that_are_best_at_some_threshold() =>
        ForAll(Gen.Select(Gen.Double[-50, 100], Gen.Double[-20, 100]).Array[1, 8], 200, points =>
        {
            (double Cost, double Dalys)[] distinct =
            [
                .. points.Select((p, i) => (p.Item1 + Math.Sin(i + 1), p.Item2 + Math.Cos(i + 1))),
            ];
            PlanAppraisal[] plans =
            [
                .. distinct
                    .Prepend((0, 0))
                    .Select(
                        (point, i) =>
                            new PlanAppraisal
                            {
                                Name = Text($"{i}"),
                                Cost = new(point.Item1, null, null),
                                DalysAverted = new(point.Item2, null, null),
                            }
                    ),
            ];
            double[] switches =
            [
                .. from a in plans
                from b in plans
                let ratio = (a.Cost.Estimate - b.Cost.Estimate) / (a.DalysAverted.Estimate - b.DalysAverted.Estimate)
                where ratio > 0
                select ratio * (1 + 1e-9),
            ];
            string BestAt(double worth) =>
                plans.MaxBy(plan => worth * plan.DalysAverted.Estimate - plan.Cost.Estimate).Name;

            (PlanAppraisal[] placed, string[] efficient) = Frontier.Of(plans);

            Assert.Equal(switches.Append(0).Order().Select(BestAt).Distinct(), efficient);
            Assert.All(placed, plan =>
                Assert.Equal(
                    plans.Any(other =>
                        other.Cost.Estimate < plan.Cost.Estimate
                        && other.DalysAverted.Estimate > plan.DalysAverted.Estimate
                    ),
                    plan.Standing == Standing.Dominated
                )
            );
        });

    [Fact]
    public void The_value_of_information_matches_the_normal_loss_function()
    {
        double[][] draws = TbCalibrate.Numerics.Draws.BalancedNormals(new Random(1), 4000, 3);
        double[] dalys = [.. draws.Select(z => 1 + 4 * z[0] + 3 * z[1])];
        var benefits = new NetBenefits([new double[4000], new double[4000]], [new double[4000], dalys], threshold: 1);

        static double Loss(double sd) => sd * Normal.PDF(0, 1, 1 / sd) - Normal.CDF(0, 1, -1 / sd);
        double Knowing(int j) => benefits.ValueOfKnowing([.. draws.Select(z => z[j])]);
        Close(Loss(5), benefits.ValueOfInformation, 0.03);
        Close(Loss(4), Knowing(0), 0.03);
        Close(Loss(3), Knowing(1), 0.03);
        Assert.Equal(0, Knowing(2));
        Close(Normal.CDF(0, 1, 0.2), benefits.Chances()[1], 0.02);
    }

    [Theory]
    [InlineData("discount = 0.05", "discount = 3", "For 3% a year give 0.03")]
    [InlineData("to = 2015", "to = 2015.5", "whole years")]
    [InlineData("to = 2015", "to = 2001", "before from")]
    [InlineData("from = 2010\nto", "from = 1900\nto", "before the run begins")]
    [InlineData("20 * mortality", "20 * mortalty", "Did you mean \"mortality\"")]
    [InlineData("dalys = ", "# ", "\"dalys\" is missing")]
    [InlineData("fee = 40", "fees = 40", "Did you mean \"fee\"")]
    public void Wrong_economics_are_refused(string right, string wrong, string message) =>
        Refuses(
            message,
            "simulate",
            Write("p.toml", Yearly.ReplaceLineEndings("\n").Replace(right, wrong, StringComparison.Ordinal))
        );

    private Simulation Simulate(string scenario) =>
        Calibration.Simulate(Write("p.toml", $"{Pool}scenarios = [{scenario}]{Costs}"));
}
