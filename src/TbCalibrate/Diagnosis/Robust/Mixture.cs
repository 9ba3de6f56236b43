using MathNet.Numerics.RootFinding;
using TbCalibrate.Numerics;

namespace TbCalibrate.Diagnosis;

/// <summary>Student's t distribution, moved and stretched.</summary>
internal readonly record struct StudentDistribution(double Centre, double Scale, double Degrees)
{
    public double Cumulative(double x) => Special.StudentCdf((x - Centre) / Scale, Degrees);
}

/// <summary>Quantiles of a weighted mixture of distributions.</summary>
internal static class Mixture
{
    private const double Accuracy = 1e-7;
    private const double Tiny = 1e-300;
    private const int MostDoublings = 80;
    private const int MostIterations = 200;

    /// <summary>The weights must sum to 1. NaN if a component has no spread, or no number for one.</summary>
    public static double Quantile(double[] weights, StudentDistribution[] components, double probability)
    {
        if (!components.All(each => each.Scale > 0 && double.IsFinite(each.Scale + each.Centre)))
            return double.NaN;

        double Cumulative(double x)
        {
            double sum = 0;
            for (int k = 0; k < weights.Length; k++)
                sum += weights[k] * components[k].Cumulative(x);
            return sum;
        }

        // The logit of the probability is nearly straight in the tails, where the probability itself is not, so its
        // root takes fewer of these costly sums.
        static double Logit(double share) => Math.Log(Math.Max(share, Tiny) / Math.Max(1 - share, Tiny));
        StudentDistribution heaviest = components[Array.IndexOf(weights, weights.Max())];
        double start = heaviest.Centre + Logit(probability) * heaviest.Scale / 2;
        return Invert(x => Logit(Cumulative(x)), Logit(probability), start, heaviest.Scale / 2);
    }

    /// <summary>Steps out from a start, twice as far each time, until the answer is bracketed.</summary>
    public static double Invert(Func<double, double> cumulative, double probability, double start, double scale)
    {
        double Excess(double steps) => cumulative(start + scale * steps) - probability;

        int side = Excess(0) < 0 ? 1 : -1;
        double near = 0;
        double far = 2 * side;
        for (int doubling = 0; doubling < MostDoublings && side * Excess(far) < 0; doubling++)
        {
            near = far;
            far *= 2;
        }
        double low = Math.Min(near, far);
        double high = Math.Max(near, far);
        bool found = Brent.TryFindRoot(Excess, low, high, Accuracy * Math.Abs(far), MostIterations, out double root);
        return found ? start + scale * root : double.NaN;
    }
}
