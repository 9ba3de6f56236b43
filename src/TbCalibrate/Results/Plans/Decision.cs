using System.Text.Json.Serialization;

namespace TbCalibrate;

/// <summary>A figure at the stated values, with its interval over the draws.</summary>
/// <param name="Estimate">The figure; NaN where it has none.</param>
/// <param name="Lower">The lower end; null where there is no interval.</param>
/// <param name="Upper">The upper end; null where there is no interval.</param>
public sealed record Uncertain(double Estimate, double? Lower, double? Upper);

/// <summary>Where a plan stands among the others.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Standing>))]
public enum Standing
{
    /// <summary>It is the best at some worth of a DALY.</summary>
    [JsonStringEnumMemberName("efficient")]
    Efficient,

    /// <summary>Another plan averts as much or more, for as little or less.</summary>
    [JsonStringEnumMemberName("dominated")]
    Dominated,

    /// <summary>Part of one plan and part of another avert as much for less.</summary>
    [JsonStringEnumMemberName("extendedly-dominated")]
    ExtendedlyDominated,

    /// <summary>Its cost or its DALYs are not known, so it is left out of the comparison.</summary>
    [JsonStringEnumMemberName("unknown")]
    Unknown,
}

/// <summary>What one plan costs and averts, against no change and discounted.</summary>
public sealed record PlanAppraisal
{
    internal PlanAppraisal() { }

    /// <summary>The scenario's name, or "no change".</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The further cost.</summary>
    public Uncertain Cost { get; internal init; } = new(0, null, null);

    /// <summary>The DALYs averted.</summary>
    public Uncertain DalysAverted { get; internal init; } = new(0, null, null);

    /// <summary>The one over the other. It has no interval where the DALYs averted may be 0.</summary>
    public Uncertain? CostPerDaly { get; internal init; }

    /// <summary>The worth of the DALYs averted, less the cost; null without a threshold.</summary>
    public Uncertain? NetBenefit { get; internal init; }

    /// <summary>Whether it is on the efficient frontier, by the estimates.</summary>
    public Standing Standing { get; internal init; }

    /// <summary>The plan that dominates it, or the two that do so together, or the efficient one before it.</summary>
    public IReadOnlyList<string> Against { get; internal init; } = [];

    /// <summary>On the frontier, the cost of each DALY beyond those that the plan before it averts.</summary>
    public double? IncrementalCostPerDaly { get; internal init; }

    /// <summary>The share of the draws in which it has the greatest net benefit, at the threshold.</summary>
    public double? ChanceBest { get; internal init; }
}

/// <summary>How the choice of plan changes with what a DALY is worth.</summary>
/// <param name="Thresholds">The worths of a DALY.</param>
/// <param name="Chances">For each plan, the share of the draws in which it is the best at each threshold.</param>
/// <param name="ValueOfInformation">At each threshold, what it would be worth to know every value.</param>
public sealed record Acceptability(
    IReadOnlyList<double> Thresholds,
    IReadOnlyDictionary<string, IReadOnlyList<double>> Chances,
    IReadOnlyList<double> ValueOfInformation
);

/// <summary>What it would be worth to know one parameter before choosing a plan.</summary>
/// <param name="Name">The parameter.</param>
/// <param name="Label">The parameter in words.</param>
/// <param name="Value">The expected gain in net benefit.</param>
public sealed record WorthKnowing(string Name, string Label, double Value);

/// <summary>The scenarios of a problem with [economics], as plans to choose among.</summary>
public sealed record Decision
{
    internal Decision() { }

    /// <summary>The first time that counts, and the one to which all is discounted.</summary>
    public double From { get; internal init; }

    /// <summary>The last time that counts.</summary>
    public double To { get; internal init; }

    /// <summary>The rate of discount.</summary>
    public double Discount { get; internal init; }

    /// <summary>What averting a DALY is worth, if the problem says.</summary>
    public double? Threshold { get; internal init; }

    /// <summary>What money is counted in, if the problem says.</summary>
    public string? Currency { get; internal init; }

    /// <summary>No change, and then each scenario.</summary>
    public IReadOnlyList<PlanAppraisal> Plans { get; internal init; } = [];

    /// <summary>The names of the efficient plans, from the cheapest.</summary>
    public IReadOnlyList<string> Frontier { get; internal init; } = [];

    /// <summary>The plan with the greatest mean net benefit over the draws; null without a threshold.</summary>
    public string? Best { get; internal init; }

    /// <summary>Null without draws.</summary>
    public Acceptability? Acceptability { get; internal init; }

    /// <summary>
    /// The expected value of perfect information at the threshold; null without one, or without draws.
    /// </summary>
    public double? ValueOfInformation { get; internal init; }

    /// <summary>The parameters that could alone change the choice, the most valuable first.</summary>
    public IReadOnlyList<WorthKnowing> WorthKnowing { get; internal init; } = [];
}
