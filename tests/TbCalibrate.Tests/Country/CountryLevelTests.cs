using TbCalibrate.Diagnosis;
using TbCalibrate.Problems;
using TbCalibrate.Reports;
using TbCalibrate.Results;
using static TbCalibrate.Tests.Country.MadeUpCountries;

namespace TbCalibrate.Tests.Country;

/// <summary>What a country's level, deaths and future rest on, and what the fit says of that.</summary>
public class CountryLevelTests : Sandbox
{
    /// <summary>The table and the answers of tests/peers/country_fit_scipy.py.</summary>
    [Fact]
    public void The_fit_is_that_of_SciPys_least_squares()
    {
        const string Table = """
            year,population,cases,deaths,hiv_percent,prevalence,low,high
            2012,2000000,2400,420,10,,,
            2013,2000000,2520,405,10,,,
            2014,2000000,2490,380,10,,,
            2015,2000000,2710,392,10,,,
            2016,2000000,2650,351,10,300,240,375
            2017,2000000,2880,340,10,,,
            2018,2000000,2950,322,10,,,
            2019,2000000,2900,330,10,,,
            """;

        FitResult fit = FitTable(Table);

        Close(205.843, fit.Derived["latest_incidence"].Value, tolerance: 5e-4);
        Close(16.1039, fit.Derived["latest_mortality"].Value, tolerance: 5e-4);
        Close(0.858638, fit.Parameters["reported_share"].Value, tolerance: 5e-4);
    }

    /// <summary>Notifications with so wide a scatter say nothing, so each fit is its priors alone.</summary>
    [Fact]
    public void What_is_assumed_of_a_year_is_the_same_whichever_year_is_last()
    {
        const int Year = 2010 - FirstYear;
        Trajectories To(int last) =>
            FitTable(Table(), "--years", $"2005-{last}", "--likelihood", "lognormal", "--fix", "sigma=30").Trajectories;

        Trajectories early = To(2011);
        Trajectories late = To(2019);

        Close(late.TreatmentsReported.Estimate[Year], early.TreatmentsReported.Estimate[Year], tolerance: 1e-3);
        Close(late.FoundShare.Estimate[Year], early.FoundShare.Estimate[Year], tolerance: 2e-3);
    }

    [Fact]
    public void Strong_surveillance_keeps_the_bands_narrow()
    {
        double Width(string kind)
        {
            Band band = FitTable(Table(), "--set", $"surveillance={kind}").Trajectories.TreatmentsReported;
            return Math.Log(band.Upper[5] / band.Lower[5]);
        }

        Assert.InRange(Width("strong") / Width("weak"), 0, 0.5);
    }

    [Theory]
    [InlineData("unreported_percent", "treatments_reported")]
    [InlineData("missed_percent", "found_share")]
    public void A_study_of_under_reporting_is_fitted_and_drawn(string column, string output)
    {
        FitResult fit = FitTable(Table($",{column},low,high", year => year == 2015 ? ",45,42,48" : ",,,"));

        Band band = output == "found_share" ? fit.Trajectories.FoundShare : fit.Trajectories.TreatmentsReported;
        Close(0.55, band.Estimate[2015 - FirstYear], tolerance: 0.06);
        Close(0.55, fit.Country.Fitted.Single(each => each.Output == output).Values[0].Value);
        Says("rests on the studies", fit.Country.LevelBasis);
    }

    [Fact]
    public void A_table_of_studies_in_the_folder_is_read_for_its_country()
    {
        string folder = WriteDownloads(At("who"));
        string studies = File.ReadAllText(Project("data/inventory-studies.csv"));
        Write("who/studies.csv", studies.Replace("IRQ", "AAA", StringComparison.Ordinal));

        FitResult fit = Fit(["country", folder, "--where", "iso3=AAA", .. Quickly]);

        Assert.Equal([0.845, 0.69], fit.Country.Fitted.TakeLast(2).Select(each => Math.Round(each.Values[0].Value, 9)));
    }

    [Fact]
    public void With_a_survey_reporting_is_still_said_to_be_assumed()
    {
        FitResult fit = FitTable(Table(",prevalence", year => year == 2012 ? ",300" : ","));

        Says("Surveys and deaths say little", Message(fit, "depends-on-assumption"));
        Says("treatments reported is assumed", Contents(Out)["report.html"]);
    }

    [Theory]
    [InlineData(0.55, 0.6, "met")]
    [InlineData(0.55, 0.1, "cannot tell")]
    [InlineData(0.45, 0.6, "cannot tell")]
    public void A_milestone_is_not_met_by_an_inferred_gain_in_reporting(
        double lower,
        double withoutGain,
        string verdict
    )
    {
        var milestone = new Milestone
        {
            Target = 0.5,
            Fall = 0.66,
            Lower = lower,
            Upper = 0.76,
            FallWithoutGain = withoutGain,
        };

        Assert.Equal(verdict, CountryFindings.Verdict(milestone));
    }

    [Fact]
    public void The_fall_with_no_gain_is_that_of_the_notifications_while_there_are_data()
    {
        string table =
            "year,population,cases\n"
            + string.Concat(Enumerable.Range(2012, 14).Select(year => $"{year},2000000,3000\n"));

        Milestone first = FitTable(table).Country.Milestones[0];

        Assert.InRange(first.Fall, 0.03, 0.3);
        Assert.Equal(0, first.FallWithoutGain.Value, 0.01);
    }

    [Fact]
    public void A_register_that_falls_while_notifications_rise_is_followed()
    {
        string table = Rows("year,population,cases,deaths", year =>
            Text($"{year},2e7,{30000 + 2500 * (year - FirstYear)},{6000 - 100 * (year - FirstYear)}")
        );

        FitResult fit = FitTable(table);

        Assert.InRange(fit.Country.RegisterError.Value, 0, 0.05);
        Says("The register comes to 4,600 deaths", Contents(Out)["report.html"]);
    }

    [Fact]
    public void A_register_that_is_not_followed_is_said_not_to_be_in_the_opening()
    {
        FitResult fit = FitTable(Table(",deaths", _ => ",25"), "--fix", "deaths.sigma=3");

        Says("from the recorded deaths", Message(fit, "lack-of-fit"));
        Says("but the fit does not follow it", Contents(Out)["report.html"]);
    }

    [Fact]
    public void The_fit_is_set_beside_WHOs_estimates_and_a_difference_is_explained()
    {
        FitResult fit = Fit([
            "country",
            WriteDownloads(At("who"), whoIncidence: 800),
            "--where",
            "iso3=AAA",
            .. Quickly,
        ]);

        Assert.Equal(["incidence", "deaths", "fall"], fit.Country.Comparisons.Select(each => each.Measure));
        Says("implies that 14% of cases are notified", fit.Country.Comparisons[0].Difference);
        Says("WHO has 800 (100 to 900) cases in 100,000", Contents(Out)["report.html"]);
    }

    [Fact]
    public void An_anchor_sets_the_level_and_is_labelled()
    {
        string folder = WriteDownloads(At("who"), whoIncidence: 260);

        FitResult fit = Fit(["country", folder, "--where", "iso3=AAA", "--set", "anchor=yes", .. Quickly]);

        Close(260, fit.Derived["latest_incidence"].Value, tolerance: 0.01);
        Assert.True(fit.Country.IsAnchored);
        Says("The level is anchored", Contents(Out)["report.html"]);
        Says("anchored", Contents(Out)["parameters.json"]);
    }

    [Fact]
    public void A_holdout_scores_the_model_and_the_smoother_each_under_its_own_name()
    {
        Band ofEarlierFit = FitTable(Table(), "--years", "2005-2016").Trajectories.NotifiedCases;

        HoldoutReport holdout = FitTable(Table(), "--holdout", "3").Holdout;

        Close(ofEarlierFit.Estimate[LastYear - FirstYear], holdout.Forecasts[^1].Model, tolerance: 1e-9);
        Assert.NotEqual(holdout.MeanAbsolutePercentError, holdout.ModelMeanAbsolutePercentError);
        Says("A smoother of the series", Contents(Out)["report.html"]);
    }

    [Fact]
    public void A_projection_that_parts_from_the_forecast_is_warned_of()
    {
        Assert.DoesNotContain("poor-forecast", Codes(FitTable(Table())));

        Says("too hopeful", Message(FitTable(Table(), "--fix", "future_trend_change=-0.2"), "poor-forecast"));
    }

    /// <summary>Incidence has a floor near the notifications, and no ceiling.</summary>
    [Fact]
    public void The_band_of_incidence_follows_its_skew_and_is_the_interval_reported()
    {
        FitResult fit = FitTable(Table());

        const int Last = LastYear - FirstYear;
        Band band = fit.Trajectories.Incidence;
        Assert.True(band.Upper[Last] / band.Estimate[Last] > 1.05 * band.Estimate[Last] / band.Lower[Last]);
        Assert.True(band.Lower[Last] > 0.95 * Cases(LastYear) / 20);
        Assert.Equal(band.Upper[Last], fit.Derived["latest_incidence"].Reported.Upper);
    }

    [Fact]
    public void Any_yearly_model_can_have_trajectories()
    {
        Problem problem = Problem.Load(ProblemFile.Read(Project("fits/netherlands.toml")));
        var fitted = FittedProblem.Run(new(problem), new FitOptions { Starts = 1 }.Started(), trace: false);

        Trajectories course = TrajectoryBands.Of(fitted, new(1951, _ => 1e7));

        Assert.InRange(course.Incidence.Estimate[0], course.Incidence.Lower[0], course.Incidence.Upper[0]);
        Close(100 * course.Incidence.Upper[5], course.IncidentCases.Upper[5]);
        Assert.StartsWith("year,incidence,", TrajectoryTable.ToFrame(course).ToCsv(), StringComparison.Ordinal);
        DoesNotSay("found_share", TrajectoryTable.ToFrame(course).ToCsv());
    }

    [Fact]
    public void What_a_problem_of_version_1_1_could_say_still_acts()
    {
        FitResult fit = FitTable(
            Table(),
            Words("--fix unreported_2004=1 --known recent_trend_change=-0.02,-0.021,-0.019")
        );

        Close(-0.02, fit.Parameters["recent_trend_change"].Value, tolerance: 0.01);
    }

    private FitResult FitTable(string table, params string[] options) =>
        Fit(["country", Write("own.csv", table), .. Quickly, .. options]);
}
