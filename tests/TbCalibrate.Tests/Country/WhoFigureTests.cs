using TbCalibrate.Data;
using TbCalibrate.Problems;
using static TbCalibrate.Tests.Country.MadeUpCountries;

namespace TbCalibrate.Tests.Country;

/// <summary>What WHO's columns mean, and which of their cells are believed. Nothing here is fitted.</summary>
public class WhoFigureTests : Sandbox
{
    private const string Register = "iso3,year,keep_vr,tb,tb_seq,vr_coverage,tb_adj";

    [Theory]
    [InlineData(3400, "more than all cases")]
    [InlineData(2500, "far from the share in the years around")]
    public void One_odd_count_of_those_born_abroad_is_left_out_and_named(int count, string reason)
    {
        Problem problem = Load(
            "TB_notifications_2020-10-01.csv",
            Rows("iso3,year,c_newinc,notif_foreign", year => Text($"AAA,{year},3000,{(year == 2012 ? count : 30)}"))
        );

        Assert.All(Setting(problem, "imported_notifications"), rate => Close(1.5, rate));
        Says($"\"notif_foreign\" was left out for 2012 ({count}). It is {reason}", Said(problem));
    }

    [Fact]
    public void Those_born_abroad_are_a_share_of_the_retreated_too()
    {
        Problem problem = Load(
            "TB_notifications_2020-10-01.csv",
            Rows("iso3,year,c_newinc,ret_nrel,notif_foreign", year => Text($"AAA,{year},3000,1000,3200"))
        );

        Close(0.8 * 150, Setting(problem, "imported_notifications")[0]);
    }

    [Fact]
    public void Patients_who_were_not_evaluated_are_not_failures()
    {
        const string Header = "iso3,year,newrel_coh,newrel_succ,newrel_fail,newrel_died,newrel_lost";

        Problem problem = Load(
            "TB_outcomes_2020-10-01.csv",
            Rows(Header, year => Text($"AAA,{year},1000,270,3,15,12"))
        );

        Close(0.9, Setting(problem, "treatment_success")[0]);
        Close(0.05, Setting(problem, "treatment_deaths")[0]);
        Says("70% of the patients were not evaluated", Said(problem));
    }

    [Fact]
    public void Late_effects_are_taken_out_of_the_years_that_have_them()
    {
        Problem problem = Load(
            "registered.csv",
            Rows(Register, year => year < 2019 ? Text($"AAA,{year},TRUE,100,300,1,440") : "AAA,2019,TRUE,100,,1,110")
        );

        Assert.All(Country(problem).Figures[Indicator.DeathsWithoutHiv].Values, deaths => Close(110, deaths));
        Assert.Equal("strong", Country(problem).Basis.Word);
    }

    [Theory]
    [InlineData("AAA,2019,TRUE,0,,0.003,0", "under 25% of that year's deaths")]
    [InlineData("AAA,2019,TRUE,900,,1,900", "far from the years around")]
    [InlineData("AAA,2019,TRUE,,,1,400", "imputed")]
    public void A_year_of_a_register_that_cannot_be_right_is_left_out_and_named(string last, string reason)
    {
        Problem problem = Load(
            "registered.csv",
            Rows(Register, year => year < 2019 ? Text($"AAA,{year},TRUE,400,,1,400") : last)
        );

        Assert.Equal(2018, Country(problem).Figures[Indicator.DeathsWithoutHiv].Keys.Last());
        Says(reason, Said(problem));
    }

    [Theory]
    [InlineData(25, 25, "mortality_without_hiv")]
    [InlineData(2.3, 80, "mortality_without_hiv")]
    [InlineData(70, 70, "mortality")]
    public void A_register_is_set_aside_only_where_most_cases_have_HIV(double usual, double in2012, string fitted)
    {
        const string Header = "iso3,year,e_pop_num,e_tbhiv_prct,e_mort_num,e_mort_num_lo,e_mort_num_hi";

        Problem problem = Load(
            "first.csv",
            Rows(Header, year => Text($"BBB,{year},2000000,{(year == 2012 ? in2012 : usual)},400,250,600")),
            "BBB"
        );

        Assert.Equal(fitted, problem.Data[1].Observations.Output.Name);
        Close(usual / 100, Setting(problem, "hiv_share")[2012 - FirstYear]);
    }

    [Theory]
    [InlineData(2010, 6000, 3000, false)]
    [InlineData(2010, 1000, 3000, false)]
    [InlineData(2010, 6000, 6000, true)]
    [InlineData(2019, 6000, 3000, true)]
    public void A_spike_in_notifications_is_left_out_and_a_step_is_kept(int odd, int then, int after, bool isKept)
    {
        int CasesIn(int year) =>
            year == odd ? then
            : year < odd ? 3000
            : after;

        Problem problem = Load(
            "TB_notifications_2020-10-01.csv",
            Rows("iso3,year,c_newinc", year => Text($"AAA,{year},{CasesIn(year)}"))
        );

        Assert.Equal(isKept, Country(problem).Cases.Years.Contains(odd));
        Assert.Equal(isKept, !Said(problem).Contains($"was left out for {odd}", StringComparison.Ordinal));
    }

    [Fact]
    public void Notifications_that_WHO_sets_aside_are_left_out_and_named()
    {
        string table = Rows("iso3,year,e_pop_num,c_newinc", year => Text($"KHM,{year},2000000,3000"));

        Problem problem = Problem.Load(
            ProblemFile.Read(Write("p.toml", $"model = 'country'\ndata = [{{ file = '{Write("khm.csv", table)}' }}]"))
        );

        Says("left out for 2014 (3000). It is an outlier that WHO's own analysis removes", Said(problem));
    }

    [Fact]
    public void A_share_that_is_held_to_a_limit_is_said_to_be() =>
        Says(
            "held to 85% in 2005",
            Said(
                Load(
                    "TB_notifications_2020-10-01.csv",
                    Rows("iso3,year,c_newinc,notif_foreign", year => Text($"AAA,{year},3000,2900"))
                )
            )
        );

    private static CountryData Country(Problem problem) => problem.Country();

    private static string Said(Problem problem) =>
        string.Join(
            ' ',
            problem
                .Data.Select(set => set.Observations)
                .SelectMany(set => set.Warnings.Select(each => each.Message).Concat(set.Reading.Notes))
        );

    private static double[] Setting(Problem problem, string name) =>
        (double[])problem.Root.Settings.Single(each => each.Name == name).Value;

    /// <summary>The made-up downloads, with one of them replaced.</summary>
    private Problem Load(string file, string text, string code = "AAA")
    {
        WriteDownloads(At("who"));
        Write($"who/{file}", text);
        string problem = $"model = 'country'\ndata = [{{ file = 'who', where = {{ iso3 = '{code}' }} }}]";
        return Problem.Load(ProblemFile.Read(Write("p.toml", problem)));
    }
}
