using TbCalibrate.Data;
using TbCalibrate.Problems;
using TbCalibrate.Steps;

namespace TbCalibrate;

/// <summary>
/// The short ways in: a file, a function of your own, or results that you have. To build or alter a problem in code,
/// start from <see cref="CalibrationProblem"/>.
/// </summary>
/// <remarks>Bad input throws <see cref="InputException"/>. Numerical trouble gives a result with a status.</remarks>
public static class Calibration
{
    /// <summary>The built-in models. <see cref="CalibrationProblem.DescribeModel"/> describes one.</summary>
    public static ModelListing Models => ModelListing.All;

    /// <summary>Fits what a problem file describes, with its intervals and its diagnosis.</summary>
    /// <param name="problemFile">The path of a TOML problem file.</param>
    /// <param name="options">How to search; null for the defaults.</param>
    public static FitResult Fit(string problemFile, FitOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problemFile);
        return CalibrationProblem.FromFile(problemFile).Fit(options);
    }

    /// <summary>
    /// Maximises a log-likelihood of your own, with profile intervals. Its derivatives come from finite differences.
    /// </summary>
    /// <param name="parameters">The parameters, in the order in which the functions take their values.</param>
    /// <param name="logLikelihood">
    /// Returns a value that is not finite where it is undefined. It is called from several threads at once, unless
    /// <see cref="FitOptions.Threads"/> is 1.
    /// </param>
    /// <param name="options">How to search; null for the defaults.</param>
    /// <param name="derived">Further quantities to profile, by name.</param>
    public static FitResult FitFunction(
        IReadOnlyList<Parameter> parameters,
        Func<double[], double> logLikelihood,
        FitOptions? options = null,
        IReadOnlyDictionary<string, Func<double[], double>>? derived = null
    ) => FunctionFit.Run(parameters, logLikelihood, gradient: null, options ?? new(), derived);

    /// <summary>As <see cref="FitFunction"/>, with derivatives that you work out yourself.</summary>
    /// <param name="parameters">The parameters, in the order in which the functions take their values.</param>
    /// <param name="logLikelihood">Returns a value that is not finite where it is undefined.</param>
    /// <param name="gradient">
    /// Returns the derivative of the log-likelihood by each parameter. It is checked against finite differences at the
    /// start, as a wrong gradient gives wrong intervals.
    /// </param>
    /// <param name="options">How to search; null for the defaults.</param>
    /// <param name="derived">Further quantities to profile, by name.</param>
    public static FitResult FitFunctionWithGradient(
        IReadOnlyList<Parameter> parameters,
        Func<double[], double> logLikelihood,
        Func<double[], double[]> gradient,
        FitOptions? options = null,
        IReadOnlyDictionary<string, Func<double[], double>>? derived = null
    )
    {
        ArgumentNullException.ThrowIfNull(gradient);
        return FunctionFit.Run(parameters, logLikelihood, gradient, options ?? new(), derived);
    }

    /// <summary>Runs a parameter file, a fit.json or a problem file with the values that it holds.</summary>
    /// <param name="file">The path of the file.</param>
    /// <param name="years">The span to show, which does not move the model's start; null for the file's own.</param>
    public static Simulation Simulate(string file, (int First, int Last)? years = null)
    {
        ArgumentNullException.ThrowIfNull(file);
        CalibrationProblem.CheckSpan(years);
        return Simulator.RunAsStated(ProblemFile.Read(file), years, new());
    }

    /// <summary>Ranks fits of the same data by AIC, AICc and BIC, and tests each pair that is nested.</summary>
    /// <param name="fits">Two or more fits, each with a name to show it by.</param>
    /// <exception cref="InputException">A fit did not converge, or the fits' data differ.</exception>
    public static Comparison Compare(params (string Name, FitResult Fit)[] fits)
    {
        ArgumentNullException.ThrowIfNull(fits);
        return Comparison.Of(fits);
    }

    /// <summary>Recomputes published figures, and judges each against the paper's.</summary>
    /// <param name="paperOrClaimsFile">A built-in paper such as "dye-2012", or a path; null for all papers.</param>
    /// <param name="options">How to search in the fits that the figures need; null for the defaults.</param>
    public static ValidationResult Validate(string? paperOrClaimsFile = null, FitOptions? options = null) =>
        Studies.Validation.Run(paperOrClaimsFile, options ?? new());

    /// <summary>A commented problem file that runs as it is. Nothing is written until you ask for that.</summary>
    /// <param name="model">A model's name.</param>
    /// <param name="dataFile">The path of the data; null for the model's example.</param>
    /// <param name="options">Options for the parameters and the data, which the file then states.</param>
    /// <param name="target">The file's path, or its folder; null for here.</param>
    public static StarterProblem Init(
        string model,
        string? dataFile = null,
        OptionValues? options = null,
        string? target = null
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        return StarterProblem.Of(model, dataFile, options ?? new(), target);
    }

    /// <summary>The text of a problem file that says no more than is given. No data are read or checked.</summary>
    /// <param name="model">A model's name, or "survey".</param>
    /// <param name="dataFile">The path of the data, as seen from the problem file.</param>
    /// <param name="options">Those of the problem and of its data are written, and the rest passed over.</param>
    public static string StateProblem(string model, string dataFile, OptionValues options)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(dataFile);
        ArgumentNullException.ThrowIfNull(options);
        return ProblemText.Of(model, dataFile, options);
    }

    /// <summary>
    /// Runs work that may read only the files in one folder, as for a problem file that someone else wrote.
    /// Relative paths lead from that folder. Any path that leaves it, a link and standard input are bad input.
    /// </summary>
    /// <remarks>Data are read when a problem is fitted or run, so do that within the work too.</remarks>
    public static T Within<T>(string folder, Func<T> work)
    {
        ArgumentNullException.ThrowIfNull(folder);
        ArgumentNullException.ThrowIfNull(work);
        return Disk.Within(folder, work);
    }

    /// <summary>Joins the shards of a batch or a coverage study into the result of a single run.</summary>
    /// <param name="shards">The shards' files, or folders that hold them.</param>
    public static ShardResult Merge(params string[] shards)
    {
        ArgumentNullException.ThrowIfNull(shards);
        return ShardResult.Join(Studies.ShardFile.ReadAll(shards));
    }
}
