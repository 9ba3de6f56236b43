using System.Text;
using TbCalibrate.Data;
using TbCalibrate.Inference;
using TbCalibrate.Problems;
using TbCalibrate.Results;
using TbCalibrate.Steps;
using TbCalibrate.Studies;

namespace TbCalibrate;

/// <summary>
/// A model with its data, and what is fixed or free. It never changes: each method that alters it returns another,
/// so one problem can be the start of several. Names and data are checked when it is fitted or run.
/// </summary>
/// <remarks>Bad input throws <see cref="InputException"/>. Numerical trouble gives a result with a status.</remarks>
public sealed partial class CalibrationProblem
{
    /// <summary>The Latin hypercube samples that a study of sensitivity draws unless it is told otherwise.</summary>
    public const int UsualSamples = Studies.Sensitivity.DefaultSamples;

    private readonly ProblemSpec spec;

    private CalibrationProblem(ProblemSpec spec) => this.spec = spec;

    /// <summary>What a problem file, a parameter file or a fit.json describes.</summary>
    /// <param name="path">The path of the file.</param>
    /// <param name="options">Laid over the options of each of the file's data sets.</param>
    public static CalibrationProblem FromFile(string path, DataOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        var stated = new CalibrationProblem(ProblemFile.Read(path));
        return options is null ? stated : stated.Changed(new() { Data = options.ToKeys() });
    }

    /// <summary>What the text of a problem file, a parameter file or a fit.json describes.</summary>
    /// <param name="text">TOML or JSON.</param>
    /// <param name="folder">The folder from which its paths lead; null for the current one.</param>
    public static CalibrationProblem FromText(string text, string? folder = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        string name = text.TrimStart().StartsWith('{') ? "parameters.json" : "problem.toml";
        return new(ProblemFile.Read(new InputFile(Path.Combine(folder ?? "", name), Encoding.UTF8.GetBytes(text))));
    }

    /// <summary>A built-in model, such as "pathway" or "transmission", with its default values and no data.</summary>
    public static CalibrationProblem FromModel(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return new(new ProblemSpec(Catalogue.Require(name, "").Name, ""));
    }

    /// <summary>Adds a data set from a CSV, Excel, Stata or SPSS file or, for "country", WHO's folder.</summary>
    public CalibrationProblem WithDataFile(string path, DataOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return WithDataSet(new DataSpec(path, path, ""), options);
    }

    /// <summary>Adds a data set that your program holds.</summary>
    public CalibrationProblem WithData(ObservationTable table, DataOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        return WithDataSet(DataSpec.InMemory(table.ToMemoryTable()), options);
    }

    /// <summary>
    /// Lays typed options over the problem: those of its parameters, and those of its data over each data set.
    /// Every <see cref="Option"/> reaches the library in this way. <see cref="FitOptions.With"/> takes the others.
    /// </summary>
    public CalibrationProblem With(OptionValues given)
    {
        ArgumentNullException.ThrowIfNull(given);
        return Changed(TypedOverrides.Of(given));
    }

    /// <summary>Holds a parameter at a value.</summary>
    public CalibrationProblem Fix(string parameter, double value)
    {
        RequireFinite(Option.Fix, value);
        return Changed(new() { Fix = { [parameter] = value } });
    }

    /// <summary>Estimates parameters that would be fixed.</summary>
    public CalibrationProblem Free(params string[] parameters) => Changed(new() { Free = [.. parameters] });

    /// <summary>Chooses a setting of the model that is a word, such as "logistic" for "form".</summary>
    public CalibrationProblem Set(string setting, string value)
    {
        ArgumentNullException.ThrowIfNull(value);
        return WithSetting(setting, value);
    }

    /// <summary>Chooses a setting of the model that is a number, such as 1950 for "start".</summary>
    public CalibrationProblem Set(string setting, double value)
    {
        RequireFinite(Option.Set, value);
        return WithSetting(setting, value);
    }

    /// <summary>Gives a fixed parameter a plausible range, across which its influence is checked.</summary>
    public CalibrationProblem Range(string parameter, double low, double high)
    {
        RequireFinite(Option.Range, low, high);
        return Changed(new() { Ranges = { [parameter] = TypedOverrides.Range(low, high) } });
    }

    /// <summary>Adds an estimate from elsewhere, with its 95% interval. It is never counted as data.</summary>
    /// <param name="quantity">A parameter, a derived quantity, or a formula in them.</param>
    /// <param name="estimate">The outside estimate.</param>
    /// <param name="lower">The lower end of its interval.</param>
    /// <param name="upper">The upper end of its interval.</param>
    public CalibrationProblem Known(string quantity, double estimate, double lower, double upper)
    {
        ArgumentNullException.ThrowIfNull(quantity);
        RequireFinite(Option.Known, estimate, lower, upper);
        return Changed(new() { Knowledge = [TypedOverrides.Knowledge(quantity, estimate, lower, upper)] });
    }

    /// <summary>Fits the groups in a column together. They share every parameter but those named.</summary>
    public CalibrationProblem Group(string column, params string[] differing) =>
        Changed(new() { Groups = GroupsOf(column, differing) });

    /// <summary>As <see cref="Group"/>, but the groups' values come from one distribution.</summary>
    public CalibrationProblem Pool(string column, params string[] differing) =>
        Changed(new() { Groups = GroupsOf(column, differing) with { Pool = true } });

    /// <summary>Fits the problem, with its intervals and its diagnosis.</summary>
    /// <param name="options">How to search; null for the defaults.</param>
    public FitResult Fit(FitOptions? options = null)
    {
        options = (options ?? new()).Started();
        if (options.Threads > 1)
            Json.WarmUpOnce();
        return Fitter.Run(Interruptible.Run(() => Problem.Load(spec), options), options);
    }

    /// <summary>Reads the data as a fit would, and says what became of each row and column.</summary>
    public DataReading Read(CancellationToken cancellation = default) =>
        Interruptible.Run(
            () => IsSurvey ? new DataReading(SurveyReading.Of(spec)) : new DataReading(Problem.Load(spec)),
            new() { Cancellation = cancellation }
        );

    /// <summary>The model's parameters, settings, outputs and data, under this problem's settings.</summary>
    public ModelDescription DescribeModel()
    {
        if (spec.Model is null)
            throw new InputException("This problem only joins its parts, and has no model. Describe one of the parts.");
        return ModelDescription.Of(Problem.Load(spec, toFit: false).Root);
    }

    /// <summary>Runs the model with the values that the problem holds, and its scenarios.</summary>
    /// <param name="years">The span to run, which sets the start if nothing else does; null for the usual.</param>
    public Simulation Simulate((int First, int Last)? years = null)
    {
        CheckSpan(years);
        return Simulator.Run(spec, years, new());
    }

    /// <summary>As <see cref="Simulate"/>, over a span whose ends need not be whole.</summary>
    public Simulation SimulateOver((double First, double Last)? span, CancellationToken cancellation = default) =>
        SimulateWith(new() { Cancellation = cancellation }, span);

    /// <summary>Fits each group of a column apart. A group that cannot be fitted has a status that says why.</summary>
    /// <param name="column">The column whose values are the groups.</param>
    /// <param name="options">How to search; null for the defaults.</param>
    /// <param name="folder">Where to store each fit when it is done, so that a later call resumes.</param>
    public BatchResult Batch(string column, FitOptions? options = null, string? folder = null)
    {
        ArgumentNullException.ThrowIfNull(column);
        return new Batch(spec, column, options ?? new(), folder).Run();
    }

    /// <summary>One part of a <see cref="Batch"/>. <see cref="Calibration.Merge"/> joins the parts.</summary>
    public ShardResult BatchShard(string column, Shard shard, FitOptions? options = null, string? folder = null)
    {
        ArgumentNullException.ThrowIfNull(column);
        var batch = new Batch(spec, column, options ?? new(), folder);
        return new(batch.Run(shard)) { Reused = batch.Reused };
    }

    /// <summary>Measures how often the intervals hold the truth, by refitting data drawn from the fit.</summary>
    /// <param name="replicates">The number of data sets to draw.</param>
    /// <param name="options">How to search; null for the defaults.</param>
    /// <param name="truthFile">The fit.json of another fit of the same data, to draw from in place of this one.</param>
    /// <exception cref="NoFitException">There is no usable fit to draw from.</exception>
    public CoverageResult Coverage(int replicates, FitOptions? options = null, string? truthFile = null) =>
        CoverageShard(replicates, Shard.Whole, options, truthFile).Coverage!;

    /// <summary>One part of <see cref="Coverage"/>. <see cref="Calibration.Merge"/> joins the parts.</summary>
    public ShardResult CoverageShard(
        int replicates,
        Shard shard,
        FitOptions? options = null,
        string? truthFile = null
    ) => new(Studies.Coverage.Run(spec, options ?? new(), replicates, truthFile, shard));

    /// <summary>Shows which parameters move an output. A problem with data is fitted first.</summary>
    /// <param name="output">An output, a derived quantity, or a formula in them.</param>
    /// <param name="samples">The Latin hypercube samples; 0 to move one parameter at a time only.</param>
    /// <param name="options">How to search and draw; null for the defaults.</param>
    /// <param name="fromBaseline">Whether varied runs start from the baseline's steady state, not their own.</param>
    /// <exception cref="NoFitException">There is no usable fit, or the output is undefined.</exception>
    public SensitivityResult Sensitivity(
        string output,
        int samples = UsualSamples,
        FitOptions? options = null,
        bool fromBaseline = false
    )
    {
        ArgumentNullException.ThrowIfNull(output);
        return Studies.Sensitivity.Run(spec, output, samples, fromBaseline, options ?? new());
    }

    internal static void CheckSpan((double First, double Last)? years)
    {
        if (years?.First > years?.Last)
            throw new InputException("The first year is after the last. Swap them.");
    }

    private static GroupsSpec GroupsOf(string column, string[] differing)
    {
        ArgumentNullException.ThrowIfNull(column);
        return new(column, Option.Group, [.. differing], []);
    }

    private static void RequireFinite(Place place, params double[] values)
    {
        foreach (double value in values)
        {
            if (!double.IsFinite(value))
                throw new InputException(place, $"a value is {Wording.Number(value)}. Give a finite number.");
        }
    }

    private CalibrationProblem Changed(Overrides changes) => new(changes.Apply(spec));

    private CalibrationProblem WithSetting(string setting, object value) =>
        Changed(new() { Settings = { [setting] = new Entry(value, "", Option.Set) } });

    private CalibrationProblem WithDataSet(DataSpec data, DataOptions? options)
    {
        if (options is not null)
            data = DataEntries.Apply(data, options.ToKeys());
        return new(spec with { Data = [.. spec.Data, data] });
    }
}
