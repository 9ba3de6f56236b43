namespace TbCalibrate.Tests.Core;

/// <summary>Outside knowledge is not data, counts once, and has a time.</summary>
public class KnowledgeTests : Sandbox
{
    private const string Known = "reactivation_rate=0.001,0.0005,0.002";

    private static string Dutch => Project("fits/netherlands.toml");

    [Fact]
    public void A_models_knowledge_of_a_tied_parameter_counts_once()
    {
        string Part(string name, string province) =>
            $"{name} = {{ model = 'country', data = [{{ file = '{Case("provinces.csv")}', where.province = "
            + $"'{province}' }}] }}";
        string tied =
            $"[parts]\n{Part("a", "North")}\n{Part("b", "West")}\n[parameters]\nb.tb_death_rate = 'a.tb_death_rate'";

        var problem = TbCalibrate.Problems.Problem.Load(
            TbCalibrate.Problems.ProblemFile.Read(Write("tied.toml", tied))
        );

        var ofIt = Assert.Single(problem.Knowledge, known => known.Value.Formula == "tb_death_rate");
        Assert.Equal("a.", ofIt.Owner.Prefix);
    }

    [Theory]
    [InlineData("a.level")]
    [InlineData("2 * a.level")]
    public void A_users_knowledge_in_each_part_counts_once_where_the_parts_are_tied(string tie)
    {
        Write(
            "part.toml",
            $"model = 'custom'\nparameters.level = {{ start = 9 }}\nknowledge = [{{ name = 'level', estimate = 10, "
                + $"lower = 8, upper = 12, scale = 'linear' }}]\nderived.twice = '2 * level'"
        );

        FitResult fit = Fit(
            Write("both.toml", $"parts = {{ a = 'part.toml', b = 'part.toml' }}\nparameters.b.level = '{tie}'")
        );

        Matches(fit.Parameters["a.level"], 10, 8, 12);
    }

    [Fact]
    public void Knowledge_is_not_counted_among_the_observations()
    {
        FitResult fit = Fit(Dutch, "--known", Known, "--intervals", "none");

        Assert.Equal(39, fit.Observations);
        Assert.Equal(39, fit.Data.Sum(set => set.Observations));
        Assert.Equal("reactivation_rate", Assert.Single(fit.Knowledge).Parameter);
    }

    [Fact]
    public void Fits_compare_with_the_same_knowledge_and_otherwise_say_that_it_differs()
    {
        var quick = new FitOptions { Intervals = ["none"] };
        CalibrationProblem bare = CalibrationProblem.FromFile(Dutch);
        CalibrationProblem known = bare.Known("reactivation_rate", 0.001, 0.0005, 0.002);
        (string, FitResult) richer = ("richer", known.Fit(quick));

        Comparison same = Calibration.Compare(richer, ("simpler", known.Fix("contact_trend", 0).Fit(quick)));
        var error = Assert.Throws<InputException>(() => Calibration.Compare(richer, ("bare", bare.Fit(quick))));

        Assert.Equal(39, same.Observations);
        Assert.Single(same.Tests);
        Says("same data, but not of the same outside knowledge (of reactivation_rate)", error.Message);
    }

    [Fact]
    public void Knowledge_of_parameters_is_exported_as_priors_and_the_rest_is_named()
    {
        Fit(
            Dutch,
            "--known",
            Known,
            "--known",
            "contact_trend=-0.02,-0.04,0",
            "--known",
            "r0=1.2,1,1.4",
            "--intervals",
            "none"
        );

        Outcome export = Run("export", Out, "--format", "petab");

        string[] Prior(string name) =>
            export.Output.Split('\n').Single(line => line.StartsWith(name, StringComparison.Ordinal)).Split('\t', ';')[
                ^3..
            ];
        Says("objectivePriorType\tobjectivePriorParameters", export.Output);
        Assert.Equal("parameterScaleNormal", Prior("reactivation_rate")[0]);
        Close(-3, Number(Prior("reactivation_rate")[1]));
        Close(Math.Log10(2) / 1.959964, Number(Prior("reactivation_rate")[2]));
        Assert.Equal(["normal", "-0.02"], Prior("contact_trend")[..2]);
        Says("outside knowledge of r0", export.Errors);
    }

    [Theory]
    [InlineData("incidence(1988)")]
    [InlineData("incidence(1980+8)")]
    [InlineData("cured.incidence_2050")]
    public void Knowledge_of_a_later_time_does_not_reach_a_holdout(string quantity)
    {
        string problem = Extend(
            "fits/netherlands.toml",
            "scenarios = [{ name = 'cured', from = 1990, set.cure = 0.8 }]"
        );

        FitResult fit = Fit(problem, "--holdout", "5", "--known", $"{quantity}=30,29.9,30.1", "--intervals", "none");

        Close(1489, fit.Holdout.Forecasts[0].Predicted);
    }

    [Fact]
    public void A_parameter_that_the_user_knows_loosely_is_not_called_undetermined()
    {
        Write("few.csv", "t,y\n1,5.1\n2,4.9\n3,5.2\n4,4.8\n5,5\n");
        string problem =
            $"model = 'custom'\nparameters = {{ a = {{ start = 2, lower = 0 }}, b = {{ start = 2, lower = 0 }} "
            + $"}}\nknowledge = [{{ name = 'a', estimate = 2, lower = 0.1, upper = 40 }}, {{ name = 'b', estimate = "
            + $"2, lower = 0.1, upper = 40 }}]\ndata = [{{ file = 'few.csv', observes = 'a * b', likelihood = "
            + $"'normal', columns.value = 'y' }}]";

        Assert.DoesNotContain("not-identifiable", Codes(Fit(Write("loose.toml", problem))));
    }

    private static string Case(string name) => Project($"tests/TbCalibrate.Tests/Core/{name}");
}
