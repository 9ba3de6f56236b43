namespace TbCalibrate.Numerics;

/// <summary>All that an explicit method needs of the equations y′ = f(t, y).</summary>
internal interface IExplicitSystem<T>
    where T : struct, IArithmetic<T>
{
    void Derivative(double t, ReadOnlySpan<T> y, Span<T> change);

    /// <summary>The largest relative error of a step, or NaN if anything is not finite.</summary>
    double Norm(ReadOnlySpan<T> error, ReadOnlySpan<T> before, ReadOnlySpan<T> after, double slopeWeight);
}
