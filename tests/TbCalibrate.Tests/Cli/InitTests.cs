using TbCalibrate.Cli;
using TbCalibrate.Problems;

namespace TbCalibrate.Tests.Cli;

public class InitTests : Sandbox
{
    private const string DutchFit =
        "transmission data/netherlands.csv --years 1951-1989 --free reactivation_rate --column cases=cases";

    public static TheoryData<string> Models => [.. Catalogue.Models.Select(model => model.Name)];

    [Theory]
    [MemberData(nameof(Models))]
    public void What_init_writes_runs_as_it_is(string model)
    {
        Assert.Equal(App.Done, Run("init", model, "--out", Folder).Status);

        Assert.True(Fit(At($"{model}.toml"), "--starts", "2").Converged);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Each_model_is_described(string model)
    {
        Says("Data that it takes", Run("models", model).Output);
        Assert.Equal(model, (string)Run("models", model, "--json").Json["name"]);
    }

    [Fact]
    public void Init_keeps_the_options_that_read_the_data()
    {
        Assert.Equal(App.Done, InitDutchFit().Status);

        Assert.Equal(-270.8791, Fit(At("mine.toml")).LogLikelihood, 1e-3);
    }

    [Fact]
    public void Init_keeps_units_missing_codes_and_covariates()
    {
        string data = Write("d.csv", "delay,sex\n1,f\n2,m\n999,f\n4,f\n3,m\n9,m\n2,f\n6,m\nsoon,f\n5,f\n");
        string[] options = Words("--unit delay=weeks --missing 999 --skip-bad-rows --covariate sex");
        double expected = Fit(["delay", data, .. options]).LogLikelihood;

        Run(["init", "delay", data, .. options, "--out", Folder]);

        Assert.Equal(expected, Fit(At("d.toml")).LogLikelihood, 1e-6);
    }

    [Fact]
    public void Init_does_not_replace_an_edited_file()
    {
        InitDutchFit();
        File.AppendAllText(At("mine.toml"), "# edited\n");

        Says("exists already", InitDutchFit().Errors);
        Says("# edited", File.ReadAllText(At("mine.toml")));
    }

    [Theory]
    [InlineData('\u2028')]
    [InlineData('\u2029')]
    [InlineData('\u0085')]
    [InlineData('\f')]
    public void A_line_separator_in_the_data_stays_inside_its_comment(char separator)
    {
        string data = Write("visits.csv", $"# Source{separator}level = 0.5\ndoctors,patients\n1,50\n2,30\n3,9\n4,4\n");

        Outcome outcome = Run("init", "pathway", data, "--out", Folder);

        Assert.DoesNotContain(separator, outcome.Output);
        Assert.True(Fit(At("visits.toml")).Converged);
    }

    [Fact]
    public void A_line_separator_does_not_end_a_comment_of_a_problem_file() =>
        Assert.True(Fit(Extend("fits/kampala.toml", "# A note\u2028that goes on")).Converged);

    private Outcome InitDutchFit() => Run(["init", .. Words(DutchFit), "--out", At("mine.toml")]);
}
