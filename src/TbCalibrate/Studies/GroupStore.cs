using System.Security.Cryptography;
using System.Text;
using TbCalibrate.Results;

namespace TbCalibrate.Studies;

/// <summary>The folders in which a batch keeps its groups' results, one for each.</summary>
internal sealed class GroupStore(string batchFolder)
{
    private const int LongestPlainName = 60;
    private const int LongestReducedName = 40;
    private const int DigitsOfDigest = 8;

    private readonly string root = Path.Combine(batchFolder, "groups");

    /// <summary>What an earlier run stored for a group, if it is there and whole.</summary>
    public FitResult? Read(string group) => ReadFrom(FolderOf(group));

    /// <summary>Writes a group's files, unless they are there as they should be.</summary>
    public void Write(FitResult fit)
    {
        string folder = FolderOf(fit.Group ?? "");
        ResultFiles files = FitFiles.Of(fit);
        if (!files.Files.All(file => Holds(Path.Combine(folder, file.Key), file.Value)))
            files.WriteTo(folder);
    }

    public void RemoveUnfinished(string group) => ResultFiles.RemoveUnfinished(FolderOf(group));

    /// <summary>Stores every group of a whole batch, and removes the results of groups that it no longer has.</summary>
    public void Replace(BatchResult batch)
    {
        foreach (FitResult fit in batch.Fits)
            Write(fit);

        HashSet<string> groups = [.. batch.Groups];
        foreach (string folder in Directory.GetDirectories(root).Except(groups.Select(FolderOf)))
        {
            if (ReadFrom(folder)?.Group is { } group && !groups.Contains(group))
                Remove(folder);
        }
    }

    /// <summary>Files that are not a fit's own stay, and so does their folder.</summary>
    private static void Remove(string folder)
    {
        FitFiles.None().WriteTo(folder);
        if (!Directory.EnumerateFileSystemEntries(folder).Any())
            Directory.Delete(folder);
    }

    private static FitResult? ReadFrom(string folder)
    {
        string path = Path.Combine(folder, FitFiles.Fit);
        try
        {
            return File.Exists(path) ? FitResult.Read(path) : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static bool Holds(string path, string text) => File.Exists(path) && File.ReadAllText(path) == text;

    private static bool IsSafeEverywhere(string name)
    {
        bool isPlain = name.All(character => char.IsAsciiLetterOrDigit(character) || character == '_');
        bool isWindowsDevice =
            name.ToUpperInvariant()
            is "CON"
                or "PRN"
                or "AUX"
                or "NUL"
                or ['C', 'O', 'M', >= '0' and <= '9']
                or ['L', 'P', 'T', >= '0' and <= '9'];
        return name.Length <= LongestPlainName && isPlain && !isWindowsDevice;
    }

    /// <summary>The digest keeps apart names that are reduced to the same letters.</summary>
    private static string Reduce(string name)
    {
        string letters = Wording.Identifier(string.Concat(name.Take(LongestReducedName).Where(char.IsAscii)));
        string digest = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)));
        return $"{letters}-{digest[..DigitsOfDigest]}";
    }

    private string FolderOf(string group) => Path.Combine(root, IsSafeEverywhere(group) ? group : Reduce(group));
}
