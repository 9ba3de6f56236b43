namespace TbCalibrate.Numerics;

/// <summary>The equations y′ = f(t, y), with whatever derivatives the elements of y carry.</summary>
internal abstract class OdeSystem<T> : IExplicitSystem<T>
    where T : struct, IArithmetic<T>
{
    /// <summary>A state smaller than this share of the sum of all states is judged by its absolute error.</summary>
    protected const double NegligibleShare = 1e-9;

    /// <summary>A state that passes through zero is judged against this share of its size before the step.</summary>
    public const double ShareOfEarlierSize = 0.01;

    /// <summary>Keeps the relative error defined where every state is zero.</summary>
    public const double SmallestSize = 1e-300;

    private double[]? jacobian;

    /// <summary>Whether an implicit step costs very many explicit ones.</summary>
    public virtual bool IsLarge => false;

    /// <summary>How many consecutive elements of y each state takes.</summary>
    public virtual int Stride => 1;

    /// <summary>The relative error allowed in a step at full precision.</summary>
    public virtual double Tolerance => 2e-7;

    public abstract void Derivative(double t, ReadOnlySpan<T> y, Span<T> change);

    /// <summary>∂f/∂y of the values, row by row. It steers iterations only, so it need not be exact.</summary>
    public abstract void Jacobian(double t, ReadOnlySpan<T> y, Span<double> matrix);

    /// <summary>Which slopes an implicit method needs. By default they are the whole Jacobian.</summary>
    public virtual JacobianPattern Pattern(int states) => JacobianPattern.Full(states);

    /// <summary>The slopes of <see cref="Pattern"/>, in its order.</summary>
    public virtual void Slopes(double t, ReadOnlySpan<T> y, Span<double> slopes) => Jacobian(t, y, slopes);

    public virtual IOdeMethod<T> CreateExplicitMethod(int capacity) => new Tsitouras<T>(this, capacity, IsLarge);

    /// <summary>About the largest eigenvalue of the Jacobian in size: the root of the largest Σⱼ |Jᵢⱼ Jⱼᵢ|.</summary>
    /// <remarks>Unlike a norm of J, this does not depend on the units of the states.</remarks>
    public virtual double FastestRate(double t, ReadOnlySpan<T> y)
    {
        int states = y.Length / Stride;
        jacobian ??= new double[states * states];
        Jacobian(t, y, jacobian);

        double largest = 0;
        for (int i = 0; i < states; i++)
        {
            double sum = 0;
            for (int j = 0; j < states; j++)
                sum += Math.Abs(jacobian[i * states + j] * jacobian[j * states + i]);
            largest = Math.Max(largest, sum);
        }
        return Math.Sqrt(largest);
    }

    public abstract double Norm(
        ReadOnlySpan<T> error,
        ReadOnlySpan<T> before,
        ReadOnlySpan<T> after,
        double slopeWeight
    );
}
