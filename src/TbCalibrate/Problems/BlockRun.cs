using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;

namespace TbCalibrate.Problems;

/// <summary>One thread's memory for running a block's models and comparing them with its data.</summary>
/// <remarks>It holds nothing from one evaluation to the next.</remarks>
internal sealed class BlockRun<T>
    where T : struct, IScalar<T>
{
    /// <summary>
    /// Each search and refit has an evaluator of its own, and making runs for each would take a fifth of a fit's time.
    /// </summary>
    [ThreadStatic]
    private static (ProblemBlock[] Blocks, BlockRun<T>[] Runs) last;

    private readonly TapeRun<T> tape;
    private readonly DataSet[] data;

    /// <summary>For each data set its noise parameters and what it expects; then the derived quantity.</summary>
    private readonly T[] readings;

    private BlockRun(Problem problem, ProblemBlock block)
    {
        Block = block;
        int differentiated = T.HasDerivatives ? block.Free.Length : 0;
        tape = new TapeRun<T>(block.Tape, Dual.PassesFor(differentiated));
        data = [.. block.DataSets.Select(set => problem.Data[set])];
        readings = new T[data.Sum(set => set.Noise.Length + set.Nodes.Length) + 1];
        Information = new Information(differentiated);
        InformationMatrix = new double[differentiated * differentiated];
    }

    public ProblemBlock Block { get; }

    public int Passes => tape.Passes;

    /// <summary>The derived quantity in the pass that was last read, or 0 if this block does not have it.</summary>
    public T Quantity => readings[^1];

    /// <summary>All that the likelihoods are given of the pass that was last read.</summary>
    public Span<T> Readings => readings;

    /// <summary>Which of those must stay above 0.</summary>
    public bool[] IsPositive => field ??= [.. data.SelectMany(PositiveReadings), false];

    public Information Information { get; }

    /// <summary>Room for the information about the block's own free parameters.</summary>
    public double[] InformationMatrix { get; }

    /// <summary>This thread's run of each block.</summary>
    public static BlockRun<T>[] For(Problem problem, ProblemBlock[] blocks)
    {
        if (last.Blocks != blocks)
            last = (blocks, Create(problem, blocks));
        return last.Runs;
    }

    /// <summary>Sets every parameter to its value, with no derivatives.</summary>
    public void Load(double[] values)
    {
        for (int pass = 0; pass < Passes; pass++)
        {
            Span<T> inputs = tape.InputsOf(pass);
            foreach (int input in Block.Inputs)
                inputs[input] = values[input];
        }
    }

    public Span<T> InputsOf(int pass) => tape.InputsOf(pass);

    public void Run(Precision precision)
    {
        tape.SetPrecision(precision);
        tape.Run();
    }

    /// <summary>Takes what each data set expects, and the derived quantity, from a pass of the last run.</summary>
    public void Read(int pass)
    {
        int output = 0;
        int next = 0;
        foreach (DataSet set in data)
        {
            T reporting = tape[pass, output++];
            for (int i = 0; i < set.Noise.Length; i++)
                readings[next++] = tape[pass, output++];

            double[]? scale = set.Observations.Scale;
            for (int i = 0; i < set.Nodes.Length; i++)
                readings[next++] = (scale?[i] ?? 1) * reporting * tape[pass, output++];
        }
        readings[next] = Block.HasQuantity ? tape[pass, output] : 0;
    }

    /// <summary>The block's share in the pass that was last read, given the likelihoods of all the data sets.</summary>
    public T LogLikelihood(Likelihood[] likelihoods, bool withInformation)
    {
        Information? information = withInformation && InformationMatrix.Length > 0 ? Information : null;
        T sum = 0;
        int next = 0;
        for (int set = 0; set < data.Length; set++)
        {
            ReadOnlySpan<T> noise = readings.AsSpan(next, data[set].Noise.Length);
            ReadOnlySpan<T> expected = readings.AsSpan(next + noise.Length, data[set].Nodes.Length);
            sum += likelihoods[Block.DataSets[set]].LogLikelihood(expected, noise, information);
            next += noise.Length + expected.Length;
        }
        return sum;
    }

    /// <summary>What each of the block's own data sets expects, in the pass that was last read.</summary>
    public Fitted[] Fits()
    {
        double[] values = Array.ConvertAll(readings, reading => reading.Value);
        var fits = new Fitted[data.Length];
        int next = 0;
        for (int set = 0; set < data.Length; set++)
        {
            int first = next + data[set].Noise.Length;
            int end = first + data[set].Nodes.Length;
            fits[set] = new Fitted(values[first..end], values[next..first]);
            next = end;
        }
        return fits;
    }

    private static BlockRun<T>[] Create(Problem problem, ProblemBlock[] blocks) =>
        [.. blocks.Select(block => new BlockRun<T>(problem, block))];

    private static IEnumerable<bool> PositiveReadings(DataSet set) =>
        [.. set.Noise.Select(_ => false), .. set.Nodes.Select(_ => !set.AllowsAnySign)];
}
