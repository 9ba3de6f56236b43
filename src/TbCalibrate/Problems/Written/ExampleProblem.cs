using TbCalibrate.Data;

namespace TbCalibrate.Problems;

/// <summary>A built-in problem file that holds its own model, for a user to copy with its tables and edit.</summary>
internal sealed record ExampleProblem(string Name, string File)
{
    private const string DataFolder = "../data/";

    private static readonly ExampleProblem[] All = [new("by-age", "viet-nam-by-age.toml")];

    /// <summary>The problem file, with its tables beside it.</summary>
    public string Text => Original.Replace(DataFolder, "", StringComparison.Ordinal);

    public IEnumerable<(string Name, string Text)> Tables =>
        InputFile
            .BuiltInPaths.Where(path =>
                Original.Contains(DataFolder + Path.GetFileName(path), StringComparison.Ordinal)
            )
            .Select(path => (Path.GetFileName(path), TextDecoder.ToText(InputFile.Open(path))));

    private string Original => field ??= TextDecoder.ToText(InputFile.Open($"{InputFile.BuiltIn}fits/{File}"));

    public static ExampleProblem? Find(string name) => Array.Find(All, example => example.Name == name);
}
