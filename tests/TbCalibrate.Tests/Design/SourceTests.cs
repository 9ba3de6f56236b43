using System.Text.RegularExpressions;
using Mono.Cecil;

namespace TbCalibrate.Tests.Design;

public partial class SourceTests
{
    private const int LongestLine = 120;

    /// <summary>The formatter folds code, but leaves long strings and comments as they are.</summary>
    [Theory]
    [InlineData("src")]
    [InlineData("tests")]
    public void No_line_is_too_long(string folder)
    {
        IEnumerable<string> tooLong =
            from file in SourceFiles(folder)
            from line in File.ReadLines(file).Index()
            where line.Item.Length > LongestLine
            select $"{Path.GetFileName(file)}:{line.Index + 1}";

        NoneOf(tooLong);
    }

    [Fact]
    public void The_library_names_no_option_by_its_flag()
    {
        IEnumerable<string> mentions =
            from file in SourceFiles("src/TbCalibrate")
            from line in File.ReadLines(file)
            where line.Contains('"', StringComparison.Ordinal) && !line.TrimStart().StartsWith('/')
            from flag in Flag().Matches(line)
            select $"{Path.GetFileName(file)}: {flag.Value}";

        NoneOf(mentions);
    }

    /// <summary>In a plain string, a remedy would reach every front as the command's flag.</summary>
    [Fact]
    public void No_remedy_is_flattened_into_a_string()
    {
        using var library = ModuleDefinition.ReadModule(typeof(FitResult).Assembly.Location);
        IEnumerable<string> flattening =
            from type in library.GetTypes()
            from method in type.Methods.Where(method => method.HasBody)
            from call in method.Body.Instructions.Select(step => step.Operand).OfType<GenericInstanceMethod>()
            where call.DeclaringType.Name == "DefaultInterpolatedStringHandler"
            where call.GenericArguments[0].Name is nameof(Option) or nameof(Remedy) or nameof(Message)
            select $"{type.FullName}.{method.Name}";

        NoneOf(flattening.Distinct());
    }

    [Fact]
    public void Each_name_for_callers_is_a_public_member()
    {
        IEnumerable<string[]> members = Option.All.Select(option => option.LibraryName.Split('.'));

        Assert.All(members.Where(parts => parts.Length == 2), parts =>
        {
            Type type = typeof(FitResult).Assembly.GetExportedTypes().Single(type => type.Name == parts[0]);
            Assert.NotEmpty(type.GetMember(parts[1]));
        });
    }

    private static void NoneOf(IEnumerable<string> found) => Assert.True(!found.Any(), string.Join('\n', found));

    private static string[] SourceFiles(string folder) =>
        Directory.GetFiles(Sandbox.Project(folder), "*.cs", SearchOption.AllDirectories);

    [GeneratedRegex("(?<=[ \"])--[a-z]+(?:-[a-z]+)*")]
    private static partial Regex Flag();
}
