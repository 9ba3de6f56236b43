using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using TbCalibrate.Formulas;
using TbCalibrate.Numerics;
using static TbCalibrate.Models.Custom.RateProgram;

namespace TbCalibrate.Models.Custom;

/// <summary>Runs a <see cref="RateProgram"/> on plain numbers, on one thread.</summary>
/// <remarks>The compiler numbered the registers and the terms, so their bounds need no checks here.</remarks>
internal sealed class RateRun
{
    private readonly RateProgram program;
    private readonly AlignedBuffer<Block> registers;

    public RateRun(RateProgram program)
    {
        this.program = program;
        registers = new AlignedBuffer<Block>(Block.CountFor(program.Registers));
        Values[One] = 1;
    }

    /// <summary>The registers. The caller fills those that no instruction does.</summary>
    public Span<double> Values => MemoryMarshal.Cast<Block, double>(registers.Span);

    /// <summary>It must follow any change in the steady values.</summary>
    public void Prepare() => GatherAll(program.SteadyGathers, ref MemoryMarshal.GetReference(Values));

    /// <summary>With <paramref name="withSlopes"/>, it also leaves what <see cref="ChainRule"/> needs.</summary>
    public void Run(bool withSlopes)
    {
        Execute(program.ForValues, withSlopes);
        if (withSlopes)
            Execute(program.ForSlopes, withSlopes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double At(ref double values, int register) => ref Unsafe.Add(ref values, (uint)register);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> FourAt(ref double values, int register) =>
        Vector256.LoadUnsafe(ref values, (uint)register);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void GatherAll(ReadOnlySpan<Gather> gathers, ref double values)
    {
        foreach (ref readonly Gather gather in gathers)
        {
            Vector128<double> low = Vector128.Create(At(ref values, gather.Lane0), At(ref values, gather.Lane1));
            Vector128<double> high = Vector128.Create(At(ref values, gather.Lane2), At(ref values, gather.Lane3));
            Vector256.Create(low, high).StoreUnsafe(ref values, (uint)gather.Target);
        }
    }

    /// <summary>An infinite slope, as of a square root at 0, holds for an instant only and is left out.</summary>
    private static double Finite(double slope) => double.IsFinite(slope) ? slope : 0;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void RunFunction(in Instruction instruction, ref double values, bool withSlopes)
    {
        double left = At(ref values, instruction.First);
        double right = At(ref values, instruction.Second);
        if (!withSlopes)
        {
            At(ref values, instruction.Target) =
                instruction.Op == Op.Divide ? left / right : Arithmetic.Apply<Real>(instruction.Op, left, right).Value;
            return;
        }

        var first = new Dual(left, Vector256.Create(1.0, 0, 0, 0));
        var second = new Dual(right, Vector256.Create(0, 1.0, 0, 0));
        Dual result = instruction.Op == Op.Divide ? first / second : Arithmetic.Apply(instruction.Op, first, second);
        At(ref values, instruction.Target) = result.Value;
        At(ref values, instruction.Target + 1) = Finite(result.Slopes[0]);
        At(ref values, instruction.Target + 2) = Finite(result.Slopes[1]);
    }

    private void Execute(ReadOnlySpan<Instruction> instructions, bool withSlopes)
    {
        ref double values = ref MemoryMarshal.GetReference(Values);
        ref Product terms = ref MemoryMarshal.GetArrayDataReference(program.Terms);
        foreach (ref readonly Instruction instruction in instructions)
        {
            ref Product term = ref Unsafe.Add(ref terms, instruction.Work <= Work.FourSums ? instruction.First : 0);
            int count = instruction.Second - instruction.First - instruction.Linear;
            if (instruction.Work == Work.FourSums)
            {
                Vector256<double> sums = Vector256<double>.Zero;
                for (int left = instruction.Linear; left > 0; left--, term = ref Unsafe.Add(ref term, 1))
                    sums += FourAt(ref values, term.Factor) * FourAt(ref values, term.First);
                for (; count > 0; count--, term = ref Unsafe.Add(ref term, 1))
                {
                    Vector256<double> partial = FourAt(ref values, term.Factor) * FourAt(ref values, term.Second);
                    sums += partial * FourAt(ref values, term.First);
                }
                sums.StoreUnsafe(ref values, (uint)instruction.Target);
            }
            else if (instruction.Work == Work.Sum)
            {
                double sum = 0;
                for (int left = instruction.Linear; left > 0; left--, term = ref Unsafe.Add(ref term, 1))
                    sum += At(ref values, term.Factor) * At(ref values, term.First);
                for (; count > 0; count--, term = ref Unsafe.Add(ref term, 1))
                    sum += At(ref values, term.Factor) * At(ref values, term.Second) * At(ref values, term.First);
                At(ref values, instruction.Target) = sum;
            }
            else if (instruction.Work == Work.Gather)
            {
                GatherAll(program.Gathers.AsSpan(instruction.First, count), ref values);
            }
            else
            {
                RunFunction(instruction, ref values, withSlopes);
            }
        }
    }
}
