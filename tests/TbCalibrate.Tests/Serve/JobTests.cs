using System.Text.Json.Nodes;

namespace TbCalibrate.Tests.Serve;

public class JobTests(RunningServer server) : Sandbox, IClassFixture<RunningServer>
{
    private const string Visits = "site,doctors,n\nA,1,30\nA,2,21\nA,3,9\nB,1,20\nB,2,25\nB,3,9\n";

    [Theory]
    [InlineData("--fix failure=0.6 --range failure=0.5,0.8 --sum all")]
    [InlineData("--free failure --known failure=0.7,0.6,0.8 --where site=A")]
    [InlineData("--group site --differ p_first --starts 3 --level 0.9")]
    public async Task Options_on_the_page_give_the_fit_that_they_give_as_flags(string flags)
    {
        OptionValue[] options =
        [
            .. flags.Split(' ').Chunk(2).Select(pair => new OptionValue(Option.Named(pair[0]).Key, pair[1])),
        ];
        string job = await VisitsJob(options);

        await server.Run(job);
        await server.Unpack(job, At("download"));

        FitResult typed = Fit(["pathway", Write("visits.csv", Visits), .. flags.Split(' ')]);
        FitResult onPage = FitResult.Read(At("download/results/fit.json"));
        Assert.Equal(typed.LogLikelihood, onPage.LogLikelihood);
        Assert.Equal(Ends(typed), Ends(onPage));
    }

    [Fact]
    public async Task A_users_problem_file_is_handed_on_with_the_options_as_flags()
    {
        string job = await VisitsJob();
        await server.Add(job, "my fit.toml", "model = 'pathway'\n[[data]]\nfile = 'visits.csv'");
        await server.Choose(job, "ProblemFile", "", "my fit.toml", new("where", "site=B"), new("seed", "7"));

        await server.Run(job);
        await server.Unpack(job, At("download"));

        await Downloads.CommandsGiveTheSameBytes(At("download"));
    }

    [Fact]
    public async Task A_result_goes_when_its_choices_or_its_files_change()
    {
        var siteA = new OptionValue("where", "site=A");
        string job = await VisitsJob(siteA);
        await server.Run(job);

        Assert.NotNull((await server.Choose(job, "Table", "pathway", "visits.csv", siteA))["run"]);
        Assert.Null(
            (await server.Choose(job, "Table", "pathway", "visits.csv", siteA with { Value = "site=B" }))["run"]
        );
        await server.Run(job);
        Assert.Null((await server.Add(job, "visits.csv", Visits + "B,4,1\n"))["run"]);
    }

    [Fact]
    public async Task A_run_that_is_stopped_keeps_what_is_known_and_says_so()
    {
        string job = await VisitsJob(new("sum", "all"), new("bootstrap", "100000"));
        await server.Post($"{job}/run");
        await server.RunOnce(job, run => (int?)run["progress"]?["total"] == 100_000);

        await server.Post($"{job}/stop");
        JsonNode stopped = await server.RunOnce(job, run => (run["product"] ?? run["error"]) is not null);
        await server.Unpack(job, At("download"));

        Assert.False((bool)stopped["product"]["isComplete"]);
        Assert.True(FitResult.Read(At("download/results/fit.json")).Converged);
        Says("stopped early", await File.ReadAllTextAsync(At("download/how-to-run-again.txt")));
    }

    [Fact]
    public void A_remedy_for_one_delays_unit_leaves_the_others_alone()
    {
        string rows = string.Concat(Enumerable.Range(0, 100).Select(row => $"{1 + row % 5},{10 + row % 5}\n"));
        CalibrationProblem survey = CalibrationProblem.FromSurvey(
            Write("s.csv", "patient_delay,system_delay\n" + rows)
        );
        Remedy inWeeks = survey.Read().Warnings.SelectMany(each => each.Remedies).First(each => each.IsComplete);

        CalibrationProblem mended = survey.With(new OptionValues().Add(inWeeks));
        IEnumerable<RoleChoice> roles = mended.Read().Outlines[0].Roles.Where(role => role.Unit is not null);
        SurveyResult result = mended.Survey(new() { Intervals = ["none"] });

        Assert.Equal(
            [("patient_delay", "weeks"), ("system_delay", "days")],
            roles.Select(role => (role.Role, role.Unit))
        );
        Assert.Equal(21, result.Summaries["patient"].Observed.Median);
        Assert.Equal(12, result.Summaries["system"].Observed.Median);
        Assert.DoesNotContain("total", result.Summaries.Keys);
    }

    private static IEnumerable<(string, double, double?, double?)> Ends(FitResult fit) =>
        fit.Parameters.Select(each => (each.Key, each.Value.Value, each.Value.Lower, each.Value.Upper));

    private async Task<string> VisitsJob(params OptionValue[] options)
    {
        string job = await server.NewJob();
        await server.Add(job, "visits.csv", Visits);
        await server.Choose(job, "Table", "pathway", "visits.csv", options);
        return job;
    }
}
