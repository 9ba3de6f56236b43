using System.Text.Json;
using System.Text.Json.Nodes;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using TbCalibrate.Problems;
using TbCalibrate.Results;

namespace TbCalibrate.Studies;

/// <summary>Where a simpler fit lies among the values that a richer one can take.</summary>
internal enum Nesting
{
    None,
    Inside,
    OnBound,
}

/// <summary>Judges whether a richer fit can take the values that make it a simpler one.</summary>
internal sealed class NestedFits
{
    /// <summary>The keys of a stored problem that do not change its equations.</summary>
    private static readonly string[] KeysBesideTheEquations = ["title", "scenarios", "derived", "groups"];

    private readonly FitResult simpler;
    private readonly FitResult richer;

    /// <summary>The value at which each parameter that only the richer fit has makes no difference.</summary>
    private readonly Dictionary<string, double> neutralValues = [];

    private NestedFits(FitResult simpler, FitResult richer)
    {
        this.simpler = simpler;
        this.richer = richer;
    }

    public static Nesting Judge(FitResult simpler, FitResult richer)
    {
        if (richer.FreeParameters <= simpler.FreeParameters)
            return Nesting.None;
        if (!CanShareGroups(simpler, richer))
            return Nesting.None;

        var pair = new NestedFits(simpler, richer);
        return pair.ReduceLikelihoods() && pair.ReduceModel() ? pair.MatchParameters() : Nesting.None;
    }

    /// <summary>Two columns may have the same labels, such as "yes" and "no", for different people.</summary>
    private static bool CanShareGroups(FitResult simpler, FitResult richer) =>
        SameData.GroupingOf(simpler) is not { } grouping || SameData.GroupingOf(richer)?.Column == grouping.Column;

    /// <summary>Where the fits group their rows differently, their data sets are matched by kind.</summary>
    private IEnumerable<(DataReport Simple, DataReport Rich)> MatchingData()
    {
        if (SameData.Pair(simpler, richer) is { } pairs)
            return pairs;

        IEnumerable<DataReport> Kinds(FitResult fit) =>
            fit
                .ObservedData.DistinctBy(set => (set.Observes, set.Likelihood))
                .OrderBy(set => set.Observes, StringComparer.Ordinal);
        return Kinds(simpler).Zip(Kinds(richer));
    }

    /// <summary>Whether each of the simpler fit's likelihoods is the richer one's, or a special case of it.</summary>
    private bool ReduceLikelihoods()
    {
        foreach ((DataReport simple, DataReport rich) in MatchingData())
        {
            if (simple.Observes != rich.Observes)
                return false;
            if (simple.Likelihood == rich.Likelihood)
                continue;

            SpecialCase? special = LikelihoodKind.Find(rich.Likelihood)?.SpecialCase;
            if (special is null || special.Simpler.Name != simple.Likelihood)
                return false;
            neutralValues[special.Parameter.Name] = special.Value;
        }
        return true;
    }

    /// <summary>Whether the equations are the same, but for settings that are special cases of others.</summary>
    private bool ReduceModel()
    {
        JsonObject simple = Equations(simpler);
        JsonObject rich = Equations(richer);
        if (SameData.GroupingOf(simpler)?.Column != SameData.GroupingOf(richer)?.Column)
        {
            DropRows(simple);
            DropRows(rich);
        }
        foreach (Reduction reduction in Catalogue.Find(richer.Model)?.Reductions ?? [])
        {
            string? Choice(JsonObject problem) => problem["settings"]?[reduction.Setting]?.ToString();

            if (Choice(simple) != reduction.Simpler || Choice(rich) != reduction.Richer)
                continue;
            rich["settings"]![reduction.Setting] = reduction.Simpler;
            neutralValues[reduction.Parameter] = reduction.Value;
        }
        return JsonNode.DeepEquals(simple, rich);
    }

    private static JsonObject Equations(FitResult fit)
    {
        if (fit.Problem is not { ValueKind: JsonValueKind.Object } stored)
            return [];

        JsonObject problem = JsonObject.Create(stored)!;
        foreach (string key in KeysBesideTheEquations)
            problem.Remove(key);
        if (problem["settings"] is JsonObject settings)
            settings.Remove("horizon");
        else
            problem.Remove("settings");
        return problem;
    }

    /// <summary>A grouped fit stores the rows of its first group only, so just the formulas can be compared.</summary>
    private static void DropRows(JsonObject problem)
    {
        if (problem["observed"] is not JsonObject observed)
            return;

        foreach (string output in observed.Select(each => each.Key).ToList())
            observed[output] = (observed[output] as JsonObject)?["formula"]?.DeepClone();
    }

    private Nesting MatchParameters()
    {
        Nesting nesting = Nesting.Inside;
        HashSet<string> unmatched =
        [
            .. simpler.Parameters.Where(each => IsEstimated(each.Value)).Select(each => each.Key),
        ];
        foreach ((string name, Estimate rich) in richer.Parameters)
        {
            if (
                rich.Source
                is ValueSources.Tied
                    or ValueSources.Scheduled
                    or ValueSources.Pooled
                    or ValueSources.Logistic
            )
                continue;

            string? counterpart = Counterpart(name);
            Nesting ofThis = Match(name, rich, counterpart is null ? null : simpler.Parameters[counterpart]);
            if (ofThis == Nesting.None)
                return Nesting.None;
            if (ofThis == Nesting.OnBound)
                nesting = Nesting.OnBound;
            if (counterpart is not null)
                unmatched.Remove(counterpart);
        }
        return unmatched.Count == 0 ? nesting : Nesting.None;
    }

    private static bool IsEstimated(Estimate estimate) =>
        !estimate.Fixed && estimate.Source is not (ValueSources.Pooled or ValueSources.Logistic);

    /// <summary>The simpler fit's name for a parameter. One that differs by group answers to the shared one.</summary>
    private string? Counterpart(string name)
    {
        if (simpler.Parameters.ContainsKey(name))
            return name;

        string[] parts = name.Split('.');
        for (int group = 0; group < parts.Length; group++)
        {
            string shared = string.Join('.', [.. parts[..group], .. parts[(group + 1)..]]);
            if (simpler.Parameters.ContainsKey(shared))
                return shared;
        }
        return null;
    }

    private Nesting Match(string name, Estimate rich, Estimate? simple)
    {
        if (simple is { Fixed: false })
            return rich.Fixed ? Nesting.None : Nesting.Inside;
        if ((simple?.Value ?? NeutralValue(name)) is not { } value)
            return Nesting.None;
        if (rich.Fixed)
            return value == rich.Value ? Nesting.Inside : Nesting.None;
        if (value < rich.Minimum || value > rich.Maximum)
            return Nesting.None;

        bool isOnBound = value == rich.Minimum || value == rich.Maximum || double.IsInfinity(value);
        return isOnBound ? Nesting.OnBound : Nesting.Inside;
    }

    private double? NeutralValue(string name) =>
        richer.RoleOf(name) switch
        {
            EstimateRole.Ratio => 1,
            EstimateRole.Spread => 0,
            _ => neutralValues.TryGetValue(name.Split('.')[^1], out double value) ? value : null,
        };
}
