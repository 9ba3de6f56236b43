using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

internal sealed record NamedFit(string Name, FitResult Fit);

/// <summary>
/// Ranks fits and tests those that are nested. With k free parameters, n observations and a log-likelihood L,
/// AIC = 2k − 2L, AICc = AIC + 2k(k + 1)/(n − k − 1), BIC = k ln n − 2L, and a weight is proportional to exp(−AIC/2).
/// </summary>
internal static class FitComparer
{
    /// <summary>A likelihood-ratio statistic below this is 0 but for rounding.</summary>
    private const double NoGain = 1e-6;

    /// <summary>A richer fit that is worse by this much has missed its optimum.</summary>
    private const double ClearLoss = -0.01;

    private const string CountsAndDensities =
        "Some fits give probabilities of counts and others densities. "
        + "These compare well only where the counts are large.";

    private const string OnABound =
        "Where the simpler fit lies on a bound, p comes from an equal mixture of chi-squares with df and df - 1 "
        + "degrees of freedom; with several bounds that is cautious.";

    private static readonly Message MissedOptimum =
        $"A richer fit is worse than one nested in it, so it missed its optimum. Fit it again with more "
        + $"{Option.Starts}.";

    private const string Misfit =
        "A fit warns of misfit or autocorrelation, "
        + "which makes differences and tests that involve it look surer than they are.";

    private const string PooledAndSeparate =
        "A pooled fit is not a special case of one with separate groups, so there is no test between them. "
        + "Its AIC judges how well it foretells new groups, and the other's how well it foretells more data from "
        + "these same groups, which is the easier task.";

    public static Comparison Compare(IReadOnlyList<NamedFit> fits)
    {
        Check(fits);
        List<LikelihoodRatioTest> tests = [];
        foreach (NamedFit simpler in fits)
            tests.AddRange(fits.Select(richer => Test(simpler, richer)).OfType<LikelihoodRatioTest>());

        return new()
        {
            Observations = ObservationsOf(fits[0].Fit),
            Fits = Rank(fits),
            Tests = tests,
            Notes = Notes([.. fits.Select(each => each.Fit)], tests),
        };
    }

    /// <summary>Up to version 1.1, a stored count took in outside knowledge.</summary>
    private static double ObservationsOf(FitResult fit) => fit.ObservedData.Sum(set => set.Observations);

    private static void Check(IReadOnlyList<NamedFit> fits)
    {
        if (fits.Count < 2)
            throw new InputException("A comparison needs two fits or more. Add another.");

        foreach ((int index, NamedFit named) in fits.Index())
        {
            if (!named.Fit.Converged)
                throw CannotBeCompared(named, $"ended as {Quote(named.Fit.Status)}");
            if (!named.Fit.IsComplete)
                throw StoppedEarly(named);
            if (named.Fit.Data.Count == 0)
                throw CannotBeCompared(named, "has no data sets");
            foreach (NamedFit earlier in fits.Take(index))
            {
                SameData.Require(named, earlier);
                SameKnowledge.Require(named, earlier);
            }
        }
    }

    private static InputException StoppedEarly(NamedFit named) =>
        new(
            named.Name,
            $"this fit is incomplete, so its log-likelihood may not be the best, and it cannot be compared. Fit "
                + $"it again with more time; {Option.Intervals.With("none")} is enough for a comparison."
        );

    private static List<ComparedFit> Rank(IReadOnlyList<NamedFit> fits)
    {
        double n = ObservationsOf(fits[0].Fit);
        double leastAic = fits.Min(each => each.Fit.Aic);
        double Support(FitResult fit) => Math.Exp((leastAic - fit.Aic) / 2);
        double totalSupport = fits.Sum(each => Support(each.Fit));

        List<ComparedFit> ranked = [];
        foreach ((string name, FitResult fit) in fits.OrderBy(each => each.Fit.Aic))
        {
            int k = fit.FreeParameters;
            ranked.Add(
                new()
                {
                    Name = name,
                    Model = fit.Model,
                    LogLikelihood = fit.LogLikelihood,
                    FreeParameters = k,
                    Aic = fit.Aic,
                    Aicc = n > k + 1 ? fit.Aic + 2.0 * k * (k + 1) / (n - k - 1) : null,
                    Bic = k * Math.Log(n) - 2 * fit.LogLikelihood,
                    DeltaAic = fit.Aic - leastAic,
                    Weight = Support(fit) / totalSupport,
                    Warnings = [.. fit.Warnings.Select(warning => warning.Code).Distinct()],
                }
            );
        }
        return ranked;
    }

    private static LikelihoodRatioTest? Test(NamedFit simpler, NamedFit richer)
    {
        Nesting nesting = NestedFits.Judge(simpler.Fit, richer.Fit);
        if (nesting == Nesting.None)
            return null;

        int degrees = richer.Fit.FreeParameters - simpler.Fit.FreeParameters;
        double statistic = 2 * (richer.Fit.LogLikelihood - simpler.Fit.LogLikelihood);
        bool isOnBound = nesting == Nesting.OnBound;
        return new()
        {
            Simpler = simpler.Name,
            Richer = richer.Name,
            Statistic = statistic,
            DegreesOfFreedom = degrees,
            PValue = isOnBound ? MixtureTail(statistic, degrees) : Likelihood.ChiSquareTail(statistic, degrees),
            IsOnBound = isOnBound,
        };
    }

    /// <summary>On a bound, the statistic is chi-square on one degree of freedom fewer half of the time.</summary>
    private static double MixtureTail(double statistic, int degrees)
    {
        if (statistic < NoGain)
            return 1;

        double withFewer = degrees > 1 ? Likelihood.ChiSquareTail(statistic, degrees - 1) : 0;
        return (Likelihood.ChiSquareTail(statistic, degrees) + withFewer) / 2;
    }

    private static List<string> Notes(FitResult[] fits, List<LikelihoodRatioTest> tests)
    {
        List<string> notes = [WhatIsCounted(ObservationsOf(fits[0]))];
        if (fits.DistinctBy(ObservationsTakenAsCounts).Count() > 1)
            notes.Add(CountsAndDensities);
        if (tests.Exists(test => test.IsOnBound))
            notes.Add(OnABound);
        if (tests.Exists(test => test.Statistic < ClearLoss))
            notes.Add(MissedOptimum.ToString());
        if (fits.Any(WarnsOfMisfit))
            notes.Add(Misfit);
        if (fits.Any(IsPooled) && fits.Any(HasSeparateGroups))
            notes.Add(PooledAndSeparate);
        notes.AddRange(SameKnowledge.Notes(fits[0]));
        notes.AddRange(SameData.Doubts(fits));
        notes.AddRange(fits.SelectMany(RemarksOnData).Distinct());
        return notes;
    }

    private static double ObservationsTakenAsCounts(FitResult fit) =>
        fit.Data.Where(set => LikelihoodKind.Find(set.Likelihood)?.IsForCounts == true).Sum(set => set.Observations);

    private static bool IsPooled(FitResult fit) =>
        fit.Parameters.Values.Any(estimate => estimate.Source == ValueSources.Pooled);

    private static bool HasSeparateGroups(FitResult fit) =>
        fit.Derived.Keys.Any(name => fit.RoleOf(name) == EstimateRole.Difference)
        && SameData.GroupingOf(fit) is { IsPooled: false };

    private static bool WarnsOfMisfit(FitResult fit) =>
        fit.Warnings.Any(warning => warning.Code is FitWarning.LackOfFit or FitWarning.AutocorrelatedResiduals);

    private static IEnumerable<string> RemarksOnData(FitResult fit)
    {
        IEnumerable<FitWarning> warnings = fit.Warnings.Where(warning => warning.Code == FitWarning.ModelledData);
        return warnings.Select(warning => warning.Message).Concat(fit.Notes);
    }

    private static string WhatIsCounted(double observations) =>
        $"AICc and BIC use n = {Number(observations, 9)}: one for each cell of counts, year or study, "
        + "and one for each patient's delay. Weights are from AIC.";

    private static InputException CannotBeCompared(NamedFit named, string reason) =>
        new(named.Name, $"this fit {reason}, so it cannot be compared. Leave it out.");
}
