namespace TbCalibrate.Numerics;

/// <summary>A way to take one step of an <see cref="OdeSystem{T}"/>, on one thread and without allocating.</summary>
internal interface IOdeMethod<T>
    where T : struct, IArithmetic<T>
{
    /// <summary>Starts afresh from a point, and forgets the steps before it.</summary>
    /// <remarks>The errors of derivatives count with <paramref name="slopeWeight"/>.</remarks>
    void Begin(double t, ReadOnlySpan<T> y, double tolerance, double slopeWeight);

    /// <summary>Tries a step, and returns its error as a multiple of the tolerance, or NaN.</summary>
    double Attempt(double t, double h, ReadOnlySpan<T> y);

    /// <summary>Moves y to the end of the step that was last tried.</summary>
    void Accept(Span<T> y);

    /// <summary>The factor by which to change a step that had this error.</summary>
    double StepFactor(double error);
}
