namespace TbCalibrate.Tests.Delays;

/// <summary>
/// Terms, odds ratios and the log-logistic. The answers are R's, as tests/peers/survey_tables.R has them.
/// </summary>
public class TermTests : DelaySandbox
{
    private const string PatientDelay =
        "--column start_date=onset_date --column end_date=first_visit_date --covariate sex+hiv+residence";

    [Theory]
    [InlineData(
        "sex --covariate hiv --covariate sex:hiv",
        "sex.male hiv.positive sex.male.hiv.positive",
        0.887,
        0.698,
        3.264
    )]
    [InlineData("sex*hiv", "sex.male hiv.positive sex.male.hiv.positive", 0.887, 0.698, 3.264)]
    [InlineData("sex:hiv", "sex.male.hiv.negative sex.female.hiv.positive sex.male.hiv.positive", 0.887, 0.698, 2.0215)]
    [InlineData("sex+sex:log(income)", "sex.male sex.female.log_income sex.male.log_income", 24.918, 0.916, 0.657)]
    [InlineData("log(income)", "log_income", 0.806)]
    [InlineData("registered", "registered", 0.872)]
    public void Terms_are_as_in_R(string terms, string names, params double[] ratios)
    {
        FitResult fit = FitDelays(Case("terms"), $"--covariate {terms} --intervals none");

        Assert.Equal(2 + ratios.Length, fit.FreeParameters);
        foreach ((string name, double ratio) in names.Split(' ').Zip(ratios))
            Close(ratio, fit.Parameters[$"{name}.ratio"].Value);
    }

    [Fact]
    public void The_log_of_zero_is_refused_by_its_line() =>
        RefusesTable("delay,cost\n5,10\n9,0\n20,3\n", "--covariate log(cost)", "line 3|log(cost)");

    [Fact]
    public void A_header_with_a_sign_in_it_stays_whole()
    {
        string file = Patients("delay,hiv+,a:b", (i, days) => $"{days},{i % 2},{i % 5}");

        FitResult fit = FitDelays(file, "--covariate hiv+ --covariate a:b --intervals none");

        Assert.Equal(["hiv+", "a:b"], fit.RiskFactors.Select(factor => factor.Name));
    }

    [Fact]
    public void Nested_groups_are_pooled()
    {
        FitResult fit = FitDelays(
            Case("nested-groups"),
            "--group district:clinic --differ median --pool --intervals none"
        );

        Assert.Equal(24, fit.Parameters.Values.Count(estimate => estimate.Source == "pooled"));
        Close(32.34, fit.Parameters["median"].Value);
        Close(0.594, fit.Parameters["median_spread"].Value);
    }

    [Fact]
    public void A_unit_holds_for_every_group()
    {
        FitResult fit = FitDelays(
            Case("unit-with-group"),
            "--unit delay=weeks --group clinic --differ median --pool --intervals none"
        );

        Close(29.19, fit.Parameters["median"].Value);
        Close(0.387, fit.Parameters["median_spread"].Value);
    }

    [Fact]
    public void Odds_ratios_have_profile_intervals_and_leave_the_fit_as_it_was()
    {
        FitResult without = FitDelays(Case("survey"), $"{PatientDelay} --intervals none");
        FitResult fit = FitDelays(Case("survey"), $"{PatientDelay} --long-delay 30");
        RiskRatio men = fit.RiskFactors[0].Ratios[0];

        Matches(fit.Parameters["sex.male.odds_ratio"], 1.51020, 0.9802, 2.3346);
        Matches(fit.Parameters["hiv.positive.odds_ratio"], 0.65289, 0.3811, 1.0933);
        Matches(fit.Parameters["residence.urban.odds_ratio"], 0.69598, 0.4490, 1.0753);
        Matches(men.CrudeOddsRatio, 1.4785714, 0.96282957, 2.2768612);
        Close(1.29306, men.Crude.Value, 1e-4);
        Assert.Equal(
            (14, 26, 43.75, 69),
            (men.Observed.Q1, men.Observed.Median, men.Observed.Q3, men.Observed.LongDelays)
        );
        Close(without.Aic, fit.Aic, 1e-9);
    }

    [Fact]
    public void An_odds_ratio_that_the_data_do_not_set_is_not_determined()
    {
        string file = Patients("delay,sex", (i, days) =>
            $"{(i % 2 == 0 ? Math.Min(days, 29) : days)},{(i % 2 == 0 ? "f" : "m")}"
        );

        FitResult fit = FitDelays(file, "--covariate sex --long-delay 30");
        FitResult none = FitDelays(file, "--covariate sex --long-delay 5000");

        Assert.False(fit.Parameters["sex.m.odds_ratio"].IsDetermined);
        Says("sex.m.odds_ratio", Message(fit, "not-identifiable"));
        Says("No delay is known to be over 5000 days", Message(none, "not-identifiable"));
    }

    [Fact]
    public void Odds_ratios_say_whom_censoring_leaves_out()
    {
        string file = Patients("delay,censored,sex", (i, days) =>
            $"{(i < 7 ? 10 : days)},{(i < 7 ? 1 : 0)},{(i % 2 == 0 ? "f" : "m")}"
        );

        FitResult fit = FitDelays(file, "--covariate sex --long-delay 30 --intervals none");

        Says("The odds ratios leave out 7 patients", Message(fit, "rows-skipped"));
    }

    [Fact]
    public void A_log_logistic_regression_agrees_with_R()
    {
        FitResult fit = FitDelays(Case("survey"), $"{PatientDelay} --set distribution=loglogistic --intervals none");
        double angle = Math.PI / 1.979342;

        Close(-1626.6583, fit.LogLikelihood, 1e-7);
        Close(22.017144, fit.Parameters["median"].Value, 1e-4);
        Close(1.979342, fit.Parameters["shape"].Value, 1e-4);
        Close(1.3335529, fit.Parameters["sex.male.ratio"].Value, 1e-4);
        Close(22.017144 * angle / Math.Sin(angle), fit.Derived["mean"].Value, 1e-4);
    }

    [Theory]
    [InlineData("two-spellings", "sex", "\"M\" beside \"male\"")]
    [InlineData("stray-level", "hiv", "\"neg\" beside \"negative\"")]
    public void Two_spellings_of_a_level_warn_with_a_remedy_that_joins_them(string file, string column, string said)
    {
        FitResult fit = FitDelays(Case(file), $"--covariate {column} --intervals none");
        FitWarning warning = fit.Warnings.Single(each => each.Code == "implausible-data");

        FitResult mended = FitDelays(Case(file), $"--covariate {column} --intervals none {warning.Remedies[0].Text}");

        Says(said, warning.Message);
        Assert.Single(mended.RiskFactors[0].Ratios);
        Assert.DoesNotContain("implausible-data", Codes(mended));
    }

    [Theory]
    [InlineData("no", "none", "normal")]
    [InlineData("I", "II", "III")]
    [InlineData("male", "female", "other")]
    [InlineData("smear+", "smear-", "smear")]
    public void Levels_that_only_look_alike_do_not_warn(params string[] levels) =>
        Assert.Empty(
            FitDelays(
                Patients("delay,x", (i, days) => $"{days},{levels[i % 3]}"),
                "--covariate x --intervals none"
            ).Warnings
        );
}
