using TbCalibrate.Models;
using TbCalibrate.Problems;

namespace TbCalibrate.Tests.Diagnosis;

public class LimitTests : SmallProblems
{
    private const string Implausible = "implausible-estimate";

    /// <summary>A size can be anything.</summary>
    private static readonly string[] Boundless = ["cohort_size"];

    public static TheoryData<string> Models =>
        ["transmission", "dots", "detection", "pathway", "delay", "delay-studies"];

    [Theory]
    [MemberData(nameof(Models))]
    public void Every_parameter_is_limited_and_its_default_and_range_lie_inside(string model) =>
        Assert.All(Catalogue.Find(model).Create(Settings.Defaults).Parameters, parameter =>
        {
            bool isLimited = parameter.Limits != TbLimits.None || double.IsFinite(parameter.Upper - parameter.Lower);
            Assert.True(isLimited || Boundless.Contains(parameter.Name), parameter.Name);
            double[] usual =
            [
                parameter.Default,
                parameter.Range?.Low ?? parameter.Default,
                parameter.Range?.High ?? parameter.Default,
            ];
            Assert.All(usual, value => Assert.True(parameter.Limits.Hold(value), parameter.Name));
        });

    [Fact]
    public void The_list_of_a_models_parameters_shows_their_limits() =>
        Says("0 to 0.01 (assumed)", Run("models", "transmission").Output);

    [Fact]
    public void The_search_keeps_to_the_optimum_that_TB_can_have()
    {
        // On these years the best fit of all has a contact rate under 1.
        FitResult fit = Fit(Words("fits/netherlands.toml --years 1951-1970"));

        Assert.InRange(fit.Parameters["contact_rate"].Value, 14, 17);
        Assert.InRange(fit.Parameters["reactivation_rate"].Robust.Upper.Value, 0, 0.01);
        Assert.DoesNotContain(Implausible, Codes(fit));
    }

    [Theory]
    [InlineData("contact_rate = { lower = 0 }, reactivation_rate = { upper = 1 }")]
    [InlineData("contact_rate = { start = 0.6 }, reactivation_rate = { start = 0.3 }")]
    public void The_users_own_bounds_or_start_lift_a_limit_and_the_estimate_warns(string parameters)
    {
        FitResult fit = Fit(
            Extend("fits/netherlands.toml", $"parameters = {{ {parameters} }}"),
            "--years",
            "1951-1970"
        );

        Assert.True(fit.Parameters["reactivation_rate"].Value > 0.01);
        Says("is outside what TB can be (up to 0.01; assumed)", Message(fit, Implausible));
    }

    [Fact]
    public void An_estimate_that_runs_into_a_limit_is_printed_nowhere()
    {
        // Cases that drop at once to a floor are followed best by an end to all transmission.
        string cases = Cases([3000, 1100, 620, 480, 450, 430, 425, 420]);

        Outcome outcome = Run("fit", "transmission", cases, "--out", Out);

        FitResult fit = FitResult.Read(Path.Combine(Out, "fit.json"));
        Assert.Null(fit.Parameters["contact_trend"].DeterminedValue);
        Says("contact_trend) to the limit of what TB can be (-0.3 to 0.3; assumed)", Message(fit, Implausible));
        DoesNotSay("Transmission fell", outcome.Output);
        Assert.Matches(@"contact_trend +not determined", outcome.Output);
        Says("contact_trend,parameter,,", Run("export", Out, "--format", "csv").Output);
    }

    [Fact]
    public void What_moves_with_a_value_at_its_limit_is_not_determined_either()
    {
        string waiting = "hill,20,1\nhill,35,1\nhill,28,1\n";
        int[] delays = [12, 19, 25, 31, 40, 22, 58, 17, 33, 27];
        string seen = string.Concat(delays.Select(days => $"lake,{days},0\n"));

        FitResult fit = Fit(
            "delay",
            Write("d.csv", "clinic,delay,censored\n" + waiting + seen),
            "--covariate",
            "clinic",
            "--reference",
            "clinic=hill"
        );

        Assert.False(fit.Parameters["median"].IsDetermined);
        Assert.False(fit.Parameters["clinic.lake.ratio"].IsDetermined);
        Assert.Equal(EndStatus.Bound, fit.Parameters["clinic.lake.ratio"].LowerStatus);
        Assert.True(fit.Parameters["sigma"].IsDetermined);
    }

    [Theory]
    [InlineData(0.33, 3, -0.2, 0.9, true)]
    [InlineData(0.001, 14, 0, 0.9, false)]
    [InlineData(0.001, 14, 0, 0.5, false)]
    public void Only_an_improvement_that_does_harm_is_told_of(
        double reactivation,
        double contacts,
        double trend,
        double cure,
        bool isTold
    )
    {
        string problem = Text(
            $$"""
            model = "transmission"
            parameters.reactivation_rate = {{reactivation}}
            parameters.contact_rate = {{contacts}}
            parameters.contact_trend = {{trend}}
            scenarios = [{ name = "change", from = 2020, set = { cure = {{cure}} } }]
            """
        );

        Outcome outcome = Run("simulate", Write("p.toml", problem), "--json", "--out", Out);

        Assert.Equal(isTold, outcome.Json["notes"].ToString().Contains("does harm", StringComparison.Ordinal));
    }

    [Fact]
    public void A_value_of_which_the_data_reject_nothing_is_not_determined()
    {
        string problem = Custom("m = { start = 6.2, lower = 5.5, upper = 6.5 }", "m", "y\n2\n5\n6\n7\n10\n");

        Assert.False(Fit(problem).Parameters["m"].IsDetermined);
    }

    [Fact]
    public void A_figure_without_a_value_is_not_determined_and_is_no_NaN()
    {
        string problem = Mean("y\n4\n5\n6\n7\n8\n", "[derived]\nbroken = 'log(0 - m)'");

        Outcome outcome = Run("fit", problem, "--out", Out);

        Assert.Matches(@"broken +not determined", outcome.Output);
        Says("there is no value for broken", outcome.Errors);
        Assert.All(Contents(Out).Values, text => DoesNotSay("NaN", text));
    }

    [Fact]
    public void Delays_that_are_all_censored_determine_no_median_within_the_limits()
    {
        string rows = string.Concat(Enumerable.Range(1, 30).Select(patient => $"{3 * patient},1\n"));

        FitResult fit = Fit("delay", Write("waiting.csv", "delay,censored\n" + rows));

        Assert.False(fit.Parameters["median"].IsDetermined);
        Assert.False(fit.Derived["mean"].IsDetermined);
    }
}
