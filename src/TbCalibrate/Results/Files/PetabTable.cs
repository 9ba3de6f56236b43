using System.Globalization;
using TbCalibrate.Models;
using TbCalibrate.Problems;

namespace TbCalibrate.Results;

/// <summary>A fit's parameters as the parameter table of PEtab, version 1.</summary>
internal static class PetabTable
{
    /// <summary>PEtab needs finite bounds. An open side lies this many times beyond the interval.</summary>
    private const double OpenBound = 100;

    /// <summary>The size that bounds are set from where the estimate and its interval are smaller.</summary>
    private const double LeastSize = 0.01;

    private static readonly string[] Header =
    [
        "parameterId",
        "parameterName",
        "parameterScale",
        "lowerBound",
        "upperBound",
        "nominalValue",
        "estimate",
        "source",
    ];

    private static readonly string[] PriorHeader = ["objectivePriorType", "objectivePriorParameters"];

    /// <summary>Words that PEtab's formulas reserve, or that its readers take for an empty cell.</summary>
    private static readonly string[] Reserved =
    [
        "time",
        "true",
        "false",
        "inf",
        "infinity",
        "nan",
        "na",
        "null",
        "none",
    ];

    /// <summary>The names of α to ω, in the order of Unicode, which has two sigmas.</summary>
    private static readonly string[] Greek = (
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
        + "sigma sigma tau upsilon phi chi psi omega"
    ).Split(' ');

    public static string Write(FitResult fit)
    {
        var listed = fit.Parameters.Where(each => IsListed(each.Key, each.Value)).ToList();
        Dictionary<string, string> ids = Identifiers([.. listed.Select(each => each.Key)]);
        Dictionary<string, KnownEstimate> priors = Priors(fit);
        IEnumerable<object[]> rows = listed.Select(each => Row(ids[each.Key], each.Key, each.Value, priors));
        return Csv.Write(priors.Count > 0 ? [.. Header, .. PriorHeader] : Header, rows, separator: '\t');
    }

    /// <summary>
    /// The outside knowledge that the table has no place for: that of formulas, and of a second scale.
    /// </summary>
    public static IEnumerable<KnownEstimate> LeftOut(FitResult fit)
    {
        Dictionary<string, KnownEstimate> priors = Priors(fit);
        return fit.Knowledge.Where(known =>
            known.Parameter is null || known.OnLogScale != priors[known.Parameter].OnLogScale
        );
    }

    /// <summary>Two normal priors on one scale are one, whose precision is the sum of theirs.</summary>
    private static Dictionary<string, KnownEstimate> Priors(FitResult fit)
    {
        static KnownEstimate Join(KnownEstimate first, KnownEstimate second)
        {
            if (first.OnLogScale != second.OnLogScale)
                return first;
            double share = Math.Pow(second.Error, 2) / (Math.Pow(first.Error, 2) + Math.Pow(second.Error, 2));
            double estimate = first.OnLogScale
                ? Math.Pow(first.Estimate, share) * Math.Pow(second.Estimate, 1 - share)
                : share * first.Estimate + (1 - share) * second.Estimate;
            return first with { Estimate = estimate, Error = first.Error * Math.Sqrt(share) };
        }

        return fit
            .Knowledge.Where(known => known.Parameter is not null)
            .GroupBy(known => known.Parameter!)
            .ToDictionary(same => same.Key, same => same.Aggregate(Join));
    }

    /// <summary>
    /// PEtab's logNormal is a density of the parameter, with a factor 1 / value that the fit did not have.
    /// </summary>
    private static string[] PriorCells(KnownEstimate? prior)
    {
        if (prior is null)
            return ["", ""];
        return prior.OnLogScale
            ?
            [
                "parameterScaleNormal",
                $"{Wording.Exact(Math.Log10(prior.Estimate))};{Wording.Exact(prior.Error / Math.Log(10))}",
            ]
            : ["normal", $"{Wording.Exact(prior.Estimate)};{Wording.Exact(prior.Error)}"];
    }

    /// <summary>Tied and scheduled values are rules in PEtab. A reporting factor left at 1 does nothing.</summary>
    private static bool IsListed(string name, Estimate estimate)
    {
        bool isIdleFactor = name.Split('.')[^1] == "reporting" && estimate.Source == "default";
        bool followsOthers = estimate.Source is ValueSources.Tied or ValueSources.Scheduled;
        bool isOfPooledGroup = estimate.Source is ValueSources.Pooled or ValueSources.FromTotal;
        return !(followsOthers || isOfPooledGroup || isIdleFactor);
    }

    private static object[] Row(string id, string name, Estimate estimate, Dictionary<string, KnownEstimate> priors)
    {
        KnownEstimate? prior = priors.GetValueOrDefault(name);
        double[] values = [estimate.Value, estimate.Lower ?? estimate.Value, estimate.Upper ?? estimate.Value];
        double far = OpenBound * Math.Max(LeastSize, values.Max(Math.Abs));
        double lower = estimate.Minimum ?? -far;
        double upper = estimate.Maximum ?? far;
        bool suitsLogs = lower == 0 && estimate.Unit != ParameterDefinition.Proportion;
        if (estimate.Value > 0 && (suitsLogs || (lower <= 0 && prior is { OnLogScale: true })))
            lower = values.Where(value => value > 0).Min() / OpenBound;

        string scale = lower > 0 ? "log10" : "lin";
        object[] row = [id, name, scale, lower, upper, estimate.Value, estimate.Fixed ? 0 : 1, estimate.Source ?? ""];
        return priors.Count > 0 ? [.. row, .. PriorCells(prior).Select(cell => new Csv.Verbatim(cell))] : row;
    }

    /// <summary>A name that PEtab allows stays as it is, so the others must give way to it.</summary>
    private static Dictionary<string, string> Identifiers(string[] names)
    {
        Dictionary<string, string> ids = names.Where(name => Spell(name) == name).ToDictionary(name => name);
        foreach (string name in names.Where(name => !ids.ContainsKey(name)))
        {
            string id = Spell(name);
            for (int copy = 2; ids.ContainsValue(id); copy++)
                id = $"{Spell(name)}_{Wording.Exact(copy)}";
            ids[name] = id;
        }
        return ids;
    }

    private static string Spell(string name)
    {
        string id = string.Concat(name.Select(Spell));
        if (Reserved.Contains(id, StringComparer.OrdinalIgnoreCase))
            return id + "_parameter";
        return id.Length == 0 || char.IsAsciiDigit(id[0]) ? "_" + id : id;
    }

    private static string Spell(char character) =>
        character switch
        {
            _ when char.IsAsciiLetterOrDigit(character) => character.ToString(),
            >= 'α' and <= 'ω' => Greek[character - 'α'],
            >= 'Α' and <= 'Ω' => CultureInfo.InvariantCulture.TextInfo.ToTitleCase(Greek[character - 'Α']),
            'µ' => "mu",
            >= '₀' and <= '₉' => Wording.Exact(character - '₀'),
            _ when char.IsLetterOrDigit(character) => $"u{(int)character:x4}",
            _ => "_",
        };
}
