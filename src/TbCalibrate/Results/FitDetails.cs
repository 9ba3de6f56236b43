using TbCalibrate.Diagnosis;
using TbCalibrate.Likelihoods;

namespace TbCalibrate.Results;

/// <summary>What the tables and the report need beyond fit.json.</summary>
internal sealed record FitDetails(IReadOnlyList<ProfileCurve> Profiles)
{
    public IReadOnlyList<FittedTable> Tables { get; init; } = [];

    public IReadOnlyList<DelayCurve> DelayCurves { get; init; } = [];

    public IReadOnlyList<StudyForest> Forests { get; init; } = [];

    /// <summary>The data sets of patients' visits to providers.</summary>
    public IReadOnlyList<JourneysLikelihood> Journeys { get; init; } = [];

    public Bootstrap? Draws { get; init; }

    public IReadOnlyList<PooledValues> Pooled { get; init; } = [];

    /// <summary>Sentences that explain what would otherwise look wrong in a scenario.</summary>
    public IReadOnlyList<string> Surprises { get; init; } = [];

    /// <summary>The files read, which no result may overwrite.</summary>
    public IReadOnlyList<string> Inputs { get; init; } = [];
}

/// <summary>
/// A data set's observations beside the fit. <paramref name="ModelValues"/> are the model's own outputs, where each
/// row has one.
/// </summary>
internal sealed record FittedTable(
    string Name,
    string Axis,
    string Unit,
    bool IsCategorical,
    FittedRow[] Rows,
    double[]? ModelValues,
    int[]? Strands
)
{
    /// <summary>Whether the rows are those of every group of a pool, each beside its own group's fit.</summary>
    public bool IsPooled { get; init; }

    /// <summary>The observations as they were read.</summary>
    public Problems.Observations? Source { get; init; }

    /// <summary>A few plain words for what is observed, with any group or part in brackets.</summary>
    public string Label { get; init; } = Name;

    /// <summary>The same without the group or the part.</summary>
    public string Subject { get; init; } = Name;
}

/// <summary>The refits of a profile, in order, as values with their deviance from the optimum.</summary>
internal sealed record ProfileCurve(string Name, IReadOnlyList<(double Value, double Deviance)> Points);
