using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>Outside knowledge is part of a log-likelihood, so fits compare only if they have the same.</summary>
internal static class SameKnowledge
{
    private const int MostNamed = 4;

    private const string HeldByKnowledge =
        "The log-likelihoods include the outside knowledge, which is the same in every fit and is not counted in n. "
        + "AIC and BIC count a parameter that it holds as wholly free, and so lean towards the simpler fit.";

    public static void Require(NamedFit fit, NamedFit other)
    {
        if (Fingerprints(fit.Fit).SequenceEqual(Fingerprints(other.Fit)))
            return;

        HashSet<KnownEstimate> differing = [.. fit.Fit.Knowledge];
        differing.SymmetricExceptWith(other.Fit.Knowledge);
        string names = List(differing.Select(known => known.Name).Distinct(), most: MostNamed);
        string which = differing.Count == 0 ? "" : $" (of {names})";
        throw new InputException(
            fit.Name,
            $"this fit and {other.Name} are of the same data, but not of the same outside knowledge{which}. That is "
                + $"part of each log-likelihood, so they cannot be compared. Fixing a parameter drops the knowledge of "
                + $"it: to test such a value, see whether it lies in the parameter's interval when that is estimated. "
                + $"Otherwise give both fits the same {Option.Known}."
        );
    }

    public static IEnumerable<string> Notes(FitResult fit) =>
        fit.Data.Any(set => set.IsKnowledge) ? [HeldByKnowledge] : [];

    private static IEnumerable<string> Fingerprints(FitResult fit) =>
        fit
            .Data.Where(set => set.IsKnowledge)
            .Select(set => $"{set.Observes} {set.Fingerprint} {string.Join(' ', set.Digests?.Values ?? [])}")
            .Order(StringComparer.Ordinal);
}
