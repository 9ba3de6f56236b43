using TbCalibrate.Models.Delay;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>What a fit of delays adds to a paragraph of methods, in the terms that a journal expects.</summary>
internal static class DelayMethods
{
    public const string Truncation =
        "To allow for truncation, each delay was conditioned on the range in which it could be recorded.";

    public const string Tests = "each was tested by its likelihood ratio";

    /// <summary>Null if there is nothing to add.</summary>
    public static string? Of(FitResult fit)
    {
        ObservedDelays[] samples = [.. fit.Data.Select(set => set.Observed).OfType<ObservedDelays>()];
        string?[] sentences =
        [
            samples.Any(sample => sample.Truncated) ? Truncation : null,
            IsHeaped(fit) ? Heaping("Delays") : null,
            HasSameDay(fit) ? SameDay("Delays") : null,
            Regression(fit),
            OddsRatios(fit),
            Design(fit),
        ];
        return sentences.Any(sentence => sentence is not null) ? string.Join(' ', sentences.OfType<string>()) : null;
    }

    public static bool IsHeaped(FitResult fit) => DelayFindings.Warns(fit, FitWarning.HeapedData);

    public static bool HasSameDay(FitResult fit) => fit.Parameters.ContainsKey(DelayModel.SameDayName);

    /// <summary>It does where they are of delays alone.</summary>
    public static bool ExplainsRobustIntervals(FitResult fit) =>
        fit.Data.All(set => set.Observed is not null || set.File is null);

    public static string Heaping(string subject) =>
        $"{subject} that were heaped on round values were treated as interval-censored, in bands about those values.";

    public static string SameDay(string subject) =>
        $"{subject} of 0 days were modelled as a separate share (a two-part model), so that any ratios of delay "
        + "compare the other patients.";

    public static string? Regression(FitResult fit)
    {
        if (fit.RiskFactors.Count == 0)
            return null;

        string covariates = List(fit.RiskFactors.Select(factor => factor.Name));
        if (!DelayFindings.Applies(fit))
            return $"The log delay was regressed on {covariates}, and {Tests}.";

        string crude = fit.RiskFactors.Count > 1 ? " Crude ratios were fitted to the same patients." : "";
        return $"Ratios of delay (time ratios) for {covariates} came from an accelerated failure time regression, in "
            + $"patients with no missing covariate, and {Tests}.{crude}";
    }

    public static string? OddsRatios(FitResult fit) =>
        RiskFactorTables.LongDelay(fit) is { } days
            ? $"Odds ratios of a delay over {Count(days, "day")} came from a logistic regression on the same "
                + $"covariates."
            : null;

    /// <summary>Null without robust intervals.</summary>
    public static string? Design(FitResult fit)
    {
        if (!DelayFindings.Applies(fit) || fit.Estimated.All(each => each.Value.Robust is null))
            return null;

        DataReport? clustered = fit.Data.FirstOrDefault(set => set.Observed?.Clusters is not null);
        if (clustered is null)
            return "Intervals and tests allow for the survey weights, by the sandwich estimator.";

        string column = clustered.Columns.GetValueOrDefault(Data.LabelColumn.ClusterRole, "cluster");
        string count = fit.Data.Count == 1 ? $" ({Count(clustered.Observed!.Clusters!.Value, "cluster")})" : "";
        return $"Intervals and tests allow for clustering by {column}{count}, by the bias-reduced sandwich estimator "
            + "(CR2) with Satterthwaite's degrees of freedom.";
    }
}
