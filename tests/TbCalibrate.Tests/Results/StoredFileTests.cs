using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace TbCalibrate.Tests.Results;

public class StoredFileTests : Sandbox
{
    private static readonly JsonSchema FitSchema = Schema("fit");
    private static readonly JsonSchema ParametersSchema = Schema("parameters");

    public static TheoryData<string> Problems => [.. ProblemsIn("fits"), .. ProblemsIn("fits/regions")];

    /// <summary>TBCAL_UPDATE=1 writes the files anew.</summary>
    [Theory]
    [MemberData(nameof(Problems))]
    public void Each_problems_parameter_file_is_current_and_both_results_follow_their_schemas(string problem)
    {
        Fit(Project(problem));
        Dictionary<string, string> fresh = Contents(Out);
        string stored = Path.ChangeExtension(Project(problem), ".parameters.json");
        if (Environment.GetEnvironmentVariable("TBCAL_UPDATE") == "1")
            File.WriteAllText(stored, fresh["parameters.json"]);

        Alike(JsonNode.Parse(File.ReadAllText(stored)), JsonNode.Parse(fresh["parameters.json"]));
        Follows(FitSchema, fresh["fit.json"]);
        Follows(ParametersSchema, fresh["parameters.json"]);
    }

    [Theory]
    [InlineData("fits/netherlands-ar1.toml --bootstrap 5 --calibrate 19 --holdout 3")]
    [InlineData("fits/netherlands.toml --fix contact_rate=1 --fix reactivation_rate=0")]
    [InlineData("fits/kampala-2015.toml --free failure")]
    public void Every_kind_of_result_follows_its_schema(string options)
    {
        Run(["fit", .. Words(options), "--out", Out]);

        Dictionary<string, string> files = Contents(Out);
        Follows(FitSchema, files["fit.json"]);
        if (files.TryGetValue("parameters.json", out string parameters))
            Follows(ParametersSchema, parameters);
    }

    [Fact]
    public void The_schemas_refuse_a_wrong_file()
    {
        string fit = Fit(Words("fits/kampala-2015.toml --free failure")).ToJson();
        string withUnknownStatus = fit.Replace("\"unbounded\"", "\"open\"", StringComparison.Ordinal);

        Assert.False(Evaluate(FitSchema, withUnknownStatus).IsValid);
        Assert.False(Evaluate(ParametersSchema, fit).IsValid);
    }

    [Fact]
    public void A_parameter_without_a_value_does_not_fall_back_on_its_default()
    {
        string path = Write("p.json", """{ "model": "pathway", "parameters": { "failure": null } }""");

        InputException error = Assert.Throws<InputException>(() => Calibration.Simulate(path));

        Says("parameters.failure", error.Message);
    }

    [Fact]
    public void A_problem_file_in_a_code_page_says_how_it_was_read()
    {
        string path = Write("p.toml", Encoding.Latin1.GetBytes("title = 'Yaoundé'\nmodel = 'pathway'"));

        Simulation run = Calibration.Simulate(path);

        Assert.Equal("Yaoundé", run.Title);
        Says("Windows-1252", string.Join(' ', run.Notes));
    }

    private static IEnumerable<string> ProblemsIn(string folder) =>
        Directory.GetFiles(Project(folder), "*.toml").Select(path => Path.GetRelativePath(Root, path));

    private static JsonSchema Schema(string name) =>
        JsonSchema.FromText(File.ReadAllText(Project($"docs/schemas/{name}.schema.json")));

    private static EvaluationResults Evaluate(JsonSchema schema, string json) =>
        schema.Evaluate(JsonDocument.Parse(json).RootElement, new() { OutputFormat = OutputFormat.List });

    private static void Follows(JsonSchema schema, string json)
    {
        EvaluationResults results = Evaluate(schema, json);
        if (results.IsValid)
            return;
        IEnumerable<EvaluationResults> faults = results.Details.Where(detail => detail.Errors is { Count: > 0 });
        Assert.Fail(
            "Not in the schema: " + string.Join(", ", faults.Select(fault => fault.InstanceLocation).Distinct())
        );
    }

    /// <summary>
    /// Platforms' exp and log differ in the last digit, so numbers must match as answers do, and messages not at all.
    /// </summary>
    private static void Alike(JsonNode stored, JsonNode fresh)
    {
        switch (stored)
        {
            case JsonObject table:
                Assert.Equal(table.Select(each => each.Key), fresh.AsObject().Select(each => each.Key));
                foreach ((string key, JsonNode value) in table.Where(each => each.Key is not ("message" or "matrix")))
                    Alike(value, fresh[key]);
                break;
            case JsonValue when stored.GetPath().StartsWith("$.draws.", StringComparison.Ordinal):
                // They follow from the intervals, which are compared, and DrawTests holds them to those.
                break;
            case JsonArray list:
                Assert.Equal(list.Count, fresh.AsArray().Count);
                foreach ((JsonNode storedItem, JsonNode freshItem) in list.Zip(fresh.AsArray()))
                    Alike(storedItem, freshItem);
                break;
            case JsonValue value when value.GetValueKind() == JsonValueKind.Number:
                Close((double)value, fresh);
                break;
            default:
                Assert.Equal(stored?.ToString(), fresh?.ToString());
                break;
        }
    }
}
