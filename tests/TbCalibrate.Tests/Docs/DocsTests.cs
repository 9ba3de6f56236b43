using System.Diagnostics;
using System.Reflection;
using System.Text.RegularExpressions;
using TbCalibrate.Models;
using TbCalibrate.Problems;
using TbCalibrate.Reports;

namespace TbCalibrate.Tests.Docs;

public sealed class ShellTheoryAttribute : TheoryAttribute
{
    public ShellTheoryAttribute() => Skip = OperatingSystem.IsWindows() ? "The commands are for a POSIX shell." : null;
}

public partial class DocsTests : Sandbox
{
    private const string FromSource = "dotnet run --project src/TbCalibrate.Cli --";

    public static TheoryData<string> Models => [.. Catalogue.Models.Select(model => model.Name)];

    /// <summary>
    /// Blocks marked sh run, in a folder with the project's data, and must print each line of the blocks marked text.
    /// Those that build or install are marked bash, and .ci/run runs them.
    /// </summary>
    [ShellTheory]
    [InlineData("README.md")]
    [InlineData("docs/guides/survey.md")]
    [InlineData("docs/guides/visits.md")]
    [InlineData("docs/guides/yearly-cases.md")]
    [InlineData("docs/guides/country.md")]
    [InlineData("docs/guides/paper.md")]
    [InlineData("docs/guides/own-model.md")]
    [InlineData("docs/reference/data-files.md")]
    public void The_commands_run_and_print_what_the_page_shows(string page)
    {
        CopyFromProject("data");
        CopyFromProject("fits");
        string commands = string.Join('\n', Blocks(page, "sh")).Replace(FromSource, "tbcal", StringComparison.Ordinal);
        string[] shown = [.. Blocks(page, "text").SelectMany(block => block.Split('\n'))];

        string printed = Squeeze(RunInShell(commands));

        Assert.NotEmpty(shown);
        Assert.All(shown, line => Says(Squeeze(line), printed));
    }

    /// <summary>The first example is a whole program, which .ci/library-example builds against the package.</summary>
    [Fact]
    public void The_librarys_second_example_is_the_one_that_is_tested()
    {
        string tested = File.ReadAllText(Project("tests/TbCalibrate.Tests/Api/OwnLikelihoodTests.cs"));

        Says(Squeeze(Blocks("docs/reference/library.md", "csharp")[1]), Squeeze(tested));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_models_page_names_all_its_parameters_and_settings(string name)
    {
        Settings settings = Settings.Defaults;
        Model model = Catalogue.Find(name).Create(settings);
        string page = File.ReadAllText(Project($"docs/reference/models/{name}.md"));

        // The providers model has a parameter of each kind for every type of provider.
        string InGeneral(string parameter) =>
            (model as TbCalibrate.Models.Providers.ProvidersModel)?.Types.Aggregate(parameter, (text, type) =>
                text.Replace(type, "TYPE", StringComparison.Ordinal)
            )
            ?? parameter;

        Assert.All(model.Parameters, parameter =>
            Assert.Contains($"`{InGeneral(parameter.Name)}`", page, StringComparison.Ordinal)
        );
        Assert.All(settings.Used, setting => Assert.Contains($"`{setting.Name}`", page, StringComparison.Ordinal));
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        string[] pages =
        [
            Project("README.md"),
            .. Directory.GetFiles(Project("docs"), "*.md", SearchOption.AllDirectories),
        ];

        IEnumerable<string> broken =
            from page in pages
            from link in LocalLink().Matches(File.ReadAllText(page))
            where !Leads(page, link.Groups["file"].Value, link.Groups["heading"].Value)
            select $"{Path.GetFileName(page)} {link.Value}";

        Assert.True(!broken.Any(), string.Join('\n', broken));
    }

    [Fact]
    public void Every_warning_has_a_heading_and_a_place_in_the_manual()
    {
        string page = File.ReadAllText(Project("docs/reference/reading-a-result.md"));
        FieldInfo[] codes = typeof(FitWarning).GetFields(BindingFlags.Static | BindingFlags.NonPublic);

        Assert.NotEmpty(codes);
        Assert.All(codes.Select(field => (string)field.GetValue(null)), code =>
        {
            Assert.Contains(code, WarningText.ByCode);
            Assert.Contains($"`{code}`", page, StringComparison.Ordinal);
        });
    }

    private static bool Leads(string page, string file, string heading)
    {
        string target = file.Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), file);
        if (!Path.Exists(target))
            return false;
        return heading.Length == 0
            || File.ReadLines(target).Where(line => line.StartsWith('#')).Select(Anchor).Contains(heading);
    }

    private static string Anchor(string heading)
    {
        IEnumerable<char> kept = heading.Where(letter => char.IsLetterOrDigit(letter) || letter is ' ' or '-' or '_');
        return string.Concat(kept).Trim().Replace(' ', '-').ToLowerInvariant();
    }

    [GeneratedRegex(@"\]\((?!\d+\))(?<file>[^():#\s]*)(#(?<heading>[^()\s]+))?\)")]
    private static partial Regex LocalLink();

    private static List<string> Blocks(string page, string language)
    {
        MatchCollection blocks = FencedBlock().Matches(File.ReadAllText(Project(page)));
        IEnumerable<Match> inLanguage = blocks.Where(block => block.Groups["language"].Value == language);
        return [.. inLanguage.Select(block => block.Groups["text"].Value.TrimEnd())];
    }

    private static string Squeeze(string text) =>
        string.Join(' ', text.Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries));

    [GeneratedRegex(@"^```(?<language>\w+)\n(?<text>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex FencedBlock();

    private void CopyFromProject(string folder)
    {
        Directory.CreateDirectory(At(folder));
        foreach (string file in Directory.GetFiles(Project(folder)))
            File.Copy(file, At($"{folder}/{Path.GetFileName(file)}"));
    }

    private string RunInShell(string commands)
    {
        string program = Path.Combine(AppContext.BaseDirectory, "tbcal.dll");
        string script = $$"""
            exec 2>&1
            tbcal() { dotnet '{{program}}' "$@"; }
            {{commands}}
            """;
        var start = new ProcessStartInfo("sh", ["-ec", script])
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
        };

        using Process shell = Process.Start(start);
        string printed = shell.StandardOutput.ReadToEnd();
        shell.WaitForExit();
        Assert.True(shell.ExitCode == 0, printed);
        return printed;
    }
}
