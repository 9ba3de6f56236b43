using System.Text.Json.Serialization;

namespace TbCalibrate;

/// <summary>A parameter or a derived quantity, with its intervals.</summary>
/// <remarks>
/// <see cref="Lower"/> and <see cref="Upper"/> are the ends of the profile-likelihood interval.
/// <see cref="Reported"/> is the interval to quote.
/// </remarks>
public sealed record Estimate
{
    private const int LeastDigits = 4;
    private const int MostDigits = 12;

    [JsonConstructor]
    internal Estimate() { }

    /// <summary>
    /// The maximum-likelihood estimate, or the fixed value. Unless <see cref="IsDetermined"/>, it is only where the
    /// search stopped and must not be reported: <see cref="DeterminedValue"/> is safe in either case.
    /// </summary>
    [JsonPropertyName("estimate")]
    [JsonInclude, JsonRequired]
    public double Value { get; internal init; }

    /// <summary>False where the data have no single best value, and the command prints "not determined".</summary>
    [JsonIgnore]
    public bool IsDetermined => Undetermined != true;

    /// <summary>The estimate or the fixed value; null where the data have no single best value.</summary>
    [JsonIgnore]
    public double? DeterminedValue => IsDetermined ? Value : null;

    /// <summary>Whether it is not estimated, and so has no interval.</summary>
    [JsonInclude]
    public bool Fixed { get; internal init; }

    /// <summary>From the curvature at the optimum; null on a bound, and where the value is not determined.</summary>
    [JsonInclude]
    public double? StandardError { get; internal init; }

    /// <summary>The lower end of the profile interval; where it is null, <see cref="LowerStatus"/> says why.</summary>
    [JsonInclude]
    public double? Lower { get; internal init; }

    /// <summary>The upper end of the profile interval; where it is null, <see cref="UpperStatus"/> says why.</summary>
    [JsonInclude]
    public double? Upper { get; internal init; }

    /// <summary>What the lower end is; null for a fixed value.</summary>
    [JsonInclude]
    public EndStatus? LowerStatus { get; internal init; }

    /// <summary>What the upper end is; null for a fixed value.</summary>
    [JsonInclude]
    public EndStatus? UpperStatus { get; internal init; }

    /// <summary>The stretches between <see cref="Lower"/> and <see cref="Upper"/> that the data reject.</summary>
    [JsonInclude]
    public IReadOnlyList<Gap> Gaps
    {
        get => field ?? [];
        internal init;
    }

    /// <summary>
    /// The interval that allows for errors that run in streaks, or for survey weights; null for data with neither.
    /// </summary>
    [JsonInclude]
    public ConfidenceInterval? Robust { get; internal init; }

    /// <summary>The interval that the report quotes; null for a fixed value, and where none was worked out.</summary>
    [JsonIgnore]
    public ReportedInterval? Reported => StoredReported ?? ReportedInterval.Of(this);

    /// <summary>What part it plays; null in a result of version 1.1 or before.</summary>
    [JsonInclude]
    public EstimateRole? Role { get; internal init; }

    /// <summary>As fit.json has it. A result of version 1.1 or before has none.</summary>
    [JsonInclude, JsonPropertyName("reported")]
    internal ReportedInterval? StoredReported { get; init; }

    /// <summary>True or null, as fit.json has it. <see cref="IsDetermined"/> is the plain form.</summary>
    [JsonInclude]
    internal bool? Undetermined { get; init; }

    /// <summary>The percentile interval of the refits that <see cref="FitOptions.Bootstrap"/> asks for.</summary>
    [JsonInclude]
    public ConfidenceInterval? Bootstrap { get; internal init; }

    /// <summary>The interval that <see cref="FitOptions.Calibrate"/> asks for. Only parameters have one.</summary>
    [JsonInclude]
    public CalibratedInterval? Calibrated { get; internal init; }

    /// <summary>The least value that a parameter may take; null if there is none.</summary>
    [JsonInclude]
    public double? Minimum { get; internal init; }

    /// <summary>The greatest value that a parameter may take; null if there is none.</summary>
    [JsonInclude]
    public double? Maximum { get; internal init; }

    /// <summary>Where a parameter's value comes from: the fit, a paper, an assumption or the user.</summary>
    [JsonInclude]
    public string? Source { get; internal init; }

    /// <summary>The unit, such as "per year".</summary>
    [JsonInclude]
    public string? Unit { get; internal init; }

    /// <summary>A few plain words for it, to show in place of its name.</summary>
    [JsonInclude]
    public string? Label { get; internal init; }

    /// <summary>What it is, in a sentence.</summary>
    [JsonInclude]
    public string? Meaning { get; internal init; }

    /// <summary>The values from other places that it rests on, and the assumed one that it hangs on most.</summary>
    [JsonInclude]
    internal IReadOnlyList<Diagnosis.Premise>? RestsOn { get; init; }

    /// <summary>The estimate for a reader.</summary>
    internal string ValueText => IsDetermined ? Wording.Number(Value) : "not determined";

    /// <summary>The profile interval for a reader, with any end that is not a plain crossing named.</summary>
    internal string IntervalText => Fixed ? "" : Describe(Lower, LowerStatus, Upper, UpperStatus);

    internal static string Describe(double? lower, EndStatus? lowerStatus, double? upper, EndStatus? upperStatus)
    {
        if (lowerStatus == EndStatus.Skipped && upperStatus == EndStatus.Skipped)
            return "skipped";

        int digits = DigitsToTellApart(lower, upper);
        string Format(double end) => Wording.Number(end, digits);
        return $"{DescribeEnd(lower, lowerStatus, Format)} to {DescribeEnd(upper, upperStatus, Format)}";
    }

    internal static int DigitsToTellApart(double? lower, double? upper)
    {
        if (lower is not { } low || upper is not { } high || high <= low)
            return LeastDigits;

        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        int sharedDigits = (int)Math.Ceiling(Math.Log10(size / (high - low)));
        return Math.Clamp(sharedDigits + 2, LeastDigits, MostDigits);
    }

    internal static string DescribeEnd(double? value, EndStatus? status, Func<double, string> format)
    {
        if (status == EndStatus.Unbounded)
            return "no limit";
        if (status == EndStatus.Skipped)
            return "skipped";
        if (value is not { } end)
            return "not found";

        string number = format(end);
        return status == EndStatus.Bound ? $"{number} (bound)" : number;
    }
}
