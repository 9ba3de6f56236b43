using System.IO.Compression;

namespace TbCalibrate.Reports;

/// <summary>The zip file round a document's parts. It records no time, so the same parts give the same bytes.</summary>
internal static class OfficePackage
{
    private static readonly DateTimeOffset NoTime = new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static byte[] Of(IEnumerable<(string Path, byte[] Content)> parts)
    {
        var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach ((string path, byte[] content) in parts)
            {
                ZipArchiveEntry entry = zip.CreateEntry(path);
                entry.LastWriteTime = NoTime;
                using Stream stream = entry.Open();
                stream.Write(content);
            }
        }
        return file.ToArray();
    }

    /// <summary>The same package, without the times at which its parts were written.</summary>
    public static byte[] Timeless(Stream package)
    {
        using var zip = new ZipArchive(package, ZipArchiveMode.Read);
        return Of(zip.Entries.Select(entry => (entry.FullName, Content(entry))));
    }

    private static byte[] Content(ZipArchiveEntry entry)
    {
        var content = new byte[entry.Length];
        using Stream stream = entry.Open();
        stream.ReadExactly(content);
        return content;
    }
}
