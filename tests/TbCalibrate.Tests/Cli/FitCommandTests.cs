using System.Globalization;
using System.Text.Json.Nodes;
using TbCalibrate.Cli;

namespace TbCalibrate.Tests.Cli;

public class FitCommandTests : Sandbox
{
    private const string HopelessFit = "fit fits/netherlands.toml --fix contact_rate=1 --fix reactivation_rate=0";

    [Fact]
    public void Json_stands_alone_on_standard_output()
    {
        Outcome outcome = Run("fit", Project("fits/patna.toml"), "--json", "--out", Out);

        Assert.Equal(Contents(Out)["fit.json"], outcome.Output);
    }

    [Fact]
    public void An_open_end_is_null()
    {
        JsonObject cohort = Json(Words("fit fits/kampala-2015.toml --free failure"))["parameters"]
            ["cohort_size"]
            .AsObject();

        Assert.True(cohort.ContainsKey("upper"));
        Assert.Null(cohort["upper"]);
    }

    [Fact]
    public void A_fit_writes_its_result_its_tables_and_its_report()
    {
        Fit(Project("fits/patna.toml"));

        HashSet<string> expected = ["fit.json", "parameters.json", "fitted.csv", "profiles.csv", "report.html"];
        Assert.Superset(expected, Contents(Out).Keys.ToHashSet());
    }

    [Theory]
    [InlineData("netherlands-ar1")]
    [InlineData("kampala")]
    public void No_byte_depends_on_threads_or_locale(string problem)
    {
        string[] options = Words($"fits/{problem}.toml --bootstrap 20 --calibrate 19");
        Fit([.. options, "--threads", "1"]);
        Dictionary<string, string> plain = Contents(Out);

        InOddLocale(() => Fit([.. options, "--threads", "5"]));

        Assert.Equal(plain, Contents(Out));
    }

    [Theory]
    [InlineData("transmission", "netherlands")]
    [InlineData("pathway", "visits-kampala-2021")]
    [InlineData("delay-studies", "patient-delay-studies-ethiopia")]
    public void No_number_depends_on_the_order_of_rows(string model, string sample)
    {
        string[] lines = File.ReadAllLines(Project($"data/{sample}.csv"));
        string header = lines[0];
        string[] rows = lines[1..];

        string Estimates(string[] orderedRows)
        {
            string table = Write("table.csv", string.Join('\n', orderedRows.Prepend(header)));
            return Json("fit", model, table, "--starts", "2")["parameters"].ToJsonString();
        }

        string expected = Estimates(rows);
        ForAll(CsCheck.Gen.Shuffle(rows), 3, shuffled => Assert.Equal(expected, Estimates(shuffled)));
    }

    [Theory]
    [InlineData(HopelessFit, App.NoResult)]
    [InlineData("fit fits/patna.toml --fix failure=2", App.BadInput)]
    public void A_failed_or_refused_run_leaves_earlier_results_as_they_were(string command, int status)
    {
        Fit(Project("fits/kampala.toml"));
        Dictionary<string, string> before = Contents(Out);

        Outcome outcome = Run([.. Words(command), "--out", Out]);

        Assert.Equal(status, outcome.Status);
        Assert.Equal(before, Contents(Out));
    }

    [Fact]
    public void A_run_interrupted_before_it_has_an_answer_leaves_earlier_results_as_they_were()
    {
        Fit(Project("fits/kampala.toml"));
        Dictionary<string, string> before = Contents(Out);

        Outcome outcome = Run(new CancellationToken(canceled: true), "fit", Project("fits/patna.toml"), "--out", Out);

        Assert.Equal(App.Interrupted, outcome.Status);
        Assert.Equal(before, Contents(Out));
    }

    [Fact]
    public void Files_appear_together_or_not_at_all()
    {
        Directory.CreateDirectory(Path.Combine(Out, "report.html"));

        Outcome outcome = Run("fit", Project("fits/patna.toml"), "--out", Out);

        Assert.Equal(App.BadInput, outcome.Status);
        Assert.Empty(Contents(Out));
    }

    [Fact]
    public void No_result_takes_the_place_of_an_input()
    {
        string visits = File.ReadAllText(Project("data/visits-patna-2017.csv"));
        string data = Write("fitted.csv", visits);

        Outcome outcome = Run("fit", "pathway", data, "--out", Folder);

        Says("an input of this run", outcome.Errors);
        Assert.Equal(visits, File.ReadAllText(data));
    }

    [Theory]
    [InlineData("netherlands", "incidence", 1)]
    [InlineData("netherlands-custom", "cases", 0)]
    [InlineData("netherlands-dots-paper", "paper_incidence", 41)]
    [InlineData("kampala", "patients", 0)]
    public void A_parameter_file_alone_gives_back_the_fitted_values(string problem, string output, int rowsBeforeData)
    {
        const int RowsCompared = 15;
        Fit(Project($"fits/{problem}.toml"), "--starts", "2");
        Dictionary<string, string> files = Contents(Out);
        string[] fittedRows = files["fitted.csv"].TrimEnd().Split('\n')[1..];

        JsonNode simulated = Json("simulate", Write("alone.json", files["parameters.json"]))["outputs"][output];

        foreach ((int i, string row) in fittedRows.Take(RowsCompared).Index())
        {
            double modelOutput = Number(row.Split(',')[^1]);
            Close(modelOutput, simulated[rowsBeforeData + i], 1e-6);
        }
    }

    [Theory]
    [InlineData(30)]
    [InlineData(60)]
    [InlineData(110)]
    public void A_narrow_terminal_loses_no_number_and_overflows_no_line(int width)
    {
        using var output = new StringWriter();
        var terminal = new Terminal(output, TextWriter.Null) { Width = width };

        App.Run(["fit", Project("fits/kampala.toml"), "--out", Out], terminal, default);

        string printed = output.ToString();
        Assert.All(printed.Split('\n'), line => Assert.True(line.TrimEnd().Length <= width, line));
        Says("0.002262 to 0.01019", printed.ReplaceLineEndings(" "));
        Assert.DoesNotContain('\e', printed);
    }

    private static void InOddLocale(Action action)
    {
        CultureInfo usual = CultureInfo.CurrentCulture;
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        odd.NumberFormat.NumberDecimalSeparator = ",";
        odd.NumberFormat.NumberGroupSeparator = ".";
        odd.NumberFormat.NegativeSign = "−";
        CultureInfo.CurrentCulture = odd;
        try
        {
            action();
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }
}
