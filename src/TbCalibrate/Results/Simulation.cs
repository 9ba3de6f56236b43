using System.Text.Json.Serialization;
using TbCalibrate.Models;
using TbCalibrate.Results;

namespace TbCalibrate;

/// <summary>A run of a model with given values: what <c>tbcal simulate --json</c> prints.</summary>
public sealed record Simulation
{
    internal Simulation() { }

    [JsonInclude]
    internal int Format { get; } = Problems.Documents.Format;

    /// <summary>The model's name.</summary>
    public string Model { get; internal init; } = "";

    [JsonInclude]
    internal string? Title { get; init; }

    /// <summary>Each output at the starting steady state; empty in a model without time.</summary>
    public IReadOnlyDictionary<string, double> Start { get; internal init; } = new Dictionary<string, double>();

    /// <summary>The derived quantities.</summary>
    public IReadOnlyDictionary<string, double> Derived { get; internal init; } = new Dictionary<string, double>();

    /// <summary>
    /// Each derived quantity's interval over the draws; null without draws. A ratio whose denominator may be 0 has no
    /// ends.
    /// </summary>
    public IReadOnlyDictionary<string, ConfidenceInterval>? Intervals { get; internal init; }

    /// <summary>What the intervals were made from; null without draws.</summary>
    public DrawsUsed? Draws { get; internal init; }

    /// <summary>The scenarios as plans to choose among; null without [economics].</summary>
    public Decision? Decision { get; internal init; }

    /// <summary>For a model with a programme, such as "country", what its plans come to; otherwise null.</summary>
    public PlanOutcomes? Plans { get; internal init; }

    /// <summary>
    /// The first output with its intervals, for "no change" and the first scenarios; null without draws.
    /// </summary>
    public IReadOnlyDictionary<string, Band>? Bands { get; internal init; }

    /// <summary>What <see cref="Years"/> holds: "year", "doctors", "days", "time" or a column's name.</summary>
    public string Axis { get; internal init; } = "";

    /// <summary>The places on the axis that the outputs are for.</summary>
    public IReadOnlyList<double> Years { get; internal init; } = [];

    /// <summary>Each output, with one value for each of <see cref="Years"/>.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> Outputs { get; internal init; } =
        new Dictionary<string, IReadOnlyList<double>>();

    /// <summary>The same outputs under each scenario.</summary>
    public IReadOnlyDictionary<string, ScenarioRun> Scenarios { get; internal init; } =
        new Dictionary<string, ScenarioRun>();

    /// <summary>The runs of a joint problem's parts, or of a comparison's groups.</summary>
    [JsonInclude]
    internal IReadOnlyDictionary<string, Simulation>? Parts { get; init; }

    [JsonInclude]
    internal IReadOnlyDictionary<string, Estimate>? Parameters { get; init; }

    [JsonInclude]
    internal IReadOnlyList<string>? Notes { get; init; }

    /// <summary>Why the run has undefined values, and what to do; null if it has none.</summary>
    public string? Trouble { get; internal init; }

    /// <summary>What each output and derived quantity is.</summary>
    internal IReadOnlyDictionary<string, LegendEntry> Legend { get; init; } = new Dictionary<string, LegendEntry>();

    /// <summary>What was asked of the model for the first output.</summary>
    internal OutputRequest[]? FirstRequests { get; init; }

    /// <summary>What each plan changes, in words.</summary>
    internal IReadOnlyDictionary<string, string> Changes { get; init; } = new Dictionary<string, string>();

    /// <summary>The parameters that only plans use.</summary>
    internal IReadOnlyCollection<string> OfPlans { get; init; } = [];

    /// <summary>This run and those of its parts, each with the prefix of its names.</summary>
    internal IEnumerable<(string Prefix, Simulation Run)> Runs
    {
        get
        {
            yield return ("", this);
            foreach ((string name, Simulation part) in Parts ?? new Dictionary<string, Simulation>())
            {
                foreach ((string prefix, Simulation run) in part.Runs)
                    yield return ($"{name}.{prefix}", run);
            }
        }
    }

    /// <summary>The run as JSON.</summary>
    public string ToJson() => Json.Write(this);

    internal string ToCsv()
    {
        string[] axes = [.. Runs.Select(each => each.Run.Axis).Where(axis => axis.Length > 0).Distinct()];
        string placeHeader = axes.Length == 1 ? axes[0] : "at";
        List<object[]> rows = [];
        foreach ((string prefix, Simulation run) in Runs)
        {
            rows.AddRange(run.CsvRows("", prefix, run.Outputs));
            foreach ((string name, ScenarioRun scenario) in run.Scenarios)
                rows.AddRange(run.CsvRows(name, prefix, scenario.Outputs));
        }
        return Csv.Write(["scenario", placeHeader, "output", "value"], rows);
    }

    private IEnumerable<object[]> CsvRows(
        string scenario,
        string prefix,
        IReadOnlyDictionary<string, IReadOnlyList<double>> outputs
    )
    {
        foreach ((string output, IReadOnlyList<double> values) in outputs)
        {
            for (int i = 0; i < Years.Count; i++)
                yield return [scenario, Years[i], prefix + output, values[i]];
        }
    }
}

/// <summary>How a report speaks of an output or a derived quantity.</summary>
internal sealed record LegendEntry(string Label, string Unit, string Meaning)
{
    public static LegendEntry Of(OutputDefinition output) => new(output.Label, output.Unit, output.Meaning);
}

/// <summary>A model's outputs under one scenario.</summary>
/// <param name="Outputs">Each output, with one value for each year.</param>
/// <param name="Derived">The model's derived quantities once the scenario has taken full effect.</param>
public sealed record ScenarioRun(
    IReadOnlyDictionary<string, IReadOnlyList<double>> Outputs,
    IReadOnlyDictionary<string, double> Derived
);
