using System.Text.RegularExpressions;

namespace TbCalibrate.Cli.Serve;

/// <summary>The files that were added to one job. They are all that its work can read.</summary>
internal sealed partial class JobFolder(string path)
{
    private const int LongestStem = 60;
    private const int LongestExtension = 10;

    /// <summary>As much as a main thread has, for deeply nested formulas.</summary>
    private const int StackBytes = 16 << 20;

    private readonly DirectoryInfo folder = Directory.CreateDirectory(path);

    public FileInfo[] Files => [.. folder.GetFiles().OrderBy(file => file.Name, StringComparer.Ordinal)];

    /// <summary>A name that every system takes for a plain file, and no command for an option.</summary>
    public static string SafeName(string name)
    {
        string plain = Unsafe().Replace(name, "_").Trim(' ', '.', '-');
        string stem = string.Concat(Path.GetFileNameWithoutExtension(plain).EnumerateRunes().Take(LongestStem));
        string extension = string.Concat(Path.GetExtension(plain).EnumerateRunes().Take(LongestExtension));
        return stem.Length == 0 || Reserved().IsMatch(plain) ? $"_{stem}{extension}" : stem + extension;
    }

    /// <summary>Names that differ only in case are one file, as they are where the download may be unpacked.</summary>
    public FileInfo? Find(string name) =>
        Array.Find(Files, file => file.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public void CheckRoom(string name, long bytes)
    {
        string? replaced = Find(SafeName(name))?.Name;
        FileInfo[] others = Array.FindAll(Files, file => file.Name != replaced);
        if (
            others.Length < UploadLimits.FilesOfJob
            && bytes <= UploadLimits.BytesOfJob - others.Sum(file => file.Length)
        )
            return;
        throw new InputException(
            $"There is no room for {Wording.Quote(name)}: a job takes up to {UploadLimits.InWords}. "
                + "Remove a file, keep only the rows and columns that you need, or use the tbcal command."
        );
    }

    public void Add(string name, ReadOnlySpan<byte> bytes)
    {
        CheckRoom(name, bytes.Length);
        string safe = SafeName(name);
        Find(safe)?.Delete();
        File.WriteAllBytes(Path.Combine(folder.FullName, safe), bytes);
    }

    /// <summary>Runs work on a thread of its own, confined to this folder.</summary>
    public Task<T> Run<T>(Func<T> work)
    {
        var done = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Work()
        {
            try
            {
                done.SetResult(Calibration.Within(folder.FullName, work));
            }
            catch (Exception error)
            {
                done.SetException(error);
            }
        }

        new Thread(Work, StackBytes) { IsBackground = true }.Start();
        return done.Task;
    }

    [GeneratedRegex("""[<>:"/\\|?*\p{Cc}]""")]
    private static partial Regex Unsafe();

    /// <summary>The devices of Windows, and the download's folder of results.</summary>
    [GeneratedRegex(
        @"^(?:(?:con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]|conin\$|conout\$) *(?:\.|$)|results$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Reserved();
}
