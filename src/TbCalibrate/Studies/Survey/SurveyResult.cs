using System.Text.Json.Serialization;
using TbCalibrate.Studies;

namespace TbCalibrate;

/// <summary>A whole patient survey: what survey.json holds.</summary>
public sealed record SurveyResult
{
    [JsonConstructor]
    internal SurveyResult() { }

    [JsonInclude, JsonRequired]
    internal int Format { get; init; } = Problems.Documents.Format;

    /// <summary>The problem's title, if it has one.</summary>
    [JsonInclude]
    public string? Title { get; internal init; }

    /// <summary>What was observed of each delay that the table gives, in all its patients.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyDictionary<string, DelaySummary> Summaries { get; internal init; } =
        new Dictionary<string, DelaySummary>();

    /// <summary>The patients by each characteristic, with their delays at each of its levels.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<Characteristic> Characteristics { get; internal init; } = [];

    /// <summary>
    /// The fits of "patient", "system", "total" and "treatment" delay, as far as the table gives them. With covariates,
    /// each is the regression, in the patients who lack none.
    /// </summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyDictionary<string, FitResult> Delays { get; internal init; } = new Dictionary<string, FitResult>();

    /// <summary>The fit of the chain of providers, where the table has each visit; otherwise null.</summary>
    [JsonInclude]
    public FitResult? Providers { get; internal init; }

    /// <summary>The warnings of all the fits, one of each kind.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<FitWarning> Warnings { get; internal init; } = [];

    /// <summary>What must be said wherever the result is shown, such as that its data are simulated.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>Whether some delay has a usable fit. The observed figures hold either way.</summary>
    [JsonIgnore]
    public bool Converged => Delays.Values.Any(fit => fit.Converged);

    /// <summary>False if the time limit or the caller ended the work early.</summary>
    [JsonIgnore]
    public bool IsComplete => !Warnings.Any(warning => warning.Code == FitWarning.Incomplete);

    /// <summary>Reads a survey.json.</summary>
    /// <exception cref="InputException">The file is missing or is not a survey.json.</exception>
    public static SurveyResult Read(string path) =>
        StudyJson.Read<SurveyResult>(path, "the survey.json that tbcal survey writes");

    /// <summary>The text of survey.json.</summary>
    public string ToJson() => StudyJson.Write(this);

    /// <summary>"Health system delay" for "system".</summary>
    internal static string TitleOf(string delay) =>
        delay == "system" ? "Health system delay" : $"{char.ToUpperInvariant(delay[0])}{delay[1..]} delay";
}

/// <summary>One delay of a survey, in every patient for whom it is known.</summary>
public sealed record DelaySummary
{
    [JsonConstructor]
    internal DelaySummary() { }

    /// <summary>From what to what it runs, in words.</summary>
    [JsonInclude, JsonRequired]
    public string Definition { get; internal init; } = "";

    /// <summary>The columns that give it, in words.</summary>
    [JsonInclude, JsonRequired]
    public string Source { get; internal init; } = "";

    /// <summary>The sample's own figures.</summary>
    [JsonInclude, JsonRequired]
    public ObservedDelays Observed { get; internal init; } = new();

    /// <summary>The rows of patients for whom it is known.</summary>
    [JsonInclude]
    public int Rows { get; internal init; }

    /// <summary>The rows of the other patients, by the reason.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<SkippedRows> LeftOut { get; internal init; } = [];

    /// <summary>The distribution that was fitted.</summary>
    [JsonInclude, JsonRequired]
    public string Distribution { get; internal init; } = "";

    /// <summary>The AIC of each distribution that was tried, with any covariates. Less is better.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyDictionary<string, double> Aic { get; internal init; } = new Dictionary<string, double>();

    /// <summary>
    /// The median of that distribution, fitted to all these patients; null if there is no usable fit.
    /// </summary>
    [JsonInclude]
    public Estimate? Median { get; internal init; }

    /// <summary>Its mean.</summary>
    [JsonInclude]
    public Estimate? Mean { get; internal init; }

    /// <summary>The fitted share of delays that end on the day, where they have one of their own.</summary>
    [JsonInclude]
    public Estimate? SameDayShare { get; internal init; }

    /// <summary>Whether the checks found that the fitted curve does not suit the delays.</summary>
    [JsonInclude]
    public bool IsPoorFit { get; internal init; }

    /// <summary>The fit without covariates. It is not stored.</summary>
    internal FitResult? Overall { get; init; }
}

/// <summary>A column that describes a survey's patients. They are those of the delay that is known for most.</summary>
public sealed record Characteristic
{
    [JsonConstructor]
    internal Characteristic() { }

    /// <summary>Its header.</summary>
    [JsonInclude, JsonRequired]
    public string Column { get; internal init; } = "";

    /// <summary>The patients who have no value in it.</summary>
    [JsonInclude]
    public double Missing { get; internal init; }

    /// <summary>For a number with many values, its median; otherwise null.</summary>
    [JsonInclude]
    public double? Median { get; internal init; }

    /// <summary>Its lower quartile.</summary>
    [JsonInclude]
    public double? Q1 { get; internal init; }

    /// <summary>Its upper quartile.</summary>
    [JsonInclude]
    public double? Q3 { get; internal init; }

    /// <summary>Its levels; none for a number with many values.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<CharacteristicLevel> Levels { get; internal init; } = [];
}

/// <summary>The patients who have one value of a <see cref="Characteristic"/>.</summary>
public sealed record CharacteristicLevel
{
    [JsonConstructor]
    internal CharacteristicLevel() { }

    /// <summary>The value.</summary>
    [JsonInclude, JsonRequired]
    public string Level { get; internal init; } = "";

    /// <summary>The number of patients, with any survey weights.</summary>
    [JsonInclude]
    public double N { get; internal init; }

    /// <summary>What was observed of each delay in them.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyDictionary<string, ObservedDelays> Delays { get; internal init; } =
        new Dictionary<string, ObservedDelays>();
}
