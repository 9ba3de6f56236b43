using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>Intervals for many values at once, at the cost of one Jacobian and no refit.</summary>
internal static class Bands
{
    /// <summary>By the delta method, from the curvature of the log-likelihood at the optimum.</summary>
    public static Band FromCurvature(FittedProblem fitted, IReadOnlyList<Node> nodes, ValueRange[]? ranges = null)
    {
        double reach = ProfiledFit.Threshold(fitted.Options.Level);
        double[] values = fitted.Problem.Evaluate(nodes, fitted.Values);
        Func<int, int, double> covariance = FittedProblem.Covariance(fitted.Objective, fitted.Optimum, nodes);
        ranges ??= fitted.Problem.RangesOf(nodes, fitted.Values);
        var lower = new double[values.Length];
        var upper = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            double shift = reach * Math.Sqrt(covariance(i, i));
            lower[i] = ranges[i].Move(values[i], -shift);
            upper[i] = ranges[i].Move(values[i], shift);
        }
        return new(values, lower, upper);
    }
}
