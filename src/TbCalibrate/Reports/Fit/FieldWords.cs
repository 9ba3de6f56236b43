using TbCalibrate.Models;
using TbCalibrate.Results;

namespace TbCalibrate.Reports;

/// <summary>
/// How an epidemiologist would say each model's main results, most telling first. A quantity that is not here is
/// given by its label, so a new model needs no entry.
/// </summary>
internal static class FieldWords
{
    private static readonly Phrase Trend = new("contact_trend", TrendOfTransmission) { ByProfile = TrendByProfile };

    private static readonly Phrase ContactRate = new("contact_rate", rate =>
        $"At the start, an infectious case made {Amount(rate, "infectious contacts a year")}"
    );

    private static readonly Phrase Reproduction = new("r0", r0 =>
        $"The basic reproduction number was {Amount(r0, unit: "")}"
    );

    public static IReadOnlyDictionary<string, Phrase[]> ByModel { get; } =
        new Dictionary<string, Phrase[]>
        {
            ["pathway"] =
            [
                new("programme_share", share => $"The programme diagnosed {Share(share, "of all patients")}"),
                new("cohort_size", size => $"With those diagnosed elsewhere, there were {Amount(size)}"),
                new("mean_delay_days", days => $"The mean delay of all patients was {Amount(days)}"),
                new("days_per_doctor", days => $"Each further doctor added {Amount(days, "days to the delay")}"),
            ],
            ["delay-studies"] = [new("median", median => $"In a typical study, the median delay was {Amount(median)}")],
            ["transmission"] =
            [
                Trend,
                ContactRate,
                new("recent_share", share => $"Recent infection caused {Share(share, "of cases at the start")}"),
                Reproduction,
            ],
            ["dots"] = [Trend, ContactRate],
            ["detection"] = [Trend, ContactRate, Reproduction],
            ["stages"] = [Trend, new("steady_incidence", rate => $"Incidence at the start was {Amount(rate)}")],
        };

    public static IEnumerable<string> Quantities(FitResult fit) => PhrasesFor(fit).Select(phrase => phrase.Quantity);

    /// <summary>The clause that gives a figure, in the field's words if it has any.</summary>
    public static string Clause(FitResult fit, string name)
    {
        Estimate estimate = Labels.Find(fit, name);
        return PhraseOf(fit, name)?.Say(estimate) ?? $"{Labels.Of(fit, name)}: {Amount(estimate)}";
    }

    /// <summary>What the profile interval alone would say of a figure's sign.</summary>
    public static string SignByProfile(FitResult fit, string name)
    {
        Estimate estimate = Labels.Find(fit, name) with { Robust = null, StoredReported = null };
        string interval = EstimateText.Rounded(estimate).Profile;
        double none = SignOfEffect.NoEffect(estimate);
        string side = $"{(estimate.Value < none ? "below" : "above")} {Wording.Exact(none)}";
        return PhraseOf(fit, name)?.ByProfile?.Invoke(estimate)
            ?? $"{Labels.InSentence(fit, name)} is {side} (profile interval {interval})";
    }

    /// <summary>"21 days (19 to 24)", in the estimate's own unit unless other words are given.</summary>
    public static string Amount(Estimate estimate, string? unit = null)
    {
        if (estimate.Unit == ParameterDefinition.Proportion)
            return Share(estimate, "");
        return WithInterval(EstimateText.Rounded(estimate), unit ?? estimate.Unit ?? "");
    }

    /// <summary>With groups or covariates, a quantity holds for some patients only, and its label says which.</summary>
    private static Phrase[] PhrasesFor(FitResult fit)
    {
        bool isOfWholeSample = !fit.Parameters.Keys.Any(name =>
            fit.RoleOf(name) is EstimateRole.Ratio or EstimateRole.Spread
        );
        return isOfWholeSample ? ByModel.GetValueOrDefault(fit.Model, []) : [];
    }

    private static Phrase? PhraseOf(FitResult fit, string name) =>
        PhrasesFor(fit).FirstOrDefault(phrase => phrase.Quantity == name);

    private static string Share(Estimate share, string ofWhat) =>
        WithInterval(EstimateText.Converted(share, value => 100 * value, "%"), ofWhat);

    private static string WithInterval(EstimateText text, string unit)
    {
        string amount = $"{text.Value} {unit}".TrimEnd();
        return text.Leading.Length > 0 ? $"{amount} ({text.Leading})" : amount;
    }

    private static double PercentRise(double rate) => 100 * (Math.Exp(rate) - 1);

    private static EstimateText Rise(Estimate trend) => EstimateText.Converted(trend, PercentRise, "%");

    private static EstimateText Fall(Estimate trend) => EstimateText.Converted(trend, rate => -PercentRise(rate), "%");

    private static string TrendOfTransmission(Estimate trend)
    {
        string rise = WithInterval(Rise(trend), "a year");
        (double? lower, double? upper) = EstimateText.LeadingEnds(trend);
        if (upper < 0)
            return $"Transmission fell by {WithInterval(Fall(trend), "a year")}";
        if (lower > 0)
            return $"Transmission rose by {rise}";
        if (lower is null || upper is null || SignOfEffect.IsDisputed(trend))
            return $"Transmission changed by {rise}";
        return $"These data cannot tell whether transmission rose or fell: it changed by {rise}";
    }

    private static string TrendByProfile(Estimate trend) =>
        trend.Value < 0
            ? $"it fell, by {Fall(trend).Profile} a year (the profile interval)"
            : $"it rose, by {Rise(trend).Profile} a year (the profile interval)";

    /// <summary>Each function gives a clause, without a full stop.</summary>
    internal sealed record Phrase(string Quantity, Func<Estimate, string> Say)
    {
        public Func<Estimate, string>? ByProfile { get; init; }
    }
}
