namespace TbCalibrate.Numerics;

/// <summary>A = L Lᵀ, in place on row-major spans, as the inner loop of a search must not allocate.</summary>
internal static class Cholesky
{
    /// <summary>Overwrites the lower triangle of A with L. False if A is not positive definite.</summary>
    public static bool Factor(Span<double> a, int n)
    {
        for (int i = 0; i < n; i++)
        {
            Span<double> row = a.Slice(i * n, i + 1);
            for (int j = 0; j < i; j++)
                row[j] = (row[j] - Vectors.Dot(row[..j], a.Slice(j * n, j))) / a[j * n + j];

            double pivot = row[i] - Vectors.Dot(row[..i], row[..i]);
            if (!(pivot > 0 && double.IsFinite(pivot)))
                return false;
            row[i] = Math.Sqrt(pivot);
        }
        return true;
    }

    /// <summary>b ← L⁻¹ b.</summary>
    public static void Forward(ReadOnlySpan<double> factor, Span<double> b)
    {
        int n = b.Length;
        for (int i = 0; i < n; i++)
            b[i] = (b[i] - Vectors.Dot(factor.Slice(i * n, i), b)) / factor[i * n + i];
    }

    /// <summary>b ← L⁻ᵀ b.</summary>
    public static void Backward(ReadOnlySpan<double> factor, Span<double> b)
    {
        int n = b.Length;
        for (int i = n - 1; i >= 0; i--)
        {
            b[i] /= factor[i * n + i];
            Vectors.AddScaled(b, -b[i], factor.Slice(i * n, i));
        }
    }

    /// <summary>Fills a matrix with A⁻¹ = L⁻ᵀ L⁻¹, by whole rows at a time.</summary>
    public static void Invert(ReadOnlySpan<double> factor, int n, Span<double> inverse)
    {
        // Row i of Lᵀ A⁻¹ = L⁻¹ is zero beyond its diagonal, which gives that part of A⁻¹ from the rows below it.
        inverse.Clear();
        for (int i = n - 1; i >= 0; i--)
        {
            Span<double> beyond = inverse.Slice(i * n + i + 1, n - i - 1);
            double reciprocal = 1 / factor[i * n + i];
            for (int k = i + 1; k < n; k++)
                Vectors.AddScaled(beyond, -factor[k * n + i] * reciprocal, inverse.Slice(k * n + i + 1, beyond.Length));

            double diagonal = reciprocal;
            for (int k = i + 1; k < n; k++)
            {
                inverse[k * n + i] = inverse[i * n + k];
                diagonal -= factor[k * n + i] * inverse[i * n + k];
            }
            inverse[i * n + i] = diagonal * reciprocal;
        }
    }

    /// <summary>b ← A⁻¹ b.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> b)
    {
        Forward(factor, b);
        Backward(factor, b);
    }
}
