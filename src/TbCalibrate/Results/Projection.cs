using System.Text.Json.Serialization;

namespace TbCalibrate;

/// <summary>A model's first output, with no change and under each scenario.</summary>
public sealed record Projection
{
    /// <summary>What the curve without a scenario is called.</summary>
    internal const string Baseline = "no change";

    [JsonConstructor]
    internal Projection() { }

    /// <summary>The same, unless a scenario has taken that name.</summary>
    internal static string BaselineBeside(IEnumerable<Problems.ScenarioSpec> scenarios) =>
        scenarios.Any(scenario => scenario.Name == Baseline) ? $"{Baseline} (the baseline)" : Baseline;

    /// <summary>The output's name, after that of its part or group.</summary>
    [JsonInclude, JsonRequired]
    public string Name { get; internal init; } = "";

    /// <summary>A few plain words for the output.</summary>
    [JsonInclude, JsonRequired]
    public string Label { get; internal init; } = "";

    /// <summary>The output's unit.</summary>
    [JsonInclude, JsonRequired]
    public string Unit { get; internal init; } = "";

    /// <summary>What the curves run along, such as "year".</summary>
    [JsonInclude, JsonRequired]
    public string Axis { get; internal init; } = "";

    /// <summary>The places on that axis.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<double> At { get; internal init; } = [];

    /// <summary>The curve with no change, and then one for each scenario.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<ProjectedCurve> Curves { get; internal init; } = [];
}

/// <summary>An output under one scenario. Its bands are approximate, as they take the model as linear.</summary>
public sealed record ProjectedCurve
{
    [JsonConstructor]
    internal ProjectedCurve(string scenario, Band usual, Band? robust)
    {
        Scenario = scenario;
        Usual = usual;
        Robust = robust;
    }

    /// <summary>The scenario's name, or "no change".</summary>
    public string Scenario { get; }

    /// <summary>The curve with its band from the curvature of the fit, which trusts the likelihood as given.</summary>
    public Band Usual { get; }

    /// <summary>The curve with a band that allows for errors in streaks, or for survey weights; else null.</summary>
    public Band? Robust { get; }

    /// <summary>The band to show.</summary>
    internal Band Leading => Robust ?? Usual;
}
