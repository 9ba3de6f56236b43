using TbCalibrate.Models;
using TbCalibrate.Results;

namespace TbCalibrate.Reports;

/// <summary>
/// How an epidemiologist would say each model's main results, most telling first. A quantity that is not here is
/// given by its label, so a new model needs no entry.
/// </summary>
internal static class FieldWords
{
    private static readonly Phrase Trend = new("contact_trend", TrendOfTransmission);

    private static readonly Phrase ContactRate = new("contact_rate", rate =>
        $"At the start, an infectious case made {Amount(rate, "infectious contacts a year")}."
    );

    private static readonly Phrase Reproduction = new("r0", r0 =>
        $"The basic reproduction number was {Amount(r0, unit: "")}."
    );

    public static IReadOnlyDictionary<string, Phrase[]> ByModel { get; } =
        new Dictionary<string, Phrase[]>
        {
            ["pathway"] =
            [
                new("programme_share", share => $"The programme diagnosed {Share(share, "of all patients")}."),
                new("mean_doctors", mean => $"The programme's own patients saw {Amount(mean, "doctors on average")}."),
                new("cohort_size", size => $"With those diagnosed elsewhere, there were {Amount(size)}."),
                new("days_per_doctor", days => $"Each further doctor added {Amount(days, "days to the delay")}."),
            ],
            ["delay-studies"] =
            [
                new("median", median => $"In a typical study, the median delay was {Amount(median)}."),
            ],
            ["transmission"] =
            [
                Trend,
                ContactRate,
                new("recent_share", share => $"Recent infection caused {Share(share, "of cases at the start")}."),
                Reproduction,
            ],
            ["dots"] = [Trend, ContactRate],
            ["detection"] = [Trend, ContactRate, Reproduction],
            ["stages"] = [Trend, new("steady_incidence", rate => $"Incidence at the start was {Amount(rate)}.")],
        };

    public static IEnumerable<string> Quantities(FitResult fit) => PhrasesFor(fit).Select(phrase => phrase.Quantity);

    public static string? Sentence(FitResult fit, string name) =>
        PhrasesFor(fit).FirstOrDefault(phrase => phrase.Quantity == name)?.Say(Labels.Find(fit, name));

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

    private static string Share(Estimate share, string ofWhat) =>
        WithInterval(EstimateText.Converted(share, value => 100 * value, "%"), ofWhat);

    private static string WithInterval(EstimateText text, string unit)
    {
        string amount = $"{text.Value} {unit}".TrimEnd();
        return text.Leading.Length > 0 ? $"{amount} ({text.Leading})" : amount;
    }

    private static string TrendOfTransmission(Estimate trend)
    {
        static double PercentRise(double rate) => 100 * (Math.Exp(rate) - 1);
        string rise = WithInterval(EstimateText.Converted(trend, PercentRise, "%"), "a year");
        string fall = WithInterval(EstimateText.Converted(trend, rate => -PercentRise(rate), "%"), "a year");

        (double? lower, double? upper) = EstimateText.LeadingEnds(trend);
        if (upper < 0)
            return $"Transmission fell by {fall}.";
        if (lower > 0)
            return $"Transmission rose by {rise}.";
        if (lower is null || upper is null)
            return $"Transmission changed by {rise}.";
        return $"These data cannot tell whether transmission rose or fell: it changed by {rise}.";
    }

    internal sealed record Phrase(string Quantity, Func<Estimate, string> Say);
}
