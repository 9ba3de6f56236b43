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
        "Studies",
        "Reports",
        "Api",
    ];

    private static readonly string Source = Sandbox.Project("src/TbCalibrate");
    private static readonly Dictionary<string, string> LayerOfType = FindLayers();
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

    private static void NoneOf(IEnumerable<Use> forbidden)
    {
        string[] found = [.. forbidden.Select(use => $"{use.User} uses {use.Used}")];
        Assert.True(found.Length == 0, string.Join('\n', found));
    }

    private static int RankOf(string type) => Array.IndexOf(Layers, LayerOfType[type]);

    private static Dictionary<string, string> FindLayers()
    {
        Dictionary<string, string> layers = [];
        foreach (string file in Directory.GetFiles(Source, "*.cs", SearchOption.AllDirectories))
        {
            string[] steps = Path.GetRelativePath(Source, file).Split(Path.DirectorySeparatorChar);
            string code = File.ReadAllText(file);
            string space = NamespaceLine().Match(code).Groups["name"].Value;
            foreach (Match declaration in TypeDeclaration().Matches(code))
                layers[$"{space}.{declaration.Groups["name"].Value}"] = steps.Length > 1 ? steps[0] : Common;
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
