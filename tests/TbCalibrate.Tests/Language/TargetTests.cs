namespace TbCalibrate.Tests.Language;

public class TargetTests : Sandbox
{
    private const string Model = """
        model = "custom"
        strata.age = { levels = ["0-4", "5-14", "15+"], shares = [1, 2, 7] }
        compartments.I = "size"
        parameters.size = { start = 500 }
        outputs = { ill = "I", twice = "2 * I" }
        scenarios = [{ name = "none", set = { size = 0 } }]
        targets = { file = "t.csv", outputs = { "TB prevalence" = "ill" } }
        """;

    private string Problem(string table)
    {
        Write("t.csv", table);
        return Write("p.toml", Model);
    }

    [Theory]
    [InlineData("output,selection,year,estimate,lower,upper\nill,0-14,1,330,300,360\nill,all,1,1000,990,1010\n")]
    [InlineData("name,age_from,age_thru,year,value,lo,hi\nill,0,14,1,330,300,360\nill,0,99,1,1000,990,1010\n")]
    [InlineData("indicator,age group,year,low,high\nTB prevalence,0-14,1,300,360\nTB prevalence,,1,990,1010\n")]
    public void Each_row_weighs_by_the_width_of_its_bounds(string table)
    {
        FitResult fit = Fit(Problem(table));

        double size = (0.3 * 330 / 900 + 1000.0 / 100) / (0.09 / 900 + 1.0 / 100);
        Close(size, fit.Parameters["size"].Value, 1e-6);
        Assert.Equal(["ill[0-14](1)", "ill(1)"], fit.Targets.Select(target => target.Name));
        Close(0.3 * size, fit.Targets[0].Fitted, 1e-6);
        Assert.All(fit.Targets, target => Assert.True(target.Hit));
    }

    [Fact]
    public void A_miss_is_named_and_drawn()
    {
        FitResult fit = Fit(Problem("output,age,year,lower,upper\nill,0-14,1,400,500\nill,all,1,990,1010\n"));

        Assert.Equal([false, true], fit.Targets.Select(target => target.Hit));
        Assert.Contains(fit.Warnings, each =>
            each.Message.Contains("bounds of ill[0-14](1)", StringComparison.Ordinal)
        );
        string page = File.ReadAllText(Path.Combine(Out, "report.html"));
        Says("inside the bounds of 1 of 2 targets", page);
        Says(">missed<", page);
    }

    [Fact]
    public void The_chart_of_scenarios_shows_the_first_output()
    {
        FitResult fit = Fit(Problem("output,year,lower,upper\ntwice,1,990,1010\n"));

        Assert.Equal("ill", fit.Projections.Single().Name);
    }

    [Fact]
    public void A_built_in_model_takes_targets_too()
    {
        Write("t.csv", "output,year,estimate,lower,upper\nincidence,2000,150,140,160\nincidence,2010,120,110,130\n");

        FitResult fit = Fit(Write("p.toml", "model = 'stages'\ntargets = 't.csv'"));

        Close(150, fit.Targets[0].Fitted);
        Close(120, fit.Targets[1].Fitted);
    }

    [Theory]
    [InlineData("output,age,year,lower,upper\nill,0-9,1,4,5\n", "t.csv, line 2|not made of whole levels")]
    [InlineData("output,sex,year,lower,upper\nill,male,1,4,5\n", "t.csv, line 2|\"sex\" is not a stratification")]
    [InlineData("output,year,lower,upper\ntwise,1,4,5\n", "t.csv, line 2|Did you mean \"twice\"")]
    [InlineData("output,year,lower,upper\nTB deaths,1,4,5\n", "line 2|not the name of an output")]
    [InlineData("output,year,lower,upper\nill,1,5,4\n", "t.csv, line 2|interval")]
    [InlineData("output,year,lower,upper\nill,1,4,\n", "line 2|is no number")]
    [InlineData("output,year,lower,upper\nill,,4,5\n", "line 2|Give a year")]
    [InlineData("iso3,output,year,lower,upper\nA,ill,1,4,5\nB,ill,1,6,7\n", "line 3|an earlier row|where")]
    public void A_bad_row_is_refused_at_its_line(string table, string message) =>
        Refuses(message, "fit", Problem(table));
}
