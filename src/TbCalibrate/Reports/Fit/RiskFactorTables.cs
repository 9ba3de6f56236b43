using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The tables of risk factors, as a journal prints them. A fit with no such figures gives no rows.</summary>
internal static class RiskFactorTables
{
    private const double SmallestPValue = 0.001;

    // Journals print ratios to two decimals, which suits all but the very small, large or precise.
    private const double LeastInHundredths = 0.05;
    private const double MostInHundredths = 100;
    private const double NarrowestInHundredths = 0.1;

    /// <summary>The patients and their delays at each level, with the crude and the adjusted ratio of delay.</summary>
    public static TextTable Ratios(FitResult fit)
    {
        bool isAdjusted = HasCrude(fit);
        string interval = $"({Percent(fit.Level)} CI)";
        return TextTable.Of(
            RiskFactorTable.Rows(fit),
            ("Risk factor", Align.Text, FactorText),
            ("Level", Align.Text, LevelText),
            ("n", Align.Number, row => DelayFindings.Whole(row.Count)),
            ("Median (quartiles)", Align.Text, row =>
                row.Observed is { } own ? DelayFindings.MedianAndQuartiles(own) : ""
            ),
            ($"Crude ratio {interval}", Align.Text, row => isAdjusted ? RatioText(row, row.Source?.Crude) : ""),
            ($"{(isAdjusted ? "Adjusted ratio" : "Ratio of delay")} {interval}", Align.Text, row =>
                RatioText(row, row.Ratio)
            ),
            ("p", Align.Number, row => PValueText(row.Source?.Test)),
            ("Overall p", Align.Number, row => OfAllLevels(row, row.Factor.Test))
        );
    }

    /// <summary>The patients with a long delay at each level, with the crude and the adjusted odds ratio.</summary>
    public static TextTable OddsRatios(FitResult fit)
    {
        if (LongDelay(fit) is not { } days)
            return new([], []);

        bool isAdjusted = HasCrude(fit);
        string interval = $"({Percent(fit.Level)} CI)";
        return TextTable.Of(
            RiskFactorTable.Rows(fit),
            ("Risk factor", Align.Text, FactorText),
            ("Level", Align.Text, LevelText),
            ("n", Align.Number, row => DelayFindings.Whole(row.Count)),
            ($"Over {Count(days, "day")}, n (%)", Align.Number, row => LongDelays(row.Observed)),
            ($"Crude OR {interval}", Align.Text, row => isAdjusted ? RatioText(row, row.Source?.CrudeOddsRatio) : ""),
            ($"{(isAdjusted ? "Adjusted OR" : "Odds ratio")} {interval}", Align.Text, row =>
                RatioText(row, row.OddsRatio)
            ),
            ("p", Align.Number, row => PValueText(row.Source?.OddsTest)),
            ("Overall p", Align.Number, row => OfAllLevels(row, row.Factor.OddsTest))
        );
    }

    /// <summary>The days beyond which a delay is long; null for a fit with no odds ratios.</summary>
    public static double? LongDelay(FitResult fit) =>
        fit.RiskFactors.Any(factor => factor.Ratios[0].OddsRatio is not null)
            ? fit.Data.Select(set => set.Observed?.LongDelay).FirstOrDefault(days => days is not null)
            : null;

    public static string? LongDelays(ObservedDelays? observed) =>
        observed?.LongDelays is { } count ? WithShare(count, observed.N) : null;

    public static string WithShare(double count, double all) =>
        $"{DelayFindings.Whole(count)} ({Decimals(100 * count / all, 1)})";

    public static string Explanation(FitResult fit)
    {
        string methods = DelayMethods.Design(fit)
            ?? "The intervals are from the profile likelihood, and p is from a likelihood-ratio test.";
        string crude = HasCrude(fit) ? " A crude ratio is for the same patients, with no such adjustment." : "";
        string sameDay = DelayMethods.HasSameDay(fit) ? " The ratios compare patients whose delay was not 0." : "";
        string interaction = fit.RiskFactors.Any(factor => factor.Interaction == true)
            ? " An interaction's ratio multiplies those of its parts, each of which holds at the other's reference."
            : "";
        return "A ratio of 1.5 means a delay half as long again, with the other risk factors held equal."
            + $"{crude}{sameDay}{interaction} {methods}{(DelayFindings.Applies(fit) ? " Medians are in days." : "")}";
    }

    public static string ExplanationOfOdds(FitResult fit)
    {
        string groups =
            fit.Data.Count(set => set.Observed is not null) > 1 || PooledSection.Applies(fit)
                ? " The groups of a table are taken together."
                : "";
        return $"{DelayMethods.OddsRatios(fit)} An odds ratio (OR) takes each delay as it was given.{groups}";
    }

    public static string LevelText(RiskFactorRow row) => row.Level ?? $"each {row.Factor.Unit ?? "unit"}";

    private static bool HasCrude(FitResult fit) =>
        fit.RiskFactors.Count > 1 && fit.RiskFactors.Any(factor => factor.Ratios[0].Crude is not null);

    private static string FactorText(RiskFactorRow row) => row.IsFirstOfFactor ? row.Factor.Name : "";

    private static string OfAllLevels(RiskFactorRow row, RatioTest? test) =>
        row.IsFirstOfFactor && row.Factor.Ratios.Count > 1 ? PValueText(test) : "";

    public static string RatioText(RiskFactorRow row, Estimate? ratio)
    {
        if (ratio is null)
            return row.Source is null ? "1 (reference)" : "";
        if (ratio.Fixed)
            return $"{Precision.Alone(ratio.Value)} (fixed)";
        if (!ratio.IsDetermined)
            return ratio.ValueText;

        (double? lower, double? upper) = RiskFactorRow.Ends(ratio);
        if (lower > LeastInHundredths && upper < MostInHundredths && upper - lower > NarrowestInHundredths)
            return $"{Decimals(ratio.Value, 2)} ({Decimals(lower.Value, 2)} to {Decimals(upper.Value, 2)})";
        if (lower > 0 && upper is not null)
            return Precision.WithInterval(ratio.Value, lower, upper);

        var text = EstimateText.Rounded(ratio);
        return text.Leading.Length > 0 ? $"{text.Value} ({text.Leading})" : text.Value;
    }

    private static string PValueText(RatioTest? test)
    {
        if (test is null)
            return "";
        if (test.PValue < SmallestPValue)
            return $"<{Exact(SmallestPValue)}";
        return Decimals(test.PValue, test.PValue < 0.1 ? 3 : 2);
    }
}
