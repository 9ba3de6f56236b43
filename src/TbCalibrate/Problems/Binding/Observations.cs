using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>A table as read for a model's output: what to ask of the model, and how to judge the answers.</summary>
internal sealed record Observations(
    OutputDefinition Output,
    Likelihood Likelihood,
    OutputRequest[] Requests,
    string Axis,
    string Unit
)
{
    /// <summary>What turns each of the model's values into an expected observation, such as a population.</summary>
    public double[]? Scale { get; init; }

    /// <inheritdoc cref="DataSpec.Family"/>
    public string? Family { get; init; }

    public bool IsTimeSeries { get; init; }

    /// <summary>For rows with a time of the user's own, what one unit of it is called.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>Whether the axis is a list of cells, and not a line of numbers.</summary>
    public bool IsCategorical { get; init; }

    /// <summary>Whether the values are the cases notified to WHO, which are only those that were found.</summary>
    public bool AreNotifications { get; init; }

    /// <summary>The observations as a table, where the likelihood's series alone would not show them.</summary>
    public TidyTable? Tidy { get; init; }

    /// <summary>For patients' delays, the table that they were read from.</summary>
    public DelayTable? Patients { get; init; }

    /// <summary>
    /// Parameters of the likelihood that these data cannot tell, by name. Each is held at its value unless it is freed.
    /// </summary>
    public Dictionary<string, double> AssumedNoise { get; init; } = [];

    public Dictionary<Hint, double> Hints { get; init; } = [];

    /// <summary>What shapes the model, as one of <see cref="Settings.Summaries"/>.</summary>
    public object? Summary { get; init; }

    /// <summary>The parameters or derived quantities that the likelihood takes, where the data decide which.</summary>
    public IReadOnlyList<string> Quantities { get; init; } = [];

    public Reading Reading { get; init; } = new();

    /// <summary>What the nature of the data calls for, whatever the fit.</summary>
    public List<FitWarning> Warnings { get; init; } = [];

    /// <summary>The files read, each under the path that the user gave.</summary>
    public List<(string Path, InputFile File)> Files { get; init; } = [];
}
