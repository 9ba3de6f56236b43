using TbCalibrate.Reports;
using TbCalibrate.Results;

namespace TbCalibrate;

/// <summary>
/// A result as the command hands it over: in brief, as JSON, and as files with a page that opens offline.
/// The files appear whole or not at all. A folder that cannot be written to throws <see cref="InputException"/>.
/// </summary>
public sealed partial class Report
{
    private readonly ResultFiles files;
    private readonly Action<Synopsis>? summarise;

    /// <param name="name">The files include NAME.json and NAME.html, where the result has such forms.</param>
    /// <param name="files">The files.</param>
    /// <param name="summarise">Writes the result in brief.</param>
    private Report(string name, ResultFiles files, Action<Synopsis>? summarise = null)
    {
        this.files = files;
        this.summarise = summarise;
        JsonName = name + ".json";
        PageName = name + ".html";
    }

    /// <summary>The result in brief, as the terminal shows it.</summary>
    public Synopsis Synopsis => Summarise(new());

    /// <summary>The same, with a fit's account of its data, its fixed values, and every warning in full.</summary>
    public Synopsis FullSynopsis => Summarise(new() { IsFull = true });

    /// <summary>The result as JSON; empty where it has no such form.</summary>
    public string Json => files.Files.GetValueOrDefault(JsonName, "");

    /// <summary>The name of the page among the files, where there is one.</summary>
    public string PageName { get; private init; }

    /// <summary>The path of each file within the folder, with "/" between its parts.</summary>
    public IReadOnlyList<string> FileNames => [.. files.Names];

    /// <summary>What a check found to be other than it should be, a sentence for each.</summary>
    public IReadOnlyList<string> Failures { get; private init; } = [];

    private string JsonName { get; init; }

    /// <summary>Given the folder that was asked for, the one that is written to.</summary>
    private Func<string, string> Destination { get; init; } = folder => folder;

    /// <summary>Given a folder, what a reader should know of the result that would be lost there.</summary>
    private Func<string, string?> Displaced { get; init; } = _ => null;

    /// <summary>Stores whatever lies in folders of its own.</summary>
    private Action<string>? StoreParts { get; init; }

    /// <summary>The contents of one of <see cref="FileNames"/>.</summary>
    public byte[] BytesOf(string fileName) => files.BytesOf(fileName);

    /// <summary>
    /// Where <see cref="WriteTo"/> puts the files. That is the folder itself, but an incomplete fit never replaces a
    /// complete one, and goes into a folder "incomplete" beside it.
    /// </summary>
    public string FolderFor(string folder) => Destination(folder);

    /// <summary>
    /// The fit of another problem that <see cref="WriteTo"/> would replace, in a few words; null if there is none.
    /// </summary>
    public string? OtherResultIn(string folder) => Displaced(FolderFor(folder));

    /// <summary>Writes the files.</summary>
    /// <returns>The path of the page.</returns>
    public string WriteTo(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        string destination = FolderFor(folder);
        StoreParts?.Invoke(destination);
        files.WriteTo(destination);
        return Path.Combine(destination, PageName);
    }

    private Synopsis Summarise(Synopsis synopsis)
    {
        summarise?.Invoke(synopsis);
        return synopsis;
    }
}
