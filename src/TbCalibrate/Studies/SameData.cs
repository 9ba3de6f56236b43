using System.Text.Json;
using TbCalibrate.Likelihoods;
using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>Likelihoods compare only if they are of the same observations, however those were grouped.</summary>
internal static class SameData
{
    private const string TrialsUnchecked =
        "A fit was stored without a digest of its trials, and the fits are of different files. "
        + "They compare only if the files have the same trials; fit it again to have that checked.";

    public static void Require(NamedFit fit, NamedFit other)
    {
        if (Pair(fit.Fit, other.Fit) is { } pairs)
        {
            foreach ((DataReport own, DataReport theirs) in pairs)
                RequireSameDesign(own.Digests, theirs.Digests, fit, other);
            return;
        }

        IReadOnlyDictionary<string, string>? ofFit = DataDigests.Combine(fit.Fit.ObservedData);
        IReadOnlyDictionary<string, string>? ofOther = DataDigests.Combine(other.Fit.ObservedData);
        string? observations = ofFit?.GetValueOrDefault(DataDigests.Observations);
        bool areSame = observations is not null && observations == ofOther?.GetValueOrDefault(DataDigests.Observations);

        // Rows without a time could be the same values in another order, unless they come from one table.
        bool areRearranged = GroupingOf(fit.Fit) != GroupingOf(other.Fit) || AreOfSameFiles(fit.Fit, other.Fit);
        if (!areSame || !areRearranged)
            throw DifferentData(fit, other);
        RequireSameDesign(ofFit, ofOther, fit, other);
    }

    /// <summary>Each data set of one fit with the other's of the same observations; null if any lacks one.</summary>
    public static (DataReport First, DataReport Second)[]? Pair(FitResult first, FitResult second)
    {
        if (first.ObservedData.Count() != second.ObservedData.Count())
            return null;

        (DataReport First, DataReport Second)[] pairs = [.. ByFingerprint(first).Zip(ByFingerprint(second))];
        return pairs.All(pair => pair.First.Fingerprint == pair.Second.Fingerprint) ? pairs : null;
    }

    /// <summary>What could not be checked, because a fit is of a version that kept no digests.</summary>
    public static IEnumerable<string> Doubts(FitResult[] fits)
    {
        bool NeedsTrials(DataReport set) => LikelihoodKind.Find(set.Likelihood)?.NeedsTrials == true;

        FitResult[] withTrials = [.. fits.Where(fit => fit.Data.Any(NeedsTrials))];
        bool lacksDigests = withTrials.Any(fit => fit.Data.Any(set => set.Digests is null));
        if (lacksDigests && withTrials.Any(fit => !AreOfSameFiles(fit, withTrials[0])))
            yield return TrialsUnchecked;
    }

    /// <summary>The column that grouped a fit's rows and whether the groups were pooled; null for none.</summary>
    public static (string Column, bool IsPooled)? GroupingOf(FitResult fit)
    {
        if (fit.Problem is not { ValueKind: JsonValueKind.Object } problem)
            return null;
        if (!problem.TryGetProperty("groups", out JsonElement groups) || groups.ValueKind != JsonValueKind.Object)
            return null;

        string column = groups.TryGetProperty("column", out JsonElement name) ? name.ToString() : "";
        return (column, groups.TryGetProperty("pool", out _));
    }

    /// <summary>Trials and standard errors must agree wherever both likelihoods read them.</summary>
    private static void RequireSameDesign(
        IReadOnlyDictionary<string, string>? own,
        IReadOnlyDictionary<string, string>? theirs,
        NamedFit fit,
        NamedFit other
    )
    {
        if (own is null || theirs is null)
            return;

        foreach ((string key, string digest) in own.Where(each => each.Key != DataDigests.Observations))
        {
            if (theirs.GetValueOrDefault(key, digest) != digest)
                throw DifferentDesign(fit, other, key.Replace('_', ' '));
        }
    }

    private static bool AreOfSameFiles(FitResult first, FitResult second) =>
        DataFileHashes(first).SetEquals(DataFileHashes(second));

    private static HashSet<string> DataFileHashes(FitResult fit)
    {
        IEnumerable<InputHash> inputs = fit.Provenance?.Inputs ?? [];
        return [.. inputs.Where(input => fit.Data.Any(set => set.File == input.File)).Select(input => input.Sha256)];
    }

    private static IEnumerable<DataReport> ByFingerprint(FitResult fit) =>
        fit.ObservedData.OrderBy(set => set.Fingerprint, StringComparer.Ordinal);

    private static string Describe(FitResult fit)
    {
        IEnumerable<string> sources = fit.ObservedData.Select(set => set.File!).Distinct();
        return $"{Count(fit.ObservedData.Sum(set => set.Observations), "observation")} of {List(sources)}";
    }

    private static InputException DifferentData(NamedFit fit, NamedFit other)
    {
        Message remedy = "Fit both to the same rows, with the same weights, censoring and truncation.";
        if (GroupingOf(fit.Fit)?.Column != GroupingOf(other.Fit)?.Column)
            remedy +=
                $" Give both the same {Option.Group} too: without {Option.Differ}, the groups share every parameter.";
        return new(
            fit.Name,
            $"this fit and {other.Name} are of different data ({Describe(fit.Fit)}, and {Describe(other.Fit)}), "
                + $"so their likelihoods cannot be compared. {remedy}"
        );
    }

    private static InputException DifferentDesign(NamedFit fit, NamedFit other, string what) =>
        new(
            fit.Name,
            $"this fit and {other.Name} are of different data: the values are the same, but their {what} differ, "
                + "so the likelihoods cannot be compared. Fit both to the same table."
        );
}
