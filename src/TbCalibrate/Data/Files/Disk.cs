namespace TbCalibrate.Data;

/// <summary>
/// The one way from a path that a problem names to the disk. Work can be confined to a folder, which then stands in
/// for the current one.
/// </summary>
internal static class Disk
{
    /// <summary>It follows the work to every thread that the work starts.</summary>
    private static readonly AsyncLocal<string?> Confines = new();

    public static bool IsConfined => Confines.Value is not null;

    public static T Within<T>(string folder, Func<T> work)
    {
        string? outer = Confines.Value;
        string inner = Path.GetFullPath(Locate(folder));
        Confines.Value = Path.EndsInDirectorySeparator(inner) ? inner : inner + Path.DirectorySeparatorChar;
        try
        {
            return work();
        }
        finally
        {
            Confines.Value = outer;
        }
    }

    /// <summary>The path to give the system. <paramref name="place"/> is where it was named.</summary>
    public static string Locate(string path, Place? place = null) => TryLocate(path) ?? throw Outside(path, place);

    /// <summary>A spreadsheet may have the file open too.</summary>
    public static FileStream OpenToRead(string path, Place place) =>
        new(Locate(path, place), FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);

    public static bool HasFile(string path) => File.Exists(TryLocate(path));

    public static bool HasFolder(string path) => Directory.Exists(TryLocate(path));

    /// <summary>It reads the same whether or not the file exists, and so tells nothing of what is outside.</summary>
    public static InputException Outside(string name, Place? place) =>
        new(
            place ?? Place.None,
            $"{Wording.Quote(name)} is outside the folder that this job may read. "
                + $"Add the file to the job, and name it without a folder."
        );

    private static string? TryLocate(string path)
    {
        if (Confines.Value is not { } folder)
            return path;
        if (Path.IsPathRooted(path) || path.Contains('\0', StringComparison.Ordinal))
            return null;

        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path.Length == 0 ? "." : path, folder));
        bool isInside = (full + Path.DirectorySeparatorChar).StartsWith(folder, StringComparison.Ordinal);
        return isInside && !PassesLink(full, folder) ? full : null;
    }

    private static bool PassesLink(string path, string folder)
    {
        for (string? step = path; step?.Length > folder.Length; step = Path.GetDirectoryName(step))
        {
            if (Path.Exists(step) && File.GetAttributes(step).HasFlag(FileAttributes.ReparsePoint))
                return true;
        }
        return false;
    }
}
