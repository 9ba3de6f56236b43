using static TbCalibrate.Tests.Country.MadeUpCountries;

namespace TbCalibrate.Tests.Country;

/// <summary>Slips in a user's table, or in their options, that must not pass in silence.</summary>
public class CountryCaseTests : Sandbox
{
    [Theory]
    [InlineData("hiv-fraction.csv", "--unit hiv_percent=proportion")]
    [InlineData("success-fraction.csv", "was read as shares from 0 to 1")]
    [InlineData("successes-over-cohort.csv", "fewer than its successes")]
    [InlineData("foreign-over-cases.csv", "more than all cases")]
    [InlineData("prevalence-percent.csv", "--unit prevalence=percent")]
    [InlineData("formula.xlsx", "formula")]
    public void A_figure_that_cannot_be_taken_as_it_stands_is_named(string file, string words)
    {
        FitResult fit = Fit(["country", Case(file), .. Quickly]);

        Says(words, string.Join(' ', fit.Warnings.Select(warning => warning.Message)));
        Assert.All(Contents(Out).Values, text => Assert.DoesNotMatch(@"(?<![\w+/])NaN(?![\w+/])", text));
    }

    [Fact]
    public void The_unit_that_a_warning_offers_settles_it()
    {
        FitResult fit = Fit(["country", Case("hiv-fraction.csv"), "--unit", "hiv_percent=proportion", .. Quickly]);

        Assert.DoesNotContain("implausible-data", Codes(fit));
        Assert.InRange(fit.Problem.Value.GetProperty("settings").GetProperty("hiv_share")[0].GetDouble(), 0.4, 0.55);
    }

    [Theory]
    [InlineData("--fix reporting=0.5", "reporting of its own|reported_share")]
    [InlineData("--free notifications.reporting", "reporting of its own")]
    [InlineData("--set population=5000000", "rates and counts would disagree")]
    [InlineData("--set anchor=yes", "no estimate of incidence")]
    [InlineData("--set usual_reporting=0.5", "usual_reporting")]
    public void An_option_that_would_set_the_figures_at_odds_is_refused(string options, string message) =>
        Refuses(message, ["fit", "country", Project("data/viet-nam.csv"), .. Words(options)]);

    [Fact]
    public void A_condition_on_the_year_acts_on_every_download()
    {
        string[] fit = ["country", WriteDownloads(At("who")), "--where", "iso3=AAA"];
        string[] years = Words("--where year=2010 --where year=2011 --where year=2013");

        Refuses("notifications for 1 year", ["fit", .. fit, "--where", "year=2010"]);
        Assert.Equal(
            [2010, 2011, 2013],
            Fit([.. fit, .. years, .. Quickly]).Country.ObservedNotifications.Select(each => each.Year)
        );
    }

    [Fact]
    public void Screening_at_a_rate_of_one_reaches_63_per_cent_in_a_year()
    {
        Write("own.csv", Table());
        const string Problem = """
            model = "country"
            data = [{ file = "own.csv" }]
            scenarios = [{ name = "screen", from = 2020, set = { screening_rate = 1 } }]
            """;

        Fit([Write("p.toml", Problem), .. Quickly]);

        Says("63% of cases", Contents(Out)["report.html"]);
    }

    private static string Case(string file) => Project($"tests/TbCalibrate.Tests/Country/Cases/{file}");
}
