namespace TbCalibrate.Numerics;

/// <summary>Cholesky factors in place, on row-major spans: the searches' inner loop must not allocate.</summary>
internal static class Cholesky
{
    /// <summary>Overwrites the lower triangle with L, where A = L Lᵀ. False if A is not positive definite.</summary>
    public static bool Factor(Span<double> a, int n)
    {
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = a[i * n + j];
                for (int k = 0; k < j; k++)
                    sum -= a[i * n + k] * a[j * n + k];
                if (i == j && !(sum > 0 && double.IsFinite(sum)))
                    return false;
                a[i * n + j] = i == j ? Math.Sqrt(sum) : sum / a[j * n + j];
            }
        }
        return true;
    }

    /// <summary>b ← L⁻¹ b.</summary>
    public static void Forward(ReadOnlySpan<double> factor, Span<double> b)
    {
        int n = b.Length;
        for (int i = 0; i < n; i++)
        {
            for (int k = 0; k < i; k++)
                b[i] -= factor[i * n + k] * b[k];
            b[i] /= factor[i * n + i];
        }
    }

    /// <summary>b ← A⁻¹ b.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> b)
    {
        Forward(factor, b);
        int n = b.Length;
        for (int i = n - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < n; k++)
                b[i] -= factor[k * n + i] * b[k];
            b[i] /= factor[i * n + i];
        }
    }
}
