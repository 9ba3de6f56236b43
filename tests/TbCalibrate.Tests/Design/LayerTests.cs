using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace TbCalibrate.Tests.Design;

/// <summary>
/// Holds the compiled library to the layers of docs/architecture.md. A type's layer is the folder of its source,
/// as public types share one namespace wherever they stand.
/// </summary>
public partial class LayerTests
{
    /// <summary>The files beside the folders, which every layer may use.</summary>
    private const string Common = "";

    private static readonly string[] Layers =
    [
        Common,
        "Input",
        "Numerics",
        "Formulas",
        "Inference",
        "Likelihoods",
        "Data",
        "Models",
        "Problems",
        "Diagnosis",
        "Results",
        "Steps",
        "Studies",
        "Reports",
        "Api",
    ];

    private static readonly string Source = Sandbox.Project("src/TbCalibrate");
    private static readonly Dictionary<string, string> LayerOfType = FindFolders(steps => steps[0]);
    private static readonly Dictionary<string, string> FolderOfType = FindFolders(steps => steps[^2]);
    private static readonly List<Use> Uses = FindUses();

    [Fact]
    public void Every_folder_is_a_layer_whose_uses_are_seen()
    {
        Assert.Equal(Layers.Order(), LayerOfType.Values.Distinct().Order());
        Assert.Equal(Layers.Order(), Uses.Select(use => LayerOfType[use.User]).Distinct().Order());
    }

    [Fact]
    public void A_layer_uses_only_those_before_it() => NoneOf(Uses.Where(use => RankOf(use.User) < RankOf(use.Used)));

    [Fact]
    public void Nothing_outside_the_models_and_their_catalogue_asks_whether_a_model_is_custom() =>
        NoneOf(
            Uses.Where(use => use.Used == "TbCalibrate.Models.Custom.CustomModel" && LayerOfType[use.User] != "Models")
                .Where(use => use.User != "TbCalibrate.Problems.Catalogue")
        );

    /// <summary>
    /// Each layer has one list that names a model's own part. A fit's released API has a property for it.
    /// </summary>
    [Fact]
    public void Only_the_lists_of_parts_know_of_the_country_model()
    {
        string[] lists =
        [
            "Catalogue",
            "Preparer",
            "OwnHoldout",
            "Fitter",
            "OwnReport",
            "FitResult",
            "ResultJsonTypes",
            "StudyJsonTypes",
        ];
        static bool IsOfCountry(string type) => FolderOfType[type] == "Country" && LayerOfType[type] != "Data";

        NoneOf(
            Uses.Where(use =>
                IsOfCountry(use.Used) && !IsOfCountry(use.User) && !lists.Contains(use.User.Split('.')[^1])
            )
        );
    }

    [Fact]
    public void The_command_sees_only_the_public_api()
    {
        var friends = typeof(FitResult).Assembly.GetCustomAttributes<InternalsVisibleToAttribute>();

        Assert.DoesNotContain(
            typeof(TbCalibrate.Cli.App).Assembly.GetName().Name,
            friends.Select(friend => friend.AssemblyName)
        );
    }

    private static void NoneOf(IEnumerable<Use> forbidden)
    {
        string[] found = [.. forbidden.Select(use => $"{use.User} uses {use.Used}")];
        Assert.True(found.Length == 0, string.Join('\n', found));
    }

    private static int RankOf(string type) => Array.IndexOf(Layers, LayerOfType[type]);

    private static Dictionary<string, string> FindFolders(Func<string[], string> choose)
    {
        Dictionary<string, string> layers = [];
        foreach (string file in Directory.GetFiles(Source, "*.cs", SearchOption.AllDirectories))
        {
            string[] steps = Path.GetRelativePath(Source, file).Split(Path.DirectorySeparatorChar);
            string code = File.ReadAllText(file);
            string space = NamespaceLine().Match(code).Groups["name"].Value;
            foreach (Match declaration in TypeDeclaration().Matches(code))
                layers[$"{space}.{declaration.Groups["name"].Value}"] = steps.Length > 1 ? choose(steps) : Common;
        }
        return layers;
    }

    private static List<Use> FindUses()
    {
        HashSet<Use> uses = [];
        foreach (IType type in new ArchLoader().LoadAssembly(typeof(FitResult).Assembly).Build().Types)
        {
            IEnumerable<IType> used = type.Dependencies.Select(dependency => dependency.Target);
            foreach (IType target in used.Where(target => !target.IsGenericParameter))
                uses.Add(new(Outermost(type), Outermost(target)));
        }
        return [.. uses.Where(use => LayerOfType.ContainsKey(use.User) && LayerOfType.ContainsKey(use.Used))];
    }

    /// <summary>The name of the type that a file declares: without nested types or type parameters.</summary>
    private static string Outermost(IType type) => type.FullName.Split('+', '`', '[', '&')[0];

    [GeneratedRegex(@"^namespace (?<name>[\w.]+);", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();

    [GeneratedRegex(@"^(?:[a-z]+ )+(?:class|struct|record|interface|enum) (?<name>[A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex TypeDeclaration();

    private sealed record Use(string User, string Used);
}
