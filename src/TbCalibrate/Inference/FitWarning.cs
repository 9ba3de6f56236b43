using System.Text.Json.Serialization;

namespace TbCalibrate;

/// <summary>A reason not to take a result at face value.</summary>
/// <param name="Code">A fixed word for programs, such as <c>lack-of-fit</c>.</param>
/// <param name="Message">What it means and what to try.</param>
public sealed record FitWarning(string Code, string Message)
{
    internal const string LackOfFit = "lack-of-fit";
    internal const string AutocorrelatedResiduals = "autocorrelated-residuals";
    internal const string NotIdentifiable = "not-identifiable";
    internal const string AtBound = "at-bound";
    internal const string MultipleOptima = "multiple-optima";
    internal const string RowsSkipped = "rows-skipped";
    internal const string DependsOnAssumption = "depends-on-assumption";
    internal const string Saturated = "saturated";
    internal const string ModelledData = "modelled-data";
    internal const string IntervalFailed = "interval-failed";
    internal const string ApproximateInterval = "approximate-interval";
    internal const string ImpossibleValue = "impossible-value";
    internal const string NoFit = "no-fit";
    internal const string UnusedColumn = "unused-column";
    internal const string AmbiguousColumn = "ambiguous-column";
    internal const string ImplausibleData = "implausible-data";
    internal const string ImplausibleEstimate = "implausible-estimate";
    internal const string NotificationsAsIncidence = "notifications-as-incidence";
    internal const string TruncatedData = "truncated-data";
    internal const string ClusteredData = "clustered-data";
    internal const string UnequalSpread = "unequal-spread";
    internal const string HeapedData = "heaped-data";
    internal const string PoorForecast = "poor-forecast";
    internal const string Incomplete = "incomplete";

    private readonly Message? worded;

    internal FitWarning(string code, Message message)
        : this(code, message.ToString())
    {
        worded = message;
        Remedies = message.Remedies;
    }

    /// <summary>The name of the table that it is about, if it is about one.</summary>
    [JsonInclude]
    public string? File { get; internal init; }

    /// <summary>The header of the column that it is about, if it is about one.</summary>
    [JsonInclude]
    public string? Column { get; internal init; }

    /// <summary>The options that the message names.</summary>
    [JsonInclude]
    public IReadOnlyList<Remedy> Remedies
    {
        get => field ?? [];
        internal init;
    }

    /// <summary>Whether it says why there is no fit at all.</summary>
    [JsonIgnore]
    public bool IsFailure => Code == NoFit;

    /// <summary>The heart of a long message, for the terminal. It is not stored.</summary>
    internal Message? Brief { get; init; }

    /// <summary>The estimate that it is about, if it is about one. It is not stored.</summary>
    internal string? Subject { get; init; }

    /// <summary>The message with its options as values. One that was read from a file has only words.</summary>
    internal Message Worded => worded?.ToString() == Message ? worded : Message;

    /// <inheritdoc cref="CalibrationException.Describe(Func{Remedy, string})"/>
    public string Describe(Func<Remedy, string> word) => Worded.Describe(word);

    /// <summary>Warnings are equal if they read the same.</summary>
    public bool Equals(FitWarning? other) => Code == other?.Code && Message == other.Message;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Code, Message);
}
