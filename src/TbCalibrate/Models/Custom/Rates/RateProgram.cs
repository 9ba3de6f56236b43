using TbCalibrate.Formulas;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>
/// A model's rates of change, compiled for the solver's inner loop. Most of a compartment model is sums of products
/// such as β S I, so each such sum is one instruction, and four sums of one shape, as strata have, are one too.
/// Whatever depends on constant parameters alone is left to a tape that runs once.
/// </summary>
/// <remarks>The first block of registers holds the number 1 and the time. The states follow.</remarks>
internal sealed class RateProgram
{
    /// <summary>The register that holds 1.</summary>
    public const int One = 0;

    public const int Time = 1;
    public const int FirstState = Block.Size;

    internal enum Work : byte
    {
        /// <summary>Target ← the sum of the terms from First up to Second.</summary>
        Sum,

        /// <summary>The same four times, with the next registers in place of Target and of each term's.</summary>
        FourSums,

        /// <summary>Makes the gathers from First up to Second.</summary>
        Gather,

        /// <summary>Target ← First op Second. The two registers after Target take its slopes in them.</summary>
        Function,
    }

    public required int States { get; init; }

    public required int Registers { get; init; }

    /// <summary>The tape of the values that stay the same through a run. Its inputs are the parameters.</summary>
    public required Tape SteadyTape { get; init; }

    /// <summary>The register of each of that tape's outputs.</summary>
    public required int[] SteadyRegisters { get; init; }

    /// <summary>The gathers of those registers, which are made once a run.</summary>
    public required Gather[] SteadyGathers { get; init; }

    /// <summary>The parameters that a schedule or a scenario moves.</summary>
    public required (int Parameter, int Register)[] Moving { get; init; }

    /// <summary>The instructions that find the rates.</summary>
    public required Instruction[] ForValues { get; init; }

    /// <summary>Those that go on to find the weights of the chain rule.</summary>
    public required Instruction[] ForSlopes { get; init; }

    public required Product[] Terms { get; init; }

    public required Gather[] Gathers { get; init; }

    /// <summary>The values on the way to the rates, each after those that it is made from.</summary>
    public required Rule[] Intermediates { get; init; }

    /// <summary>The states' rates of change, followed by the flows.</summary>
    public required Rule[] Rates { get; init; }

    /// <summary>The register of each of those.</summary>
    public int[] Outputs => field ??= Array.ConvertAll(Rates, rate => rate.Register);

    /// <summary>It is worked out when it is first needed, as most models are never stiff.</summary>
    public StateLinks StateLinks => field ??= new StateLinks(this);

    public bool IsState(int register) => register >= FirstState && register < FirstState + States;

    /// <summary>The product of three registers.</summary>
    internal readonly record struct Product(int Factor, int First, int Second);

    /// <summary>Copies four registers to a block, so that four sums can read them at once.</summary>
    internal readonly record struct Gather(int Target, int Lane0, int Lane1, int Lane2, int Lane3);

    /// <summary>The first Linear terms of a sum have <see cref="One"/> as their second register.</summary>
    internal readonly record struct Instruction(Work Work, Op Op, int First, int Second, int Target, int Linear = 0);

    /// <summary>A term of the chain rule: Source's derivatives, times the product of two registers.</summary>
    /// <remarks>Second is <see cref="One"/> unless the source is steady.</remarks>
    internal readonly record struct Link(int First, int Second, int Source);

    /// <summary>A value, with the links whose sum is its derivative.</summary>
    internal sealed record Rule(int Register, Link[] Links);
}
