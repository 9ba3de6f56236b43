using static TbCalibrate.Wording;

namespace TbCalibrate.Cli;

/// <summary>Tells a problem file from a model's name with its data, and catches the usual slips between them.</summary>
internal static class ProblemTarget
{
    public static Operand Target { get; } = new("PROBLEM|MODEL", "A problem file, or a model's name.");

    public static Operand Data { get; } =
        new("DATA", "With a model's name: a CSV, Excel, Stata or SPSS file, or - for standard input.")
        {
            IsOptional = true,
        };

    /// <summary>All the options that state a problem.</summary>
    public static IEnumerable<Option> Options => [.. Option.Of(OptionScope.Problem), .. Option.Of(OptionScope.Data)];

    /// <summary>All that a command which fits a problem takes.</summary>
    public static IEnumerable<Option> OptionsOfFit =>
        [.. Options, .. Option.Of(OptionScope.Search), Option.Out, Option.Json];

    /// <summary>The problem that the operands name, with the options laid over it.</summary>
    public static CalibrationProblem Read(Arguments given, bool needsData) =>
        Stated(given, needsData).With(given.Options);

    /// <summary>The same, without the options.</summary>
    public static CalibrationProblem Stated(Arguments given, bool needsData)
    {
        string target = given.Text(Target)!;
        string? data = given.Text(Data);
        bool looksLikeFile = Path.HasExtension(target) || Path.Exists(target);
        bool isFile = data is null && Find(target) is null && looksLikeFile;
        return isFile ? FromFile(target) : FromModel(target, data, needsData);
    }

    /// <summary>Where the results go, which is named after the data or the problem unless the user says.</summary>
    public static string Folder(Arguments given) =>
        given.Folder(Arguments.NameOf(given.Text(Data) ?? given.Text(Target)!));

    private static ModelSummary? Find(string name) =>
        Calibration.Models.Models.FirstOrDefault(model => model.Name == name);

    private static CalibrationProblem FromFile(string path)
    {
        if (
            Path.GetExtension(path).ToLowerInvariant()
            is ".csv"
                or ".tsv"
                or ".xlsx"
                or ".xls"
                or ".dta"
                or ".sav"
                or ".zsav"
        )
        {
            throw new InputException(
                $"{path} is data, and needs a model before it, as in tbcal fit pathway {path}. tbcal models lists them."
            );
        }
        return CalibrationProblem.FromFile(path);
    }

    private static CalibrationProblem FromModel(string name, string? data, bool needsData)
    {
        if (Path.GetExtension(name) is ".toml" or ".json")
        {
            throw new InputException(
                $"{name} names its own data, so {Quote(data!)} is one word too many. "
                    + "Leave it out, or give a model's name with the data."
            );
        }
        CalibrationProblem problem = CalibrationProblem.FromModel(name);
        if (Find(name) is { NeedsProblemFile: true })
        {
            throw new InputException(
                $"A {name} model's equations are in a problem file. Write one with tbcal init {name}, and give that."
            );
        }
        if (needsData && data is null)
        {
            throw new InputException(
                $"The {name} model needs a data file after its name. For an example, run tbcal init {name}."
            );
        }
        return data is null ? problem : problem.WithDataFile(data);
    }
}
