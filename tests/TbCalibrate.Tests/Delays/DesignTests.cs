namespace TbCalibrate.Tests.Delays;

/// <summary>Clusters, spreads and other designs. R's answers are from tests/peers/survey_tables.R.</summary>
public class DesignTests : DelaySandbox
{
    [Theory]
    [InlineData(0, 0.57802315, 4.7043183, 0.67160699, 1.2114997)]
    [InlineData(1, 0.90871607, 8.6063027, 1.2937191, 2.3431555)]
    public void Clustered_intervals_are_Bell_and_McCaffreys(
        int factor,
        double effect,
        double degrees,
        double lower,
        double upper
    )
    {
        string[] lines = File.ReadAllLines(Case("terms"));
        string Row(int i) => $"{lines[i]},{(int)Math.Sqrt(i)},{((int)Math.Sqrt(i) % 3 == 0 ? "urban" : "rural")}";
        string file = Write(
            "t.csv",
            $"{lines[0]},clinic,area\n{string.Join('\n', Enumerable.Range(1, 150).Select(Row))}"
        );

        FitResult fit = FitDelays(file, "--covariate area --covariate sex --cluster clinic");
        RiskRatio ratio = fit.RiskFactors[factor].Ratios[0];

        Close(effect, ratio.Test.DesignEffect);
        Close(degrees, ratio.Test.ClusterDegreesOfFreedom);

        // The interval keeps the shape of the profile, which is 0.6% wider than R's symmetric one.
        Close(lower, fit.Parameters[ratio.Parameter].Robust.Lower, 3e-3);
        Close(upper, fit.Parameters[ratio.Parameter].Robust.Upper, 3e-3);
        Assert.Equal(12, fit.Data[0].Observed.Clusters);
    }

    [Fact]
    public void Groups_that_cut_across_clusters_leave_them_whole()
    {
        const string Options = "--covariate area --cluster district";
        string[] lines = File.ReadAllLines(Case("unused-districts"));
        string file = Write(
            "t.csv",
            string.Join('\n', lines.Select((line, i) => $"{line},{(i == 0 ? "half" : "h" + i % 2)}"))
        );

        ConfidenceInterval whole = FitDelays(file, Options).Parameters["area.urban.ratio"].Robust;
        ConfidenceInterval grouped = FitDelays(file, $"{Options} --group half").Parameters["area.urban.ratio"].Robust;

        Close(whole.Lower.Value, grouped.Lower);
        Close(whole.Upper.Value, grouped.Upper);
    }

    [Fact]
    public void Odds_ratios_allow_for_clusters_too()
    {
        FitResult fit = FitDelays(Case("unused-districts"), "--covariate area --cluster district --long-delay 30");
        Estimate odds = fit.Parameters["area.urban.odds_ratio"];

        Close(5.4132588, fit.RiskFactors[0].OddsTest.DesignEffect);
        Assert.True(odds.Reported.Upper > 1.5 * odds.Upper);
        Assert.Equal(EstimateRole.OddsRatio, odds.Role);
    }

    [Fact]
    public void Clusters_may_be_nested() =>
        Assert.Equal(24, FitDelays(Case("nested-groups"), "--cluster district:clinic").Data[0].Observed.Clusters);

    [Fact]
    public void A_level_that_is_one_cluster_has_no_robust_interval()
    {
        string file = Patients("delay,clinic,area", (i, days) =>
            $"{days},c{i % 10},{(i % 10 == 0 ? "urban" : "rural")}"
        );

        FitResult fit = FitDelays(file, "--covariate area --cluster clinic");

        Assert.Null(fit.Parameters["area.urban.ratio"].Robust.Upper);
        Assert.NotNull(fit.Parameters["median"].Robust.Upper);
        Assert.Null(fit.RiskFactors[0].Test);
        Says("settles area.urban.ratio alone", Message(fit, "not-identifiable"));
    }

    [Fact]
    public void An_unread_column_that_clusters_the_delays_warns_until_it_is_allowed_for()
    {
        FitResult plain = FitDelays(Case("unused-districts"), "--covariate area");
        FitResult pooled = FitDelays(
            Case("unused-districts"),
            "--covariate area --group district --differ median --pool --intervals area.urban.ratio"
        );

        Says("\"district\" clusters the delays", Message(plain, "clustered-data"));
        Says("--cluster district", Message(plain, "clustered-data"));
        Assert.Empty(FitDelays(Case("unused-districts"), "--covariate area --cluster district").Warnings);
        Assert.DoesNotContain("clustered-data", Codes(pooled));
        Close(0.62, pooled.Parameters["area.urban.ratio"].Lower, 0.01);
        Close(1.87, pooled.Parameters["area.urban.ratio"].Upper, 0.01);
    }

    [Fact]
    public void Clinics_that_are_alike_do_not_warn() =>
        Assert.Empty(FitDelays(Patients("delay,clinic", (i, days) => $"{days},c{i % 8}"), "--intervals none").Warnings);

    [Fact]
    public void Groups_that_differ_in_nothing_are_no_allowance_for_clusters() =>
        Says(
            "no allowance for clusters",
            Message(FitDelays(Case("unused-districts"), "--group district --intervals none"), "clustered-data")
        );

    [Fact]
    public void Clusters_and_a_pool_are_not_taken_together() =>
        Refuses(
            "--pool|--cluster",
            [
                "fit",
                "delay",
                Case("unused-districts"),
                .. Words("--cluster area --group district --differ median --pool"),
            ]
        );

    [Fact]
    public void Levels_that_differ_in_spread_warn_with_a_remedy_that_lets_them()
    {
        FitResult fit = FitDelays(Case("unequal-spread"), "--covariate hiv --intervals none");
        string remedy = fit.Warnings.Single(warning => warning.Code == "unequal-spread").Remedies[0].Text;

        FitResult mended = FitDelays(Case("unequal-spread"), $"--covariate hiv --intervals none {remedy}");

        Assert.Equal("--group hiv --differ sigma", remedy);
        Assert.Empty(mended.Warnings);
        Assert.True(mended.Parameters["positive.sigma"].Value > 2 * mended.Parameters["negative.sigma"].Value);
    }

    [Fact]
    public void A_survey_of_those_diagnosed_in_a_period_needs_no_study_end()
    {
        FitResult needless = FitDelays(Case("diagnosed-in-a-period"), "--study-end 2023-06-29 --intervals none");
        FitResult plain = FitDelays(Case("diagnosed-in-a-period"), "--intervals none");

        Says("--study-end makes the fitted delays far too long", Message(needless, "implausible-data"));
        Close(32.0, plain.Parameters["median"].Value, 2e-3);
    }

    [Fact]
    public void A_reference_that_is_all_censored_is_named()
    {
        FitResult fit = FitDelays(Case("reference-all-censored"), "--covariate clinic");

        Assert.False(fit.Parameters["clinic.lake.ratio"].IsDetermined);
        Says("\"hill\" of \"clinic\" is censored", Message(fit, "not-identifiable"));
        Says("--reference clinic=lake", Message(fit, "not-identifiable"));
    }

    [Theory]
    [InlineData("one-patient-per-group", "--group clinic --intervals mean", "has one patient")]
    [InlineData("one-per-group-whole-days", "--group clinic --intervals none", "has one patient")]
    [InlineData("unused-districts", "--group district --covariate district --intervals none", "not both")]
    public void A_pool_that_cannot_tell_its_spread_says_so(string file, string options, string said)
    {
        FitResult fit = FitDelays(Case(file), $"{options} --differ median --pool");

        Says(said, Message(fit, "not-identifiable"));
        Assert.False(fit.Parameters["median_spread"].IsDetermined);
        Assert.All(fit.Derived.Values, estimate => Assert.Empty(estimate.Gaps));
        Assert.DoesNotContain("multiple-optima", Codes(fit));
    }
}
