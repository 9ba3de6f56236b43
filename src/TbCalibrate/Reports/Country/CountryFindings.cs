using System.Globalization;
using TbCalibrate.Diagnosis;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>A figure with the ends of its interval, which may be missing.</summary>
internal readonly record struct Ranged(double Value, double? Lower, double? Upper)
{
    public static Ranged At(Band band, int index) => new(band.Estimate[index], band.Lower[index], band.Upper[index]);

    public static Ranged Of(YearlyValue figure) => new(figure.Value, figure.Low, figure.High);

    public Ranged Times(double factor) => new(factor * Value, factor * Lower, factor * Upper);

    /// <summary>"62% (52% to 73%)", for a share.</summary>
    public string AsPercent()
    {
        static string Whole(double share) =>
            (Math.Round(100 * share) + 0.0).ToString("N0", CultureInfo.InvariantCulture) + "%";

        return Lower is { } low && Upper is { } high ? $"{Whole(Value)} ({Whole(low)} to {Whole(high)})" : Whole(Value);
    }

    public override string ToString() => Precision.WithInterval(Value, Lower, Upper);
}

/// <summary>What a country's fit says, in the words of a TB programme.</summary>
internal sealed class CountryFindings(FitResult fit)
{
    /// <summary>So much of a fall resting on an inferred gain in finding cases is worth saying at once.</summary>
    private const double NotableGain = 0.1;

    private readonly Trajectories course = fit.Trajectories!;
    private readonly CountryReport country = fit.Country!;

    public Ranged Incidence => Ranged.At(course.Incidence, Last);

    public Ranged Mortality => Ranged.At(course.Mortality, Last);

    public Ranged FoundShare => Ranged.At(course.FoundShare, Last);

    /// <summary>The people who fell ill in the last year of data; null if the population is not known.</summary>
    public Ranged? IncidentCases => PeoplePerRate is { } people ? Incidence.Times(people) : null;

    /// <summary>The last milestone for incidence that the run reaches, if any.</summary>
    public Milestone? LastMilestone => country.Milestones.LastOrDefault(each => each.Output == "incidence");

    private int Last => course.IndexOf(country.LastYear);

    private double? PeoplePerRate => course.PeoplePerRate(country.LastYear);

    /// <summary>
    /// No data show a gain in the share of cases found, so a milestone is not met on the strength of one.
    /// </summary>
    public static string Verdict(Milestone milestone)
    {
        if (milestone.Upper < milestone.Target)
            return "missed";
        return milestone.Lower >= milestone.Target && !(milestone.FallWithoutGain < milestone.Target)
            ? "met"
            : "cannot tell";
    }

    /// <summary>What was observed comes first, then what the model makes of it, and then what that rests on.</summary>
    public string Sentences()
    {
        string?[] sentences =
        [
            Notified(),
            Register(),
            new FittedSentences(fit).Of(Burden()),
            $"By that model, the programme found and reported {FoundShare.AsPercent()} of the cases.",
            country.LevelBasis ?? (country.LevelIsAssumed ? "These levels rest on assumptions." : null),
            Differences(),
            LastMilestone is { } milestone ? Outlook(milestone) : null,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static string Whole(double people) => Math.Round(people).ToString("N0", CultureInfo.InvariantCulture);

    private static string InferredPart(Milestone milestone)
    {
        if (
            milestone.FallWithoutGain is not { } without
            || milestone.Fall <= 0
            || milestone.Fall - without < NotableGain
        )
            return "";

        string change = without > 0 ? $"fall by {Percent(without, 2)}" : $"rise by {Percent(-without, 2)}";
        return $"Without the gain in finding and reporting cases that the model infers, it would {change}. ";
    }

    private static string Outlook(Milestone milestone)
    {
        string period = $"from 2015 to {Exact(milestone.Year)}";
        string target = $"{InferredPart(milestone)}The End TB Strategy asks for a fall of {Percent(milestone.Target)}.";
        string fall = new Ranged(milestone.Fall, milestone.Lower, milestone.Upper).AsPercent();
        string rise = new Ranged(-milestone.Fall, -milestone.Upper, -milestone.Lower).AsPercent();
        if (milestone.Lower > 0)
            return $"If nothing changes, the model's incidence falls by {fall} {period}. {target}";
        if (milestone.Upper < 0)
            return $"If nothing changes, the model's incidence rises by {rise} {period}. {target}";
        return $"These data cannot tell whether incidence will be higher or lower in {Exact(milestone.Year)} than in "
            + $"2015: it changes by {rise}. {target}";
    }

    private string Notified()
    {
        YearlyValue last = country.ObservedNotifications[^1];
        string rate = Number(last.Value, 3);
        return PeoplePerRate is { } people
            ? $"In {Exact(last.Year)}, {Whole(last.Value * people)} cases were notified, or {rate} in 100,000."
            : $"In {Exact(last.Year)}, {rate} cases were notified for every 100,000 people.";
    }

    private string? Register()
    {
        if (country.FittedDeaths is not { AreEstimates: false } register)
            return null;

        YearlyValue last = register.Values[^1];
        string deaths = course.PeoplePerRate(last.Year) is { } people
            ? $"{Whole(last.Value * people)} deaths"
            : $"{Number(last.Value, 3)} deaths per 100,000";
        string ofWhom = register.Output == "mortality" ? "" : " without HIV";
        string followed = country.RegisterError is >= CountryChecks.RegisterTolerance and double error
            ? $", but the fit does not follow it: it is {Percent(error, 2)} off in a middling year"
            : "";
        return $"The register comes to {deaths} from TB{ofWhom} in {Exact(last.Year)}{followed}.";
    }

    private string Burden()
    {
        string opening = $"In {Exact(country.LastYear)}";
        if (PeoplePerRate is not { } people)
            return $"{opening}, of every 100,000 people {Incidence} fell ill with TB, and {Mortality} died of it";
        return $"{opening}, about {Incidence.Times(people)} people fell ill with TB, or {Incidence} in 100,000, "
            + $"and {Mortality.Times(people)} died of it";
    }

    private string? Differences()
    {
        bool IsSaid(ReferenceComparison each) =>
            each.Difference is not null
            || (country.IsAnchored is true && each.Measure == ReferenceComparison.Incidence);

        static string Words(ReferenceComparison each) =>
            each.Measure switch
            {
                ReferenceComparison.Incidence => $"{Ranged.Of(each.Reference)} cases in 100,000",
                ReferenceComparison.Deaths => $"{Ranged.Of(each.Reference)} deaths",
                _ => $"{Change(each.Reference.Value)} since 2015, against {Change(each.Fitted.Value)} here",
            };

        static string Change(double fall) =>
            $"a {(fall < 0 ? "rise" : "fall")} of {new Ranged(Math.Abs(fall), null, null).AsPercent()}";

        string[] said = [.. (country.Comparisons ?? []).Where(IsSaid).Select(Words)];
        return said.Length == 0
            ? null
            : $"{country.ReferenceName ?? "The other estimate"} has {string.Join("; ", said)}.";
    }
}
