using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace TbCalibrate.Cli.Serve;

/// <summary>
/// Answers the page. A name in a request is only ever looked up in a list, or made safe, and never used as a path.
/// </summary>
internal sealed class Routes(Jobs jobs)
{
    private static PageJson Shapes => PageJson.Default;

    public async Task Answer(HttpContext context, string[] steps)
    {
        Reply reply;
        try
        {
            reply = await Route(context, steps);
        }
        catch (Exception error) when (error is JsonException or BadHttpRequestException)
        {
            reply = Refuse(StatusCodes.Status400BadRequest, [new("This request is too large, or is not the page's.")]);
        }
        catch (Exception error)
        {
            bool isKnown = error is CalibrationException;
            reply = Refuse(
                isKnown ? StatusCodes.Status400BadRequest : StatusCodes.Status500InternalServerError,
                Phrase.Of(error)
            );
        }
        await reply.SendTo(context.Response);
    }

    private static Reply Json<T>(T value, JsonTypeInfo<T> shape) =>
        new(JsonSerializer.SerializeToUtf8Bytes(value, shape), "application/json");

    private static Reply Refuse(int status, Phrase[] message) =>
        Json(new(message), Shapes.Refusal) with
        {
            Status = status,
        };

    private static Reply NotFound() =>
        Refuse(StatusCodes.Status404NotFound, [new("That is no longer here. Reload the page.")]);

    private static Reply Show(Job job) => Json(JobView.Of(job), Shapes.JobView);

    private static byte[]? Resource(string name)
    {
        using Stream? stream = typeof(Routes).Assembly.GetManifestResourceStream(name);
        if (stream is null)
            return null;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static Reply PartOfPage(string name) =>
        Resource("page/" + name) is { } bytes ? Reply.PartOfPage(name, bytes) : NotFound();

    private static Reply ResultOf(Work? work, string name) =>
        work?.Product?.Report is { } report && report.FileNames.Contains(name)
            ? Reply.Result(name, report.BytesOf(name))
            : NotFound();

    private static async Task<ReadOnlyMemory<byte>> Body(HttpContext context)
    {
        using var bytes = new MemoryStream();
        await context.Request.Body.CopyToAsync(bytes, context.RequestAborted);
        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }

    private static async Task<Reply> Route(HttpContext context, Job job, string[] steps)
    {
        string name = context.Request.Query["name"].ToString();
        JobState state = job.State;
        switch (context.Request.Method, steps)
        {
            case ("GET", []):
                break;
            case ("PUT", ["choices"]):
                job.Choose(JsonSerializer.Deserialize((await Body(context)).Span, Shapes.Choices) ?? Choices.None);
                break;
            case ("PUT", ["file"]):
                job.Folder.CheckRoom(name, context.Request.ContentLength ?? 0);
                context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
                    UploadLimits.BytesOfJob;
                job.Add(name, (await Body(context)).Span);
                break;
            case ("PUT", ["example"]) when Resource("examples/" + name) is { } example:
                job.Add(name, example);
                break;
            case ("DELETE", ["file"]):
                job.Remove(name);
                break;
            case ("POST", ["run"]):
                job.Run();
                break;
            case ("POST", ["stop"]):
                state.Run?.Finish();
                break;
            case ("POST", ["plan"]):
                Task plan = job.Plan(Encoding.UTF8.GetString((await Body(context)).Span)).Done;
                await plan.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                break;
            case ("GET", _):
                return await Fetch(job, steps, name, context.RequestAborted);
            default:
                return NotFound();
        }
        return Show(job);
    }

    private static async Task<Reply> Fetch(Job job, string[] steps, string name, CancellationToken aborted)
    {
        (Choices choices, Work? run, Work? plan) = job.State;
        return steps switch
        {
            ["reading"] => Json(await job.Folder.Run(() => ReadingView.Of(choices, aborted)), Shapes.ReadingView),
            ["plan-menu"] => Json(
                await job.Folder.Run(() => new Recipe(choices).DescribePlans(run?.Product)),
                Shapes.PlanMenu
            ),
            ["file"] when job.Folder.Find(name) is { } file => Reply.Attachment(
                await File.ReadAllBytesAsync(file.FullName, aborted)
            ),
            ["run", .. var path] => ResultOf(run, string.Join('/', path)),
            ["plan", .. var path] => ResultOf(plan, string.Join('/', path)),
            ["tbcal-results.zip"] => Reply.Attachment(Download.Of(job)),
            _ => NotFound(),
        };
    }

    private async Task<Reply> Route(HttpContext context, string[] steps) =>
        (context.Request.Method, steps) switch
        {
            ("GET", [""]) => PartOfPage("index.html"),
            ("GET", ["about"]) => Json(About.Page, Shapes.About),
            ("GET", [var name]) => PartOfPage(name),
            ("POST", ["jobs"]) => Show(jobs.Add(jobs.Find(context.Request.Query["copy"].ToString()))),
            (_, ["jobs", var id, .. var rest]) when jobs.Find(id) is { } job => await Route(context, job, rest),
            _ => NotFound(),
        };
}
