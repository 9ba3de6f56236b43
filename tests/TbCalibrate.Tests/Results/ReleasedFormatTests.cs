using System.Text.Json.Nodes;
using TbCalibrate.Cli;

namespace TbCalibrate.Tests.Results;

/// <summary>The samples stand for users' files and scripts. They are never rewritten.</summary>
public class ReleasedFormatTests : Sandbox
{
    private static FitResult Stored => FitResult.Read(Sample("fit.json"));

    [Theory]
    [InlineData("fit.json")]
    [InlineData("1.1/gaps.fit.json")]
    [InlineData("1.1/robust.fit.json")]
    [InlineData("1.1.0/country.fit.json")]
    [InlineData("1.1.0/custom.fit.json")]
    [InlineData("1.1.0/delay-studies.fit.json")]
    [InlineData("1.1.0/pooled.fit.json")]
    [InlineData("1.1.0/transmission.fit.json")]
    public void A_result_opens_whole(string file)
    {
        JsonNode onDisk = JsonNode.Parse(File.ReadAllText(Sample(file)));

        Assert.True(JsonNode.DeepEquals(onDisk, JsonNode.Parse(FitResult.Read(Sample(file)).ToJson())));
    }

    [Fact]
    public void A_countrys_parameter_file_runs_to_the_same_incidence()
    {
        string file = Sample("1.1/country.parameters.json");
        JsonNode stored = JsonNode.Parse(File.ReadAllText(file))["intervals"]["latest_incidence"]["estimate"];

        Close((double)stored, Calibration.Simulate(file).Derived["latest_incidence"], 1e-6);
    }

    /// <summary>runs.json has each file's first, middle and last outputs, and its scenarios' last.</summary>
    [Theory]
    [InlineData("country")]
    [InlineData("custom")]
    [InlineData("delay-studies")]
    [InlineData("detection")]
    [InlineData("dots")]
    [InlineData("joint")]
    [InlineData("pooled")]
    [InlineData("stages")]
    [InlineData("transmission")]
    public void A_parameter_file_gives_the_run_that_it_gave(string name)
    {
        JsonNode gave = JsonNode.Parse(File.ReadAllText(Sample("1.1.0/runs.json")))[name];

        Simulation run = Calibration.Simulate(Sample($"1.1.0/{name}.parameters.json"));

        foreach ((string quantity, JsonNode value) in gave["derived"].AsObject())
            Same(value, run.Derived[quantity]);
        foreach ((string output, JsonNode values) in gave["outputs"].AsObject())
        {
            IReadOnlyList<double> now = run.Outputs[output];
            Assert.All(values.AsArray().Zip([now[0], now[now.Count / 2], now[^1]]), pair =>
                Same(pair.First, pair.Second)
            );
        }
        foreach ((string scenario, JsonNode ends) in gave["scenarios"].AsObject())
            Assert.All(ends.AsObject(), end => Same(end.Value, run.Scenarios[scenario].Outputs[end.Key][^1]));
    }

    [Fact]
    public void A_batch_opens_whole_and_its_shard_merges_to_it()
    {
        JsonNode onDisk = JsonNode.Parse(File.ReadAllText(Sample("1.1.0/batch.json")));

        Assert.True(JsonNode.DeepEquals(onDisk, JsonNode.Parse(BatchResult.Read(Sample("1.1.0/batch.json")).ToJson())));
        Assert.True(JsonNode.DeepEquals(onDisk, Json("merge", Sample("1.1.0/batch.shard-1-of-1.json"))));
    }

    [Fact]
    public void A_problem_file_is_fitted_whole()
    {
        FitResult fit = Fit(Sample("problem.toml"), "--intervals", "none");

        Assert.Equal(Stored.Parameters.Keys, fit.Parameters.Keys);
        Assert.Equal(Stored.Data.Select(set => set.Fingerprint), fit.Data.Select(set => set.Fingerprint));
    }

    [Fact]
    public void A_problem_file_gives_the_same_fit_but_for_the_corrected_R0()
    {
        File.Copy(Sample("cases.csv"), At("cases.csv"));
        string problem = File.ReadAllText(Sample("problem.toml"));
        string asItWasMeant = problem.Replace("\"r0\"", "\"paper_r0\"", StringComparison.Ordinal);

        FitResult fit = Fit(Write("problem.toml", asItWasMeant), "--intervals", "none");

        Assert.Equal(Stored.LogLikelihood, fit.LogLikelihood, 1e-4);
    }

    [Theory]
    [InlineData("parameters.json")]
    [InlineData("fit.json")]
    public void A_stored_fit_runs_to_the_same_values(string file)
    {
        Simulation run = Calibration.Simulate(Sample(file));

        Assert.All(Stored.Derived, each => Close(each.Value.Value, run.Derived[NameToday(each.Key)], 1e-6));
    }

    [Fact]
    public void A_shard_merges() => Assert.Equal(3, (int)Json("merge", Sample("shard-1-of-1.json"))["replicates"]);

    [Fact]
    public void A_claims_file_passes() =>
        Assert.Equal(App.Done, Run("validate", Sample("claims.toml"), "--out", Out).Status);

    [Theory]
    [InlineData("options.txt")]
    [InlineData("options-1.1.0.txt")]
    public void Every_released_command_and_option_is_still_there_with_an_example(string list)
    {
        foreach (string line in File.ReadLines(Project($"tests/formats/{list}")))
        {
            string[] words = line.Split(' ');
            string command = words[0];

            Outcome help = Run(command, "--help");

            Assert.Equal(App.Done, help.Status);
            Says($"\n  tbcal {command}", help.Output);
            Assert.All(words[1..], option => Assert.Matches($@"(?m)^\s+{option}\s", help.Output));
        }
    }

    /// <summary>What version 1.0 gave as the transmission model's R0 is the paper's formula.</summary>
    private static string NameToday(string name) => name.Replace("r0", "paper_r0", StringComparison.Ordinal);

    private static void Same(JsonNode stored, double now)
    {
        if (stored is not null)
            Assert.Equal((double)stored, now, 1e-6 * Math.Abs((double)stored) + 1e-9);
    }

    private static string Sample(string name) => Project($"tests/formats/1/{name}");
}
