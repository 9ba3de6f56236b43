using TbCalibrate.Data;
using TbCalibrate.Problems;
using static TbCalibrate.Tests.Country.MadeUpCountries;

namespace TbCalibrate.Tests.Country;

/// <summary>How a country's tables become data sets and driving series. Nothing here is fitted.</summary>
public class CountryDataTests : Sandbox
{
    private string Downloads => WriteDownloads(At("who"));

    [Fact]
    public void WHOs_downloads_are_known_by_their_headers_among_other_files()
    {
        Problem problem = Load(Downloads, "where = { iso3 = 'AAA' }");

        Assert.Equal(["notifications", "prevalence", "mortality"], Observed(problem));
        Assert.Equal("Åland <i>", problem.Title);
        Assert.Equal(0.008, Series(problem, "hiv_share")[0]);
        Assert.Equal(0.9, Series(problem, "treatment_success")[0]);
    }

    [Fact]
    public void Only_the_survey_of_all_forms_and_ages_is_read() =>
        Assert.Equal([400], Figures(Load(Downloads, "where = { iso3 = 'AAA' }"))[Indicator.Prevalence].Values);

    [Fact]
    public void A_country_can_be_chosen_by_name_and_its_registered_deaths_come_before_estimates() =>
        Assert.Equal(
            ["notifications", "mortality_without_hiv"],
            Observed(Load(Downloads, "where = { country = 'bland' }"))
        );

    [Fact]
    public void Of_two_versions_of_a_download_the_later_is_read_and_the_other_named()
    {
        string folder = Downloads;
        Write(
            "who/TB_outcomes_2019-10-01.csv",
            Rows("iso3,year,newrel_coh,newrel_succ", year => Text($"AAA,{year},10,5"))
        );

        Problem problem = Load(folder, "where = { iso3 = 'AAA' }");

        Assert.Equal(0.9, Series(problem, "treatment_success")[0]);
        Says("TB_outcomes_2019-10-01.csv was not read", string.Concat(problem.Data[0].Observations.Reading.Notes));
    }

    [Fact]
    public void A_table_beside_the_folder_adds_to_it()
    {
        Write("latest.csv", "year,population,cases\n2020,2000000,2100\n");

        Problem problem = Load(Downloads, "where = { iso3 = 'AAA' }\n[[data]]\nfile = 'latest.csv'");

        Assert.Equal(2020, problem.Country().Cases.Years[^1]);
    }

    [Theory]
    [InlineData(",HIV (%)", ",20", "hiv_share", 0.2)]
    [InlineData(",hiv_share", ",0.2", "hiv_share", 0.2)]
    [InlineData(",hiv_percent", ",0.2", "hiv_share", 0.002)]
    [InlineData(",hiv_tested,hiv_positive", ",1000,150", "hiv_share", 0.15)]
    [InlineData(",Treatment success rate", ",77%", "treatment_success", 0.77)]
    [InlineData(",cohort,successes,died", ",200,150,20", "treatment_deaths", 0.1)]
    public void A_table_of_ones_own_drives_the_model_with_the_columns_it_has(
        string headers,
        string cells,
        string setting,
        double expected
    ) => Close(expected, Series(Load(Write("own.csv", Table(headers, _ => cells))), setting)[^1]);

    [Theory]
    [InlineData(",deaths", ",300", "mortality")]
    [InlineData(",Deaths per 100000", ",15", "mortality")]
    [InlineData(",prev,prev_lo,prev_hi", ",300,250,360", "prevalence")]
    public void A_table_of_ones_own_is_fitted_with_the_columns_it_has(string headers, string cells, string output) =>
        Assert.Equal(["notifications", output], Observed(Load(Write("own.csv", Table(headers, _ => cells)))));

    [Fact]
    public void Rows_for_the_sexes_are_added()
    {
        string table = Rows("year,sex,population,cases", year =>
            Text($"{year},male,900000,200\n{year},female,1100000,100")
        );

        Assert.Equal(15, Load(Write("own.csv", table)).Country().Cases.Rates[0]);
    }

    [Fact]
    public void A_gap_in_a_driving_series_is_bridged()
    {
        string table = Table(",hiv_percent", year => year switch
            {
                2005 => ",10",
                2015 => ",30",
                _ => ",",
            });

        double[] shares = Series(Load(Write("own.csv", table)), "hiv_share");

        Assert.Equal([0.1, 0.2, 0.3], [shares[0], shares[5], shares[^1]]);
    }

    [Fact]
    public void A_zero_among_thousands_of_cases_is_a_missing_report_and_said_to_be()
    {
        string table = Table().Replace(Text($",{Cases(2010)}\n"), ",0\n", StringComparison.Ordinal);

        Problem problem = Load(Write("own.csv", table));

        Assert.DoesNotContain(2010, problem.Country().Cases.Years);
        Assert.Contains(Warnings(problem), warning => warning.Code == "rows-skipped");
    }

    [Fact]
    public void A_column_that_could_matter_is_not_passed_over_in_silence() =>
        Assert.Contains(Warnings(Load(Write("own.csv", Table(",vr_deaths_adults", _ => ",300")))), warning =>
            warning.Code == "unused-column"
        );

    [Theory]
    [InlineData(",prevalence", ",300", "modelled-data")]
    [InlineData(",prevalence", ",0.003", "implausible-data")]
    [InlineData(",prevalence", ",9", "implausible-data")]
    [InlineData(",mortality", ",4000", "implausible-data")]
    public void Figures_that_are_unlikely_to_be_what_they_seem_are_warned_of(string header, string cell, string code) =>
        Assert.Contains(Warnings(Load(Write("own.csv", Table(header, _ => cell)))), warning => warning.Code == code);

    [Fact]
    public void Cases_far_from_any_population_are_left_out_and_said_to_be()
    {
        string table = Rows("year,population,cases", year => Text($"{year},{(year < 2012 ? null : 2e6)},3000"));

        Problem problem = Load(Write("own.csv", table));

        Assert.Equal(2009, problem.Country().Cases.Years[0]);
        Says("no population", Warnings(problem).First().Message);
    }

    [Theory]
    [InlineData("year,cases", "300", "no population")]
    [InlineData("year,population,incidence", "2000000,150", "never fitted")]
    [InlineData("year,population,cases", "2000,3000", "--unit population=thousands")]
    [InlineData("year,population,cases", "2000000,0", "with some cases")]
    [InlineData("year,population,cases,hiv_percent", "2000000,3000,140", "line 2|more than 100%")]
    [InlineData("year,population,cases,prevalence,low,high", "2000000,3000,300,400,500", "outside its interval")]
    public void A_table_that_cannot_be_right_is_refused(string header, string cells, string message) =>
        Refuses(message, "fit", "country", Write("own.csv", Rows(header, year => Text($"{year},{cells}"))));

    [Theory]
    [InlineData("--seed 1", "3 countries|--where iso3=AAA")]
    [InlineData("--where iso3=AAB", "Did you mean")]
    [InlineData("--where iso3=CCC", "no notified cases")]
    [InlineData("--where iso3=AAA --holdout 13", "Hold out fewer")]
    [InlineData("--group iso3", "tbcal batch")]
    public void A_wrong_choice_in_a_folder_is_refused(string options, string message) =>
        Refuses(message, ["fit", "country", Downloads, .. Words(options)]);

    [Fact]
    public void A_folder_without_downloads_is_refused() => Refuses("neither WHO's burden", "fit", "country", Folder);

    private static IEnumerable<string> Observed(Problem problem) =>
        problem.Data.Where(set => set.Observations.IsTimeSeries).Select(set => set.Observations.Output.Name);

    private static List<FitWarning> Warnings(Problem problem) =>
        [.. problem.Data.SelectMany(set => set.Observations.Warnings)];

    private static CountryFigures Figures(Problem problem) => problem.Country().Figures;

    private static double[] Series(Problem problem, string setting) =>
        (double[])problem.Root.Settings.Single(each => each.Name == setting).Value;

    private Problem Load(string data, string keys = "") =>
        Problem.Load(ProblemFile.Read(Write("problem.toml", $"model = 'country'\n[[data]]\nfile = '{data}'\n{keys}")));
}
