using TbCalibrate.Likelihoods;

namespace TbCalibrate.Data;

/// <summary>Something that a reader made of a table, which it leaves for <see cref="DataChecks"/> to doubt.</summary>
internal abstract record Finding;

/// <summary>Rows that stand for patients: one each, or as many as a column counts.</summary>
internal sealed record PatientsRead(Field Value, Role CountRole, Field? Counts, Field? Weights) : Finding;

/// <summary>A column of lengths of time, under the role by which its unit is given.</summary>
internal sealed record DurationsRead(DurationColumn Times, Role Role) : Finding;

internal sealed record DelaysRead(DelayColumns Columns, DelaySample Sample, DelayWindows Windows, bool HasCensoring)
    : Finding
{
    /// <summary>A mistyped onset gives an early patient a long delay, which later checks would mistake.</summary>
    public bool LookReal { get; set; } = true;
}

/// <summary>Delays that are fitted as if no two patients had anything in common but their covariates.</summary>
internal sealed record IndependentDelays(DelayColumns Columns, CovariateColumns Covariates) : Finding;

internal sealed record DaysRead(DurationColumn Times, IReadOnlyList<DaysTaken> Patients) : Finding;

/// <summary>A covariate that was taken as a number, with its different values in order.</summary>
internal sealed record SlopeRead(Field Field, string Name, double[] Values) : Finding;

internal sealed record StudiesRead(Field? Names, Field Sizes, List<StudyColumns> Delays, List<StudyRow> Rows) : Finding;

/// <summary>Counts along an axis, such as the years, which a closing row may total.</summary>
internal sealed record CountsRead(Field Counts, Field Axis) : Finding;

internal sealed record SeriesRead(Measure Measure, SeriesColumns Columns, Field Year, YearRow[] Rows, bool ByAge)
    : Finding;

/// <summary>The figures of one year's parts in the file's order. <paramref name="Over"/> names those parts.</summary>
internal sealed record PartsAdded(double[] Values, string Over) : Finding;

/// <summary>Parts that do not add up to their total. <paramref name="Parts"/> is plural: "the sexes".</summary>
internal sealed record Mismatch(string Parts, double Sum, double Total) : Finding;
