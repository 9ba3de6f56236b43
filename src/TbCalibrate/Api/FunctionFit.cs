using TbCalibrate.Inference;
using TbCalibrate.Steps;

namespace TbCalibrate;

/// <summary>Fits a log-likelihood that the caller gives as a function.</summary>
internal static class FunctionFit
{
    private const string ModelName = "function";

    public static FitResult Run(
        IReadOnlyList<Parameter> parameters,
        Func<double[], double> logLikelihood,
        Func<double[], double[]>? gradient,
        FitOptions options,
        IReadOnlyDictionary<string, Func<double[], double>>? derived
    )
    {
        ArgumentNullException.ThrowIfNull(parameters);
        ArgumentNullException.ThrowIfNull(logLikelihood);
        derived ??= new Dictionary<string, Func<double[], double>>();

        CheckOptions(options);
        foreach (Parameter parameter in parameters)
            parameter.Check("");
        string[] names = [.. parameters.Select(parameter => parameter.Name), .. derived.Keys];
        CheckNames(names);
        new IntervalChoice(options.Intervals).Check(names, others: []);
        if (gradient is not null)
            GradientCheck.Run(parameters, logLikelihood, gradient);

        var objective = new FunctionObjective(parameters, logLikelihood, [.. derived.Values], gradient);
        Optimum optimum = Optimum.Find(objective, options);
        Quantity[] quantities = [.. derived.Keys.Select((name, index) => new Quantity(name, index))];
        FitResult result = ProfileResults.Of(ProfiledFit.Run(optimum, quantities, trace: true), ModelName);
        return result.WithReported() with { Warnings = WarningList.Merge(result.Warnings) };
    }

    private static void CheckOptions(FitOptions options)
    {
        options.Check();
        if (options.Bootstrap + options.Calibrate + options.Holdout > 0)
        {
            throw new InputException(
                "Bootstrap, Calibrate and Holdout need data to draw or to cut, and a function has none. "
                    + $"Leave them at 0, or fit a {nameof(CalibrationProblem)}."
            );
        }
    }

    private static void CheckNames(string[] names)
    {
        HashSet<string> seen = [];
        foreach (string name in names)
        {
            if (!seen.Add(name))
            {
                throw new InputException(
                    $"The name {Wording.Quote(name)} is used twice. Give each parameter and derived quantity its own."
                );
            }
        }
    }
}
