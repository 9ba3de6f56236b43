using TbCalibrate.Diagnosis;
using TbCalibrate.Problems;

namespace TbCalibrate.Steps;

/// <summary>Adds the fixed values to a result, and gives each estimate its unit, its label and its meaning.</summary>
internal static class EstimateDescriptions
{
    public static FitResult AddTo(FitResult result, FittedProblem fitted)
    {
        var labels = new ProblemLabels(fitted.Problem);
        return result with
        {
            Parameters = DescribeParameters(result.Parameters, fitted, labels),
            Derived = fitted.IsUsable ? DescribeDerived(result.Derived, fitted, labels) : [],
        };
    }

    /// <summary>The models' parameters come first, and then those of the data sets.</summary>
    private static OrderedDictionary<string, Estimate> DescribeParameters(
        IReadOnlyDictionary<string, Estimate> estimated,
        FittedProblem fitted,
        ProblemLabels labels
    )
    {
        Problem problem = fitted.Problem;
        double[] values = problem.Evaluate([.. problem.Parameters.Select(problem.NodeOf)], fitted.Values);
        OrderedDictionary<string, Estimate> described = [];
        foreach (ProblemParameter parameter in problem.Parameters.OrderBy(parameter => parameter.IsOfData))
        {
            Estimate estimate = estimated.GetValueOrDefault(parameter.Name) ?? Fixed(values[parameter.Index]);
            described[parameter.Name] = estimate with
            {
                Minimum = FiniteOrNull(parameter.Searched.Lower),
                Maximum = FiniteOrNull(parameter.Searched.Upper),
                Source = parameter.Source,
                Role = parameter.Definition.Role,
                Unit = TextOrNull(parameter.Definition.Unit),
                Label = labels.Of(parameter.Name),
                Meaning = TextOrNull(parameter.Definition.Meaning),
            };
        }
        return described;
    }

    private static OrderedDictionary<string, Estimate> DescribeDerived(
        IReadOnlyDictionary<string, Estimate> estimated,
        FittedProblem fitted,
        ProblemLabels labels
    )
    {
        DerivedValue[] reported = [.. fitted.Problem.Derived.Where(derived => derived.InFits)];
        double[] values = fitted.Problem.Evaluate([.. reported.Select(derived => derived.Node)], fitted.Values);
        OrderedDictionary<string, Estimate> described = [];
        foreach ((DerivedValue derived, double value) in reported.Zip(values))
        {
            Estimate estimate = estimated.GetValueOrDefault(derived.Name) ?? Fixed(value);
            described[derived.Name] = estimate with
            {
                Role = derived.Definition.Role,
                Unit = TextOrNull(derived.Definition.Unit),
                Label = labels.Of(derived.Name),
                Meaning = TextOrNull(derived.Definition.Meaning),
            };
        }
        return described;
    }

    private static Estimate Fixed(double value) => new() { Value = value, Fixed = true };

    private static string? TextOrNull(string text) => text.Length > 0 ? text : null;

    private static double? FiniteOrNull(double bound) => double.IsFinite(bound) ? bound : null;
}
