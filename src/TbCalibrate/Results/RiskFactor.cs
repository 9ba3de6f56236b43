using System.Text.Json.Serialization;

namespace TbCalibrate;

/// <summary>A covariate of the delay, and the test of whether the delay depends on it.</summary>
public sealed record RiskFactor
{
    [JsonConstructor]
    internal RiskFactor() { }

    /// <summary>Its column, after the name of any part, group or data set that has it alone.</summary>
    [JsonInclude]
    public string Name { get; internal init; } = "";

    /// <summary>The level that the others are compared with, or the number at which the baseline delay holds.</summary>
    [JsonInclude]
    public string Reference { get; internal init; } = "";

    /// <summary>The patients or studies at the reference level. For a number, it is all of them.</summary>
    [JsonInclude]
    public double Count { get; internal init; }

    /// <summary>One for a number, or one for each level but the reference.</summary>
    [JsonInclude]
    public IReadOnlyList<RiskRatio> Ratios { get; internal init; } = [];

    /// <summary>The test that all its ratios are 1. It is null if they are fixed, or the refit failed.</summary>
    [JsonInclude]
    public RatioTest? Test { get; internal init; }

    /// <summary>The delays of the patients at the reference level; null for a number or an interaction.</summary>
    [JsonInclude]
    public ObservedDelays? Observed { get; internal init; }

    /// <summary>The test that all its odds ratios of a long delay are 1; null without them.</summary>
    [JsonInclude]
    public RatioTest? OddsTest { get; internal init; }

    /// <summary>What a number's ratio is for one of: "year" for a date, and null for its own unit.</summary>
    [JsonInclude]
    public string? Unit { get; internal init; }

    /// <summary>True for a product of covariates, whose ratios multiply those of its parts; otherwise null.</summary>
    [JsonInclude]
    public bool? Interaction { get; internal init; }

    /// <summary>A number's greatest value less its least, by which a chart chooses its step.</summary>
    internal double Span { get; init; } = 1;
}

/// <summary>One ratio of a <see cref="RiskFactor"/>.</summary>
public sealed record RiskRatio
{
    [JsonConstructor]
    internal RiskRatio() { }

    /// <summary>The name under which the fit's parameters have its estimate and interval.</summary>
    [JsonInclude]
    public string Parameter { get; internal init; } = "";

    /// <summary>The level; null for a number, whose ratio is for each unit.</summary>
    [JsonInclude]
    public string? Level { get; internal init; }

    /// <summary>The patients or studies at this level. For a number, it is all of them.</summary>
    [JsonInclude]
    public double Count { get; internal init; }

    /// <summary>The delays of the patients at this level; null for a number or an interaction.</summary>
    [JsonInclude]
    public ObservedDelays? Observed { get; internal init; }

    /// <summary>
    /// The ratio with no other covariate in the model, in the same patients; null for an interaction.
    /// </summary>
    [JsonInclude]
    public Estimate? Crude { get; internal init; }

    /// <summary>
    /// The name under which the fit's parameters have its odds ratio of a long delay, if there is one.
    /// </summary>
    [JsonInclude]
    public string? OddsRatio { get; internal init; }

    /// <summary>The odds ratio with no other covariate in the model, in the same patients.</summary>
    [JsonInclude]
    public Estimate? CrudeOddsRatio { get; internal init; }

    /// <summary>The test that its odds ratio is 1.</summary>
    [JsonInclude]
    public RatioTest? OddsTest { get; internal init; }

    /// <summary>The test that this ratio is 1. It is null if the ratio is fixed, or the refit failed.</summary>
    [JsonInclude]
    public RatioTest? Test { get; internal init; }
}

/// <summary>A likelihood-ratio test against a refit in which some ratios are held at 1.</summary>
public sealed record RatioTest
{
    [JsonConstructor]
    internal RatioTest() { }

    /// <summary>Twice the log-likelihood that the refit loses, over any <see cref="DesignEffect"/>.</summary>
    [JsonInclude]
    public double ChiSquare { get; internal init; }

    /// <summary>The number of ratios held.</summary>
    [JsonInclude]
    public int DegreesOfFreedom { get; internal init; }

    /// <summary>The chance of so large a chi-square if the ratios are 1.</summary>
    [JsonInclude]
    public double PValue { get; internal init; }

    /// <summary>
    /// With clusters, the statistic over its degrees of freedom is an F with this many below the line.
    /// </summary>
    [JsonInclude]
    public double? ClusterDegreesOfFreedom { get; internal init; }

    /// <summary>
    /// With weights or clusters, the ratios' mean robust variance over their usual one; otherwise null.
    /// </summary>
    [JsonInclude]
    public double? DesignEffect { get; internal init; }
}
