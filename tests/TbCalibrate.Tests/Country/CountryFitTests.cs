using static TbCalibrate.Tests.Country.MadeUpCountries;

namespace TbCalibrate.Tests.Country;

public class CountryFitTests : Sandbox
{
    [Fact]
    public void WHOs_incidence_is_drawn_and_never_fitted()
    {
        FitResult usual = FitPlace("AAA");

        FitResult other = FitCountry(WriteDownloads(At("other"), whoIncidence: 800), "--where", "iso3=AAA");

        Assert.Equal(usual.Trajectories.Incidence.Estimate, other.Trajectories.Incidence.Estimate);
        Assert.Equal(800, other.Country.ReferenceIncidence[0].Value);
    }

    [Fact]
    public void With_no_survey_and_no_deaths_the_level_is_said_to_rest_on_assumptions()
    {
        FitResult fit = FitPlace("AAA", "--set", "surveys=no", "--set", "deaths=no");

        Assert.True(fit.Country.LevelIsAssumed);
        Says("rests on assumptions", Message(fit, "depends-on-assumption"));
        Assert.Equal("The model was fitted to notifications (2005-2019).", fit.Country.Evidence[0]);
    }

    [Fact]
    public void A_survey_narrows_the_band_of_prevalence_and_draws_it_near()
    {
        const int Survey = 2012 - FirstYear;
        Band without = FitPlace("AAA", "--set", "surveys=no").Trajectories.Prevalence;

        FitResult fit = FitPlace("AAA");

        Band with = fit.Trajectories.Prevalence;
        Close(400, with.Estimate[Survey], tolerance: 0.1);
        Assert.True(with.Upper[Survey] / with.Lower[Survey] < without.Upper[Survey] / without.Lower[Survey] / 2);
        Assert.False(fit.Country.LevelIsAssumed);
    }

    [Fact]
    public void Rising_notifications_are_not_taken_for_a_rising_epidemic()
    {
        string table = Rows("year,population,cases", year =>
            Text($"{year},2000000,{Math.Min(3000, 200 * (year - 1999))}")
        );

        Band incidence = FitCountry(Write("own.csv", table)).Trajectories.Incidence;

        Assert.InRange(incidence.Estimate[LastYear - FirstYear] / incidence.Estimate[0], 0.6, 1.3);
    }

    [Fact]
    public void Where_most_cases_are_born_abroad_few_come_from_recent_transmission() =>
        Assert.InRange(FitPlace("BBB").Derived["latest_recent_share"].Value, 0.1, 0.3);

    [Fact]
    public void The_uncertainty_of_the_natural_history_reaches_the_bands()
    {
        string data = Write("own.csv", Table());
        double Width(FitResult fit) => fit.Trajectories.RecentShare.Upper[0] - fit.Trajectories.RecentShare.Lower[0];

        string[] fixes = Words(
            "--fix fast_progression_rate=0.0826 --fix stabilisation_rate=0.872 --fix reactivation_rate=0.0006"
        );

        double withFixed = Width(FitCountry(data, fixes));

        Assert.True(Width(FitCountry(data)) > withFixed);
    }

    [Fact]
    public void Ones_own_knowledge_takes_the_place_of_the_models()
    {
        FitResult fit = FitCountry(Write("own.csv", Table()), "--known", "reported_share=0.5,0.45,0.55");

        Close(0.5, fit.Parameters["reported_share"].Value, tolerance: 0.01);
    }

    [Fact]
    public void The_parameter_file_runs_without_the_data_and_gives_the_trajectories()
    {
        FitResult fit = FitPlace("BBB");
        Directory.Delete(At("who"), recursive: true);

        Simulation run = Calibration.Simulate(Path.Combine(Out, "parameters.json"), (FirstYear, 2035));

        Assert.Equal(fit.Trajectories.Incidence.Estimate, run.Outputs["incidence"]);
        Assert.Equal(fit.Trajectories.Notifications.Estimate, run.Outputs["notifications"]);
        Close(fit.Derived["case_finding.deaths_averted"].Value, run.Derived["case_finding.deaths_averted"], 1e-9);
    }

    [Fact]
    public void People_are_rates_times_the_population_and_milestones_are_falls_from_2015()
    {
        FitResult fit = FitPlace("AAA");
        Trajectories course = fit.Trajectories;

        Milestone last = fit.Country.Milestones[^1];

        Close(20 * course.Mortality.Upper[3], course.Deaths.Upper[3], tolerance: 1e-9);
        Assert.Equal(("deaths", 2035, 0.95), (last.Output, last.Year, last.Target));
        Close(1 - course.Deaths.Estimate[^1] / course.Deaths.Estimate[2015 - FirstYear], last.Fall, tolerance: 1e-9);
    }

    [Fact]
    public void Cases_averted_have_a_profile_interval()
    {
        const string Name = "case_finding.cases_averted";

        Estimate averted = Fit("country", Write("own.csv", Table()), "--starts", "1", "--intervals", Name).Derived[
            Name
        ];

        Assert.Equal(EndStatus.Found, averted.LowerStatus);
        Assert.Equal(EndStatus.Found, averted.UpperStatus);
        Assert.InRange(averted.Lower.Value, 0, averted.Value);
    }

    [Fact]
    public void A_forecast_starts_from_the_latest_level_damps_its_trend_and_widens()
    {
        IReadOnlyList<YearlyValue> forecast = FitPlace("AAA").Country.NotificationForecast;
        double Step(int i) => Math.Log(forecast[i].Value / forecast[i + 1].Value);

        Close(0.98 * Cases(LastYear) / 20, forecast[0].Value, tolerance: 0.02);
        Assert.InRange(Step(3), 0, 0.9 * Step(0));
        Assert.True(forecast[4].High / forecast[4].Low > 1.5 * forecast[0].High / forecast[0].Low);
    }

    [Fact]
    public void A_holdout_sees_no_figure_of_the_years_held_out()
    {
        const string Headers = ",hiv_percent,foreign_born,cohort,successes,deaths";
        string Cells(int year, string later) => year < 2017 ? ",5,100,1000,900,300" : later;
        double[] Predicted(string later)
        {
            FitResult fit = FitCountry(Write("own.csv", Table(Headers, year => Cells(year, later))), "--holdout", "3");
            return [.. fit.Holdout.Forecasts.Where(row => row.Data == "notifications").Select(row => row.Predicted)];
        }

        Assert.Equal(Predicted(",5,100,1000,900,300"), Predicted(",60,2000,1000,500,900"));
    }

    [Fact]
    public void A_holdout_drops_what_the_user_said_of_later_years()
    {
        string data = Write("own.csv", Table());
        string[] later = Words("--fix unreported_2016=1 --known prevalence(2018)=600,500,720");
        double usual = FitCountry(data, "--holdout", "2").Holdout.Forecasts[1].Predicted;

        Assert.Equal(usual, FitCountry(data, ["--holdout", "2", .. later]).Holdout.Forecasts[1].Predicted);
    }

    [Fact]
    public void A_holdout_forecasts_as_a_fit_to_the_earlier_years_does()
    {
        YearlyValue expected = FitPlace("AAA", "--years", "2005-2016").Country.NotificationForecast[2];

        Forecast last = FitPlace("AAA", "--holdout", "3").Holdout.Forecasts.Last(row => row.Data == "notifications");

        Close(20 * expected.Value, last.Predicted, tolerance: 1e-9);
        Close(20 * expected.High.Value, last.Upper, tolerance: 1e-9);
        Close(Cases(2016), last.Baseline, tolerance: 1e-9);
    }

    [Fact]
    public void Rates_alone_give_no_numbers_of_people()
    {
        string table = Rows("year,notification_rate", year => Text($"{year},{Cases(year) / 20.0}"));

        FitResult fit = FitCountry(Write("own.csv", table));

        Assert.Null(fit.Trajectories.IncidentCases);
        Assert.Equal("per 100,000", fit.Derived["case_finding.cases_averted"].Unit);
    }

    [Fact]
    public void The_report_opens_with_what_a_manager_asks()
    {
        FitPlace("AAA");

        string page = Contents(Out)["report.html"];

        Says("<h1>Tuberculosis in &#197;land &lt;i&gt;, 2005-2019</h1>", page);
        Says(Text($"In 2019, {Cases(LastYear):N0} cases were notified"), page);
        Says("Against the End TB Strategy", page);
        Says("1 prevalence survey (2012)", page);
    }

    private FitResult FitCountry(string data, params string[] options) =>
        Fit(["country", data, .. Quickly, .. options]);

    private FitResult FitPlace(string code, params string[] options) =>
        FitCountry(WriteDownloads(At("who")), ["--where", $"iso3={code}", .. options]);
}
