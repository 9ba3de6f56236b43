using System.Runtime.CompilerServices;

namespace TbCalibrate.Numerics;

/// <summary>Elementary functions of any scalar.</summary>
internal static class Scalar
{
    /// <summary>Below this, five terms of its series give 1 − exp(−x) to the last digit.</summary>
    private const double SmallRisk = 1e-3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp<T>(T x)
        where T : struct, IScalar<T>
    {
        double value = Math.Exp(x.Value);
        return T.Chain(x, value, value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Log<T>(T x)
        where T : struct, IScalar<T> => T.Chain(x, Math.Log(x.Value), 1 / x.Value);

    /// <summary>ln(1 + x), accurate for small x, which <see cref="double.LogP1"/> is not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Log1P<T>(T x)
        where T : struct, IScalar<T>
    {
        double sum = 1 + x.Value;

        // The ratio undoes the rounding of the sum.
        double value = sum == 1 ? x.Value : Math.Log(sum) * (x.Value / (sum - 1));
        return T.Chain(x, value, 1 / sum);
    }

    /// <summary>1 − exp(−x), accurate for small x.</summary>
    public static T Risk<T>(T x)
        where T : struct, IScalar<T>
    {
        double v = x.Value;
        double survival = Math.Exp(-v);
        if (Math.Abs(v) >= SmallRisk)
            return T.Chain(x, 1 - survival, survival);

        double series = v * (1 - v / 2 * (1 - v / 3 * (1 - v / 4 * (1 - v / 5))));
        return T.Chain(x, series, survival);
    }

    /// <summary>ln(1 + exp(x)), without overflow.</summary>
    public static T Softplus<T>(T x)
        where T : struct, IScalar<T> => x.Value > 0 ? x + Log1P(Exp(-x)) : Log1P(Exp(x));

    public static T Sqrt<T>(T x)
        where T : struct, IScalar<T>
    {
        double root = Math.Sqrt(x.Value);
        return T.Chain(x, root, 0.5 / root);
    }

    public static T Power<T>(T x, double exponent)
        where T : struct, IScalar<T>
    {
        if (exponent == 1)
            return x;
        if (exponent == 2)
            return x * x;

        double slope = T.HasDerivatives && exponent != 0 ? exponent * Math.Pow(x.Value, exponent - 1) : 0;
        return T.Chain(x, Math.Pow(x.Value, exponent), slope);
    }

    public static T Power<T>(T x, T exponent)
        where T : struct, IScalar<T>
    {
        T power = Power(x, exponent.Value);
        double slopeInExponent = T.HasDerivatives && power.Value != 0 ? power.Value * Math.Log(x.Value) : 0;
        return power + T.Chain(exponent, 0, slopeInExponent);
    }

    public static T Tanh<T>(T x)
        where T : struct, IScalar<T>
    {
        double value = Math.Tanh(x.Value);
        return T.Chain(x, value, 1 - value * value);
    }

    public static T Min<T>(T a, T b)
        where T : struct, IScalar<T> => a.Value <= b.Value || double.IsNaN(a.Value) ? a : b;

    public static T Max<T>(T a, T b)
        where T : struct, IScalar<T> => a.Value >= b.Value || double.IsNaN(a.Value) ? a : b;

    public static T Logistic<T>(T x)
        where T : struct, IScalar<T>
    {
        double value = 1 / (1 + Math.Exp(-x.Value));
        return T.Chain(x, value, value * (1 - value));
    }
}
