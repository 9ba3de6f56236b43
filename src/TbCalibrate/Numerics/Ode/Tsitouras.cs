using System.Runtime.CompilerServices;

namespace TbCalibrate.Numerics;

/// <summary>
/// The explicit Runge-Kutta pair of orders 5 and 4 of Tsitouras (2011). Each stage is
/// kᵢ = f(t + cᵢ h, y + h Σ aᵢⱼ kⱼ). The seventh is taken at the new point, and is the first of the next step.
/// </summary>
/// <remarks>It is stable only while h times the fastest rate is below about 3.5.</remarks>
/// <param name="system">The equations.</param>
/// <param name="capacity">The most elements that their derivative writes.</param>
/// <param name="isCostly">Whether a step costs so much that it pays to steer clear of rejected ones.</param>
internal sealed class Tsitouras<T>(IExplicitSystem<T> system, int capacity, bool isCostly) : IOdeMethod<T>
    where T : struct, IArithmetic<T>
{
    private const double Safety = 0.9;
    private const double AimedError = 0.5;
    private const double MostGrowth = 4;
    private const double HopelessError = 1e4;
    private const double HopelessFactor = 0.1;

    private readonly AlignedBuffer<T> second = new(capacity);
    private readonly AlignedBuffer<T> third = new(capacity);
    private readonly AlignedBuffer<T> fourth = new(capacity);
    private readonly AlignedBuffer<T> fifth = new(capacity);
    private readonly AlignedBuffer<T> sixth = new(capacity);
    private readonly AlignedBuffer<T> trial = new(capacity);
    private AlignedBuffer<T> first = new(capacity);
    private AlignedBuffer<T> seventh = new(capacity);
    private double tolerance;
    private double slopeWeight;
    private double lastError;

    public void Begin(double t, ReadOnlySpan<T> y, double tolerance, double slopeWeight)
    {
        this.tolerance = tolerance;
        this.slopeWeight = slopeWeight;
        lastError = AimedError;
        system.Derivative(t, y, first.Span);
    }

    public double Attempt(double t, double h, ReadOnlySpan<T> y)
    {
        Span<T> point = trial.Span[..y.Length];
        ToSecondStage(h, y, point);
        system.Derivative(t + 0.161 * h, point, second.Span);
        ToThirdStage(h, y, point);
        system.Derivative(t + 0.327 * h, point, third.Span);
        ToFourthStage(h, y, point);
        system.Derivative(t + 0.9 * h, point, fourth.Span);
        ToFifthStage(h, y, point);
        system.Derivative(t + 0.9800255409045097 * h, point, fifth.Span);
        ToSixthStage(h, y, point);
        system.Derivative(t + h, point, sixth.Span);
        ToEnd(h, y, point);
        system.Derivative(t + h, point, seventh.Span);

        // The second stage is not needed again, so the error takes its place.
        Span<T> error = second.Span[..y.Length];
        DifferenceOfOrders(error);
        return h * system.Norm(error, y, point, slopeWeight) / tolerance;
    }

    public void Accept(Span<T> y)
    {
        trial.Span[..y.Length].CopyTo(y);
        AlignedBuffer<T> spare = first;
        first = seventh;
        seventh = spare;
    }

    public double StepFactor(double error)
    {
        if (!(error <= HopelessError))
            return HopelessFactor;

        if (isCostly && error <= 1)
            return SteadyFactor(error);

        // The fourth root is cheaper than the fifth, and steers as well.
        double factor = Math.Min(MostGrowth, Safety / Math.Sqrt(Math.Sqrt(error)));
        return error <= 1 ? Math.Max(1, factor) : factor;
    }

    /// <summary>
    /// Gustafsson's (1991) control, which also heeds how the error is changing. It shortens steps before they fail, and
    /// does not swing about the limit of stability.
    /// </summary>
    private double SteadyFactor(double error)
    {
        const double LeastError = 1e-4;
        const double FarBelowAim = 0.1;
        double bounded = Math.Max(error, LeastError);
        double factor = Math.Pow(AimedError / bounded, 0.12) * Math.Pow(lastError / bounded, 0.06);
        lastError = bounded;
        return error < FarBelowAim
            ? Math.Max(factor, Math.Min(MostGrowth, Math.Pow(AimedError / bounded, 0.2)))
            : factor;
    }

    // Each stage has a method of its own, so that its loop is compiled with everything in registers. The newest stage
    // is added last, as the others are ready sooner.

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ToSecondStage(double h, ReadOnlySpan<T> y, Span<T> point)
    {
        point = point[..y.Length];
        ReadOnlySpan<T> k1 = first.Span[..y.Length];
        double a1 = 0.161 * h;
        for (int i = 0; i < y.Length; i++)
            point[i] = y[i] + a1 * k1[i];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ToThirdStage(double h, ReadOnlySpan<T> y, Span<T> point)
    {
        point = point[..y.Length];
        ReadOnlySpan<T> k1 = first.Span[..y.Length];
        ReadOnlySpan<T> k2 = second.Span[..y.Length];
        double a1 = -0.008480655492356989 * h;
        double a2 = 0.335480655492357 * h;
        for (int i = 0; i < y.Length; i++)
            point[i] = y[i] + a1 * k1[i] + a2 * k2[i];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ToFourthStage(double h, ReadOnlySpan<T> y, Span<T> point)
    {
        point = point[..y.Length];
        ReadOnlySpan<T> k1 = first.Span[..y.Length];
        ReadOnlySpan<T> k2 = second.Span[..y.Length];
        ReadOnlySpan<T> k3 = third.Span[..y.Length];
        double a1 = 2.8971530571054935 * h;
        double a2 = -6.359448489975075 * h;
        double a3 = 4.3622954328695815 * h;
        for (int i = 0; i < y.Length; i++)
            point[i] = y[i] + a1 * k1[i] + a2 * k2[i] + a3 * k3[i];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ToFifthStage(double h, ReadOnlySpan<T> y, Span<T> point)
    {
        point = point[..y.Length];
        ReadOnlySpan<T> k1 = first.Span[..y.Length];
        ReadOnlySpan<T> k2 = second.Span[..y.Length];
        ReadOnlySpan<T> k3 = third.Span[..y.Length];
        ReadOnlySpan<T> k4 = fourth.Span[..y.Length];
        double a1 = 5.325864828439257 * h;
        double a2 = -11.748883564062828 * h;
        double a3 = 7.4955393428898365 * h;
        double a4 = -0.09249506636175525 * h;
        for (int i = 0; i < y.Length; i++)
            point[i] = y[i] + a1 * k1[i] + a2 * k2[i] + a3 * k3[i] + a4 * k4[i];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ToSixthStage(double h, ReadOnlySpan<T> y, Span<T> point)
    {
        point = point[..y.Length];
        ReadOnlySpan<T> k1 = first.Span[..y.Length];
        ReadOnlySpan<T> k2 = second.Span[..y.Length];
        ReadOnlySpan<T> k3 = third.Span[..y.Length];
        ReadOnlySpan<T> k4 = fourth.Span[..y.Length];
        ReadOnlySpan<T> k5 = fifth.Span[..y.Length];
        double a1 = 5.86145544294642 * h;
        double a2 = -12.92096931784711 * h;
        double a3 = 8.159367898576159 * h;
        double a4 = -0.071584973281401 * h;
        double a5 = -0.028269050394068383 * h;
        for (int i = 0; i < y.Length; i++)
            point[i] = y[i] + a1 * k1[i] + a2 * k2[i] + a3 * k3[i] + a4 * k4[i] + a5 * k5[i];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ToEnd(double h, ReadOnlySpan<T> y, Span<T> point)
    {
        point = point[..y.Length];
        ReadOnlySpan<T> k1 = first.Span[..y.Length];
        ReadOnlySpan<T> k2 = second.Span[..y.Length];
        ReadOnlySpan<T> k3 = third.Span[..y.Length];
        ReadOnlySpan<T> k4 = fourth.Span[..y.Length];
        ReadOnlySpan<T> k5 = fifth.Span[..y.Length];
        ReadOnlySpan<T> k6 = sixth.Span[..y.Length];
        double a1 = 0.09646076681806523 * h;
        double a2 = 0.01 * h;
        double a3 = 0.4798896504144996 * h;
        double a4 = 1.379008574103742 * h;
        double a5 = -3.290069515436081 * h;
        double a6 = 2.324710524099774 * h;
        for (int i = 0; i < y.Length; i++)
            point[i] = y[i] + a1 * k1[i] + a2 * k2[i] + a3 * k3[i] + a4 * k4[i] + a5 * k5[i] + a6 * k6[i];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void DifferenceOfOrders(Span<T> error)
    {
        ReadOnlySpan<T> k1 = first.Span[..error.Length];
        ReadOnlySpan<T> k2 = second.Span[..error.Length];
        ReadOnlySpan<T> k3 = third.Span[..error.Length];
        ReadOnlySpan<T> k4 = fourth.Span[..error.Length];
        ReadOnlySpan<T> k5 = fifth.Span[..error.Length];
        ReadOnlySpan<T> k6 = sixth.Span[..error.Length];
        ReadOnlySpan<T> k7 = seventh.Span[..error.Length];
        for (int i = 0; i < error.Length; i++)
        {
            T early = -0.001780011052225777 * k1[i] - 0.0008164344596567469 * k2[i] + 0.007880878010261995 * k3[i];
            T late = -0.1447110071732629 * k4[i] + 0.5823571654525552 * k5[i] - 0.45808210592918697 * k6[i];
            error[i] = early + late + 1.0 / 66 * k7[i];
        }
    }
}
