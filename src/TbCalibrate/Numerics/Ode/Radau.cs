namespace TbCalibrate.Numerics;

/// <summary>
/// The implicit three-stage Radau IIA method of order 5, for stiff equations (Hairer and Wanner, Solving Ordinary
/// Differential Equations II, section IV.8). The stages Zᵢ = h Σ aᵢⱼ f(t + cⱼ h, y + Zⱼ) are found by simplified Newton
/// iteration. In the eigenvectors of A⁻¹ each iteration is one real linear system and one complex one.
/// </summary>
/// <remarks>
/// Derivatives by parameters obey linear equations with the same Jacobian as the values. They are iterated along with
/// the values, on the same factors, and are under the same error control.
/// </remarks>
internal sealed class Radau<T> : IOdeMethod<T>
    where T : struct, IArithmetic<T>
{
    /// <summary>The iteration ends when what remains of its error is this share of the tolerance.</summary>
    private const double NewtonShare = 3e-3;

    private const int MostIterations = 8;
    private const double DivergentRate = 0.9;

    /// <summary>An iteration that gains less than this at each round gets a new Jacobian for the next step.</summary>
    private const double SlowRate = 0.02;

    private const double Safety = 0.9;
    private const double MostGrowth = 8;
    private const double LeastFactor = 0.2;

    /// <summary>A step is not lengthened by less than this, as a new length needs new factors.</summary>
    private const double LeastGrowth = 1.3;

    private readonly OdeSystem<T> system;
    private readonly NewtonMatrices matrices;
    private readonly int stride;

    /// <summary>The stages of the step being tried, and of the last one that was accepted.</summary>
    private readonly T[][] stages;
    private readonly T[][] lastStages;

    /// <summary>The rates at the stages, and then Newton's corrections to the stages.</summary>
    private readonly T[][] rates;

    private readonly T[] startRate;
    private readonly T[] point;
    private readonly T[] realSide;
    private readonly T[] complexSide;

    private double tolerance;
    private double slopeWeight;
    private double step;
    private double lastStep;
    private double convergenceRate;
    private bool jacobianIsCurrent;
    private bool needsJacobian;

    public Radau(OdeSystem<T> system, int states, int capacity)
    {
        this.system = system;
        matrices = new NewtonMatrices(system.Pattern(states));
        stride = system.Stride;
        stages = [new T[capacity], new T[capacity], new T[capacity]];
        lastStages = [new T[capacity], new T[capacity], new T[capacity]];
        rates = [new T[capacity], new T[capacity], new T[capacity]];
        startRate = new T[capacity];
        point = new T[capacity];
        realSide = new T[matrices.Real.Rows * stride];
        complexSide = new T[matrices.Complex.Rows * stride];
    }

    public void Begin(double t, ReadOnlySpan<T> y, double tolerance, double slopeWeight)
    {
        // The estimate of the error is of order 3, and far exceeds the error of order 5. Hairer and Wanner allow so.
        this.tolerance = 0.1 * Math.Pow(tolerance, 2.0 / 3);
        this.slopeWeight = slopeWeight;
        system.Derivative(t, y, startRate);
        lastStep = 0;
        needsJacobian = true;
    }

    public double Attempt(double t, double h, ReadOnlySpan<T> y)
    {
        step = h;
        if (needsJacobian)
            UpdateJacobian(t, y);

        while (!FindStages(t, y))
        {
            if (jacobianIsCurrent)
                return double.NaN;
            UpdateJacobian(t, y);
        }
        return EstimateError(t, y);
    }

    public void Accept(Span<T> y)
    {
        for (int i = 0; i < y.Length; i++)
        {
            y[i] += stages[2][i];

            // The last stage lies at the end of the step, so the rate there follows from the stages.
            startRate[i] = 1 / step * RadauTable.EndRate.Apply(stages[0][i], stages[1][i], stages[2][i]);
        }

        for (int stage = 0; stage < stages.Length; stage++)
            stages[stage].CopyTo(lastStages[stage], 0);
        lastStep = step;
        jacobianIsCurrent = false;
        needsJacobian = convergenceRate > SlowRate;
    }

    public double StepFactor(double error)
    {
        if (double.IsNaN(error))
            return LeastFactor;

        double factor = Math.Clamp(Safety / Math.Sqrt(Math.Sqrt(error)), LeastFactor, MostGrowth);
        return factor is > Safety and < LeastGrowth ? 1 : factor;
    }

    private void UpdateJacobian(double t, ReadOnlySpan<T> y)
    {
        matrices.Linearise(system, t, y);
        jacobianIsCurrent = true;
        needsJacobian = false;
    }

    /// <summary>Newton's iteration. It is false if that does not converge.</summary>
    private bool FindStages(double t, ReadOnlySpan<T> y)
    {
        matrices.Factor(step);
        PredictStages(y.Length);
        convergenceRate = 0;
        double lastSize = double.NaN;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            EvaluateStages(t, y);
            SolveForCorrections(y.Length);
            double size = CorrectStages(y);
            if (double.IsNaN(size))
                return false;

            if (iteration > 0)
                convergenceRate = size / lastSize;
            if (size <= NewtonShare)
                return true;
            if (iteration > 0 && convergenceRate * size <= (1 - convergenceRate) * NewtonShare)
                return true;

            // The derivatives follow the values one round behind, so the second correction may exceed the first.
            if (iteration > 1 && convergenceRate > DivergentRate)
                return false;
            lastSize = size;
        }
        return false;
    }

    /// <summary>Carries on the polynomial through the stages of the last step.</summary>
    private void PredictStages(int n)
    {
        for (int stage = 0; stage < stages.Length; stage++)
        {
            T[] predicted = stages[stage];
            if (lastStep == 0)
            {
                Array.Clear(predicted);
                continue;
            }

            Weights weights = RadauTable.Extrapolation(RadauTable.Nodes[stage] * step / lastStep);
            T[] first = lastStages[0];
            T[] second = lastStages[1];
            T[] third = lastStages[2];
            for (int i = 0; i < n; i++)
                predicted[i] = weights.Apply(first[i], second[i], third[i]);
        }
    }

    private void EvaluateStages(double t, ReadOnlySpan<T> y)
    {
        for (int stage = 0; stage < stages.Length; stage++)
            system.Derivative(t + RadauTable.Nodes[stage] * step, Moved(y, stages[stage]), rates[stage]);
    }

    /// <summary>Solves (λ/h − J) ΔW = V⁻¹F − (λ/h) V⁻¹Z for the real eigenvalue and for the complex pair.</summary>
    private void SolveForCorrections(int n)
    {
        double gamma = RadauTable.Gamma / step;
        double alpha = RadauTable.Alpha / step;
        double beta = RadauTable.Beta / step;
        Weights toReal = RadauTable.ToEigenbasis[0];
        Weights toRe = RadauTable.ToEigenbasis[1];
        Weights toIm = RadauTable.ToEigenbasis[2];
        Weights stagesToReal = gamma * toReal;
        Weights stagesToRe = alpha * toRe + -beta * toIm;
        Weights stagesToIm = alpha * toIm + beta * toRe;

        for (int row = 0; row < n; row += stride)
        {
            for (int i = row; i < row + stride; i++)
            {
                T f1 = rates[0][i];
                T f2 = rates[1][i];
                T f3 = rates[2][i];
                T z1 = stages[0][i];
                T z2 = stages[1][i];
                T z3 = stages[2][i];
                realSide[i] = toReal.Apply(f1, f2, f3) - stagesToReal.Apply(z1, z2, z3);
                complexSide[row + i] = toRe.Apply(f1, f2, f3) - stagesToRe.Apply(z1, z2, z3);
                complexSide[row + i + stride] = toIm.Apply(f1, f2, f3) - stagesToIm.Apply(z1, z2, z3);
            }
        }

        matrices.Real.Solve<T>(realSide, stride);
        matrices.Complex.Solve<T>(complexSide, stride);
    }

    /// <summary>Z ← Z + V ΔW. It returns the size of the largest correction as a multiple of the tolerance.</summary>
    private double CorrectStages(ReadOnlySpan<T> y)
    {
        int n = y.Length;
        for (int stage = 0; stage < stages.Length; stage++)
        {
            Weights weights = RadauTable.FromEigenbasis[stage];
            T[] corrections = rates[stage];
            T[] corrected = stages[stage];
            for (int row = 0; row < n; row += stride)
            {
                for (int i = row; i < row + stride; i++)
                {
                    T correction = weights.Apply(realSide[i], complexSide[row + i], complexSide[row + i + stride]);
                    corrections[i] = correction;
                    corrected[i] += correction;
                }
            }
        }

        ReadOnlySpan<T> end = Moved(y, stages[2]);
        double largest = 0;
        foreach (T[] corrections in rates)
            largest = Math.Max(largest, system.Norm(corrections.AsSpan(0, n), y, end, slopeWeight));
        return largest / tolerance;
    }

    private double EstimateError(double t, ReadOnlySpan<T> y)
    {
        double error = FilteredError(startRate, y);
        if (error <= 1)
            return error;

        // The estimate does not vanish for a fast process that is out of balance. A second filtering makes it do so.
        system.Derivative(t, Moved(y, realSide), rates[0]);
        return FilteredError(rates[0], y);
    }

    /// <summary>The difference from an embedded formula, damped by (γ/h − J)⁻¹. It is left in the real side.</summary>
    private double FilteredError(T[] rate, ReadOnlySpan<T> y)
    {
        Weights weights = 1 / step * RadauTable.Error;
        for (int i = 0; i < y.Length; i++)
            realSide[i] = rate[i] + weights.Apply(stages[0][i], stages[1][i], stages[2][i]);
        matrices.Real.Solve<T>(realSide, stride);
        return system.Norm(realSide.AsSpan(0, y.Length), y, Moved(y, stages[2]), slopeWeight) / tolerance;
    }

    /// <summary>y + shift, which is valid until the next call.</summary>
    private ReadOnlySpan<T> Moved(ReadOnlySpan<T> y, T[] shift)
    {
        Span<T> sum = point.AsSpan(0, y.Length);
        for (int i = 0; i < y.Length; i++)
            sum[i] = y[i] + shift[i];
        return sum;
    }
}
