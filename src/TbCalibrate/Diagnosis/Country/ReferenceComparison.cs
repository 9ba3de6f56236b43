using System.Text.Json.Serialization;

namespace TbCalibrate;

/// <summary>One of a country's figures beside WHO's, or beside whichever estimate its table has.</summary>
public sealed record ReferenceComparison
{
    internal const string Incidence = "incidence";
    internal const string Deaths = "deaths";
    internal const string Fall = "fall";

    [JsonConstructor]
    internal ReferenceComparison() { }

    /// <summary>
    /// "incidence" per 100,000, "deaths" as people, or the "fall" in incidence since 2015 as a share.
    /// </summary>
    [JsonInclude, JsonRequired]
    public string Measure { get; internal init; } = "";

    /// <summary>The fit's figure.</summary>
    [JsonInclude, JsonRequired]
    public YearlyValue Fitted { get; internal init; } = new(0, 0);

    /// <summary>The other estimate, for the same year.</summary>
    [JsonInclude, JsonRequired]
    public YearlyValue Reference { get; internal init; } = new(0, 0);

    /// <summary>Where the two differ, what lies behind that; null where they agree.</summary>
    [JsonInclude]
    public string? Difference { get; internal init; }
}
