using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace TbCalibrate.Cli.Serve;

/// <summary>The job of each tab, in a temporary folder that is private and ends with the program.</summary>
internal sealed class Jobs : IDisposable
{
    private const string Prefix = "tbcal-page-";
    private const string LockName = "in-use";
    private const int IdDigits = 16;

    private readonly ConcurrentDictionary<string, Job> jobs = new();
    private readonly FileStream inUse;

    public Jobs()
    {
        RemoveAbandoned();
        Folder = Directory.CreateTempSubdirectory(Prefix).FullName;

        // The lock takes its name once it is held, so that a program that starts now cannot find it free.
        string path = Path.Combine(Folder, LockName);
        File.WriteAllText(path + ".new", "");
        inUse = new(path + ".new", FileMode.Open, FileAccess.Read, FileShare.Delete);
        File.Move(path + ".new", path);
    }

    public string Folder { get; }

    public Job? Find(string id) => jobs.GetValueOrDefault(id);

    /// <summary>A new job, which is empty or a copy of another.</summary>
    public Job Add(Job? original)
    {
        string id = RandomNumberGenerator.GetHexString(IdDigits, lowercase: true);
        var job = new Job(id, new JobFolder(Path.Combine(Folder, id)));
        original?.CopyTo(job);
        return jobs[id] = job;
    }

    public void Dispose()
    {
        foreach (Job job in jobs.Values)
            job.Abandon();
        inUse.Dispose();
        RemoveUnlessInUse(Folder);
    }

    /// <summary>A program that was killed had no time to remove its patients' data.</summary>
    private static void RemoveAbandoned()
    {
        var ownFolders = new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint };
        foreach (string folder in Directory.EnumerateDirectories(Path.GetTempPath(), Prefix + "*", ownFolders))
            RemoveUnlessInUse(folder);
    }

    private static void RemoveUnlessInUse(string folder)
    {
        try
        {
            File.OpenHandle(Path.Combine(folder, LockName), share: FileShare.None).Dispose();

            // The lock goes last, so that whatever cannot be removed now is found again.
            foreach (string job in Directory.GetDirectories(folder))
                Directory.Delete(job, recursive: true);
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is in use, or is another user's.
        }
    }
}
