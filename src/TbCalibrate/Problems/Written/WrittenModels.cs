using System.Collections.Concurrent;
using TbCalibrate.Data;
using TbCalibrate.Models;
using TbCalibrate.Models.Custom;

namespace TbCalibrate.Problems;

/// <summary>
/// Reads the built-in models that are written in compartments and flows. Their files are custom models, with the
/// further keys that docs/reference/models/flows.md lists.
/// </summary>
internal static class WrittenModels
{
    private static readonly string[] CatalogueKeys = ["symbol", "search", "typical", "spread", "free", "better"];
    private static readonly string[] CatalogueSections = ["yearly", "derived", "examples", "choices"];
    private static readonly ConcurrentDictionary<string, Entry> Files = new();

    private static readonly OutputDefinition[] UsualOutputs =
    [
        OutputDefinition.Incidence,
        OutputDefinition.Mortality,
        OutputDefinition.Notifications,
        OutputDefinition.InfectionRisk,
        OutputDefinition.Prevalence,
    ];

    public static Model Create(string name, Settings settings)
    {
        Entry file = Files.GetOrAdd(name, _ =>
            Documents.Read(InputFile.Open($"{InputFile.BuiltIn}models/{name}.toml"))
        );
        return new WrittenModel(settings, asked => Read(WithChoices(file, asked)));
    }

    /// <summary>Each choice of a setting changes some keys of some parameters.</summary>
    private static Entry WithChoices(Entry file, Settings settings)
    {
        foreach ((string name, Entry setting) in file.Under("choices"))
        {
            string[] choices = [.. setting.Without("meaning").Table.Keys];
            string chosen = settings.Choice(name, setting["meaning"]!.Text, fallback: choices[0], choices);
            file = file.With("parameters", file["parameters"]!.Merge(setting[chosen]!));
        }
        return file;
    }

    private static WrittenEquations Read(Entry file)
    {
        ProblemSpec spec = ProblemFile.Read(AsCustom(file), stored: false, depth: 0);
        var equations = new Equations(
            [.. spec.Parameters.Keys],
            spec.Definitions,
            spec.States,
            Equations.None.Observed,
            spec.Flows.Model
        );
        return new(
            equations,
            [.. spec.Flows.Model.Parameters.Select(each => Complete(each, file["parameters"]![each.Name]!))],
            [.. file.Under("yearly").Select(each => UsualOutputs.Single(output => output.Name == each.Key))],
            [.. file.Under("derived").Select(each => ToDerived(each.Key, each.Value))],
            [.. file["examples"]?.List.Select(ToExample) ?? []]
        );
    }

    private static Entry AsCustom(Entry file)
    {
        OrderedDictionary<string, Entry> parameters = [];
        foreach ((string name, Entry parameter) in file.Under("parameters"))
            parameters[name] = parameter.Without(CatalogueKeys);

        OrderedDictionary<string, Entry> formulas = new(file.Under("yearly"));
        foreach ((string name, Entry quantity) in file.Under("derived"))
            formulas[name] = quantity["formula"]!;

        return file.Without(CatalogueSections)
            .With("model", file.Holding(Catalogue.CustomName))
            .With("parameters", file.Holding(parameters))
            .WithKeys("define", formulas);
    }

    /// <summary>Like any built-in parameter, it cannot be negative unless it says so.</summary>
    private static ParameterDefinition Complete(ParameterDefinition declared, Entry entry) =>
        declared with
        {
            Symbol = entry["symbol"]?.Text ?? "",
            Lower = entry["limits"] is null ? 0 : declared.Lower,
            Limits = entry["search"]?.List is [Entry low, Entry high] ? new(low.Limit, high.Limit) : TbLimits.None,
            Range = entry["range"]?.Pair,
            Typical = entry["typical"]?.Number,
            Spread = entry["spread"]?.Pair,
            FreedBy = entry["free"] is { Value: true } ? _ => true : null,
            Better = entry["better"] is { } better ? Enum.Parse<Better>(better.Text, ignoreCase: true) : Better.Neither,
        };

    private static DerivedDefinition ToDerived(string name, Entry entry) =>
        new(name, entry["unit"]?.Text ?? "", entry["meaning"]!.Text)
        {
            Label = entry["label"]!.Text,
            ReportedWith = _ => entry["in_fits"] is not { Value: false },
        };

    private static ExampleScenario ToExample(Entry entry) =>
        new(entry["name"]!.Text, [.. entry.Under("set").Select(change => (change.Key, change.Value.Number))]);
}
