using System.Text;

namespace TbCalibrate.Results;

/// <summary>
/// Files that appear together or not at all. All are written under temporary names first, and only then take the
/// place of earlier ones, which come back if any of them cannot be replaced.
/// </summary>
internal sealed class ResultFiles
{
    private const string UnfinishedSuffix = ".tbcal-tmp";

    /// <summary>Windows and macOS take names that differ only in case for one file.</summary>
    private static readonly StringComparer SameFile = OperatingSystem.IsLinux()
        ? StringComparer.Ordinal
        : StringComparer.OrdinalIgnoreCase;

    /// <summary>Text by path within the folder.</summary>
    public OrderedDictionary<string, string> Files { get; } = [];

    /// <summary>The same, for documents and pictures.</summary>
    public OrderedDictionary<string, byte[]> Binary { get; } = [];

    /// <summary>Patterns of earlier results that would be out of date beside these.</summary>
    public List<string> Outdates { get; } = [];

    /// <summary>Paths that must not be written over.</summary>
    public List<string> Inputs { get; } = [];

    public IEnumerable<string> Names => Files.Keys.Concat(Binary.Keys);

    /// <summary>Clears what a killed run left half-written in a folder that only this run uses.</summary>
    public static void RemoveUnfinished(string folder)
    {
        foreach (string path in Matching(folder, "*" + UnfinishedSuffix))
            File.Delete(path);
    }

    public byte[] BytesOf(string name) => Binary.GetValueOrDefault(name) ?? Encoding.UTF8.GetBytes(Files[name]);

    public void WriteTo(string folder)
    {
        List<string> begun = [];
        try
        {
            HashSet<string> inputs = new(Inputs.Where(File.Exists).Select(Path.GetFullPath), SameFile);
            foreach (string name in Names)
            {
                string path = FreePath(folder, name, inputs);
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                begun.Add(path);
                File.WriteAllBytes(NewName(path), BytesOf(name));
            }
            string[] outdated =
            [
                .. Outdates.SelectMany(pattern => Matching(folder, pattern)).Except([.. begun, .. inputs], SameFile),
            ];
            SwapAll([.. begun, .. outdated]);
        }
        catch (Exception error) when (IsFileFault(error))
        {
            throw CannotWrite(folder, error);
        }
        finally
        {
            foreach (string temporary in begun.Select(NewName).Where(File.Exists))
                File.Delete(temporary);
        }
    }

    private static bool IsFileFault(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException;

    private static string NewName(string path) => $"{path}.{Environment.ProcessId}{UnfinishedSuffix}";

    private static string OldName(string path) => $"{path}.{Environment.ProcessId}.old{UnfinishedSuffix}";

    private static void SwapAll(string[] paths)
    {
        Stack<string> swapped = [];
        foreach (string path in paths)
        {
            try
            {
                Swap(path);
                swapped.Push(path);
            }
            catch (Exception error) when (IsFileFault(error))
            {
                File.Delete(OldName(path));
                foreach (string done in swapped)
                    Restore(done);
                throw CannotReplace(path);
            }
        }
        foreach (string path in paths)
            File.Delete(OldName(path));
    }

    /// <summary>Sets the old file aside, and puts the new one, if there is one, in its place.</summary>
    private static void Swap(string path)
    {
        if (!File.Exists(path))
        {
            File.Move(NewName(path), path, overwrite: true);
            return;
        }

        // Only Windows refuses to rename a file that another program has locked.
        File.OpenHandle(path, share: FileShare.ReadWrite).Dispose();
        if (File.Exists(NewName(path)))
            File.Replace(NewName(path), path, OldName(path), ignoreMetadataErrors: true);
        else
            File.Move(path, OldName(path));
    }

    private static void Restore(string path)
    {
        if (File.Exists(OldName(path)))
            File.Move(OldName(path), path, overwrite: true);
        else
            File.Delete(path);
    }

    /// <summary>The full path of a result, which may take the place of an earlier result and of nothing else.</summary>
    private static string FreePath(string folder, string name, HashSet<string> inputs)
    {
        string given = Path.Combine(folder, name);
        string path = Path.GetFullPath(given);
        if (inputs.Contains(path))
            throw WouldReplace(given, "an input of this run");
        if (Directory.Exists(path))
            throw WouldReplace(given, "a folder");
        return path;
    }

    private static string[] Matching(string folder, string pattern)
    {
        string place = Path.GetFullPath(Path.Combine(folder, Path.GetDirectoryName(pattern) ?? ""));
        return Directory.Exists(place) ? Directory.GetFiles(place, Path.GetFileName(pattern)) : [];
    }

    private static InputException WouldReplace(string path, string what) =>
        Option.Out.Error($"{path} is {what}, and a result would take its place. Give another folder.");

    private static InputException CannotReplace(string path) =>
        new(
            path,
            $"this file cannot be replaced, so the earlier results are all as they were. "
                + $"Close it if Excel or another program has it open, or give another {Option.Out}."
        );

    private static InputException CannotWrite(string folder, Exception error) =>
        Option.Out.Error(
            $"the results cannot be written to \"{folder}\" ({error.Message.TrimEnd('.')}). "
                + "Give a folder that you may write to, with room on its disk."
        );
}
