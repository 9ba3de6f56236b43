using System.Globalization;
using System.Text.Json.Serialization;

namespace TbCalibrate.Cli.Serve;

// What the page is sent. Page/types.d.ts declares the same shapes.

/// <summary>A stretch of a message: text, or a remedy with the options that it gives.</summary>
internal sealed record Phrase(string Text, IReadOnlyList<OptionValue>? Options = null, bool IsComplete = false)
{
    public static Phrase[] Of(Exception error) =>
        error switch
        {
            CalibrationException known => Split(known.Describe),
            OperationCanceledException => [new("It was stopped before it had a result.")],
            _ => [new(ErrorReport.Describe(error))],
        };

    public static Phrase[] Of(FitWarning warning) => Split(warning.Describe);

    private static Phrase[] Split(Func<Func<Remedy, string>, string> describe)
    {
        // No user's text can hold a mark that is new each time.
        string mark = Guid.NewGuid().ToString();
        List<Remedy> remedies = [];
        string[] texts = describe(remedy =>
            {
                remedies.Add(remedy);
                return $"{mark}{(remedies.Count - 1).ToString(CultureInfo.InvariantCulture)}{mark}";
            })
            .Split(mark);

        Phrase At(string text, int place) =>
            place % 2 == 0 ? new(text) : Of(remedies[int.Parse(text, CultureInfo.InvariantCulture)]);
        return [.. texts.Select(At)];
    }

    private static Phrase Of(Remedy remedy) => new(remedy.Text, remedy.Options, remedy.IsComplete);
}

internal sealed record Refusal(Phrase[] Error);

internal sealed record OptionView(string Key, string Flag, OptionForm Form, string Shape, string Description);

/// <summary>What is the same for every job.</summary>
internal sealed record About(OptionView[] Options, string Limits, long MostBytes)
{
    public static About Page =>
        new(
            [
                .. Choices.Offered.Select(each => new OptionView(
                    each.Key,
                    each.Flag,
                    each.Form,
                    each.Shape,
                    each.Description
                )),
            ],
            UploadLimits.InWords,
            UploadLimits.BytesOfJob
        );
}

internal sealed record FileView(string Name, long Bytes);

internal sealed record ProductView(
    string Page,
    string Command,
    IReadOnlyList<string> Files,
    Phrase[][] Warnings,
    bool IsComplete,
    bool HasParameters
)
{
    public static ProductView Of(Product product) =>
        new(
            product.Report.PageName,
            product.Command,
            product.Report.FileNames,
            [.. product.Warnings.Select(Phrase.Of)],
            product.IsComplete,
            product.HasParameters
        );
}

/// <summary>Work that has neither a product nor an error is under way.</summary>
internal sealed record WorkView(FitProgress? Progress, ProductView? Product, Phrase[]? Error)
{
    public static WorkView? Of(Work? work) =>
        work switch
        {
            null => null,
            { Product: { } product } => new(null, ProductView.Of(product), null),
            { Done.Exception.InnerException: { } error } => new(null, null, Phrase.Of(error)),
            _ => new(work.Progress, null, null),
        };
}

internal sealed record JobView(string Id, FileView[] Files, Choices Choices, WorkView? Run, WorkView? Plan)
{
    public static JobView Of(Job job)
    {
        JobState state = job.State;
        FileView[] files = [.. job.Folder.Files.Select(file => new FileView(file.Name, file.Length))];
        return new(job.Id, files, state.Choices, WorkView.Of(state.Run), WorkView.Of(state.Plan));
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals
)]
[JsonSerializable(typeof(About))]
[JsonSerializable(typeof(Refusal))]
[JsonSerializable(typeof(JobView))]
[JsonSerializable(typeof(ReadingView))]
[JsonSerializable(typeof(PlanMenu))]
internal sealed partial class PageJson : JsonSerializerContext;
