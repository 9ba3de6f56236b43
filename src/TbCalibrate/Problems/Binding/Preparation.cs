using TbCalibrate.Data;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>
/// What a model draws from its data before it is set up, where one table may hold several data sets and the series
/// that drive the model. It stands beside what the user said, which stays as it was.
/// </summary>
internal record Preparation
{
    /// <summary>The user's settings, with those that follow from the data.</summary>
    public required OrderedDictionary<string, Entry> Settings { get; init; }

    public IReadOnlyList<(string Name, Observations Observations)> Data { get; init; } = [];

    /// <summary>What the data call the place.</summary>
    public string? Title { get; init; }

    /// <summary>Sentences that say which data bore on the answer.</summary>
    public string? Note { get; init; }

    /// <summary>What the model assumes of such data, beside its own knowledge.</summary>
    public IReadOnlyList<KnownValue> Knowledge { get; init; } = [];

    /// <summary>The scenarios of a problem that has none of its own.</summary>
    public IReadOnlyList<ScenarioSpec> Scenarios { get; init; } = [];

    /// <summary>The problem with a default for what the user left out.</summary>
    public ProblemSpec FillIn(ProblemSpec stated) =>
        stated with
        {
            Title = stated.Title ?? Title,
            Notes = Note is null ? stated.Notes : [.. stated.Notes, Note],
            Settings = Settings,
            Scenarios = stated.Scenarios.Count > 0 ? stated.Scenarios : Scenarios,
        };
}

/// <summary>Makes the <see cref="Preparation"/> of a model that needs one.</summary>
internal abstract class Preparer
{
    private static readonly Preparer[] All = [new CountryPreparer()];

    protected abstract string Model { get; }

    /// <summary>Null for a model that reads one data set from each table.</summary>
    public static Preparer? For(ProblemSpec spec) => Array.Find(All, preparer => preparer.Model == spec.Model);

    public abstract Preparation Prepare(ProblemSpec spec, TableReader tables);

    /// <summary>The values of a column in the data, in order.</summary>
    public abstract List<string> Values(ProblemSpec spec, TableReader tables, string column);

    /// <summary>What the data call the place, even if they cannot be fitted; null if they do not say.</summary>
    public abstract string? TitleOf(ProblemSpec spec, TableReader tables);
}
