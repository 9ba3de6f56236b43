using MathNet.Numerics.Statistics;
using TbCalibrate.Data;
using TbCalibrate.Models.Country;

namespace TbCalibrate.Problems;

/// <summary>
/// What a country's level of incidence rests on. It is the notifications, with two parts added: people who are treated
/// and not reported, and people who are never treated.
/// </summary>
/// <param name="IsStrong">Whether surveillance is taken to be strong.</param>
/// <param name="Reason">Why, in words that follow "as".</param>
internal sealed record LevelBasis(bool IsStrong, string Reason)
{
    /// <summary>
    /// Under this many cases per 100,000 for years on end, a country is taken to have few unreported.
    /// </summary>
    private const double LowRate = 20;

    private const double ManyBornAbroad = 0.25;

    /// <summary>WHO's series begin here. A yearly count from before it is that of a long-established system.</summary>
    private const int FirstGlobalYear = 1980;

    public required IReadOnlyList<CountrySeries> Series { get; init; }

    /// <summary>Whether the user fixed reporting, or said what is known of it.</summary>
    public bool ReportingIsGiven { get; init; }

    /// <summary>Whether no survey and no register bears on the people who are never treated.</summary>
    public bool IsAssumed => !Has(Measured.Surveys) && !Has(Measured.RegisteredDeaths);

    public string Word => IsStrong ? Surveillance.StrongWord : Surveillance.WeakWord;

    public static (bool IsStrong, string Reason) Judge(CountryDeaths deaths, NotifiedCases cases, CountryShares shares)
    {
        if (deaths.HasCompleteRegister)
            return (true, "nearly all deaths are registered with their causes");
        if (shares.Foreign.Values.Median() >= ManyBornAbroad)
            return (true, "many cases are known to be born abroad");
        if (cases.Years[0] < FirstGlobalYear)
            return (true, "the series reaches back before 1980");

        // A low rate that is rising is more often a programme that is starting.
        if (cases.Rates.Median() < LowRate && cases.Rates[^1] <= cases.Rates.Take(cases.Rates.Length / 2).Max())
            return (true, "few cases are notified, and no more than before");
        return (false, "the data show no complete register of deaths");
    }

    public bool Has(Measured measured) => Series.Any(each => each.Measured == measured);

    /// <summary>For the opening of a report.</summary>
    public string Describe()
    {
        if (Has(Measured.Anchor))
            return "The level is anchored: it is set to the estimate in the data, and the intervals take that as "
                + "exact.";

        string reporting = "The share of treatments reported is assumed";
        if (Has(Measured.Reporting))
            reporting =
                "The share of treatments reported rests on the studies of it, and on assumptions in other years";
        else if (ReportingIsGiven)
            reporting = "The share of treatments reported is as you gave it, and is assumed in earlier years";

        string untreated = Has(Measured.Surveys) ? "rests on the prevalence surveys" : "is assumed too";
        if (!Has(Measured.Surveys) && Has(Measured.RegisteredDeaths))
            untreated = "rests on the recorded deaths and an assumed fatality";
        return $"{reporting}; the share of cases never treated {untreated}.";
    }

    public string DescribeSurveillance() =>
        IsStrong
            ? $"Surveillance is taken to be strong, as {Reason}: about 90% of treatments are reported in every year."
            : $"Surveillance is taken to be weak, as {Reason}: reporting is unsure, and has probably risen since 2000.";

    /// <summary>Null where reporting is measured, or a complete register makes it likely to be good.</summary>
    public FitWarning? Warning()
    {
        if (Has(Measured.Anchor))
        {
            return new(
                FitWarning.DependsOnAssumption,
                "The level of incidence is anchored to someone else's estimate, so it is no check on that estimate, "
                    + "and its intervals leave out that estimate's own. Leave out the setting "
                    + $"{CountrySettings.AnchorName} to see what the data say."
            );
        }
        if (!IsAssumed && (IsStrong || Has(Measured.Reporting)))
            return null;

        string other = IsStrong ? Surveillance.WeakWord : Surveillance.StrongWord;
        string lack = IsAssumed
            ? "With no prevalence survey and no registered deaths, notifications cannot tell how many cases are missed."
            : "Surveys and deaths say little of how many people are treated and not reported.";
        return new(
            FitWarning.DependsOnAssumption,
            $"The level of incidence rests on assumptions, whose ranges the intervals carry. {lack} Add a survey "
                + $"or an inventory study (the column unreported_percent), or give what you know with "
                + $"{Option.Known} or {Option.Set.With($"{Surveillance.Name}={other}")}."
        );
    }
}
