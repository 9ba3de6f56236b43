namespace TbCalibrate.Numerics;

/// <summary>A function to minimise. Where it is undefined it returns positive infinity.</summary>
internal interface ICost
{
    double Value(ReadOnlySpan<double> point);

    /// <summary>The value, the gradient, and a positive semi-definite stand-in for the Hessian (row-major).</summary>
    double Derivatives(ReadOnlySpan<double> point, Span<double> gradient, Span<double> curvature);
}

/// <summary>Limits for each coordinate. One whose limits are equal is held.</summary>
internal sealed record Box(double[] Lower, double[] Upper)
{
    public double Clamp(int i, double value) => Math.Clamp(value, Lower[i], Upper[i]);

    public double[] Clamp(double[] point)
    {
        var inside = new double[point.Length];
        for (int i = 0; i < point.Length; i++)
            inside[i] = Clamp(i, point[i]);
        return inside;
    }

    public bool Touches(int i, double value) => value <= Lower[i] || value >= Upper[i];

    public Box Hold(int i, double value)
    {
        Box held = new([.. Lower], [.. Upper]);
        held.Lower[i] = held.Upper[i] = value;
        return held;
    }
}

/// <summary>Why a search ended.</summary>
internal enum Stop
{
    Converged,
    Stalled,
    IterationLimit,
    Undefined,
}

/// <summary>The best point that a search reached, and the gain that it still expected there.</summary>
internal sealed record Minimum(double[] Point, double Value, Stop Stop, double ExpectedGain)
{
    /// <summary>The gradient at the point, where the search used one.</summary>
    public double[]? Gradient { get; init; }

    public bool Converged => Stop == Stop.Converged;

    /// <summary>A search that creeps along an endless ridge never converges, but has nothing left to gain.</summary>
    public bool Settled => Converged || ExpectedGain < 1e-4;
}
