using System.Text.Json;
using System.Text.Json.Serialization;
using TbCalibrate.Results;

namespace TbCalibrate;

/// <summary>The result of a fit: what fit.json holds.</summary>
public sealed record FitResult
{
    [JsonConstructor]
    internal FitResult() { }

    [JsonInclude, JsonRequired]
    internal int Format { get; init; } = Problems.Documents.Format;

    /// <summary>In a batch, the group that was fitted.</summary>
    [JsonInclude]
    public string? Group { get; internal init; }

    /// <summary>The model's name; "function" for a log-likelihood of your own.</summary>
    [JsonInclude, JsonRequired]
    public string Model { get; internal init; } = "";

    /// <summary>The problem's title, if it has one.</summary>
    [JsonInclude]
    public string? Title { get; internal init; }

    /// <summary>
    /// <see cref="Outcome"/> as fit.json has it: "converged", "undefined", "no-maximum" or "not-converged".
    /// </summary>
    [JsonInclude, JsonRequired]
    public string Status { get; internal init; } = "";

    /// <summary>How the search ended.</summary>
    [JsonIgnore]
    public FitStatus Outcome
    {
        get => FitStatusNames.Parse(Status);
        internal init => Status = value.Name();
    }

    /// <summary>Whether the estimates can be used. Read <see cref="Warnings"/> before you do.</summary>
    [JsonIgnore]
    public bool Converged => Outcome == FitStatus.Converged;

    /// <summary>
    /// False if <see cref="FitOptions.TimeLimit"/> or <see cref="FitOptions.Finish"/> ended the work early. The warning
    /// <c>incomplete</c> then says what was left undone.
    /// </summary>
    [JsonIgnore]
    public bool IsComplete => !Warnings.Any(warning => warning.Code == FitWarning.Incomplete);

    /// <summary>The full log-likelihood at the optimum, constants included.</summary>
    [JsonInclude, JsonRequired]
    public double LogLikelihood { get; internal init; } = double.NaN;

    /// <summary>Akaike's information criterion.</summary>
    public double Aic => 2 * FreeParameters - 2 * LogLikelihood;

    /// <summary>The confidence level of the intervals.</summary>
    [JsonInclude]
    public double Level { get; internal init; }

    /// <summary>The number of parameters that were estimated.</summary>
    [JsonInclude]
    public int FreeParameters { get; internal init; }

    /// <summary>The number of independent observations in the data, which outside knowledge is not part of.</summary>
    [JsonInclude]
    public double Observations { get; internal init; }

    /// <summary>Every parameter by name, fixed ones included.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyDictionary<string, Estimate> Parameters { get; internal init; } =
        new Dictionary<string, Estimate>();

    /// <summary>The derived quantities by name.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyDictionary<string, Estimate> Derived { get; internal init; } = new Dictionary<string, Estimate>();

    /// <summary>The reasons not to take the result at face value.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<FitWarning> Warnings { get; internal init; } = [];

    /// <summary>What must be said wherever the result is shown, such as that its data are reconstructed.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>How each data set was read, and how well the model suits it.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<DataReport> Data { get; internal init; } = [];

    /// <summary>The outside knowledge that weighed on the fit, the user's and the model's.</summary>
    [JsonInclude]
    public IReadOnlyList<KnownEstimate> Knowledge
    {
        get => field ?? [];
        internal init;
    }

    /// <summary>The fixed values that have a plausible range, each with refits across it.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<Assumption> Assumptions { get; internal init; } = [];

    /// <summary>The covariates of the delay, with their likelihood-ratio tests.</summary>
    [JsonInclude]
    public IReadOnlyList<RiskFactor> RiskFactors
    {
        get => field ?? [];
        internal init;
    }

    /// <summary>For each model that has scenarios, its first output under them. A batch leaves these out.</summary>
    [JsonInclude]
    public IReadOnlyList<Projection> Projections
    {
        get => field ?? [];
        internal init;
    }

    /// <summary>Each row of the problem's tables of targets, with the fitted value; null if it has none.</summary>
    [JsonInclude]
    public IReadOnlyList<Target>? Targets { get; internal init; }

    /// <summary>The refits that <see cref="FitOptions.Bootstrap"/> asks for; otherwise null.</summary>
    [JsonInclude]
    public BootstrapReport? Bootstrap { get; internal init; }

    /// <summary>The forecasts that <see cref="FitOptions.Holdout"/> asks for; otherwise null.</summary>
    [JsonInclude]
    public HoldoutReport? Holdout { get; internal init; }

    /// <summary>For the country model, its epidemic year by year; otherwise null.</summary>
    [JsonInclude]
    public Trajectories? Trajectories { get; internal init; }

    /// <summary>For the country model, its evidence, milestones and forecast; otherwise null.</summary>
    [JsonInclude]
    public CountryReport? Country { get; internal init; }

    /// <summary>How the searches ended; null for a group of a batch whose data could not be read.</summary>
    [JsonInclude]
    public SearchReport? Search { get; internal init; }

    /// <summary>The covariance of the free parameters; null if there are none, or there is no usable fit.</summary>
    [JsonInclude]
    public Covariance? Covariance { get; internal init; }

    /// <summary>The joint uncertainty of the estimates, as a parameter file has it.</summary>
    [JsonInclude]
    internal JsonElement? Draws { get; init; }

    /// <summary>The problem without its data, as a parameter file has it.</summary>
    [JsonInclude]
    internal JsonElement? Problem { get; init; }

    /// <summary>The version, the seed and the files read; null for a log-likelihood of your own.</summary>
    [JsonInclude]
    public Provenance? Provenance { get; internal init; }

    /// <summary>What the tables and the report need beyond fit.json. A result read from a file has none.</summary>
    internal FitDetails? Details { get; init; }

    /// <summary>The file that it was read from, if any.</summary>
    internal string? StoredAt { get; init; }

    /// <summary>The data sets, without the outside knowledge.</summary>
    internal IEnumerable<DataReport> ObservedData => Data.Where(set => !set.IsKnowledge);

    /// <summary>What a model's own part of the result adds to a row of a batch's summary.</summary>
    internal IEnumerable<(string Header, object? Cell)> SummaryCells =>
        Country is null ? [] : [("name", Country.Name), ("last_year", Country.LastYear)];

    /// <summary>Everything with an interval: the free parameters, then the derived quantities.</summary>
    internal IEnumerable<KeyValuePair<string, Estimate>> Estimated =>
        Parameters.Concat(Derived).Where(each => !each.Value.Fixed);

    /// <summary>Reads a fit.json of this or any earlier version.</summary>
    /// <exception cref="InputException">The file is missing or is not a fit.json.</exception>
    public static FitResult Read(string path) =>
        Json.Read<FitResult>(path, "the fit.json that tbcal fit writes") with
        {
            StoredAt = path,
        };

    /// <summary>The text of fit.json.</summary>
    public string ToJson() => Json.Write(this);

    /// <summary>The estimates as a tidy table in CSV, with a row for each.</summary>
    /// <exception cref="InputException">The fit did not converge.</exception>
    public string ToCsv() => Exports.Tidy(Usable());

    /// <summary>The parameters as a PEtab parameter table, with outside knowledge of them as priors.</summary>
    /// <exception cref="InputException">The fit did not converge.</exception>
    public string ToPetab() => PetabTable.Write(Usable());

    /// <summary>The outside knowledge that <see cref="ToPetab"/> has no place for, such as that of a formula.</summary>
    public IReadOnlyList<KnownEstimate> KnowledgeBeyondPetab() => [.. PetabTable.LeftOut(this)];

    /// <summary>
    /// Writes fit.json and whichever of parameters.json, fitted.csv, profiles.csv and bootstrap.csv this result has,
    /// each whole or not at all. An incomplete result goes into a folder "incomplete" beside a complete one.
    /// </summary>
    /// <exception cref="InputException">The folder cannot be written to.</exception>
    public void Write(string folder) => FitFiles.Of(this).WriteTo(FitFolder.For(this, folder));

    internal FitResult WithWarnings(IEnumerable<FitWarning> more) => this with { Warnings = [.. Warnings, .. more] };

    /// <summary>
    /// The same result with each estimate's reported interval written down, once all its intervals are known.
    /// </summary>
    internal FitResult WithReported() =>
        WithEstimates((_, estimate) => estimate with { StoredReported = estimate.Reported });

    /// <summary>The same result with each of <see cref="Estimated"/> changed, given its name.</summary>
    internal FitResult WithEstimates(Func<string, Estimate, Estimate> change)
    {
        OrderedDictionary<string, Estimate> Change(IReadOnlyDictionary<string, Estimate> estimates)
        {
            OrderedDictionary<string, Estimate> changed = [];
            foreach ((string name, Estimate estimate) in estimates)
                changed[name] = estimate.Fixed ? estimate : change(name, estimate);
            return changed;
        }
        return this with { Parameters = Change(Parameters), Derived = Change(Derived) };
    }

    private FitResult Usable()
    {
        if (Converged)
            return this;
        throw new InputException(
            StoredAt ?? "",
            $"this fit ended as {Wording.Quote(Status)}, so it has no estimates to export. Fit again until it "
                + $"converges."
        );
    }
}
