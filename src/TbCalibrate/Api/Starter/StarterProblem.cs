using TbCalibrate.Data;
using TbCalibrate.Problems;
using TbCalibrate.Results;

namespace TbCalibrate;

/// <summary>A commented problem file that runs as it is, with example data if the user has none.</summary>
public sealed class StarterProblem
{
    private readonly ResultFiles files = new();

    private StarterProblem(string path, string text)
    {
        ProblemPath = path;
        Text = text;
        files.Files[Path.GetFileName(path)] = text;
    }

    /// <summary>Where the problem file belongs. The paths in it are as seen from there.</summary>
    public string ProblemPath { get; }

    /// <summary>The text of the problem file.</summary>
    public string Text { get; }

    /// <summary>The names of the problem file and of any example data beside it.</summary>
    public IReadOnlyList<string> FileNames => [.. files.Names];

    /// <summary>Writes the files, and never over others that differ.</summary>
    public void Write()
    {
        RefuseToReplace(files, Path.GetDirectoryName(ProblemPath) ?? "");
        files.WriteTo(Path.GetDirectoryName(Path.GetFullPath(ProblemPath))!);
    }

    internal static StarterProblem Of(string model, string? ownData, OptionValues given, string? target)
    {
        if (ExampleProblem.Find(model) is { } example)
            return Of(example, ownData, given, target);

        ModelEntry entry = Catalogue.Require(model, Place.None);
        if (ownData == "-")
        {
            throw new InputException(
                "A problem file must name its data, and standard input has no name. Save the data as a file."
            );
        }

        string path = PathOfProblem(target, ownData ?? entry.Name);
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var starter = new StarterProblem(path, Template(entry, ownData, TypedOverrides.Of(given), folder));
        if (ownData is null)
            starter.files.Files[entry.Example.File] = TextDecoder.ToText(InputFile.Open(ExamplePath(entry)));
        return starter;
    }

    private static StarterProblem Of(ExampleProblem example, string? ownData, OptionValues given, string? target)
    {
        if (ownData is not null || !TypedOverrides.Of(given).IsEmpty)
        {
            throw new InputException(
                $"{example.Name} is a whole example, with its own tables. Write it as it is, and then edit the file."
            );
        }

        var starter = new StarterProblem(PathOfProblem(target, example.Name), example.Text);
        foreach ((string name, string table) in example.Tables)
            starter.files.Files[name] = table;
        return starter;
    }

    private static string PathOfProblem(string? place, string namesake)
    {
        if (place is not null && place.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
            return place;
        string name = Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(namesake));
        return Path.Combine(place ?? "", name + ".toml");
    }

    private static string ExamplePath(ModelEntry entry) => $"{InputFile.BuiltIn}data/{entry.Example.File}";

    private static string Template(ModelEntry entry, string? ownData, Overrides overrides, string folder)
    {
        if (ownData is null && entry.Example.Years is { } years)
        {
            List<Entry> ends = [new(years.First, "", ""), new(years.Last, "", "")];
            overrides.Data.Table.TryAdd("years", new(ends, "", ""));
        }

        string source = ownData ?? ExamplePath(entry);
        var spec = new ProblemSpec(ReaderFor(entry), "") { Data = [new(source, source, "")] };
        Problem Load() => Problem.Load(overrides.Apply(spec));

        string file = ownData is null ? entry.Example.File : Relative(folder, ownData);
        Entry keys = DataKeysOf(file, overrides, folder);
        string title = ownData is null
            ? $"Example: {entry.Example.Credit}"
            : $"The {entry.Name} model fitted to {Path.GetFileName(Path.TrimEndingDirectorySeparator(ownData))}";
        if (!entry.TakesEquations)
            return ProblemTemplate.Write(Load(), keys, title, folder);
        return CustomTemplate.OfOtherTimes(spec.Data[0], overrides, keys, title)
            ?? CustomTemplate.OfYears(Load(), keys, title);
    }

    /// <summary>A custom model's example is a yearly series, which any yearly model can find the columns of.</summary>
    private static string ReaderFor(ModelEntry entry) =>
        entry.Name == Catalogue.CustomName
            ? Catalogue.Models.First(other => other.Example == entry.Example).Name
            : entry.Name;

    private static Entry DataKeysOf(string file, Overrides overrides, string folder)
    {
        Entry keys = Entry.NewTable("", "");
        keys.Table["file"] = new(file, "", "");
        keys = keys.Merge(overrides.Data);
        if (keys["population"]?.Value is string population)
            keys.Table["population"] = new(Relative(folder, population), "", "");
        return keys;
    }

    private static string Relative(string folder, string file) => Path.GetRelativePath(folder, file).Replace('\\', '/');

    private static void RefuseToReplace(ResultFiles files, string folder)
    {
        foreach ((string name, string text) in files.Files)
        {
            string path = Path.Combine(folder, name);
            bool hasContent = File.Exists(path) && new FileInfo(path).Length > 0;
            if (hasContent && File.ReadAllText(path) != text)
                throw new InputException($"{path} exists already, and would be lost. Move it, or give {Option.Out}.");
        }
    }
}
