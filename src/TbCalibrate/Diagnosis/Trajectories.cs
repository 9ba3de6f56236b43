using System.Text.Json.Serialization;

namespace TbCalibrate;

/// <summary>
/// A country's epidemic year by year, from its first data to the horizon, with no scenario. Each band has a value for
/// each of <see cref="Years"/>.
/// </summary>
public sealed record Trajectories
{
    [JsonConstructor]
    internal Trajectories() { }

    /// <summary>The calendar years.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<int> Years { get; internal init; } = [];

    /// <summary>New and relapse cases per 100,000, found or not.</summary>
    [JsonInclude, JsonRequired]
    public Band Incidence { get; internal init; } = Empty;

    /// <summary>People with active TB who are not in treatment, per 100,000 at mid-year.</summary>
    [JsonInclude, JsonRequired]
    public Band Prevalence { get; internal init; } = Empty;

    /// <summary>Deaths from TB per 100,000, with HIV or without.</summary>
    [JsonInclude, JsonRequired]
    public Band Mortality { get; internal init; } = Empty;

    /// <summary>Deaths from TB per 100,000, of people without HIV.</summary>
    [JsonInclude]
    public Band? MortalityWithoutHiv { get; internal init; }

    /// <summary>The share of first treatments that are notified.</summary>
    [JsonInclude]
    public Band? TreatmentsReported { get; internal init; }

    /// <summary>The notifications that the model expects, per 100,000.</summary>
    [JsonInclude, JsonRequired]
    public Band Notifications { get; internal init; } = Empty;

    /// <summary>Notifications over incidence.</summary>
    [JsonInclude, JsonRequired]
    public Band FoundShare { get; internal init; } = Empty;

    /// <summary>The share of cases that come from recent infection in the country.</summary>
    [JsonInclude, JsonRequired]
    public Band RecentShare { get; internal init; } = Empty;

    /// <summary>
    /// The chance of being infected in the year. It is not calibrated, and is above what surveys find.
    /// </summary>
    [JsonInclude, JsonRequired]
    public Band InfectionRisk { get; internal init; } = Empty;

    /// <summary><see cref="Incidence"/> as people; null if the population is not known.</summary>
    [JsonInclude]
    public Band? IncidentCases { get; internal init; }

    /// <summary><see cref="Prevalence"/> as people; null if the population is not known.</summary>
    [JsonInclude]
    public Band? PrevalentCases { get; internal init; }

    /// <summary><see cref="Mortality"/> as people; null if the population is not known.</summary>
    [JsonInclude]
    public Band? Deaths { get; internal init; }

    /// <summary><see cref="Notifications"/> as people; null if the population is not known.</summary>
    [JsonInclude]
    public Band? NotifiedCases { get; internal init; }

    private static Band Empty => new([], [], []);

    /// <summary>The place of a year in each band.</summary>
    internal int IndexOf(int year) => year - Years[0];

    /// <summary>What turns a year's rates into people; null if the population is not known.</summary>
    internal double? PeoplePerRate(int year) =>
        IncidentCases?.Estimate[IndexOf(year)] / Incidence.Estimate[IndexOf(year)];
}
