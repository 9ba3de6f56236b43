using System.IO.Compression;
using System.Text;

namespace TbCalibrate.Cli.Serve;

/// <summary>A whole job as one archive: its files, its results, and the commands that make them again.</summary>
internal static class Download
{
    private const string NoteName = "how-to-run-again.txt";

    public static byte[] Of(Job job)
    {
        JobState state = job.State;
        Product[] products = [.. new[] { state.Run?.Product, state.Plan?.Product }.OfType<Product>()];

        OrderedDictionary<string, byte[]> files = new(StringComparer.OrdinalIgnoreCase);
        files[NoteName] = Encoding.UTF8.GetBytes(Note(products));
        foreach (Product product in products)
        {
            if (product.Written is var (written, text))
                files[written] = Encoding.UTF8.GetBytes(text);
            foreach (string name in product.Report.FileNames)
                files[$"{product.Folder}/{name}"] = product.Report.BytesOf(name);
        }
        foreach (FileInfo file in job.Folder.Files)
            files.TryAdd(file.Name, File.ReadAllBytes(file.FullName));
        return Archive(files);
    }

    private static string Note(Product[] products)
    {
        string[] lines =
        [
            "This folder holds your data as well as the results. Mind whom you hand it to.",
            "",
            .. products.Select(product => $"Open {product.Folder}/{product.Report.PageName} in a browser."),
            "",
            "To make the same results again, run in this folder:",
            "",
            .. products.Select(product => product.Command),
        ];
        string[] caveat = ["", "The work was stopped early, so that will give fuller results than these."];
        return string.Join('\n', products.All(product => product.IsComplete) ? lines : [.. lines, .. caveat]) + "\n";
    }

    private static byte[] Archive(OrderedDictionary<string, byte[]> files)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in files)
            {
                using Stream entry = archive.CreateEntry(name, CompressionLevel.Fastest).Open();
                entry.Write(content);
            }
        }
        return bytes.ToArray();
    }
}
