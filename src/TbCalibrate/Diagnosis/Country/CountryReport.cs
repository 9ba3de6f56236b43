using System.Text.Json.Serialization;

namespace TbCalibrate;

/// <summary>What a fit of the country model says beyond its <see cref="Trajectories"/>.</summary>
public sealed record CountryReport
{
    [JsonConstructor]
    internal CountryReport() { }

    /// <summary>What the data call the place, if anything.</summary>
    [JsonInclude]
    public string? Name { get; internal init; }

    /// <summary>The last year of notifications. Later years are projected.</summary>
    [JsonInclude, JsonRequired]
    public int LastYear { get; internal init; }

    /// <summary>Sentences that say which data bore on the answer, and what was assumed for want of data.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<string> Evidence { get; internal init; } = [];

    /// <summary>Whether there was no survey and no registered death to set the level of incidence by.</summary>
    [JsonInclude, JsonRequired]
    public bool LevelIsAssumed { get; internal init; }

    /// <summary>A sentence that says which parts of the level of incidence are assumed.</summary>
    [JsonInclude]
    public string? LevelBasis { get; internal init; }

    /// <summary>"strong" or "weak": the kind of surveillance that sets what is assumed of reporting.</summary>
    [JsonInclude]
    public string? Surveillance { get; internal init; }

    /// <summary>Whether the level was set to someone else's estimate.</summary>
    [JsonInclude]
    public bool? IsAnchored { get; internal init; }

    /// <summary>The milestones of the End TB Strategy that the run reaches.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<Milestone> Milestones { get; internal init; } = [];

    /// <summary>The notifications per 100,000 of the next five years, with prediction intervals.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<YearlyValue> NotificationForecast { get; internal init; } = [];

    /// <summary>The notifications that were observed, per 100,000.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<YearlyValue> ObservedNotifications { get; internal init; } = [];

    /// <summary>What was fitted besides the notifications.</summary>
    [JsonInclude]
    public IReadOnlyList<ObservedSeries>? Fitted { get; internal init; }

    /// <summary>The median of |fitted / recorded − 1| over the recorded deaths; null if none were fitted.</summary>
    [JsonInclude]
    public double? RegisterError { get; internal init; }

    /// <summary>Whose estimates the fit is set beside, if the data say.</summary>
    [JsonInclude]
    public string? ReferenceName { get; internal init; }

    /// <summary>
    /// WHO's estimates of incidence per 100,000, or any that the table has. Only an anchor is fitted.
    /// </summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<YearlyValue> ReferenceIncidence { get; internal init; } = [];

    /// <summary>The same for deaths, as people.</summary>
    [JsonInclude]
    public IReadOnlyList<YearlyValue>? ReferenceDeaths { get; internal init; }

    /// <summary>The latest incidence and deaths, and the fall since 2015, beside those estimates.</summary>
    [JsonInclude]
    public IReadOnlyList<ReferenceComparison>? Comparisons { get; internal init; }

    /// <summary>The evidence, as it stands among the notes of the fit.</summary>
    internal string EvidenceNote => string.Join(' ', Evidence);

    internal ObservedSeries? FittedDeaths => Observed("mortality") ?? Observed("mortality_without_hiv");

    internal ObservedSeries? Observed(string output) => Fitted?.FirstOrDefault(each => each.Output == output);
}

/// <summary>Figures that one of the model's outputs was fitted to.</summary>
public sealed record ObservedSeries
{
    [JsonConstructor]
    internal ObservedSeries() { }

    /// <summary>The name of the output.</summary>
    [JsonInclude, JsonRequired]
    public string Output { get; internal init; } = "";

    /// <summary>Whether they are a model's estimates, and not observations.</summary>
    [JsonInclude, JsonRequired]
    public bool AreEstimates { get; internal init; }

    /// <summary>The figures, in the unit of the output.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<YearlyValue> Values { get; internal init; } = [];
}

/// <summary>A figure for a year, with its interval if it has one.</summary>
public sealed record YearlyValue
{
    [JsonConstructor]
    internal YearlyValue(int year, double value, double? low = null, double? high = null)
    {
        Year = year;
        Value = value;
        Low = low;
        High = high;
    }

    /// <summary>The calendar year.</summary>
    public int Year { get; }

    /// <summary>The figure.</summary>
    public double Value { get; }

    /// <summary>The lower end of its interval.</summary>
    public double? Low { get; }

    /// <summary>The upper end of its interval.</summary>
    public double? High { get; }

    internal static YearlyValue At(Band band, int index, int year) =>
        new(year, band.Estimate[index], band.Lower[index], band.Upper[index]);
}

/// <summary>A fall from 2015 that the End TB Strategy asks for, beside the fall that the fit projects.</summary>
public sealed record Milestone
{
    internal const int BaseYear = 2015;

    [JsonConstructor]
    internal Milestone() { }

    /// <summary>"incidence", which is a rate, or "deaths", which is a number of people.</summary>
    [JsonInclude, JsonRequired]
    public string Output { get; internal init; } = "";

    /// <summary>The year by which the fall is due.</summary>
    [JsonInclude, JsonRequired]
    public int Year { get; internal init; }

    /// <summary>The fall that is asked for, as a share.</summary>
    [JsonInclude, JsonRequired]
    public double Target { get; internal init; }

    /// <summary>The value of the output that would meet the target.</summary>
    [JsonInclude, JsonRequired]
    public double TargetValue { get; internal init; }

    /// <summary>The projected fall, as a share. A rise is negative.</summary>
    [JsonInclude, JsonRequired]
    public double Fall { get; internal init; }

    /// <summary>The lower end of the fall's interval.</summary>
    [JsonInclude, JsonRequired]
    public double Lower { get; internal init; }

    /// <summary>The upper end of the fall's interval.</summary>
    [JsonInclude, JsonRequired]
    public double Upper { get; internal init; }

    /// <summary>
    /// The fall if the share of cases found had stayed as it was in 2015. No data show a gain in that share directly.
    /// </summary>
    [JsonInclude]
    public double? FallWithoutGain { get; internal init; }
}
