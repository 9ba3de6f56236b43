using TbCalibrate.Numerics;

namespace TbCalibrate.Formulas;

/// <summary>What each operator and function of a formula computes.</summary>
internal static class Arithmetic
{
    /// <summary>The functions that are one operation, by the names that formulas use.</summary>
    public static readonly IReadOnlyDictionary<string, Op> Functions = new Dictionary<string, Op>
    {
        ["exp"] = Op.Exp,
        ["log"] = Op.Log,
        ["sqrt"] = Op.Sqrt,
        ["sin"] = Op.Sin,
        ["cos"] = Op.Cos,
        ["atan"] = Op.Atan,
        ["tanh"] = Op.Tanh,
        ["abs"] = Op.Abs,
        ["sign"] = Op.Sign,
        ["floor"] = Op.Floor,
        ["min"] = Op.Min,
        ["max"] = Op.Max,
    };

    public static bool IsComparison(Op op) =>
        op is Op.Less or Op.LessOrEqual or Op.Greater or Op.GreaterOrEqual or Op.Equal or Op.NotEqual;

    /// <summary>An operation of one operand ignores <paramref name="b"/>.</summary>
    public static T Apply<T>(Op op, T a, T b)
        where T : struct, IScalar<T> =>
        op switch
        {
            Op.Add => a + b,
            Op.Subtract => a - b,
            Op.Multiply => a * b,
            Op.Divide => a / b,
            Op.Negate => -a,
            Op.Power => Scalar.Power(a, b),
            Op.Exp => Scalar.Exp(a),
            Op.Log => Scalar.Log(a),
            Op.Sqrt => Scalar.Sqrt(a),
            Op.Sin => T.Chain(a, Math.Sin(a.Value), T.HasDerivatives ? Math.Cos(a.Value) : 0),
            Op.Cos => T.Chain(a, Math.Cos(a.Value), T.HasDerivatives ? -Math.Sin(a.Value) : 0),
            Op.Atan => T.Chain(a, Math.Atan(a.Value), 1 / (1 + a.Value * a.Value)),
            Op.Tanh => Scalar.Tanh(a),
            Op.Abs => a.Value < 0 ? -a : a,
            Op.Sign => Sign(a.Value),
            Op.Floor => Math.Floor(a.Value),
            Op.Min => Scalar.Min(a, b),
            Op.Max => Scalar.Max(a, b),
            Op.When => When(a.Value, b),
            _ => Condition(op, a.Value, b.Value),
        };

    private static double Sign(double x) => double.IsNaN(x) ? x : Math.Sign(x);

    private static T When<T>(double condition, T value)
        where T : struct, IScalar<T>
    {
        if (double.IsNaN(condition))
            return double.NaN;
        return condition == 0 ? 0 : value;
    }

    /// <summary>An undefined operand leaves the condition undefined, unless the other operand settles it.</summary>
    private static double Condition(Op op, double a, double b)
    {
        if (op == Op.And && (a == 0 || b == 0))
            return 0;
        if (op == Op.Or && (Math.Abs(a) > 0 || Math.Abs(b) > 0))
            return 1;
        if (double.IsNaN(a) || double.IsNaN(b))
            return double.NaN;

        bool holds = op switch
        {
            Op.Less => a < b,
            Op.LessOrEqual => a <= b,
            Op.Greater => a > b,
            Op.GreaterOrEqual => a >= b,
            Op.Equal => a == b,
            Op.NotEqual => a != b,
            Op.And => true,
            Op.Or => false,
            Op.Not => a == 0,
            _ => throw new ArgumentOutOfRangeException(nameof(op)),
        };
        return holds ? 1 : 0;
    }
}
