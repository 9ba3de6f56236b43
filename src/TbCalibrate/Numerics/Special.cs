using MathNet.Numerics;
using static TbCalibrate.Numerics.Scalar;

namespace TbCalibrate.Numerics;

/// <summary>Special functions with their derivatives, which MathNet does not give.</summary>
internal static class Special
{
    public const double LogRootTwoPi = 0.91893853320467274;

    /// <summary>From here on, five terms of Stirling's series reach the last digit.</summary>
    private const double LargeForStirling = 15;

    /// <summary>Below this, Φ is near to underflow.</summary>
    private const double FarNormalTail = -30;

    private const int MostTerms = 5000;
    private const double NegligibleTerm = 1e-17;

    public static T LogGamma<T>(T x)
        where T : struct, IScalar<T> =>
        T.Chain(x, SpecialFunctions.GammaLn(x.Value), T.HasDerivatives ? SpecialFunctions.DiGamma(x.Value) : 0);

    /// <summary>ln Γ(x) less Stirling's formula, so that differences of ln Γ keep their digits at large x.</summary>
    public static T StirlingRemainder<T>(T x)
        where T : struct, IScalar<T>
    {
        if (x.Value < LargeForStirling)
            return LogGamma(x) - (x - 0.5) * Log(x) + x - LogRootTwoPi;

        double u = 1 / x.Value;
        double w = u * u;
        double value = u * (1.0 / 12 - w * (1.0 / 360 - w * (1.0 / 1260 - w * (1.0 / 1680 - w / 1188))));
        double slope = -w * (1.0 / 12 - w * (1.0 / 120 - w * (1.0 / 252 - w * (1.0 / 240 - w / 132))));
        return T.Chain(x, value, slope);
    }

    /// <summary>ln Φ(z), by the series for Mills' ratio where Φ would underflow.</summary>
    public static T LogNormalCdf<T>(T z)
        where T : struct, IScalar<T>
    {
        double x = z.Value;
        double logDensity = -0.5 * x * x - LogRootTwoPi;
        double value;
        if (x > FarNormalTail)
        {
            value = Math.Log(0.5 * SpecialFunctions.Erfc(-x / Constants.Sqrt2));
        }
        else
        {
            double w = 1 / (x * x);
            value = logDensity - Math.Log(-x) + Math.Log(1 - w * (1 - 3 * w * (1 - 5 * w * (1 - 7 * w))));
        }
        return T.Chain(z, value, Math.Exp(logDensity - value));
    }

    /// <summary>
    /// Student's distribution function. With many degrees of freedom it is Φ of Hill's (1970) transformation, which is
    /// several times as quick as the incomplete beta function.
    /// </summary>
    public static double StudentCdf(double t, double degrees)
    {
        const double FewestDegrees = 20;
        const double FarTail = 8;
        if (!(degrees >= FewestDegrees && Math.Abs(t) < FarTail))
            return MathNet.Numerics.Distributions.StudentT.CDF(0, 1, degrees, t);

        double a = degrees - 0.5;
        double b = 48 * a * a;
        double y = a * Log1P<Real>(t * t / degrees).Value;
        double correction = (((-0.4 * y - 3.3) * y - 24) * y - 85.5) / (0.8 * y * y + 100 + b);
        double z = Math.CopySign(((correction + y + 3) / b + 1) * Math.Sqrt(y), t);
        return 0.5 * SpecialFunctions.Erfc(-z / Constants.Sqrt2);
    }

    /// <summary>ln of the regularised incomplete gamma function, lower or upper.</summary>
    public static T LogIncompleteGamma<T>(T shape, T x, bool upper)
        where T : struct, IScalar<T>
    {
        // Each tail is xᵃ e⁻ˣ / Γ(a) times a factor. The one that converges quickly is found, and the other from it.
        bool findsUpper = x.Value >= shape.Value + 1;
        T factor = findsUpper ? UpperGammaFraction(shape, x) : LowerGammaSeries(shape, x);
        T logTail = shape * Log(x) - x - LogGamma(shape) + Log(factor);
        return findsUpper == upper ? logTail : Log(Risk(-logTail));
    }

    /// <summary>Σ xᵏ / (a (a + 1) … (a + k)), from DLMF 8.7.1. It is NaN if it does not converge.</summary>
    private static T LowerGammaSeries<T>(T shape, T x)
        where T : struct, IScalar<T>
    {
        T term = 1 / shape;
        T sum = term;
        for (int k = 1; k < MostTerms; k++)
        {
            if (!(term.Value > NegligibleTerm * sum.Value))
                return sum;
            term = term * x / (shape + k);
            sum += term;
        }
        return double.NaN;
    }

    /// <summary>The continued fraction of DLMF 8.9.2.</summary>
    private static T UpperGammaFraction<T>(T shape, T x)
        where T : struct, IScalar<T>
    {
        // It is evaluated from the far end: a whole shape ends the fraction early, but not its derivative.
        int depth = (int)Math.Min(MostTerms, 20 + 120 / x.Value + 4 * Math.Sqrt(shape.Value));
        T tail = 0;
        for (int k = depth; k >= 1; k--)
            tail = k * (shape - k) / (x - shape + (2 * k + 1) + tail);
        return 1 / (x - shape + 1 + tail);
    }
}
