using System.Text.Json.Serialization;
using TbCalibrate.Problems;

namespace TbCalibrate;

/// <summary>
/// A piece of outside knowledge that weighed on a fit, as a normal prior on the linear or the log scale.
/// </summary>
public sealed record KnownEstimate
{
    [JsonConstructor]
    internal KnownEstimate() { }

    /// <summary>What it is of: a name or a formula.</summary>
    [JsonInclude, JsonRequired]
    public string Name { get; internal init; } = "";

    /// <summary>The estimated parameter that it is of; null if it is of a formula or of a model's output.</summary>
    [JsonInclude]
    public string? Parameter { get; internal init; }

    /// <summary>The likeliest value.</summary>
    [JsonInclude, JsonRequired]
    public double Estimate { get; internal init; }

    /// <summary>The standard deviation of the value or, on the log scale, of its logarithm.</summary>
    [JsonInclude, JsonRequired]
    public double Error { get; internal init; }

    /// <summary>Whether it is the logarithm that is normal.</summary>
    [JsonInclude]
    public bool OnLogScale { get; internal init; }

    /// <summary>The work that it comes from; null if it is assumed, or the user named none.</summary>
    [JsonInclude]
    public string? Source { get; internal init; }

    internal static KnownEstimate Of(Knowledge known, Problem problem) =>
        new()
        {
            Name = known.Owner.Prefix + known.Value.Label,
            Parameter =
                known.Parameter is { } index && problem.Parameters[index] is { IsFree: true } free ? free.Name : null,
            Estimate = known.Value.Estimate,
            Error = known.Value.Error,
            OnLogScale = known.Value.OnLogScale,
            Source = known.Value.Source,
        };
}
