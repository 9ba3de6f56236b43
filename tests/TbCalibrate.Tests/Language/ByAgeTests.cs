using System.Text.Json.Nodes;
using TbCalibrate.Tests.Solver;

namespace TbCalibrate.Tests.Language;

public class ByAgeTests : Sandbox
{
    private static readonly string Stored = Project("fits/viet-nam-by-age.parameters.json");

    [Fact]
    public void Init_writes_the_model_with_every_table_that_it_needs()
    {
        Assert.Equal(0, Run("init", "by-age", "--out", Folder).Status);

        double expected = new SolvedModel(Project("fits/viet-nam-by-age.toml")).Value("incidence(2020)");
        Assert.Equal(expected, new SolvedModel(At("by-age.toml")).Value("incidence(2020)"));
        Refuses("whole example", "init", "by-age", "--fix", "reported=1");
    }

    /// <summary>The figures are those of tests/peers/by_age_scipy.py.</summary>
    [Fact]
    public void It_agrees_with_the_same_model_written_in_arrays()
    {
        string asked = "derived.children = 'incidence[0-14](2019)'";
        var model = new SolvedModel(Extend("fits/viet-nam-by-age.toml", asked));

        Close(51.378546, model.Value("children"), 1e-6);
        Close(8.927027, model.Value("mortality(2019)"), 1e-6);
        Close(131.454161, model.Value("prevalence(2020)"), 1e-6);
    }

    [Fact]
    public void Each_band_keeps_its_size_in_the_table_and_the_past_is_possible()
    {
        string[][] rows =
        [
            .. File.ReadLines(Project("data/viet-nam-population-by-age.csv")).Select(line => line.Split(',')),
        ];
        string people = "outputs.people = { formula = 'everyone', by = 'age' }";
        var model = new SolvedModel(Write("p.toml", $"base = '{Stored}'\n{people}"));

        foreach (string[] row in rows.Where(row => row[0] is "2000" or "2020" or "2040"))
        {
            for (int band = 1; band <= 8; band++)
                Close(Number(row[band]), model.Value($"people[{rows[0][band]}]({row[0]}.5)"), 0.02);
        }
        Assert.All([1955, 1970, 1990], year => Assert.InRange(model.Value(Text($"incidence({year})")), 100, 1000));
    }

    [Fact]
    public void The_manuals_plan_costs_its_screening_and_averts_DALYs()
    {
        string page = File.ReadAllText(Project("docs/reference/models/by-age.md"));
        string plan = Write("plan.toml", page.Split("```toml")[1].Split("```")[0]);

        JsonNode derived = Json(
            "simulate",
            Stored,
            "--scenarios",
            plan,
            "--fix",
            "cost_per_treatment=0",
            "--draws",
            "20"
        )["derived"];

        Close(5 * 3e6 * (1 - Math.Pow(1.03, -10)) / Math.Log(1.03), derived["screening.cost"], 1e-5);
        Assert.True((double)derived["screening.dalys_averted"] > 0);
    }
}
