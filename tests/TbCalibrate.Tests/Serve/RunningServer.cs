using System.IO.Compression;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using TbCalibrate.Cli.Serve;

namespace TbCalibrate.Tests.Serve;

/// <summary>A server of the test's own, and the requests that its page would make.</summary>
public sealed class RunningServer : IDisposable
{
    private readonly Jobs jobs = new();
    private readonly LocalServer server;

    public RunningServer()
    {
        server = new(port: 0, new Routes(jobs).Answer);
        Client = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(server.Address) };
    }

    public HttpClient Client { get; }

    public string Address => server.Address;

    public string Folder => jobs.Folder;

    public void Dispose()
    {
        Client.Dispose();
        server.Dispose();
        jobs.Dispose();
    }

    /// <returns>The job's path.</returns>
    public async Task<string> NewJob() => $"jobs/{(await Read(Client.PostAsync("jobs", null)))["id"]}";

    public Task<JsonNode> Add(string job, string name, string text) =>
        Read(Client.PutAsync($"{job}/file?name={Uri.EscapeDataString(name)}", new StringContent(text)));

    public Task<JsonNode> Choose(string job, string source, string model, string file, params OptionValue[] options)
    {
        var choices = new
        {
            source,
            model,
            file,
            options,
            view = (object)null,
        };
        return Read(Client.PutAsJsonAsync($"{job}/choices", choices));
    }

    public Task<JsonNode> Get(string path) => Read(Client.GetAsync(path));

    public Task<JsonNode> Post(string path, string text = "") => Read(Client.PostAsync(path, new StringContent(text)));

    /// <returns>The run, once it has a product or an error.</returns>
    public async Task<JsonNode> Run(string job)
    {
        await Post($"{job}/run");
        return await RunOnce(job, run => (run["product"] ?? run["error"]) is not null);
    }

    public async Task<JsonNode> RunOnce(string job, Func<JsonNode, bool> isReady)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        while (true)
        {
            JsonNode run = (await Get(job))["run"];
            if (isReady(run))
                return run;
            await Task.Delay(20, patience.Token);
        }
    }

    public async Task Unpack(string job, string folder) =>
        await ZipFile.ExtractToDirectoryAsync(
            new MemoryStream(await Client.GetByteArrayAsync($"{job}/tbcal-results.zip")),
            folder
        );

    public static string Words(JsonNode phrases) => string.Concat(phrases.AsArray().Select(each => each["text"]));

    private static async Task<JsonNode> Read(Task<HttpResponseMessage> request)
    {
        using HttpResponseMessage response = await request;
        return JsonNode.Parse(await response.Content.ReadAsStringAsync());
    }
}
