using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Vectors;

namespace TbCalibrate.Inference;

/// <summary>The Hessian I + S of <see cref="Scoring"/>: the information, and a correction that is learned.</summary>
internal sealed class ScoringHessian(Box box, double[]? learned)
{
    /// <summary>The Hessian is taken to have at least this share of the information in every direction.</summary>
    private const double LeastShareOfInformation = 0.15;

    private readonly int size = box.Lower.Length;

    /// <summary>S, row-major.</summary>
    public double[] Correction { get; } = [.. learned ?? new double[box.Lower.Length * box.Lower.Length]];

    /// <summary>I + S, as of the last call of <see cref="MoveTo"/>.</summary>
    public double[] Matrix { get; } = new double[box.Lower.Length * box.Lower.Length];

    /// <summary>sᵀ S s.</summary>
    public double CorrectionAlong(double[] step) => Dot(step, Product(Correction, step));

    public void Forget() => Array.Clear(Correction);

    /// <summary>
    /// Takes a point's information. S is shrunk until the sum is clearly positive over what can move.
    /// </summary>
    public void MoveTo(double[] point, double[] information)
    {
        const int MostHalvings = 4;
        for (int halvings = 0; halvings <= MostHalvings && !IsClearlyPositive(point, information); halvings++)
            Scale(halvings < MostHalvings ? 0.5 : 0);

        information.CopyTo(Matrix, 0);
        AddScaled(Matrix, 1, Correction);
    }

    /// <summary>The symmetric update of rank one, after which S times the step is the change.</summary>
    /// <remarks>It is damped where the step hardly shows the miss, so that no one step can add much.</remarks>
    public void Learn(double[] point, double[] information, double[] step, double[] change)
    {
        const double MostAdded = 2;
        const double LeastShareFound = 0.5;
        double expected = CorrectionAlong(step);
        double shareFound = Dot(step, change) / expected;
        if (Math.Abs(expected) > Dot(step, Product(information, step)) && shareFound < LeastShareFound)
            Scale(Math.Max(0, shareFound));

        double[] miss = Difference(change, Product(Correction, step));
        double alongStep = Dot(miss, step);
        double squaredMiss = 2 * new TrustRegionStep(box).Solve(point, miss, information, Scoring.LargestRadius);
        double divisor = Math.CopySign(Math.Max(Math.Abs(alongStep), squaredMiss / MostAdded), alongStep);
        for (int i = 0; i < size && double.IsNormal(divisor); i++)
            AddScaled(Correction.AsSpan(i * size), miss[i] / divisor, miss);
    }

    private void Scale(double factor)
    {
        for (int k = 0; k < Correction.Length; k++)
            Correction[k] *= factor;
    }

    /// <summary>A direction that the data say nothing of has no curvature, and must not count as negative.</summary>
    private bool IsClearlyPositive(double[] point, double[] information)
    {
        const double RelativeRidge = 1e-10;
        const double AbsoluteRidge = 1e-30;
        int[] free = [.. Enumerable.Range(0, size).Where(i => !box.Touches(i, point[i]))];
        double[] factor = Matrix;
        for (int a = 0; a < free.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                int k = free[a] * size + free[b];
                factor[a * free.Length + b] = (1 - LeastShareOfInformation) * information[k] + Correction[k];
            }
            factor[a * free.Length + a] += RelativeRidge * information[free[a] * (size + 1)] + AbsoluteRidge;
        }
        return Cholesky.Factor(factor, free.Length);
    }
}
