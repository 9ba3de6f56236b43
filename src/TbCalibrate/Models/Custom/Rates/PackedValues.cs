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
    private readonly AlignedBuffer<Block> packed;

    public PackedValues(CustomSystem system)
    {
        int blocks = Block.CountFor(system.Size);
        method = new Tsitouras<Block>(new PackedSystem(system), blocks);
        packed = new AlignedBuffer<Block>(blocks);
    }

    public void Begin(double t, ReadOnlySpan<Block> y, double tolerance) => method.Begin(t, Pack(y), tolerance);

    public double Attempt(double t, double h, ReadOnlySpan<Block> y) => method.Attempt(t, h, Pack(y));

    public void Accept(Span<Block> y)
    {
        method.Accept(packed.Span);
        Unpack(packed.Span, y);
    }

    public double StepFactor(double error) => method.StepFactor(error);

    private static Span<Block> Unpack(ReadOnlySpan<Block> blocks, Span<Block> rows)
    {
        ReadOnlySpan<double> values = MemoryMarshal.Cast<Block, double>(blocks)[..rows.Length];
        for (int i = 0; i < rows.Length; i++)
            rows[i] = new Block(Vector256.CreateScalar(values[i]));
        return rows;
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
        private readonly Block[] errorRows = new Block[system.Size];
        private readonly Block[] beforeRows = new Block[system.Size];
        private readonly Block[] afterRows = new Block[system.Size];

        public void Derivative(double t, ReadOnlySpan<Block> y, Span<Block> change) =>
            system.Rates(t, MemoryMarshal.Cast<Block, double>(y), MemoryMarshal.Cast<Block, double>(change));

        public double Norm(
            ReadOnlySpan<Block> error,
            ReadOnlySpan<Block> before,
            ReadOnlySpan<Block> after,
            double slopeWeight
        ) => system.Norm(Unpack(error, errorRows), Unpack(before, beforeRows), Unpack(after, afterRows), slopeWeight);
    }
}
