using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>What was learnt from a fit, in a few sentences for someone who has never seen a parameter's name.</summary>
internal static class Findings
{
    private const int MostInFieldWords = 3;
    private const int MostRatios = 3;
    private const int MostOfScenarios = 2;

    /// <summary>Where the field has no words for any estimate, the first few are given by their labels.</summary>
    private const int MostByLabel = 3;

    private const int MostUndetermined = 6;

    /// <summary>A guess about the reading comes first, as all that follows rests on it.</summary>
    public static string Of(FitResult fit)
    {
        IEnumerable<string> guesses = fit.Data.SelectMany(data => data.Guesses).Select(guess => guess.Describe());
        return string.Join(' ', [.. guesses.Distinct(), WhatWasFound(fit)]);
    }

    private static string WhatWasFound(FitResult fit)
    {
        if (!fit.Converged)
            return "There is no usable fit, so there are no estimates to report. The reason follows.";
        if (OwnReport.For(fit)?.Findings(fit) is { } own)
            return own;

        List<string> fitted = [.. OwnReport.For(fit)?.MainSentences(fit) ?? [], .. Fitted(fit)];
        List<string> undetermined = [.. Undetermined(fit)];
        List<string> sentences = [.. Observed.Sentences(fit), .. DelayFindings.Opening(fit), .. fitted];
        if (fit.Targets is { } targets)
            sentences.Add(TargetSection.Hits(targets));
        if (fitted.Count == 0 && !DelayFindings.GivesCurve(fit))
            sentences.Add("No figure has an estimate to report.");
        if (undetermined.Count > 0)
            sentences.Add($"These data cannot tell: {List(undetermined, most: MostUndetermined)}.");
        return string.Join(' ', sentences);
    }

    /// <summary>What the brackets in the findings hold, or nothing if they have none.</summary>
    public static string? Brackets(FitResult fit)
    {
        List<Estimate> said = [.. Chosen(fit).Select(name => Labels.Find(fit, name))];
        said.AddRange(PooledSection.Centres(fit));
        if (HasOwnOpening(fit))
            said.AddRange(fit.Estimated.Select(each => each.Value));
        if (!fit.Converged || said.All(estimate => EstimateText.Rounded(estimate).Leading.Length == 0))
            return null;
        string kind = said.Any(estimate => estimate.Robust is not null) ? "robust" : "confidence";
        return $"The brackets hold {Percent(fit.Level)} {kind} intervals.";
    }

    private static List<string> Chosen(FitResult fit)
    {
        List<string> known = [.. fit.Estimated.Where(each => IsWorthSaying(each.Value)).Select(each => each.Key)];
        List<string> ratios = known.FindAll(name => fit.RoleOf(name) == EstimateRole.Ratio);
        IEnumerable<string> ofScenarios = known.Where(name => IsOfScenario(fit, name));

        List<string> main = [.. FieldWords.Quantities(fit).Where(known.Contains).Take(MostInFieldWords)];
        if (main.Count == 0 && !PooledSection.Applies(fit) && !HasOwnOpening(fit))
            main.AddRange(
                known.Where(name => fit.RoleOf(name) != EstimateRole.Nuisance).Take(ratios.Count > 0 ? 1 : MostByLabel)
            );

        // A user who named risk factors came for them, and the rest is only their baseline.
        List<string> chosen =
        [
            .. ratios.OrderByDescending(name => Evidence(Labels.Find(fit, name))).Take(MostRatios),
            .. main,
            .. ofScenarios.Take(MostOfScenarios),
        ];
        return [.. chosen.Distinct()];
    }

    private static bool HasOwnOpening(FitResult fit) =>
        DelayFindings.GivesCurve(fit) || OwnReport.For(fit)?.MainSentences(fit).Any() == true;

    private static bool IsWorthSaying(Estimate estimate) => estimate.IsDetermined && !Tables.IsOfPooledGroup(estimate);

    private static bool IsOfScenario(FitResult fit, string name)
    {
        IEnumerable<string> scenarios =
            from projection in fit.Projections
            from curve in projection.Curves
            select Identifier(curve.Scenario);
        return scenarios.Contains(name.Split('.')[0]);
    }

    /// <summary>How many standard errors a ratio lies from 1.</summary>
    private static double Evidence(Estimate ratio) => Math.Abs(ratio.Value - 1) / ratio.StandardError ?? 0;

    private static IEnumerable<string> Fitted(FitResult fit)
    {
        var sentences = new FittedSentences(fit);
        List<string> chosen = Chosen(fit);
        List<string?> said = [.. PooledSection.Findings(fit, sentences)];
        foreach (string name in chosen)
        {
            said.Add(sentences.Of(FieldWords.Clause(fit, name), Labels.Find(fit, name)));
            said.Add(RemarkOnSign(fit, name));
        }

        // A figure that is only in the tables can be in dispute too.
        IEnumerable<string> disputed = fit
            .Estimated.Where(each => IsWorthSaying(each.Value) && SignOfEffect.IsDisputed(each.Value))
            .Select(each => each.Key);
        if (!disputed.Intersect(chosen).Any() && disputed.FirstOrDefault() is { } first)
            said.AddRange(
                sentences.Of(FieldWords.Clause(fit, first), Labels.Find(fit, first)),
                RemarkOnSign(fit, first)
            );
        return [.. said.OfType<string>().Distinct(), .. fit.Details?.Surprises ?? []];
    }

    private static string? RemarkOnSign(FitResult fit, string name) =>
        SignOfEffect.Remark(fit, Labels.Find(fit, name), FieldWords.SignByProfile(fit, name));

    private static IEnumerable<string> Undetermined(FitResult fit) =>
        Tables
            .FreeParameters(fit)
            .Where(each => each.Value is { IsDetermined: false, Role: not EstimateRole.Nuisance })
            .Select(each => Labels.InSentence(fit, each.Key));
}
