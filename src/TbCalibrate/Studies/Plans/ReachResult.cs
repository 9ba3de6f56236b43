using System.Text.Json.Serialization;
using TbCalibrate.Problems;

namespace TbCalibrate;

/// <summary>Whether a scenario can meet a target, at the estimates.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Reachability>))]
public enum Reachability
{
    /// <summary>Some value of the parameter meets it.</summary>
    [JsonStringEnumMemberName("within-reach")]
    WithinReach,

    /// <summary>It is met with no change in the parameter.</summary>
    [JsonStringEnumMemberName("already-met")]
    AlreadyMet,

    /// <summary>No value that the parameter can take meets it.</summary>
    [JsonStringEnumMemberName("out-of-reach")]
    OutOfReach,
}

/// <summary>The least effort that meets a target: what <c>tbcal reach --json</c> prints.</summary>
public sealed record ReachResult
{
    internal ReachResult() { }

    /// <summary>The version of the file format.</summary>
    public int Format { get; } = Documents.Format;

    /// <summary>The problem's title.</summary>
    public string Title { get; internal init; } = "";

    /// <summary>The scenario's name.</summary>
    public string Scenario { get; internal init; } = "";

    /// <summary>The parameter that was varied.</summary>
    public string Vary { get; internal init; } = "";

    /// <summary>The formula that has the target.</summary>
    public string Formula { get; internal init; } = "";

    /// <summary>The value that the formula should reach.</summary>
    public double Target { get; internal init; }

    /// <summary>Whether it can be met.</summary>
    public Reachability Status { get; internal init; }

    /// <summary>
    /// The value that the scenario must give the parameter. It is not determined where the target is out of reach, and
    /// an end of its interval is open where the target is out of reach in too many of the draws.
    /// </summary>
    public Estimate Needed { get; internal init; } = new();

    /// <summary>The share of the draws in which some value meets the target; null without draws.</summary>
    public double? ChanceWithinReach { get; internal init; }

    /// <summary>The formula at each value of the parameter that was tried, from no change onwards.</summary>
    public IReadOnlyList<ReachPoint> Curve { get; internal init; } = [];

    /// <summary>Where the target is out of reach, the point that comes nearest; otherwise null.</summary>
    public ReachPoint? Nearest { get; internal init; }

    /// <summary>What the interval was made from; null if there is none.</summary>
    public DrawsUsed? Draws { get; internal init; }

    /// <summary>What must be said wherever the result is shown.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];
}

/// <summary>What a target's formula comes to at one value of the varied parameter.</summary>
/// <param name="Value">The parameter's value in the scenario.</param>
/// <param name="Outcome">The formula's.</param>
public sealed record ReachPoint(double Value, double Outcome);

/// <summary>The mix of plans that averts most DALYs within a budget: what <c>tbcal reach --budget</c> prints.</summary>
public sealed record BudgetResult
{
    internal BudgetResult() { }

    /// <summary>The version of the file format.</summary>
    public int Format { get; } = Documents.Format;

    /// <summary>The problem's title.</summary>
    public string Title { get; internal init; } = "";

    /// <summary>The most that may be spent beyond no change, over the whole period and discounted.</summary>
    public double Budget { get; internal init; }

    /// <summary>What money is counted in, if the problem says.</summary>
    public string? Currency { get; internal init; }

    /// <summary>For each plan, how much of it to do: from 0 for none to 1 for the plan as it is stated.</summary>
    public IReadOnlyDictionary<string, double> Shares { get; internal init; } = new Dictionary<string, double>();

    /// <summary>The value that the mix gives each parameter, once it has taken full effect.</summary>
    public IReadOnlyDictionary<string, double> Set { get; internal init; } = new Dictionary<string, double>();

    /// <summary>The mix's further cost.</summary>
    public Uncertain Cost { get; internal init; } = new(0, null, null);

    /// <summary>The DALYs that it averts.</summary>
    public Uncertain DalysAverted { get; internal init; } = new(0, null, null);

    /// <summary>The share of the draws in which it keeps to the budget; null without draws.</summary>
    public double? ChanceWithinBudget { get; internal init; }

    /// <summary>What the intervals were made from; null if there are none.</summary>
    public DrawsUsed? Draws { get; internal init; }

    /// <summary>What must be said wherever the result is shown.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];
}
