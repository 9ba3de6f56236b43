using TbCalibrate.Likelihoods;

namespace TbCalibrate.Tests.Delays;

/// <summary>Heaping, delays that end on the day, and onsets that are known to the month.</summary>
public class RealAnswerTests : DelaySandbox
{
    private const string SystemDelay = "--column start_date=first_visit_date --column end_date=diagnosis_date";

    [Fact]
    public void Heaped_answers_are_named_and_fitted_in_bands()
    {
        static int Rounded(int days, int unit) => unit * (int)Math.Round((double)days / unit);
        string file = Patients(
            "delay",
            (i, days) => $"{Rounded(days, days > 20 && i % 3 > 0 ? 30 : (days > 4 && i % 2 == 0 ? 7 : 1))}",
            900
        );
        double truth = FitDelays(Write("true.csv", $"delay\n{string.Join('\n', Days(900))}"), "--intervals none")
            .Parameters["median"]
            .Value;

        FitResult fit = FitDelays(file);
        FitResult ignored = FitDelays(file, "--heaping none --intervals none");

        Assert.Equal(["heaped-data"], Codes(fit));
        Says("weeks and months", Message(fit, "heaped-data"));
        Close(truth, fit.Parameters["median"].Value, 0.02);
        Assert.Equal(["lack-of-fit"], Codes(ignored));
        Assert.Equal(ignored.Data[0].Observed, fit.Data[0].Observed);
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void Bands_tile_the_days_and_rounding_to_weeks_keeps_a_delay_in_its_own(bool onWeeks, bool onMonths)
    {
        var heaping = new Heaping(onWeeks, onMonths);
        foreach (int days in Enumerable.Range(15, 700))
        {
            DaySpan band = heaping.BandOf(days).Value;

            Assert.InRange(days, band.Low, band.High);
            Assert.Equal(band.High, heaping.BandOf(band.High + 0.5).Value.Low);
            if (onWeeks)
                Assert.Equal(band, heaping.BandOf(7 * Math.Round(days / 7.0)));
        }
    }

    /// <summary>The answers are from tests/peers/survey_tables.R.</summary>
    [Fact]
    public void A_share_on_the_day_has_a_parameter_and_the_median_and_mean_are_of_everyone()
    {
        FitResult fit = FitDelays(Case("survey"), $"{SystemDelay} --intervals none");
        Simulation stored = Calibration.Simulate(Path.Combine(Out, "parameters.json"));

        Close(70.0 / 399, fit.Parameters["same_day_share"].Value, 1e-5);
        Close(13.081228, fit.Parameters["later_median"].Value, 1e-4);
        Close(9.3037119, fit.Derived["median"].Value, 1e-4);
        Close(23.933488, fit.Derived["mean"].Value, 1e-4);
        Close(23.933488, stored.Derived["mean"], 1e-4);
    }

    [Theory]
    [InlineData("--fix median=10")]
    [InlineData("--set same_day=no")]
    public void A_problem_that_names_the_median_keeps_it_and_is_told_of_the_zeros(string option)
    {
        FitResult fit = FitDelays(Case("survey"), $"{SystemDelay} {option} --intervals none");

        Assert.Equal(["median", "sigma"], fit.Parameters.Keys);
        Says("--set same_day=yes", Message(fit, "lack-of-fit"));
    }

    [Fact]
    public void A_bootstrap_draws_the_share_on_the_day_too()
    {
        FitResult fit = FitDelays(Case("survey"), $"{SystemDelay} --intervals same_day_share --bootstrap 60");
        Estimate share = fit.Parameters["same_day_share"];

        Close(share.Lower.Value, share.Bootstrap.Lower, 0.15);
        Close(share.Upper.Value, share.Bootstrap.Upper, 0.15);
    }

    [Theory]
    [InlineData("2024-02")]
    [InlineData("Feb 2024")]
    [InlineData("Feb-24")]
    [InlineData("02/2024")]
    [InlineData("2024-02-00")]
    [InlineData("99/02/2024")]
    [InlineData("UN-Feb-2024")]
    public void An_onset_known_to_the_month_may_be_on_any_day_of_it(string month) =>
        Assert.Equal("0 9.5 1, 19.5 48.5 1", TidyRows($"onset,diagnosis\n{month},20/03/2024\n{month},10/02/2024\n"));

    [Fact]
    public void Onsets_that_pile_up_on_the_first_are_months()
    {
        string OnFirst(int day) => Date(day)[..^2] + "01";
        FitResult labelled = FitDelays(
            Patients("onset,diagnosis", (i, days) => $"{Date(5 * i)[..^3]},{Date(5 * i + days)}"),
            "--intervals none"
        );
        FitResult piled = FitDelays(
            Patients("onset,diagnosis", (i, days) => $"{OnFirst(5 * i)},{Date(5 * i + days)}"),
            "--intervals none"
        );

        Says("pile up on the 1st", Message(piled, "heaped-data"));
        Assert.Equal(labelled.LogLikelihood, piled.LogLikelihood);
    }

    [Fact]
    public void A_month_will_not_do_with_a_study_end() =>
        RefusesTable("onset,diagnosis\n2024-02,2024-03-20\n", "--study-end 2024-06-30", "line 2|has no day");
}
