using System.Net;
using System.Net.NetworkInformation;
using System.Text.Json.Nodes;
using TbCalibrate.Cli;
using TbCalibrate.Cli.Serve;

namespace TbCalibrate.Tests.Serve;

/// <summary>Every request goes to the server that the test starts, and every file is the test's own.</summary>
public class GuardTests(RunningServer server) : Sandbox, IClassFixture<RunningServer>
{
    private const string Visits = "doctors,patients\n1,30\n2,21\n3,9\n4,4\n";

    private Uri Address => new(server.Address);

    [Fact]
    public void It_listens_on_loopback_alone()
    {
        IPEndPoint[] listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();

        Assert.Equal(
            [IPAddress.Loopback],
            listeners.Where(each => each.Port == Address.Port).Select(each => each.Address)
        );
    }

    [Theory]
    [InlineData("/")]
    [InlineData("/about")]
    [InlineData("/00000000000000000000000000000000/")]
    [InlineData("//about")]
    public async Task A_request_needs_the_secret(string path)
    {
        using HttpResponseMessage response = await server.Client.GetAsync(
            Address.GetLeftPart(UriPartial.Authority) + path
        );

        Assert.Equal(HttpStatusCode.Forbidden, response.StatusCode);
        Assert.DoesNotContain(Address.AbsolutePath.Trim('/'), await response.Content.ReadAsStringAsync());
    }

    [Theory]
    [InlineData("Host", "localhost:PORT", HttpStatusCode.OK)]
    [InlineData("Host", "other.invalid:PORT", HttpStatusCode.Forbidden)]
    [InlineData("Host", "127.0.0.1.invalid:PORT", HttpStatusCode.Forbidden)]
    [InlineData("Host", "127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "http://127.0.0.1:PORT", HttpStatusCode.OK)]
    [InlineData("Origin", "http://127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "http://other.invalid", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "null", HttpStatusCode.Forbidden)]
    public async Task Only_its_own_host_and_origin_are_answered(string header, string value, HttpStatusCode expected)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "jobs");
        request.Headers.Add(header, value.Replace("PORT", $"{Address.Port}"));

        using HttpResponseMessage response = await server.Client.SendAsync(request);

        Assert.Equal(expected, response.StatusCode);
    }

    [Theory]
    [InlineData("../up.csv", "_up.csv")]
    [InlineData(@"..\..\up.csv", "_.._up.csv")]
    [InlineData("C:/data.csv", "C__data.csv")]
    [InlineData("..", "_")]
    [InlineData("com1.csv", "_com1.csv")]
    [InlineData("--out.csv", "out.csv")]
    [InlineData("<b>\n.csv", "_b__.csv")]
    [InlineData("Việt Nam (2024).csv", "Việt Nam (2024).csv")]
    public async Task A_file_lands_in_its_job_under_a_plain_name(string name, string stored)
    {
        string job = await server.NewJob();

        JsonNode state = await server.Add(job, name, Visits);

        Assert.Equal(stored, (string)Assert.Single(state["files"].AsArray())["name"]);
        Assert.True(File.Exists(Path.Combine(server.Folder, (string)state["id"], stored)));
    }

    [Fact]
    public async Task One_job_cannot_reach_the_files_of_another()
    {
        string other = await server.NewJob();
        await server.Add(other, "private.csv", Visits);
        string path = $"../{other["jobs/".Length..]}/private.csv";
        string job = await server.NewJob();

        await server.Choose(job, "Table", "pathway", path);
        JsonNode reading = await server.Get($"{job}/reading");
        JsonNode run = await server.Run(job);
        using HttpResponseMessage fetched = await server.Client.GetAsync($"{job}/file?name={path}");
        (await server.Client.DeleteAsync($"{job}/file?name={path}")).Dispose();

        Says("outside the folder", RunningServer.Words(reading["error"]));
        Says("outside the folder", RunningServer.Words(run["error"]));
        Assert.Equal(HttpStatusCode.NotFound, fetched.StatusCode);
        Assert.Single((await server.Get(other))["files"].AsArray());
    }

    [Fact]
    public async Task A_problem_file_and_a_plan_stay_in_their_folder()
    {
        string outside = Write("outside.toml", "model = 'pathway'");
        string job = await server.NewJob();
        await server.Add(job, "mine.toml", $"base = '{outside}'");
        await server.Add(job, "values.json", """{ "format": 1, "model": "pathway", "parameters": {} }""");

        await server.Choose(job, "ProblemFile", "", "mine.toml");
        JsonNode run = await server.Run(job);
        await server.Choose(job, "ParameterFile", "", "values.json");
        JsonNode plan = (await server.Post($"{job}/plan", $"base = '{outside}'"))["plan"];

        Says("outside the folder", RunningServer.Words(run["error"]));
        Says("outside the folder", RunningServer.Words(plan["error"]));
    }

    [Fact]
    public async Task No_option_says_where_to_write()
    {
        string job = await server.NewJob();
        await server.Add(job, "visits.csv", Visits);
        await server.Choose(job, "Table", "pathway", "visits.csv", new OptionValue("out", Out));

        Says("does not take this option", RunningServer.Words((await server.Run(job))["error"]));
        Assert.False(Directory.Exists(Out));
    }

    [Fact]
    public async Task Uploads_are_held_to_the_stated_limits()
    {
        string job = await server.NewJob();
        for (int file = 0; file < UploadLimits.FilesOfJob; file++)
            await server.Add(job, $"{file}.csv", Visits);
        var empty = new JobFolder(At("empty"));

        Says("50 files and 200 megabytes", RunningServer.Words((await server.Add(job, "more.csv", Visits))["error"]));
        Assert.Null((await server.Add(job, "0.csv", Visits))["error"]);
        Assert.Throws<InputException>(() => empty.CheckRoom("large.csv", UploadLimits.BytesOfJob + 1));
    }

    [Theory]
    [InlineData("{")]
    [InlineData("{}")]
    [InlineData("""{ "source": "Table", "model": null, "file": "", "options": [], "view": null }""")]
    public async Task Choices_that_are_not_the_pages_are_refused(string choices)
    {
        using var body = new StringContent(choices);

        using HttpResponseMessage response = await server.Client.PutAsync($"{await server.NewJob()}/choices", body);

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
    }

    [Fact]
    public async Task An_uploaded_page_is_never_shown_as_one()
    {
        string job = await server.NewJob();
        await server.Add(job, "page.html", "<script>alert(1)</script>");

        using HttpResponseMessage response = await server.Client.GetAsync($"{job}/file?name=page.html");

        Assert.Equal("application/octet-stream", response.Content.Headers.ContentType.MediaType);
        Assert.Equal("attachment", response.Content.Headers.ContentDisposition.DispositionType);
    }

    [Fact]
    public async Task The_files_end_with_their_server_and_no_other()
    {
        string folder;
        using (var second = new RunningServer())
        {
            await second.Add(await second.NewJob(), "visits.csv", Visits);
            folder = second.Folder;
            if (!OperatingSystem.IsWindows())
                Assert.Equal(
                    UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute,
                    File.GetUnixFileMode(folder)
                );
            Assert.NotEqual(Address.AbsolutePath, new Uri(second.Address).AbsolutePath);
        }

        Assert.False(Directory.Exists(folder));
        Assert.True(Directory.Exists(server.Folder));
    }

    [Fact]
    public void The_command_prints_its_address_and_refuses_a_port_in_use()
    {
        Outcome ended = Run(new CancellationToken(canceled: true), "serve", "--no-browser");
        Outcome taken = Run("serve", "--no-browser", "--port", $"{Address.Port}");

        Assert.Matches(@"^http://127\.0\.0\.1:\d+/[0-9a-f]{32}/\n$", ended.Output);
        Assert.Equal(App.BadInput, taken.Status);
        Says("in use", taken.Errors);
    }
}
