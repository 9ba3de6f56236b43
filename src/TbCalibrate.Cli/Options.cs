using System.CommandLine;
using TbCalibrate.Problems;
using TbCalibrate.Results;
using TbCalibrate.Studies;
using static TbCalibrate.Cli.Arguments;
using static TbCalibrate.Wording;

namespace TbCalibrate.Cli;

/// <summary>The arguments and options that several commands share, and what they mean.</summary>
internal sealed class Options
{
    private const int MostShards = 100_000;

    private readonly ProblemFlags problem = new();
    private readonly DataFlags data = new();
    private readonly SearchFlags search = new();

    public Argument<string?> Target { get; } = Word("PROBLEM|MODEL", "A problem file, or a model's name.");

    public Argument<string?> Data { get; } =
        Word("DATA", "With a model's name: a CSV, Excel, Stata or SPSS file, or - for standard input.", optional: true);

    public Option<string> Shard { get; } =
        One("--shard", "I/N", "Do only part I of N, counted from 1; tbcal merge joins the parts.");

    public Option<string> Out { get; } = One("--out", "DIR", "Where results go. Default results/NAME.");

    public Option<bool> Json { get; } = Switch("--json", "Print the result as JSON, alone on standard output.");

    public Option<string[]> Fix => problem.Fix;

    public Option<string[]> Free => problem.Free;

    public Option<string[]> Set => problem.Set;

    public Option<string> Years => data.Years;

    public Option<string> Threads => search.Threads;

    public Option<string> Bootstrap => search.Bootstrap;

    public Option<string> Calibrate => search.Calibrate;

    public Option<string> Holdout => search.Holdout;

    public Option<string[]> Intervals => search.Intervals;

    public Option<string> TimeLimit => search.TimeLimit;

    public IEnumerable<Option> ForData => data.All;

    public IEnumerable<Option> ForSearch => search.Basic;

    /// <summary>All that states a problem.</summary>
    public IEnumerable<Symbol> ForProblem => [Target, Data, .. problem.All, .. ForData];

    /// <summary>All that a command which fits a problem takes.</summary>
    public IEnumerable<Symbol> ForFit => [.. ForProblem, .. ForSearch, Out, Json];

    /// <summary>The name of the results of a file. A stored result is known by its folder.</summary>
    public static string NameOf(string path)
    {
        if (path == "-")
            return "stdin";
        string fullPath = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        string name = Path.GetFileNameWithoutExtension(fullPath);
        string? folder = Path.GetFileName(Path.GetDirectoryName(fullPath));
        return name is "parameters" or "fit" && !string.IsNullOrEmpty(folder) ? folder : name;
    }

    public static string FitFile(string path) => Directory.Exists(path) ? Path.Combine(path, FitFiles.Fit) : path;

    public string Folder(Arguments given, string name)
    {
        if (given.Text(Out) is not { } folder)
            return Path.Combine("results", name);
        if (folder.Length == 0 || File.Exists(folder))
            throw new InputException(Out.Name, $"{Quote(folder)} is not a folder. Give one, which need not exist yet.");
        return folder;
    }

    public FitOptions Fitting(Arguments given, Terminal terminal, CancellationToken stop) =>
        search.Read(given) with
        {
            Cancellation = stop,
            Progress = terminal.Progress,
        };

    public Shard? ShardOf(Arguments given)
    {
        if (given.Text(Shard) is not { } text)
            return null;
        List<double?> numbers = [.. text.Split('/').Select(TryNumber)];
        if (numbers is [double index, double count] && IsShard(index, count))
            return new((int)index, (int)count);
        throw new InputException(Shard.Name, $"{Quote(text)} is not a shard. Write it like 2/8, counting from 1.");
    }

    /// <summary>The problem that the arguments name, with the options laid over it, and its results' name.</summary>
    public (ProblemSpec Spec, string Name) Problem(Arguments given, bool needsData, bool yearsChooseRows = true)
    {
        string target = given.Text(Target)!;
        string? dataPath = given.Text(Data);
        ProblemSpec stated = ProblemTarget.Read(target, dataPath, needsData);
        return (Overrides(given, yearsChooseRows).Apply(stated), NameOf(dataPath ?? target));
    }

    public Overrides Overrides(Arguments given, bool yearsChooseRows = true) =>
        problem.Read(given) with
        {
            Data = data.Read(given, yearsChooseRows),
        };

    private static bool IsShard(double index, double count) =>
        double.IsInteger(index) && double.IsInteger(count) && index >= 1 && index <= count && count <= MostShards;
}
