using TbCalibrate.Tests.Diagnosis;

namespace TbCalibrate.Tests.Reports;

public class OpeningTests : SmallProblems
{
    private const string BetterTest = "scenarios = [{ name = 'better test', set = { failure = 0.35 } }]";

    [Fact]
    public void Twelve_years_of_falling_cases_are_called_a_fall()
    {
        string opening = Opening("transmission", Cases([590, 535, 507, 540, 537, 507, 519, 482, 525, 412, 489, 437]));

        Assert.StartsWith("In the data, cases went from 590 in 2001 to 437 in 2012, a fall of 26%.", opening);
        Says("Transmission fell by", opening);
        Says("Only a slow drift in the errors", opening);
    }

    [Fact]
    public void Where_the_two_intervals_disagree_on_a_sign_both_are_given_with_the_reason()
    {
        string opening = Opening("transmission", Cases([590, 575, 540, 520, 537, 530, 540, 520, 505, 452, 469, 477]));

        Assert.Matches(@"Transmission changed by -0\.9% a year \(-\d\.\d% to 0\.\d+%\)", opening);
        Says("If the errors are independent, it fell, by 0.57% to 1.32% a year", opening);
        Says("Only a slow drift", opening);
    }

    [Fact]
    public void A_count_that_rises_while_its_rate_falls_is_told_both_ways()
    {
        string rows = "2001,1000,1000000\n2002,1030,1100000\n2003,1600,1200000\n2004,1060,1300000\n2005,1100,1375000\n";

        string opening = Opening("transmission", Write("t.csv", "year,cases,population\n" + rows));

        Says("a rise of 10% (for each head of population, a fall of 20%), with a high of 1,600 in 2003.", opening);
    }

    [Fact]
    public void Visits_are_described_before_they_are_fitted() =>
        Assert.StartsWith(
            "In the data, the doctors seen by 194 patients had a median of 5 (quartiles 3 and 7) and a mean of 5.23.",
            Opening(Project("fits/kampala.toml"))
        );

    [Fact]
    public void A_poor_fit_is_admitted_in_each_sentence_that_gives_a_figure() =>
        Assert.All(Opening(Project("fits/kampala-2015.toml")).Split(". ").Skip(1), sentence =>
            Says("poorly", sentence)
        );

    [Fact]
    public void A_figure_that_rests_on_Bangalores_value_says_so_where_it_stands()
    {
        Outcome outcome = Run("fit", Project("fits/kampala.toml"), "--out", Out);

        Says(
            "36.1 days (34.9 to 37.4), in a model that takes Bangalore's 11.5 for the days for each doctor",
            outcome.Output
        );
        Assert.Matches("mean_delay_days .* Bangalore's days_per_doctor", outcome.Output);
        Assert.DoesNotMatch("programme_share .* Bangalore", outcome.Output);
        Assert.Matches("mean_delay_days,.*,days_per_doctor failure", Run("export", Out, "--format", "csv").Output);
    }

    [Fact]
    public void An_assumed_value_is_named_though_no_interval_was_asked_for() =>
        Says("in a model that assumes 0.7 for", Opening(Project("fits/kampala.toml"), "--intervals", "none"));

    [Fact]
    public void The_robust_interval_of_a_dispersion_is_stored_and_not_offered()
    {
        string shown = Run("fit", Project("fits/netherlands.toml"), "--out", Out).Output;

        Assert.InRange(FitResult.Read(Path.Combine(Out, "fit.json")).Parameters["dispersion"].Robust.Lower.Value, 2, 3);
        Assert.Matches(@"dispersion +170\.2 +103\.4 to 264\.3 +40\.5", shown);
    }

    [Fact]
    public void The_users_own_value_is_nobody_elses() =>
        DoesNotSay("Bangalore", Opening(Project("fits/kampala.toml"), "--fix", "days_per_doctor=11.5"));

    [Fact]
    public void A_better_test_that_lowers_the_programmes_share_is_explained()
    {
        const string Reason = "falls from 8.3% to 1.7%, because more patients are diagnosed elsewhere first";

        Says(Reason, Opening(Extend("fits/kampala.toml", BetterTest)));
        Says(Reason, Run("simulate", Path.Combine(Out, "parameters.json"), "--out", At("simulated")).Output);
    }

    [Fact]
    public void The_workings_take_a_line_each_unless_they_are_asked_for()
    {
        string brief = Run("fit", Project("fits/netherlands.toml"), "--out", Out).Output;
        Outcome full = Run("fit", Project("fits/netherlands.toml"), "--verbose", "--out", Out);

        string[] last = brief.TrimEnd().Split('\n')[^2..];
        Assert.StartsWith("Read netherlands.csv: 39 rows as incidence", last[0]);
        Assert.StartsWith("Log-likelihood", last[1]);
        Assert.All(last, line => Says("--verbose", line));
        DoesNotSay("Not chosen", brief);
        Says("Not chosen: 70 rows", full.Output);
        Says("Fixed (printed)", full.Output);
        Says("Also moved", full.Errors);
    }

    [Theory]
    [InlineData("fits/kampala.toml", null)]
    [InlineData("fits/kampala.toml --seed 7 --intervals none", null)]
    [InlineData("fits/vellore.toml", "a fit to other data, from visits-kampala-2021.csv")]
    [InlineData("fits/kampala.toml --fix failure=0.6", "a fit with other fixed values")]
    [InlineData("fits/ethiopia-delay-studies.toml", "a fit of the pathway model")]
    public void A_run_says_when_it_replaces_the_result_of_another_problem(string second, string difference)
    {
        Fit(Project("fits/kampala.toml"));

        string told = Run(["fit", .. Words(second), "--out", Out]).Errors;

        if (difference is null)
            DoesNotSay("replaced", told);
        else
            Says("This replaced the result of another problem: " + difference, told);
    }

    /// <summary>The terminal's first paragraph, under the title.</summary>
    private string Opening(params string[] args) => Run(["fit", .. args, "--out", Out]).Output.Split('\n')[2].TrimEnd();
}
