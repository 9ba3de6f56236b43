using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace TbCalibrate.Numerics;

/// <summary>Sums over short vectors.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        int done = 0;
        if (a.Length >= 2 * Block.Size)
        {
            ReadOnlySpan<Vector256<double>> left = MemoryMarshal.Cast<double, Vector256<double>>(a);
            ReadOnlySpan<Vector256<double>> right = MemoryMarshal.Cast<double, Vector256<double>>(b)[..left.Length];
            Vector256<double> sums = Vector256<double>.Zero;
            for (int k = 0; k < left.Length; k++)
                sums += left[k] * right[k];
            sum = sums[0] + sums[1] + (sums[2] + sums[3]);
            done = left.Length * Block.Size;
        }

        for (int i = done; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>sum ← sum + weight × term, over the length of the term.</summary>
    public static void AddScaled(Span<double> sum, double weight, ReadOnlySpan<double> term)
    {
        ReadOnlySpan<Vector256<double>> terms = MemoryMarshal.Cast<double, Vector256<double>>(term);
        Span<Vector256<double>> sums = MemoryMarshal.Cast<double, Vector256<double>>(sum)[..terms.Length];
        for (int k = 0; k < terms.Length; k++)
            sums[k] += weight * terms[k];
        for (int i = terms.Length * Block.Size; i < term.Length; i++)
            sum[i] += weight * term[i];
    }

    public static double Norm(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a));

    /// <summary>result ← M v, for a row-major square M.</summary>
    public static void Multiply(ReadOnlySpan<double> matrix, ReadOnlySpan<double> v, Span<double> result)
    {
        for (int i = 0; i < v.Length; i++)
            result[i] = Dot(matrix.Slice(i * v.Length, v.Length), v);
    }

    public static double[] Product(double[] matrix, double[] v)
    {
        var product = new double[v.Length];
        Multiply(matrix, v, product);
        return product;
    }

    public static double[] Sum(double[] a, double[] b) => [.. a.Select((each, i) => each + b[i])];

    public static double[] Difference(double[] a, double[] b) => [.. a.Select((each, i) => each - b[i])];

    public static bool AreFinite(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (!double.IsFinite(value))
                return false;
        }
        return true;
    }
}
