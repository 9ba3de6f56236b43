using System.Diagnostics;
using TbCalibrate.Cli;

namespace TbCalibrate.Tests.Serve;

public static class Downloads
{
    /// <summary>Runs the commands that an unpacked download names, and holds what they write to its results.</summary>
    public static async Task CommandsGiveTheSameBytes(string folder)
    {
        string results = Path.Combine(folder, "results");
        Dictionary<string, string> fromPage = Bytes(results);
        Directory.Delete(results, recursive: true);

        string[] note = await File.ReadAllLinesAsync(Path.Combine(folder, "how-to-run-again.txt"));
        foreach (string command in note.Where(line => line.StartsWith("tbcal ", StringComparison.Ordinal)))
        {
            var start = new ProcessStartInfo(
                "dotnet",
                $"\"{typeof(App).Assembly.Location}\" {command["tbcal ".Length..]}"
            )
            {
                WorkingDirectory = folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            using Process process = Process.Start(start);
            string[] said = await Task.WhenAll(
                process.StandardOutput.ReadToEndAsync(),
                process.StandardError.ReadToEndAsync()
            );
            await process.WaitForExitAsync();
            Assert.True(process.ExitCode == App.Done, said[1]);
        }

        Assert.NotEmpty(fromPage);
        Assert.Equal(fromPage, Bytes(results));
    }

    private static Dictionary<string, string> Bytes(string folder) =>
        Directory
            .GetFiles(folder, "*", SearchOption.AllDirectories)
            .ToDictionary(
                path => Path.GetRelativePath(folder, path),
                path => Convert.ToBase64String(File.ReadAllBytes(path))
            );
}
