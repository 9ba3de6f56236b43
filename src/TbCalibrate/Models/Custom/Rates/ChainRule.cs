using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using TbCalibrate.Numerics;
using static TbCalibrate.Models.Custom.RateProgram;

namespace TbCalibrate.Models.Custom;

/// <summary>
/// Carries any number of derivatives through a <see cref="RateProgram"/> whose values have been found. Each value has
/// a row of them, which is a weighted sum of other rows. Large fits spend most of their time here.
/// </summary>
/// <remarks>
/// The states' rows are read where they lie, and the rates' are written where they are wanted. A steady value seldom
/// depends on more than a parameter or two, so only the blocks of its row that are not zero are used.
/// </remarks>
internal sealed class ChainRule
{
    private const int NoRow = -1;

    private readonly RateProgram program;
    private readonly int stride;

    /// <summary>The rows of the steady values, then of the moving parameters, then of the intermediates.</summary>
    private readonly AlignedBuffer<Block> rows;

    /// <summary>For each register, where its row begins among those.</summary>
    private readonly int[] rowOf;

    private readonly bool[] isActive;
    private readonly List<RowSum> intermediates = [];
    private readonly List<RowSum> rates = [];
    private readonly List<RowTerm> rowTerms = [];
    private readonly List<BlockTerm> blockTerms = [];

    public ChainRule(RateProgram program, int stride)
    {
        this.program = program;
        this.stride = stride;
        int[] registers =
        [
            .. program.SteadyRegisters,
            .. program.Moving.Select(each => each.Register),
            .. program.Intermediates.Select(rule => rule.Register),
        ];
        rows = new AlignedBuffer<Block>(registers.Length * stride);
        rowOf = new int[program.Registers];
        Array.Fill(rowOf, NoRow);
        foreach ((int k, int register) in registers.Index())
            rowOf[register] = k * stride;
        isActive = new bool[program.Registers];
    }

    /// <summary>Sets one pass of the derivatives of a steady value or a moving parameter.</summary>
    public void Set(int register, int pass, Dual number) =>
        GradientRow.Write(rows.Span.Slice(rowOf[register], stride), pass, new Dual(0, number.Slopes));

    /// <summary>Says whether a moving parameter has derivatives.</summary>
    public void SetActive(int register, bool active) => isActive[register] = active;

    /// <summary>
    /// Drops every link whose source has no derivatives. It must follow a change in the steady values.
    /// </summary>
    public void Prepare()
    {
        intermediates.Clear();
        rates.Clear();
        rowTerms.Clear();
        blockTerms.Clear();
        foreach (Rule rule in program.Intermediates)
        {
            RowSum sum = AddTerms(rule, rowOf[rule.Register]);
            isActive[rule.Register] = sum.OfStates + sum.OfOthers + sum.OfSteady > 0;
            if (isActive[rule.Register])
                intermediates.Add(sum);
        }

        for (int k = 0; k < program.Rates.Length; k++)
            rates.Add(AddTerms(program.Rates[k], k * stride));
    }

    /// <summary>Fills the rates' rows, from the registers of a run with slopes and the states' rows.</summary>
    public void Apply(ReadOnlySpan<double> values, ReadOnlySpan<Block> y, Span<Block> change)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, program.Registers);
        ArgumentOutOfRangeException.ThrowIfLessThan(y.Length, program.States * stride);
        ArgumentOutOfRangeException.ThrowIfLessThan(change.Length, program.Rates.Length * stride);
        var sweep = new Sweep(values, y, rows.Span, this);
        sweep.Run(CollectionsMarshal.AsSpan(intermediates), ref MemoryMarshal.GetReference(rows.Span));
        sweep.Run(CollectionsMarshal.AsSpan(rates), ref MemoryMarshal.GetReference(change));
    }

    private RowSum AddTerms(Rule rule, int target)
    {
        int first = rowTerms.Count;
        foreach (Link link in rule.Links)
        {
            if (program.IsState(link.Source))
                rowTerms.Add(new RowTerm(link.First, (link.Source - FirstState) * stride));
        }

        int firstOther = rowTerms.Count;
        int firstSteady = blockTerms.Count;
        int steadyEnd = program.SteadyRegisters.Length * stride;
        foreach (Link link in rule.Links)
        {
            int row = rowOf[link.Source];
            if (isActive[link.Source])
                rowTerms.Add(new RowTerm(link.First, row));
            else if (row != NoRow && row < steadyEnd)
                AddBlockTerms(link, row);
        }

        int ofSteady = blockTerms.Count - firstSteady;
        return new RowSum(target, rule.Register, firstOther - first, rowTerms.Count - firstOther, ofSteady);
    }

    private void AddBlockTerms(Link link, int row)
    {
        ReadOnlySpan<Block> blocks = rows.Span.Slice(row, stride);
        for (int k = 0; k < blocks.Length; k++)
        {
            if (blocks[k].Lanes != Vector256<double>.Zero)
                blockTerms.Add(new BlockTerm(link.First, link.Second, row + k, k));
        }
    }

    /// <summary>A row to fill, the register of its value, and how many terms of each kind it has.</summary>
    private readonly record struct RowSum(int Target, int Value, int OfStates, int OfOthers, int OfSteady);

    /// <summary>A register times a whole row.</summary>
    private readonly record struct RowTerm(int Weight, int Row);

    /// <summary>Two registers times one block of a steady value's row, and that block's place in a row.</summary>
    private readonly record struct BlockTerm(int First, int Second, int Block, int Column);

    /// <summary>One pass through the terms. <see cref="Apply"/> has checked the bounds.</summary>
    private ref struct Sweep(ReadOnlySpan<double> registers, ReadOnlySpan<Block> y, Span<Block> own, ChainRule rule)
    {
        private readonly ref double values = ref MemoryMarshal.GetReference(registers);
        private readonly ref Block states = ref MemoryMarshal.GetReference(y);
        private readonly ref Block others = ref MemoryMarshal.GetReference(own);
        private readonly int stride = rule.stride;
        private ref RowTerm nextRowTerm = ref MemoryMarshal.GetReference(CollectionsMarshal.AsSpan(rule.rowTerms));
        private ref BlockTerm nextBlockTerm = ref MemoryMarshal.GetReference(
            CollectionsMarshal.AsSpan(rule.blockTerms)
        );

        public void Run(ReadOnlySpan<RowSum> sums, ref Block targets)
        {
            switch ((stride - 1) % RunningRow.Widest + 1)
            {
                case 1:
                    Run<Width1>(sums, ref targets);
                    break;
                case 2:
                    Run<Width2>(sums, ref targets);
                    break;
                case 3:
                    Run<Width3>(sums, ref targets);
                    break;
                case 4:
                    Run<Width4>(sums, ref targets);
                    break;
                case 5:
                    Run<Width5>(sums, ref targets);
                    break;
                case 6:
                    Run<Width6>(sums, ref targets);
                    break;
                case 7:
                    Run<Width7>(sums, ref targets);
                    break;
                default:
                    Run<Width8>(sums, ref targets);
                    break;
            }
        }

        /// <summary>The branch of an if that is not taken may be undefined, and 0 × NaN is not 0.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static bool IsZero(ref double weight) => Unsafe.As<double, long>(ref weight) << 1 == 0;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddRows(
            in RowSum sum,
            ref RowTerm term,
            ref double values,
            ref Block states,
            ref Block others,
            ref Block target,
            int width
        )
        {
            RunningRow row = default;
            for (int left = sum.OfStates; left > 0; left--, term = ref Unsafe.Add(ref term, 1))
                row.Add(Unsafe.Add(ref values, (uint)term.Weight), ref Unsafe.Add(ref states, (uint)term.Row), width);

            for (int left = sum.OfOthers; left > 0; left--, term = ref Unsafe.Add(ref term, 1))
            {
                ref double weight = ref Unsafe.Add(ref values, (uint)term.Weight);
                if (!IsZero(ref weight))
                    row.Add(weight, ref Unsafe.Add(ref others, (uint)term.Row), width);
            }
            row.CopyTo(ref target, width);
        }

        /// <summary>The width is that of what is left of a row after the widest pieces.</summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        private void Run<TWidth>(ReadOnlySpan<RowSum> sums, ref Block targets)
            where TWidth : struct, IWidth
        {
            ref double values = ref this.values;
            ref Block states = ref this.states;
            ref Block others = ref this.others;
            ref RowTerm rowTerm = ref nextRowTerm;
            ref BlockTerm blockTerm = ref nextBlockTerm;
            foreach (ref readonly RowSum sum in sums)
            {
                ref Block target = ref Unsafe.Add(ref targets, (uint)sum.Target);
                AddRows(sum, ref rowTerm, ref values, ref states, ref others, ref target, TWidth.Blocks);
                for (int column = TWidth.Blocks; column < stride; column += RunningRow.Widest)
                {
                    ref Block ofStates = ref Unsafe.Add(ref states, column);
                    ref Block ofOthers = ref Unsafe.Add(ref others, column);
                    ref Block piece = ref Unsafe.Add(ref target, column);
                    AddRows(sum, ref rowTerm, ref values, ref ofStates, ref ofOthers, ref piece, RunningRow.Widest);
                }
                rowTerm = ref Unsafe.Add(ref rowTerm, (uint)(sum.OfStates + sum.OfOthers));

                for (int left = sum.OfSteady; left > 0; left--, blockTerm = ref Unsafe.Add(ref blockTerm, 1))
                {
                    double first = Unsafe.Add(ref values, (uint)blockTerm.First);
                    double weight = first * Unsafe.Add(ref values, (uint)blockTerm.Second);
                    ref Block column = ref Unsafe.Add(ref target, (uint)blockTerm.Column);
                    if (weight != 0)
                        column += weight * Unsafe.Add(ref others, (uint)blockTerm.Block);
                }
                target = GradientRow.WithValue(target, Unsafe.Add(ref values, (uint)sum.Value));
            }
            nextRowTerm = ref rowTerm;
            nextBlockTerm = ref blockTerm;
        }
    }
}
