using System.Text.Json.Nodes;
using TbCalibrate.Cli;

namespace TbCalibrate.Tests.Core;

public class StructuredErrorTests : Sandbox
{
    private string Faulty => Write("visits.csv", "doctors,patients\n1,40\n2,-99\n3,10\n4,6\n");

    [Fact]
    public void With_json_an_error_has_its_place_and_its_remedies()
    {
        Outcome outcome = Run("fit", "pathway", Faulty, "--json", "--out", Out);

        JsonNode error = JsonNode.Parse(outcome.Output)["error"];
        Assert.Equal(App.BadInput, outcome.Status);
        Says((string)error["message"], outcome.Errors);
        Assert.Equal((Faulty, 3, "patients"), ((string)error["file"], (int)error["line"], (string)error["column"]));
        Assert.Equal(
            ["--missing -99", "--skip-bad-rows"],
            error["remedies"].AsArray().Select(each => (string)each["text"])
        );
    }

    [Fact]
    public void Each_remedy_of_an_exception_can_be_given_back_as_it_is()
    {
        CalibrationProblem problem = CalibrationProblem.FromModel("pathway").WithDataFile(Faulty);

        var error = Assert.Throws<InputException>(() => problem.Read());

        Says("DataOptions.Missing -99", error.Message);
        Says("missing!", error.Describe(remedy => remedy.Options[0].Key + "!"));
        Assert.All(error.Remedies, remedy =>
            Assert.Equal(3, problem.With(new OptionValues().Add(remedy)).Read().Data[0].Rows)
        );
    }

    [Fact]
    public void A_header_that_looks_like_a_flag_stays_as_the_user_wrote_it()
    {
        string table = Write("odd.csv", "doctors,--where\n1,x\n");
        CalibrationProblem problem = CalibrationProblem
            .FromModel("pathway")
            .WithDataFile(table, new() { Where = [("site", "a")] });

        Says("doctors or --where", Assert.Throws<InputException>(() => problem.Read()).Message);
    }

    [Theory]
    [InlineData("a b", "--where \"a b\"")]
    [InlineData("$(id)", "--where '$(id)'")]
    public void A_remedy_is_safe_to_paste_into_a_shell(string value, string text) =>
        Assert.Equal(text, Option.Where.With(value).Text);

    [Fact]
    public void Calibration_with_no_intervals_is_refused() =>
        Refuses("--calibrate|--intervals none", Words("fit fits/kampala.toml --intervals none --calibrate 19"));

    [Fact]
    public void A_file_that_is_held_open_leaves_every_result_as_it_was()
    {
        Fit(Project("fits/kampala.toml"));
        Dictionary<string, string> before = Contents(Out);

        Outcome outcome;
        using (File.Open(Path.Combine(Out, "profiles.csv"), FileMode.Open, FileAccess.ReadWrite, FileShare.None))
            outcome = Run("fit", Project("fits/patna.toml"), "--out", Out);

        Assert.Equal(App.BadInput, outcome.Status);
        Says("profiles.csv: this file cannot be replaced", outcome.Errors);
        Says("Close it", outcome.Errors);
        Assert.Equal(before, Contents(Out));
    }
}
