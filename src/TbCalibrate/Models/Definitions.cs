using TbCalibrate.Data;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models;

/// <summary>Where a parameter's default comes from.</summary>
internal enum Source
{
    Printed,

    /// <summary>From a work other than the model's own paper, which its meaning names.</summary>
    Sourced,
    Calibrated,
    Assumed,
    Neutral,
    Given,

    /// <summary>A figure of the data themselves.</summary>
    Observed,
}

/// <summary>A model's parameter. Unless it says otherwise, it cannot be negative.</summary>
internal sealed record ParameterDefinition(
    string Name,
    string Symbol,
    string Unit,
    double Default,
    Source Source,
    string Meaning
)
{
    public const string Proportion = "proportion";
    public const string PerYear = "per year";

    /// <summary>A few words for prose and axes, capitalised as at the start of a sentence.</summary>
    public string Label { get; init; } = Name;

    public double Lower { get; init; }

    public double Upper { get; init; } = Unit == Proportion ? 1 : double.PositiveInfinity;

    /// <summary>Its plausible range, which sensitivity analyses and the check on assumptions cover.</summary>
    public (double Low, double High)? Range { get; init; }

    /// <summary>What it means that a scenario gives it a value, as a clause.</summary>
    public Func<double, string>? InWords { get; init; }

    /// <summary>
    /// For a value that only plans use, the range that its draws cover unless the user says otherwise.
    /// </summary>
    public (double Low, double High)? DrawnFrom { get; init; }

    /// <summary>Who published the range, where that is not the model's own paper.</summary>
    public string? RangeSource { get; init; }

    /// <summary>What it can be for TB. A fit keeps inside, unless the user's bounds or start say otherwise.</summary>
    public TbLimits Limits { get; init; } = TbLimits.None;

    public Better Better { get; init; }

    /// <summary>The place whose value the default is, if it differs from place to place.</summary>
    public string? Place { get; init; }

    /// <summary>Whether data on an output make it free by default.</summary>
    public Func<string, bool>? FreedBy { get; init; }

    /// <summary>Where a search starts, if not at the default.</summary>
    public double? Start { get; init; }

    public double? Typical { get; init; }

    /// <summary>The range of further starts, if not the plausible one.</summary>
    public (double Low, double High)? Spread { get; init; }

    /// <summary>Whether it is a size, which groups cannot share.</summary>
    public bool IsExtensive { get; init; }

    public EstimateRole Role { get; init; }

    /// <summary>
    /// Whether it is one of many that nobody quotes, so that it is profiled only if that is asked for.
    /// </summary>
    public bool IsKnot { get; init; }

    public Message? WhenUnbounded { get; init; }

    /// <summary>A parameter that the user brings, of which nothing is known.</summary>
    public static ParameterDefinition Own(string name) =>
        new(name, "", "", 1, Source.Given, "") { Lower = double.NegativeInfinity };

    public static ParameterDefinition ContactTrend(Func<string, bool> freedBy) =>
        new("contact_trend", "", PerYear, 0, Source.Neutral, "Exponential trend of the contact rate")
        {
            Label = "Trend in the contact rate",
            Lower = -1,
            Upper = 1,
            Limits = new(-0.3, 0.3),
            Better = Better.Lower,
            Typical = 0.02,
            Spread = (-0.05, 0.03),
            FreedBy = freedBy,
        };
}

/// <summary>The layout of the table that can observe an output.</summary>
internal enum DataKind
{
    None,
    Yearly,
    Visits,
    DaysByDoctors,
    Delays,
    Studies,
    Journeys,
    Formula,
}

/// <summary>Something that a model gives along its axis, and that data can observe.</summary>
internal sealed record OutputDefinition(string Name, string Unit, string Meaning, DataKind Kind = DataKind.Yearly)
{
    public const string Per100k = "per 100,000";

    /// <summary>A few words for prose and axes, capitalised as at the start of a sentence.</summary>
    public string Label { get; init; } = Name;

    public Measure Measure { get; init; } = Measure.Cases;

    /// <summary>A built-in output counts people or their time. A user's formula may be anything.</summary>
    public ValueRange Range { get; init; } =
        Kind == DataKind.Formula ? ValueRange.Any
        : Unit == ParameterDefinition.Proportion ? ValueRange.Share
        : ValueRange.NotNegative;

    public IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>The parameters that stand for the output where the likelihood is the model itself.</summary>
    public IReadOnlyList<string> Through { get; init; } = [];

    public static OutputDefinition Incidence { get; } =
        new("incidence", Per100k, "New cases in the year") { Label = "Incidence", Aliases = ["cases"] };

    public static OutputDefinition InfectiousIncidence { get; } =
        new("infectious_incidence", Per100k, "New infectious cases in the year") { Label = "Infectious incidence" };

    public static OutputDefinition Notifications { get; } =
        new("notifications", Per100k, "Treatments begun in the year, retreatments included")
        {
            Label = "Notifications",
        };

    public static OutputDefinition Mortality { get; } =
        new("mortality", Per100k, "Deaths from TB in the year")
        {
            Label = "TB mortality",
            Measure = Measure.Deaths,
            Aliases = ["deaths"],
        };

    public static OutputDefinition InfectionRisk { get; } =
        new("infection_risk", ParameterDefinition.Proportion, "Annual risk of infection")
        {
            Label = "Annual risk of infection",
            Measure = Measure.Risk,
        };

    public static OutputDefinition Prevalence { get; } =
        new("prevalence", Per100k, "People with active TB") { Label = "Prevalence", Measure = Measure.Prevalence };

    public static OutputDefinition InfectiousPrevalence { get; } =
        new("infectious_prevalence", Per100k, "People with infectious TB")
        {
            Label = "Infectious prevalence",
            Measure = Measure.Prevalence,
        };

    public static OutputDefinition Share(string name, string label, string meaning) =>
        new(name, ParameterDefinition.Proportion, meaning) { Label = label, Measure = Measure.Share };
}

/// <summary>A single number that follows from the parameters.</summary>
internal sealed record DerivedDefinition(string Name, string Unit, string Meaning)
{
    /// <summary>A few words for prose and axes, capitalised as at the start of a sentence.</summary>
    public string Label { get; init; } = Name;

    public double Lower { get; init; }

    public double Upper { get; init; } = Unit == ParameterDefinition.Proportion ? 1 : double.PositiveInfinity;

    /// <summary>Whether it is what a scenario gains, so that a value below 0 is a harm.</summary>
    public bool IsBenefit { get; init; }

    /// <summary>Why a scenario that only improves things can lower this share, where that would surprise.</summary>
    public string? WhyLower { get; init; }

    public EstimateRole Role { get; init; }

    /// <summary>The time that it speaks of, where the model works it out from one.</summary>
    public double? At { get; init; }

    /// <summary>Whether a fit to data on an output reports it; simulations always do.</summary>
    public Func<string, bool> ReportedWith { get; init; } = _ => true;
}

/// <summary>A figure that sums up a scenario, as a formula.</summary>
internal sealed record ScenarioSummary(DerivedDefinition Definition, string Formula);

/// <summary>A scenario that a model's paper explores.</summary>
internal sealed record ExampleScenario(string Name, params (string Parameter, double Value)[] Changes);

/// <summary>What a yearly model says to get its trajectories.</summary>
/// <param name="FirstYear">They run from this year to the horizon.</param>
/// <param name="Population">The people in a year; null if that is not known.</param>
internal sealed record CourseWanted(int FirstYear, Func<int, double>? Population = null);
