using System.Text.Json.Nodes;
using TbCalibrate.Cli;
using TbCalibrate.Cli.Calls;

namespace TbCalibrate.Tests.Cli;

public class CallTests : Sandbox
{
    private const string Visits = """
        {"data_frame":1,"name":"visits","columns":[
          {"name":"doctors","values":[1,2,3,4,5]},{"name":"patients","values":[150,80,36,20,9]}]}
        """;

    [Fact]
    public void The_library_the_command_and_a_call_give_the_same_numbers()
    {
        string file = Write("visits.csv", "doctors,patients\n1,150\n2,80\n3,36\n4,20\n5,9\n");
        FitResult own = CalibrationProblem.FromModel("pathway").WithDataFile(file).Fit();
        JsonNode command = Json("fit", "pathway", file);
        JsonNode called = Call("{}");

        Assert.True(JsonNode.DeepEquals(command["parameters"], JsonNode.Parse(own.ToJson())["parameters"]));
        Assert.True(JsonNode.DeepEquals(command["parameters"], called["result"]["parameters"]));
        JsonNode lower = called["frames"]["estimates"].AsArray().Single(column => (string)column["name"] == "lower");
        Assert.Contains(
            own.Derived["mean_doctors"].Reported.Lower,
            lower["values"].AsArray().Select(end => (double?)end)
        );
        Assert.Empty(Directory.GetDirectories(Folder, "request.json.*"));
    }

    [Theory]
    [InlineData("""{"seed":[1,500]}""", "`seed`: it takes one value")]
    [InlineData("""{"years":[1951,1953,1955]}""", "`years`: these values are not one span")]
    [InlineData("""{"fix":{"failure":null}}""", "`fix`: a value is missing")]
    [InlineData("""{"skip_bad_rows":"no"}""", "skip_bad_rows = TRUE: it is either true or false")]
    [InlineData("""{"json":true}""", "\"json\" is not an argument here")]
    public void A_value_of_the_wrong_shape_is_refused(string options, string message) =>
        Assert.StartsWith(message, (string)Call(options)["error"]["message"], StringComparison.Ordinal);

    [Theory]
    [InlineData(
        "columns",
        "delay=a \"b\"",
        """columns = list(delay = "a \"b\"")""",
        """columns={"delay": "a \"b\""}"""
    )]
    [InlineData(
        "where",
        "first visit=007",
        """where = list("first visit" = "007")""",
        """where={"first visit": "007"}"""
    )]
    [InlineData("where", "age<=40", "where = \"age<=40\"", "where=\"age<=40\"")]
    [InlineData("fix", "cure=0.7", "fix = list(cure = 0.7)", """fix={"cure": 0.7}""")]
    [InlineData("pool", null, "pool = TRUE", "pool=True")]
    public void A_remedy_is_worded_in_each_language(string key, string value, string inR, string inPython)
    {
        Remedy remedy = Option.Named(key).With(value);

        Assert.Equal(inR, new RDialect().Word(remedy));
        Assert.Equal(inPython, new PythonDialect().Word(remedy));
    }

    [Theory]
    [InlineData("""{"data_frame":1,"columns":[{"name":"doctors","values":[1,2]},{"name":"n","values":[1]}]}""")]
    [InlineData("""{"data_frame":1,"columns":[{"name":"doctors","values":[[1]]}]}""")]
    [InlineData("""{"data_frame":1,"columns":[{"name":"doc""")]
    public void A_damaged_data_frame_is_refused(string text) =>
        Refuses("damaged", "fit", "pathway", Write("frame", text));

    [Theory]
    [InlineData(@"data\new.csv", "\"data/new.csv\"")]
    [InlineData(@"data\tb\results.csv", "\"data/tb/results.csv\"")]
    [InlineData(@"data\cases.csv", "forward slashes, as in")]
    [InlineData(@"C:\data\new.csv", "forward slashes, as in")]
    [InlineData(@"C:\Users\me\", "forward slashes, as in")]
    public void A_path_with_backslashes_between_double_quotes_is_explained(string path, string advice)
    {
        Outcome outcome = Run("read", Write("problem.toml", $"model = \"pathway\"\n[[data]]\nfile = \"{path}\"\n"));

        Assert.Equal(App.BadInput, outcome.Status);
        Assert.Contains(advice, outcome.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(@"'data\new.csv'")]
    [InlineData("\"data\\\\new.csv\"")]
    public void A_path_with_backslashes_that_TOML_keeps_is_read(string path)
    {
        Directory.CreateDirectory(At("data"));
        Write("data/new.csv", "doctors,patients\n1,30\n2,20\n3,5\n");

        Assert.Equal(3, Fit(Write("problem.toml", $"model = \"pathway\"\n[[data]]\nfile = {path}\n")).Data[0].Rows);
    }

    private JsonNode Call(string options)
    {
        string request = $$"""
            {"format":1,"language":"r","command":"fit","operands":["pathway",{{Visits}}],"options":{{options}} }
            """;
        return JsonNode.Parse(Run("call", Write("request.json", request)).Output);
    }
}
