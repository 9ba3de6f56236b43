using System.Security.Cryptography;

namespace TbCalibrate.Data;

/// <summary>The bytes of a file, of standard input or of a file built into the program, read once.</summary>
internal sealed class InputFile(string name, ReadOnlyMemory<byte> bytes)
{
    /// <summary>Marks the path of a built-in file, such as <c>builtin:data/netherlands.csv</c>.</summary>
    public const string BuiltIn = "builtin:";

    private const string StandardInput = "-";
    private const int SmallestBuffer = 4096;
    private const int MostFilesCompared = 500;

    private string? hash;

    /// <summary>The file as messages name it.</summary>
    public string Name => name;

    public ReadOnlyMemory<byte> Bytes => bytes;

    public string Sha256 => hash ??= Convert.ToHexStringLower(SHA256.HashData(bytes.Span));

    public static IEnumerable<string> BuiltInPaths =>
        typeof(InputFile)
            .Assembly.GetManifestResourceNames()
            .Order(StringComparer.Ordinal)
            .Select(path => BuiltIn + path);

    /// <summary>The path of <paramref name="relative"/> as seen from the file at <paramref name="from"/>.</summary>
    public static string Beside(string from, string relative)
    {
        if (relative == StandardInput || IsBuiltIn(relative))
            return relative;
        if (relative.Any(char.IsControl))
            throw Escaped(from, relative);

        if (IsBuiltIn(from))
        {
            // A URI resolves ".." without asking the file system.
            var origin = new Uri("file:///" + from[BuiltIn.Length..]);
            return BuiltIn + new Uri(origin, relative).AbsolutePath[1..];
        }

        // A problem file written on Windows must open elsewhere too.
        return Path.Combine(Path.GetDirectoryName(from) ?? "", relative.Replace('\\', '/'));
    }

    /// <summary><paramref name="place"/> is where the path was given, for the error message.</summary>
    public static InputFile Open(string path, Place? place = null, long limit = Limits.FileBytes)
    {
        place ??= Place.None;
        string name = path == StandardInput ? "standard input" : path;
        try
        {
            using Stream stream = OpenStream(path, place);
            return new InputFile(name, ReadAll(stream, name, limit));
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(place, $"the file {path} does not exist. {RemedyForMissing(path, place)}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(place, WhyUnreadable(path));
        }
    }

    /// <summary>In "data\new.csv", TOML and JSON take the backslash with its letter for a line break.</summary>
    private static InputException Escaped(string from, string path)
    {
        const string Controls = "\b\t\n\f\r\e";
        const string Letters = "btnfre";
        string AsTyped(char character) =>
            Controls.IndexOf(character, StringComparison.Ordinal) is >= 0 and var place
                ? $"\\{Letters[place]}"
                : $"{character}";

        string typed = Wording.Printable(string.Concat(path.Select(AsTyped)));
        return new(
            from,
            $"the path \"{typed}\" was not read as it is written, as a backslash between double quotes changes the "
                + $"letter after it. Write it with forward slashes: \"{typed.Replace('\\', '/')}\"."
        );
    }

    private static bool IsBuiltIn(string path) => path.StartsWith(BuiltIn, StringComparison.Ordinal);

    private static Stream OpenStream(string path, Place place)
    {
        if (path == StandardInput)
            return Disk.IsConfined ? throw Disk.Outside("standard input", place) : Console.OpenStandardInput();
        if (!IsBuiltIn(path))
            return Disk.OpenToRead(path, place);

        Stream? resource = typeof(InputFile).Assembly.GetManifestResourceStream(path[BuiltIn.Length..]);
        return resource ?? throw new FileNotFoundException();
    }

    private static ReadOnlyMemory<byte> ReadAll(Stream stream, string name, long limit)
    {
        long knownLength = stream.CanSeek ? stream.Length : 0;
        if (knownLength > limit)
            throw TooLarge(name, limit);

        // The spare byte lets a file of known length end without the buffer growing.
        var buffer = new byte[Math.Max(knownLength + 1, SmallestBuffer)];
        int length = 0;
        while (true)
        {
            int read = stream.Read(buffer, length, buffer.Length - length);
            if (read == 0)
                return buffer.AsMemory(0, length);

            length += read;
            if (length > limit)
                throw TooLarge(name, limit);
            if (length == buffer.Length)
                Array.Resize(ref buffer, (int)Math.Min(2L * length, limit + 1));
        }
    }

    private static IEnumerable<string> FilesBeside(string path)
    {
        string? folder = Path.GetDirectoryName(path);
        if (string.IsNullOrEmpty(folder))
            folder = ".";
        if (!Disk.HasFolder(folder))
            return [];

        IEnumerable<string> paths = Directory.EnumerateFiles(Disk.Locate(folder), "*", new EnumerationOptions());
        return paths.Take(MostFilesCompared).Select(file => Path.GetFileName(file)).Order(StringComparer.Ordinal);
    }

    private static string RemedyForMissing(string path, Place place)
    {
        if (Wording.Nearest(Path.GetFileName(path), FilesBeside(path)) is { } nearest)
            return $"Did you mean {Wording.Quote(nearest)}?";

        bool isGivenInFile = place.Line is not null;
        return isGivenInFile ? "Check the path, which is relative to the file that gives it." : "Check the path.";
    }

    private static string WhyUnreadable(string path)
    {
        if (Disk.HasFolder(path))
            return $"{path} is a folder. Give a file in it.";

        return $"the file \"{path}\" cannot be read. "
            + "Check its name and permissions, and close any program that holds it.";
    }

    private static InputException TooLarge(string name, long limit) =>
        new(
            name,
            $"the file is larger than the limit of {Limits.InMegabytes(limit)}. "
                + "Check that it is the right file, or keep only the rows and columns that you need."
        );
}
