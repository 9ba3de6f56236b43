using System.Text.Json.Serialization;
using TbCalibrate.Likelihoods;

namespace TbCalibrate;

/// <summary>A sample's own figures, in days. They respect censoring and survey weights, and assume no curve.</summary>
/// <remarks>They are those of the patients in the table, and are not corrected for any whom a study missed.</remarks>
public sealed record ObservedDelays
{
    [JsonConstructor]
    internal ObservedDelays() { }

    /// <summary>The number of patients.</summary>
    [JsonInclude]
    public double N { get; internal init; }

    /// <summary>The median; null if over half were still waiting at the end.</summary>
    [JsonInclude]
    public double? Median { get; internal init; }

    /// <summary>The lower quartile; null if censoring hides it.</summary>
    [JsonInclude]
    public double? Q1 { get; internal init; }

    /// <summary>The upper quartile; null if censoring hides it.</summary>
    [JsonInclude]
    public double? Q3 { get; internal init; }

    /// <summary>The mean; null if the longest delay is censored, or some are only known as ranges.</summary>
    [JsonInclude]
    public double? Mean { get; internal init; }

    /// <summary>The patients whose delay is given as 0.</summary>
    [JsonInclude]
    public double Zeros { get; internal init; }

    /// <summary>The patients who were still waiting when last seen, or whose range has no end.</summary>
    [JsonInclude]
    public double Censored { get; internal init; }

    /// <summary>Whether the study could record only some lengths of delay, so that these figures are biased.</summary>
    [JsonInclude]
    public bool Truncated { get; internal init; }

    /// <summary>The days beyond which a delay was called long; null if none were given.</summary>
    [JsonInclude]
    public double? LongDelay { get; internal init; }

    /// <summary>The patients who are known to have waited longer than <see cref="LongDelay"/>.</summary>
    [JsonInclude]
    public double? LongDelays { get; internal init; }

    /// <summary>The number of clusters; null where the patients were taken as independent.</summary>
    [JsonInclude]
    public int? Clusters { get; internal init; }

    /// <summary>
    /// "sample" for plain figures, "kaplan-meier" under censoring, or "turnbull" where some delays are ranges, within
    /// which the quartiles are interpolated.
    /// </summary>
    [JsonInclude]
    public string Method { get; internal init; } = SampleFigures.Plain;
}
