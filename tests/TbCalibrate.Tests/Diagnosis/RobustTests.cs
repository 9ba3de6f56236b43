using CsCheck;
using MathNet.Numerics.Distributions;

namespace TbCalibrate.Tests.Diagnosis;

/// <summary>The answers for the straight line come from tests/peers/robust_posterior.py.</summary>
public class RobustTests : SmallProblems
{
    private const string Projected = "[derived]\nat_30 = 'a + 30 * b'";
    private const string Scenario = "scenarios = [{ name = 's', from = 1990, set = { cure = 0.9 } }]";

    private static readonly double[] Times = [1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 14, 15, 16, 17, 18, 19, 20];

    private static readonly double[] Streaky =
    [
        11.2,
        12.3,
        12.1,
        12.9,
        12.2,
        12.4,
        13.1,
        13.6,
        14.9,
        15.8,
        18.1,
        18.0,
        18.6,
        18.1,
        18.3,
        19.4,
        19.5,
    ];

    private static readonly double[] Jagged =
    [
        10.1,
        12.0,
        10.6,
        12.9,
        11.7,
        13.9,
        13.2,
        15.6,
        14.1,
        16.0,
        16.2,
        18.7,
        17.1,
        19.4,
        18.2,
        20.6,
        19.3,
    ];

    [Fact]
    public void One_series_with_missing_times_has_the_exact_posterior()
    {
        FitResult fit = Fit(Line(Table(Streaky), Projected));

        HasEnds(fit.Parameters["a"], 5.42025, 16.09859, shareOfWidth: 1e-3);
        HasEnds(fit.Parameters["b"], 0.22864, 0.64972, shareOfWidth: 1e-3);
        HasEnds(fit.Derived["at_30"], 17.57562, 30.19777, shareOfWidth: 1e-3);
    }

    [Fact]
    public void A_series_that_is_mostly_noise_has_the_exact_posterior() =>
        HasEnds(Fit(Line(Table(Jagged))).Parameters["b"], 0.40389, 0.5883, shareOfWidth: 1e-3);

    [Fact]
    public void Monthly_counts_with_a_slow_drift_under_noise_are_covered()
    {
        const double Trend = -0.03;
        var random = new Random(21);
        string Counts(int replicate)
        {
            double drift = Normal.Sample(random, 0, 0.05);
            string Month(int month)
            {
                drift = 0.95 * drift + Normal.Sample(random, 0, 0.05 * Math.Sqrt(1 - 0.95 * 0.95));
                int count = Poisson.Sample(random, 200 * Math.Exp(Trend * month / 12 + drift));
                return Text($"{replicate},{month},{count}\n");
            }
            return string.Concat(Enumerable.Range(0, 120).Select(Month));
        }
        string table = "replicate,time,y\n" + string.Concat(Enumerable.Range(0, 60).Select(Counts));
        string problem = Custom(
            "a = { start = 5 }, b = { start = 0 }",
            "exp(a + b * t / 12)",
            table,
            "likelihood = 'poisson'"
        );

        Run("batch", problem, "--by", "replicate", "--starts", "1", "--intervals", "b", "--out", Out);

        Estimate[] trends =
        [
            .. BatchResult.Read(Path.Combine(Out, "batch.json")).Fits.Select(fit => fit.Parameters["b"]),
        ];
        Assert.InRange(trends.Count(each => each.Robust.Lower < Trend && Trend < each.Robust.Upper), 53, 60);
        Assert.InRange(trends.Count(each => each.Lower < Trend && Trend < each.Upper), 0, 40);
    }

    [Fact]
    public void Outside_knowledge_counts_as_it_is_stated()
    {
        FitResult fit = Fit(Line(Table(Streaky), Projected), "--known", "b=0.5,0.4,0.6");

        HasEnds(fit.Parameters["a"], 6.06995, 14.31028, shareOfWidth: 0.01);
        HasEnds(fit.Parameters["b"], 0.40364, 0.56861, shareOfWidth: 0.01);
    }

    [Fact]
    public void Two_series_come_close_to_the_exact_posterior()
    {
        Write("second.csv", Table(Jagged));
        string second = "[[data]]\nfile = 'second.csv'\nobserves = 'a + b * t'";

        FitResult fit = Fit(Line(Table(Streaky), second));

        HasEnds(fit.Parameters["a"], 9.40817, 11.07845, shareOfWidth: 0.05);
        HasEnds(fit.Parameters["b"], 0.41461, 0.54856, shareOfWidth: 0.05);
    }

    [Fact]
    public void Copies_of_a_series_add_next_to_nothing()
    {
        string copies = "time,y\n" + string.Concat(Enumerable.Repeat(Rows(Streaky), 4));

        Estimate alone = Fit(Line(Table(Streaky))).Parameters["b"];
        Estimate copied = Fit(Line(copies)).Parameters["b"];

        Assert.InRange((copied.Upper - copied.Lower).Value / (alone.Upper - alone.Lower).Value, 0.45, 0.55);
        Assert.InRange(Width(copied.Robust) / Width(alone.Robust), 0.8, 1.2);
    }

    [Fact]
    public void Pooled_groups_that_share_their_streaks_tell_little_more_than_one()
    {
        string Group(int level) =>
            string.Concat(
                Times.Select((time, i) => Text($"g{level},{time},{Streaky[i] + level + 0.1 * Math.Sin(level * i)}\n"))
            );
        string table = "g,time,y\n" + string.Concat(Enumerable.Range(1, 5).Select(Group));

        FitResult fit = Fit(Line(table), "--group", "g", "--differ", "a", "--pool");

        HasEnds(fit.Parameters["b"], 0.22864, 0.64972, shareOfWidth: 0.05);
        Assert.Equal(fit.Parameters["a_spread"].Upper, fit.Parameters["a_spread"].Robust.Upper);
    }

    [Fact]
    public void It_holds_the_profile_interval_and_keeps_to_the_bounds() =>
        ForAll(Gen.Double[0.5, 20].Array[4, 12], 25, values =>
        {
            string parameters = "a = { start = 5, lower = 0 }, b = { start = 0.1, lower = 0, upper = 0.3 }";
            FitResult fit = Calibration.Fit(
                Custom(parameters, "a + b * (t - 2000)", Yearly(values)),
                new() { Starts = 2 }
            );
            foreach (Estimate estimate in fit.Parameters.Values.Where(each => !each.Fixed))
            {
                Assert.InRange(estimate.Robust.Lower.Value, estimate.Minimum.Value, estimate.Lower.Value);
                Assert.InRange(estimate.Robust.Upper.Value, estimate.Upper.Value, estimate.Maximum ?? double.MaxValue);
            }
        });

    [Fact]
    public void A_side_that_the_profile_leaves_open_stays_open()
    {
        string parameters = "a = { start = 5 }, b = { start = 1 }, c = { start = 5 }";

        FitResult fit = Fit(Custom(parameters, "a + c + b * t", Table(Streaky)));

        Assert.Null(fit.Parameters["a"].Robust.Lower);
        Assert.Null(fit.Parameters["a"].Robust.Upper);
        HasEnds(fit.Parameters["b"], 0.22864, 0.64972, shareOfWidth: 0.01);
    }

    [Fact]
    public void Errors_are_never_taken_as_smaller_than_they_are_stated()
    {
        string table =
            "year,y,se\n" + string.Concat(Enumerable.Range(2001, 9).Select(year => $"{year},5.00{year % 2},3\n"));

        Estimate mean = Fit(Mean(table)).Parameters["m"];

        Close(2 * 1.959964, mean.Upper - mean.Lower);
        Assert.True(Width(mean.Robust) > 2 * 1.959964);
    }

    [Fact]
    public void A_rival_optimum_gets_its_own_allowance()
    {
        // On these years the best fit has a contact rate under 1, and the rival, near 16, sets the upper end.
        string unlimited = "parameters = { contact_rate = { lower = 0 }, reactivation_rate = { upper = 1 } }";
        Estimate rate = Fit(Extend("fits/netherlands.toml", unlimited), "--years", "1951-1970").Parameters[
            "contact_rate"
        ];

        Assert.True(rate.Value < 1);
        Assert.InRange(rate.Upper.Value, 15, 16.5);
        Assert.True(rate.Robust.Upper > 17);
    }

    [Fact]
    public void A_projection_has_a_band_that_agrees_with_its_derived_quantity()
    {
        FitResult fit = Fit(Extend("fits/netherlands.toml", Scenario));

        ProjectedCurve curve = fit.Projections.Single().Curves[1];
        ConfidenceInterval derived = fit.Derived["s.incidence_2050"].Robust;
        Assert.Equal(2050, fit.Projections[0].At[^1]);
        Close(derived.Lower.Value, curve.Robust.Lower[^1], 0.1);
        Close(derived.Upper.Value, curve.Robust.Upper[^1], 0.1);
        Assert.True(curve.Robust.Upper[^1] > 1.5 * curve.Usual.Upper[^1]);
    }

    [Fact]
    public void A_formula_of_outputs_stays_above_zero()
    {
        FitResult fit = Fit(Extend("fits/netherlands.toml", "derived = { late = '2 * incidence(2050)' }"));

        Assert.True(fit.Derived["late"].Robust.Lower > 0);
    }

    [Fact]
    public void A_formula_stays_within_what_the_bounds_of_its_parameters_allow()
    {
        string parameters = "a = { start = 10 }, b = { start = 0.4, lower = 0.3, upper = 0.6 }";

        FitResult fit = Fit(Custom(parameters, "a + b * t", Table(Streaky), "[derived]\nrest = '1 - b'"));

        Close(0.4, fit.Derived["rest"].Robust.Lower);
        Close(0.7, fit.Derived["rest"].Robust.Upper);
    }

    [Fact]
    public void A_weighted_mean_of_logs_has_the_closed_form_sandwich()
    {
        double[] delays = [5.5, 9.5, 12.5, 20.5, 26.5, 33.5, 41.5, 60.5, 95.5, 180.5];
        double[] weights = [1, 1, 2, 1, 3, 1, 2, 4, 6, 9];
        string rows = string.Concat(delays.Zip(weights, (delay, weight) => Text($"{delay},{delay},{weight}\n")));
        string file = Write("weighted.csv", "low,high,w\n" + rows);

        Estimate median = Fit("delay", file, "--column", "weight=w", "--fix", "sigma=1").Parameters["median"];

        double mean = delays.Zip(weights, (delay, weight) => weight * Math.Log(delay)).Sum() / weights.Sum();
        double squares = delays.Zip(weights, (delay, weight) => Math.Pow(weight * (Math.Log(delay) - mean), 2)).Sum();
        double reach = 1.959964 * Math.Sqrt(squares) / weights.Sum();
        Close(Math.Exp(mean - reach), median.Robust.Lower, 0.01);
        Close(Math.Exp(mean + reach), median.Robust.Upper, 0.01);
    }

    [Fact]
    public void Data_without_time_or_weights_have_none() =>
        Assert.Null(Fit(Mean("y\n4\n5\n6\n7\n8\n")).Parameters["m"].Robust);

    [Fact]
    public void What_was_not_profiled_has_none()
    {
        FitResult fit = Fit(Line(Table(Streaky)), "--intervals", "b");

        Assert.Null(fit.Parameters["a"].Robust);
        Assert.NotNull(fit.Parameters["b"].Robust);
    }

    private static string Table(double[] values) => "time,y\n" + Rows(values);

    private static string Rows(double[] values) => string.Concat(Times.Zip(values, (time, y) => Text($"{time},{y}\n")));

    private static double Width(ConfidenceInterval interval) => (interval.Upper - interval.Lower).Value;

    /// <summary>The interval must hold the posterior's, and one as wide about the estimate, and no more.</summary>
    private static void HasEnds(Estimate estimate, double lower, double upper, double shareOfWidth)
    {
        double width = upper - lower;
        Assert.Equal(Math.Min(lower, estimate.Value - width / 2), estimate.Robust.Lower.Value, shareOfWidth * width);
        Assert.Equal(Math.Max(upper, estimate.Value + width / 2), estimate.Robust.Upper.Value, shareOfWidth * width);
    }
}
