using System.Text.Json.Nodes;
using CsCheck;
using TbCalibrate.Likelihoods;

namespace TbCalibrate.Tests.Delays;

/// <summary>The answers are from tests/peers/survey_tables.R.</summary>
public class ObservedTests : DelaySandbox
{
    private const string Claims = """
        paper = "own"
        [problems.patient]
        model = "delay"
        [[problems.patient.data]]
        file = 'SURVEY'
        columns = { start_date = "onset_date", end_date = "first_visit_date", event = "none" }
        covariates = ["sex", "hiv", "residence"]
        long_delay = 30
        [[claims]]
        id = "median"
        published = "21"
        compute = "patient.observed_median"
        [[claims]]
        id = "men"
        published = "1.51"
        compute = "patient.sex.male.odds_ratio"

        """;

    [Fact]
    public void Plain_figures_are_Rs_whether_patients_are_listed_counted_or_weighted()
    {
        const string Counted = "0,2\n3,1\n10,4\n45,1\n";

        ObservedDelays listed = Observe("delay\n10\n0\n3\n10\n45\n10\n0\n10\n");
        ObservedDelays counted = Observe("delay,patients\n" + Counted);
        ObservedDelays weighted = Observe("delay,survey_weight\n" + Counted);

        Assert.Equal(
            (8, 2.25, 10, 10, 11, 2),
            (listed.N, listed.Q1, listed.Median, listed.Q3, listed.Mean, listed.Zeros)
        );
        Assert.Equal(listed, counted);
        Assert.Equal((4, 10, 11), (weighted.N, weighted.Median, weighted.Mean));
    }

    [Fact]
    public void Censored_figures_are_Kaplan_and_Meiers()
    {
        ObservedDelays cutOff = FitDelays(Case("unequal-spread"), "--intervals none").Data[0].Observed;
        ObservedDelays whole = FitDelays(Case("reference-all-censored"), "--intervals none").Data[0].Observed;

        Assert.Equal((27, 46, null, null), (cutOff.Q1, cutOff.Median, cutOff.Q3, cutOff.Mean));
        Assert.Equal((21.1304, 35.1964, 53.2424), (whole.Q1, whole.Median, whole.Q3));
        Close(40.460084, whole.Mean, 1e-7);
    }

    [Fact]
    public void Quartiles_of_ranges_are_interpolated_and_have_no_mean()
    {
        ObservedDelays observed = Observe("low,high,patients\n0,10,20\n10,30,40\n30,70,40\n");

        Close(12.5, observed.Q1);
        Close(25, observed.Median);
        Close(45, observed.Q3);
        Assert.Null(observed.Mean);
    }

    [Fact]
    public void Groups_and_their_pool_keep_the_weights_of_the_whole_table()
    {
        string file = Patients(
            "delay,clinic,survey_weight",
            (i, days) => $"{days * (1 + i % 3)},c{i % 3},{1 + 2 * (i % 3)}",
            45
        );

        ObservedDelays whole = FitDelays(file, "--intervals none").Data[0].Observed;
        ObservedDelays pooled = FitDelays(file, "--group clinic --differ median --pool --intervals none")
            .Data[0]
            .Observed;

        Assert.Equal((whole.N, whole.Median, whole.Q3), (pooled.N, pooled.Median, pooled.Q3));
        Close(whole.Mean.Value, pooled.Mean, 1e-12);
    }

    [Fact]
    public void The_opening_gives_what_was_observed_first_and_says_that_the_curve_is_poor()
    {
        string file = Patients("delay", (i, days) => $"{(i % 2 == 0 ? 4 + days / 20.0 : 100 + days / 10.0)}");

        string printed = string.Join(
            ' ',
            Run("fit", "delay", file, "--out", Out).Output.Split((char[])null, StringSplitOptions.RemoveEmptyEntries)
        );

        Assert.Matches(
            "In 120 patients, the observed median delay was .* A fitted log-normal curve has a median of .* but it "
                + "suits these delays poorly",
            printed
        );
        DoesNotSay("Half of the patients", printed);
    }

    [Fact]
    public void A_formula_names_an_observed_figure_and_the_parameter_file_keeps_it()
    {
        Write("d.csv", "delay\n4\n9\n12\n20\n33\n61\n");
        string problem = Write(
            "p.toml",
            "model = 'delay'\ndata = [{ file = 'd.csv' }]\nderived = { gap = 'median - observed_median' }"
        );

        FitResult fit = Fit(problem);
        JsonNode run = Run("simulate", Path.Combine(Out, "parameters.json"), "--json", "--out", At("run")).Json;

        Close(fit.Parameters["median"].Value - 16, fit.Derived["gap"].Value, 1e-9);
        Close(fit.Derived["gap"].Value, run["derived"]["gap"], 1e-9);
    }

    [Fact]
    public void A_figure_that_censoring_hides_is_refused()
    {
        string problem = Write(
            "p.toml",
            $"model = 'delay'\ndata = [{{ file = '{Case("unequal-spread")}' }}]\nderived = {{ x = 'observed_mean' }}"
        );

        Refuses("do not give observed_mean|censored", "fit", problem);
    }

    [Fact]
    public void Claims_name_observed_figures_and_odds_ratios_and_a_first_run_speaks_of_no_record()
    {
        const string Fitted = "[[claims]]\nid = 'fitted'\npublished = '21'\ncompute = 'patient.median'\n";
        string claims = Claims.Replace("SURVEY", Case("survey"), StringComparison.Ordinal);

        Outcome agreeing = Run("validate", Write("a.toml", claims), "--out", Out);
        Outcome differing = Run("validate", Write("b.toml", claims + Fitted), "--out", Out);

        Assert.Equal((0, 1), (agreeing.Status, differing.Status));
        Says("Of 2 published figures, 2 are reproduced", agreeing.Output);
        Says("printed precision", agreeing.Output);
        Says("observed_median", differing.Output);
        DoesNotSay(
            "record",
            differing.Output + differing.Errors + File.ReadAllText(Path.Combine(Out, "validation.html"))
        );
    }

    [Fact]
    public void Quartiles_are_in_order_and_within_the_delays() =>
        ForAll(Gen.Select(Gen.Int[0, 90], Gen.Double[0.1, 5]).Array[1, 30], 100, patients =>
        {
            double scale = patients.Length / patients.Sum(each => each.Item2);
            DelayRange[] delays =
            [
                .. patients.Select(each => new DelayRange(each.Item1, each.Item1, scale * each.Item2)
                {
                    Written = each.Item1,
                }),
            ];

            ObservedDelays found = SampleFigures.Of(new(delays, 1));

            double?[] figures =
            [
                patients.Min(each => each.Item1),
                found.Q1,
                found.Median,
                found.Q3,
                patients.Max(each => each.Item1),
            ];
            Assert.Equal(figures.Order(), figures);
        });

    private ObservedDelays Observe(string table) =>
        FitDelays(Write("t.csv", table), "--intervals none").Data[0].Observed;
}
