using static TbCalibrate.Wording;

namespace TbCalibrate.Cli;

/// <summary>A word of a command line that is no option, such as a file's name.</summary>
internal sealed record Operand(string Name, string Description)
{
    public bool IsOptional { get; init; }

    public bool IsRepeatable { get; init; }
}

/// <summary>What was said to a command, as text.</summary>
internal sealed class Arguments(OptionValues options, IReadOnlyDictionary<Operand, string[]> operands)
{
    public OptionValues Options => options;

    public bool WantsJson => options.Has(Option.Json);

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

    public static string FitFile(string path) => Directory.Exists(path) ? Path.Combine(path, "fit.json") : path;

    public string? Text(Operand operand) => Texts(operand).FirstOrDefault();

    public string[] Texts(Operand operand) => operands.GetValueOrDefault(operand) ?? [];

    public string Folder(string name)
    {
        if (options.Text(Option.Out) is not { } folder)
            return Path.Combine("results", name);
        if (folder.Length == 0 || File.Exists(folder))
            throw Option.Out.Error($"{Quote(folder)} is not a folder. Give one, which need not exist yet.");
        return folder;
    }

    public DrawOptions Drawing(Terminal terminal, CancellationToken stop) =>
        new DrawOptions { Cancellation = stop, Progress = terminal.Progress }.With(options);

    public FitOptions Fitting(Terminal terminal, CancellationToken stop) =>
        new FitOptions { Cancellation = stop, Progress = terminal.Progress }.With(options);
}
