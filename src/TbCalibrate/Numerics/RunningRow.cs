using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace TbCalibrate.Numerics;

/// <summary>A sum of some neighbouring blocks of several rows, which stays in the processor's registers.</summary>
/// <remarks>
/// Its methods are inlined with a constant width, and so lose their tests of it.
/// It fuses each product with its sum where the processor can, as all but the oldest do.
/// </remarks>
internal struct RunningRow
{
    public const int Widest = 8;

    private Vector256<double> sum0;
    private Vector256<double> sum1;
    private Vector256<double> sum2;
    private Vector256<double> sum3;
    private Vector256<double> sum4;
    private Vector256<double> sum5;
    private Vector256<double> sum6;
    private Vector256<double> sum7;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double weight, ref Block row, int width)
    {
        Vector256<double> weights = Vector256.Create(weight);
        sum0 = Vector256.MultiplyAddEstimate(weights, row.Lanes, sum0);
        if (width > 1)
            sum1 = Vector256.MultiplyAddEstimate(weights, Unsafe.Add(ref row, 1).Lanes, sum1);
        if (width > 2)
            sum2 = Vector256.MultiplyAddEstimate(weights, Unsafe.Add(ref row, 2).Lanes, sum2);
        if (width > 3)
            sum3 = Vector256.MultiplyAddEstimate(weights, Unsafe.Add(ref row, 3).Lanes, sum3);
        if (width > 4)
            sum4 = Vector256.MultiplyAddEstimate(weights, Unsafe.Add(ref row, 4).Lanes, sum4);
        if (width > 5)
            sum5 = Vector256.MultiplyAddEstimate(weights, Unsafe.Add(ref row, 5).Lanes, sum5);
        if (width > 6)
            sum6 = Vector256.MultiplyAddEstimate(weights, Unsafe.Add(ref row, 6).Lanes, sum6);
        if (width > 7)
            sum7 = Vector256.MultiplyAddEstimate(weights, Unsafe.Add(ref row, 7).Lanes, sum7);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void CopyTo(ref Block row, int width)
    {
        row = new Block(sum0);
        if (width > 1)
            Unsafe.Add(ref row, 1) = new Block(sum1);
        if (width > 2)
            Unsafe.Add(ref row, 2) = new Block(sum2);
        if (width > 3)
            Unsafe.Add(ref row, 3) = new Block(sum3);
        if (width > 4)
            Unsafe.Add(ref row, 4) = new Block(sum4);
        if (width > 5)
            Unsafe.Add(ref row, 5) = new Block(sum5);
        if (width > 6)
            Unsafe.Add(ref row, 6) = new Block(sum6);
        if (width > 7)
            Unsafe.Add(ref row, 7) = new Block(sum7);
    }
}
