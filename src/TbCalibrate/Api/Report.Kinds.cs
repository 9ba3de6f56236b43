using TbCalibrate.Reports;
using TbCalibrate.Results;
using TbCalibrate.Studies;

namespace TbCalibrate;

// The report of each kind of result.
public sealed partial class Report
{
    /// <summary>
    /// A fit with report.html. The page of a stored fit has the charts that the tables beside its fit.json allow.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="options">The threads to draw on, and where to tell of progress; null for one thread.</param>
    public static Report Of(FitResult fit, FitOptions? options)
    {
        ArgumentNullException.ThrowIfNull(fit);
        FitOptions? drawing = options is null
            ? null
            : options with
            {
                Finish = CancellationToken.None,
                TimeLimit = null,
            };
        return new(FitPage.Name, FitPage.Files(fit, drawing), synopsis => FitSynopsis.Write(fit, synopsis))
        {
            JsonName = FitFiles.Fit,
            MakeFrames = () => FitFrames.Of(fit),
            Remedies = [.. FitFrames.Remedies(fit)],
            Destination = folder => FitFolder.For(fit, folder),
            Displaced = folder => FitFolder.OtherProblemIn(folder, fit),
        };
    }

    /// <inheritdoc cref="Of(FitResult, FitOptions?)"/>
    public static Report Of(FitResult fit) => Of(fit, options: null);

    /// <summary>A simulation with simulation.html and simulation.csv, and any plans in decision.html.</summary>
    /// <exception cref="NoFitException">The model could not be run.</exception>
    public static Report Of(Simulation simulation)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        if (simulation.Trouble is { } trouble)
            throw new NoFitException(trouble);
        ResultFiles files = SimulationReport.Files(simulation);
        return new(SimulationReport.Name, files, synopsis => SimulationSynopsis.Write(simulation, synopsis))
        {
            PageName = (simulation.Decision is null ? SimulationReport.Name : DecisionPage.Name) + ".html",
            MakeFrames = () => StudyFrames.Of(simulation),
        };
    }

    /// <summary>The files comparison.html and comparison.json.</summary>
    public static Report Of(Comparison comparison)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        ResultFiles files = ComparisonReport.Files(comparison);
        return new(ComparisonReport.Name, files, synopsis => StudySynopsis.Write(comparison, synopsis));
    }

    /// <summary>The files coverage.html and coverage.json.</summary>
    public static Report Of(CoverageResult coverage)
    {
        ArgumentNullException.ThrowIfNull(coverage);
        ResultFiles files = CoverageReport.Files(coverage);
        return new(CoverageReport.Name, files, synopsis => StudySynopsis.Write(coverage, synopsis));
    }

    /// <summary>The files batch.html, batch.json, summary.csv, and a folder for each group.</summary>
    public static Report Of(BatchResult batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        ResultFiles files = BatchReport.Files(batch);
        return new(BatchReport.Name, files, synopsis => StudySynopsis.Write(batch, synopsis))
        {
            StoreParts = folder => new GroupStore(folder).Replace(batch),
        };
    }

    /// <summary>The files validation.html and validation.json.</summary>
    public static Report Of(ValidationResult validation)
    {
        ArgumentNullException.ThrowIfNull(validation);
        ResultFiles files = ValidationReport.Files(validation);
        return new(ValidationReport.Name, files, synopsis => StudySynopsis.Write(validation, synopsis))
        {
            Failures = [.. validation.Claims.Where(claim => !claim.IsAsRecorded).Select(Failure)],
            MakeFrames = () => StudyFrames.Of(validation),
        };
    }

    /// <summary>The files sensitivity.html, sensitivity.json, and the samples as sensitivity.csv.</summary>
    public static Report Of(SensitivityResult sensitivity)
    {
        ArgumentNullException.ThrowIfNull(sensitivity);
        ResultFiles files = SensitivityReport.Files(sensitivity);
        return new(SensitivityReport.Name, files, synopsis => StudySynopsis.Write(sensitivity, synopsis));
    }

    /// <summary>The tables that a fit would see, as read.csv and read.json. In brief, it is their ledger.</summary>
    public static Report Of(DataReading reading)
    {
        ArgumentNullException.ThrowIfNull(reading);
        var files = new ResultFiles { Files = { ["read.csv"] = reading.ToCsv(), ["read.json"] = reading.ToJson() } };
        files.Inputs.AddRange(reading.Inputs);
        return new("read", files, synopsis => synopsis.Lines(reading.Ledger()));
    }

    /// <summary>The list of models.</summary>
    public static Report Of(ModelListing models) =>
        new("models", OneFile("models.json", Results.Json.Write(models)), synopsis =>
            ModelSynopsis.Write(models, synopsis)
        );

    /// <summary>The description of one model.</summary>
    public static Report Of(ModelDescription model) =>
        new("model", OneFile("model.json", Results.Json.Write(model)), synopsis =>
            ModelSynopsis.Write(model, synopsis)
        );

    /// <summary>One text as a file, such as a table that a result exports.</summary>
    public static Report OfText(string fileName, string text) => new("", OneFile(fileName, text));

    /// <summary>Writes report.html beside the files of <see cref="FitResult.Write"/>.</summary>
    /// <returns>The path of the page.</returns>
    public static string Write(FitResult fit, string folder) => Of(fit).WriteTo(folder);

    /// <summary>Writes simulation.html, simulation.json and simulation.csv.</summary>
    /// <returns>The path of the page.</returns>
    /// <exception cref="NoFitException">The model could not be run.</exception>
    public static string Write(Simulation simulation, string folder) => Of(simulation).WriteTo(folder);

    /// <summary>Writes comparison.html and comparison.json.</summary>
    /// <returns>The path of the page.</returns>
    public static string Write(Comparison comparison, string folder) => Of(comparison).WriteTo(folder);

    /// <summary>Writes coverage.html and coverage.json.</summary>
    /// <returns>The path of the page.</returns>
    public static string Write(CoverageResult coverage, string folder) => Of(coverage).WriteTo(folder);

    /// <summary>Writes batch.html, batch.json, summary.csv, and a folder for each group.</summary>
    /// <returns>The path of the page.</returns>
    public static string Write(BatchResult batch, string folder) => Of(batch).WriteTo(folder);

    /// <summary>Writes validation.html and validation.json.</summary>
    /// <returns>The path of the page.</returns>
    public static string Write(ValidationResult validation, string folder) => Of(validation).WriteTo(folder);

    /// <summary>Writes sensitivity.html, sensitivity.json, and the samples as sensitivity.csv.</summary>
    /// <returns>The path of the page.</returns>
    public static string Write(SensitivityResult sensitivity, string folder) => Of(sensitivity).WriteTo(folder);

    private static ResultFiles OneFile(string name, string text) => new() { Files = { [name] = text } };

    private static string Failure(CheckedClaim claim) =>
        $"{claim.Paper}, {claim.Id}: {ValidationReport.Mismatch(claim)}";
}
