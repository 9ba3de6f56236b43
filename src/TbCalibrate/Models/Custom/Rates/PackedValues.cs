using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>
/// Explicit steps for many states without derivatives. A state's row then uses one lane of its block, so the steps are
/// taken on a copy that has four states in each.
/// </summary>
internal sealed class PackedValues : IOdeMethod<Block>
{
    private readonly Tsitouras<Block> method;
    private readonly PackedSystem equations;
    private readonly AlignedBuffer<Block> packed;

    public PackedValues(CustomSystem system)
    {
        int blocks = Block.CountFor(system.Size);
        equations = new PackedSystem(system);
        method = new Tsitouras<Block>(equations, blocks, system.IsLarge);
        packed = new AlignedBuffer<Block>(blocks);
    }

    public void Begin(double t, ReadOnlySpan<Block> y, double tolerance, double slopeWeight)
    {
        equations.ReadFloors();
        method.Begin(t, Pack(y), tolerance, slopeWeight);
    }

    public double Attempt(double t, double h, ReadOnlySpan<Block> y) => method.Attempt(t, h, Pack(y));

    public void Accept(Span<Block> y)
    {
        method.Accept(packed.Span);
        Unpack(packed.Span, y);
    }

    public double StepFactor(double error) => method.StepFactor(error);

    private static void Unpack(ReadOnlySpan<Block> blocks, Span<Block> rows)
    {
        ReadOnlySpan<double> values = MemoryMarshal.Cast<Block, double>(blocks)[..rows.Length];
        for (int i = 0; i < rows.Length; i++)
            rows[i] = new Block(Vector256.CreateScalar(values[i]));
    }

    private Span<Block> Pack(ReadOnlySpan<Block> rows)
    {
        Span<double> values = MemoryMarshal.Cast<Block, double>(packed.Span)[..rows.Length];
        for (int i = 0; i < rows.Length; i++)
            values[i] = GradientRow.Value(rows[i]);
        return packed.Span;
    }

    private sealed class PackedSystem(CustomSystem system) : IExplicitSystem<Block>
    {
        private readonly Block[] highestFloors = new Block[Block.CountFor(system.Size)];

        public void ReadFloors()
        {
            Span<double> floors = MemoryMarshal.Cast<Block, double>(highestFloors.AsSpan());
            for (int state = 0; state < system.Size; state++)
                floors[state] = system.Floors.Of(state, double.PositiveInfinity);
        }

        public void Derivative(double t, ReadOnlySpan<Block> y, Span<Block> change) =>
            system.Rates(t, MemoryMarshal.Cast<Block, double>(y), MemoryMarshal.Cast<Block, double>(change));

        /// <summary>As <see cref="CustomSystem.Norm"/>, for four states at a time.</summary>
        public double Norm(
            ReadOnlySpan<Block> error,
            ReadOnlySpan<Block> before,
            ReadOnlySpan<Block> after,
            double slopeWeight
        )
        {
            Vector256<double> sizes = Vector256<double>.Zero;
            foreach (ref readonly Block block in after)
                sizes += Vector256.Abs(block.Lanes);

            Vector256<double> common = Vector256.Create(StateFloors.Common(Vector256.Sum(sizes)));
            Vector256<double> smallest = Vector256.Create(CustomSystem.SmallestSize);
            Vector256<double> worst = Vector256<double>.Zero;
            Vector256<double> sums = sizes;
            for (int k = 0; k < after.Length; k++)
            {
                Vector256<double> floor = Vector256.MinNative(common, highestFloors[k].Lanes) + smallest;
                Vector256<double> earlier = CustomSystem.ShareOfEarlierSize * Vector256.Abs(before[k].Lanes);
                Vector256<double> relative =
                    Vector256.Abs(error[k].Lanes) / (Vector256.Abs(after[k].Lanes) + floor + earlier);
                worst = Vector256.MaxNative(worst, relative);
                sums += relative;
            }

            double largest = Math.Max(Math.Max(worst[0], worst[1]), Math.Max(worst[2], worst[3]));
            return double.IsFinite(Vector256.Sum(sums)) ? largest : double.NaN;
        }
    }
}
