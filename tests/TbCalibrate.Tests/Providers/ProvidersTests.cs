using System.Text;
using System.Text.Json.Nodes;

namespace TbCalibrate.Tests.Providers;

public class ProvidersTests : Sandbox
{
    private const string Patterns = "visit_{n}_provider,visit_{n}_date";

    private static readonly string Long = Project("data/visits-simulated.csv");
    private static readonly string Wide = Project("tests/TbCalibrate.Tests/Data/Typed/survey.dta");

    [Fact]
    public void The_surveys_chain_and_its_scenarios_are_right()
    {
        FitResult fit = Fit(
            Write(
                "p.toml",
                $$"""
                model = "providers"
                data = [{ file = '{{Wide}}', visits = "{{Patterns}}" }]
                scenarios = [
                  { name = "better", set = { private.diagnosis = 0.6 } },
                  { name = "refer", set = { pharmacy.refers = 0.5 } },
                ]
                """
            )
        );

        string[] types = ["pharmacy", "private", "public", "hospital"];
        Assert.Equal([0.34837, 0.29825, 0.25564, 0.09774], types.Select(type => Rounded(fit, type + ".first")));
        Assert.Equal([0.00922, 0.19636, 0.61888, 0.83417], types.Select(type => Rounded(fit, type + ".diagnosis")));
        Assert.Equal(2.44862, Rounded(fit, "mean_visits"));
        Assert.Equal(1.99244, Rounded(fit, "better.mean_visits"));
        Assert.Empty(fit.Warnings);
        Says("Only patients who were diagnosed", string.Join(' ', fit.Notes));

        // From tests/peers/providers.py.
        Matches(Find(fit, "pharmacy.first"), 0.348371, 0.302698, 0.395984);
        Matches(Find(fit, "mean_visits"), 2.448622, 2.303139, 2.612717);
        Matches(Find(fit, "refer.visits_saved"), 0.0786671, 0.0472710, 0.1156378);
        Close(16.02326, Find(fit, "pharmacy.days").Value);
        Close(18.46867, Find(fit, "mean_delay_days").Value);
        Close(1.379037, Find(fit, "refer.days_saved").Value);
        Assert.True(File.Exists(Path.Combine(Out, "charts", "report-flows.svg")));

        JsonNode again = Run("simulate", Path.Combine(Out, "parameters.json"), "--json", "--out", At("again")).Json;
        Close(fit.Derived["refer.days_saved"].Value, again["derived"]["refer.days_saved"], 1e-9);
    }

    [Fact]
    public void Wide_long_and_shuffled_tables_give_one_fit()
    {
        string[] lines = File.ReadAllLines(Long)[1..];
        new Random(1).Shuffle(lines.AsSpan(1));
        string shuffled = Write("shuffled.csv", string.Join('\n', lines));

        double expected = Quick(Wide).LogLikelihood;

        Close(expected, Quick(Long).LogLikelihood, 1e-9);
        Close(expected, Quick(shuffled).LogLikelihood, 1e-9);
        Says("reshaped from 399 rows of patients to 977 visits", Run("read", "providers", Wide).Errors);
    }

    [Fact]
    public void Groups_that_share_every_chance_have_the_likelihood_of_the_whole()
    {
        string[] grouped = [Wide, "--group", "sex"];

        Close(Quick(Wide).LogLikelihood, Quick(grouped).LogLikelihood, 1e-9);
    }

    [Fact]
    public void Dates_can_be_set_aside() =>
        Assert.DoesNotContain("mean_delay_days", Quick(Long, "--set", "days=none").Derived.Keys);

    [Fact]
    public void The_largest_share_cannot_be_fixed() =>
        Refuses("what the other types leave", "fit", "providers", Long, "--fix", "pharmacy.first=0.3");

    /// <summary>With one type, the visits are geometric, and a cap censors them.</summary>
    [Fact]
    public void A_cap_is_noticed_and_allowed_for()
    {
        string data = Write(
            "d.csv",
            "first provider,second provider,third provider,patients\ngp,,,40\ngp,gp,,24\ngp,gp,gp,36\n"
        );

        FitResult judged = Quick(data);
        Close(64.0 / (100 + 60), judged.Parameters["gp.diagnosis"].Value);
        Close(2.5, judged.Derived["mean_visits"].Value);
        Says("--set most_visits=3", Message(judged, "truncated-data"));

        Assert.DoesNotContain("truncated-data", Codes(Quick(data, "--set", "most_visits=3")));
        Close(1.96, Quick(data, "--set", "most_visits=none").Derived["mean_visits"].Value);
    }

    [Fact]
    public void A_visit_that_is_missing_is_not_closed_up()
    {
        string data = Write("d.csv", "id,visit,provider\n1,1,a\n1,3,b\n2,1,a\n2,2,a\n2,3,b\n3,1,b\n4,1,a\n4,2,b\n");

        FitResult fit = Quick(data);

        Close(1.0 / 3, Find(fit, "a.to_a").Value);
        Says("unknown for 1 visit", Message(fit, "rows-skipped"));
        Assert.Equal("assumed", fit.Parameters["b.to_a"].Source);
    }

    [Fact]
    public void Visits_after_the_diagnosis_are_left_out()
    {
        string data = Write(
            "d.csv",
            "id,provider,date,diagnosis_date\n1,a,2024-01-01,2024-01-12\n1,a,2024-01-11,\n1,a,2024-02-01,\n"
                + "2,a,2024-03-01,2024-03-01\n3,a,2024-03-07,2024-03-09\n3,a,2024-03-01,2024-03-09\n"
        );

        FitResult fit = Quick(data);

        Close(5.0 / 3, fit.Derived["mean_visits"].Value);
        Close(16.0 / 3, fit.Derived["mean_delay_days"].Value);
    }

    [Fact]
    public void Weights_and_clusters_give_robust_intervals()
    {
        var table = new StringBuilder("provider1,provider2,sample_weight,clinic\n");
        for (int i = 0; i < 120; i++)
            table.Append(Text($"{(i < 40 ? "a,b" : "b,")},{(i < 40 ? 2 : 1)},c{i / 10}\n"));
        string data = Write("d.csv", table.ToString());

        Estimate weighted = Find(Fit("providers", data), "a.first");
        Estimate clustered = Find(Fit("providers", data, "--cluster", "clinic"), "a.first");

        // The linearised error of a weighted share is √(Σ w² (y − p)²) / Σ w.
        Close(0.5, weighted.Value);
        Close(2 * 1.96 * Math.Sqrt(240 * 0.25) / 160, weighted.Robust.Upper - weighted.Robust.Lower, 0.02);
        Assert.True(clustered.Robust.Upper - clustered.Robust.Lower > 0.5);
    }

    [Theory]
    [InlineData("provider1,provider2,provider3\na,0,0\nb,0,0\na,b,0\nb,0,0\n", "--missing 0")]
    [InlineData("id,visit,provider\n1,1,a\n1,1,b\n2,1,a\n", "line 3|stands twice")]
    [InlineData("id,visit,provider,date\n1,1,a,2024-02-01\n1,2,b,2024-01-01\n", "line 3|before the date")]
    [InlineData("id,provider\n1,a\n2,b\n", "more than one visit")]
    [InlineData("provider1,provider2,provider4\na,b,c\n", "provider3")]
    [InlineData("provider1,provider2,sector1,sector2\na,b,c,d\n", "provider{n}|sector{n}")]
    [InlineData("provider1,provider2,visit1_date,visit2_date,visit3_date\na,b,,,\n", "provider3")]
    [InlineData("delay\n3\n4\n", "--visits")]
    public void Tables_that_would_mislead_are_refused(string table, string parts) =>
        Refuses(parts, "fit", "providers", Write("d.csv", table));

    [Theory]
    [InlineData("private.")]
    [InlineData("privte")]
    public void A_slip_in_a_providers_name_warns(string slip)
    {
        string data = Write("d.csv", $"provider1,provider2\nprivate,public\nprivate,\n{slip},public\npublic,\n");

        Says($"\"{slip}\" and \"private\" were taken as two", Run("read", "providers", data).Errors);
    }

    [Fact]
    public void Choosing_some_of_a_patients_visits_warns() =>
        Says("only some of the visits", Run("read", "providers", Long, "--where", "provider=private").Errors);

    [Fact]
    public void A_chance_that_rises_from_visit_to_visit_warns()
    {
        string data = Write("d.csv", "provider1,provider2,provider3,patients\ngp,,,20\ngp,gp,,170\ngp,gp,gp,3\n");

        Says("later visits diagnose more", Message(Quick(data), "lack-of-fit"));
    }

    private static Estimate Find(FitResult fit, string name) =>
        fit.Parameters.GetValueOrDefault(name) ?? fit.Derived[name];

    private static double Rounded(FitResult fit, string name) => Math.Round(Find(fit, name).Value, 5);

    private FitResult Quick(params string[] args) => Fit(["providers", .. args, "--intervals", "none"]);
}
