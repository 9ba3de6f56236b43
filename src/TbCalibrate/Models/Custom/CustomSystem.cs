using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using TbCalibrate.Formulas;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>
/// A user's equations y′ = f(t, y, p) together with their sensitivity equations S′ = (∂f/∂y) S + ∂f/∂p, where
/// S = ∂y/∂p. Each state is a <see cref="GradientRow"/>, so one solution gives the derivatives by every parameter.
/// </summary>
internal sealed class CustomSystem : OdeSystem<Block>
{
    private readonly RateProgram program;
    private readonly RateRun run;
    private readonly ChainRule byParameters;
    private readonly TapeRun<Dual> steady;
    private readonly ParameterPath<Dual>[] paths;
    private readonly int stride;
    private readonly bool hasDerivatives;
    private ChainRule? byStates;
    private (Dual[] Inputs, int InputsPerPass, double Start) loaded;

    public CustomSystem(RateProgram program, RunPlan plan, int derivatives)
    {
        this.program = program;
        hasDerivatives = derivatives > 0;
        stride = GradientRow.StrideFor(derivatives);
        Floors = new(Size);
        run = new RateRun(program);
        byParameters = new ChainRule(program, run.Values, stride);
        steady = new TapeRun<Dual>(program.SteadyTape);
        paths = new ParameterPath<Dual>[Dual.PassesFor(derivatives)];
        for (int pass = 0; pass < paths.Length; pass++)
            paths[pass] = new ParameterPath<Dual>(plan, program.SteadyTape.InputCount);
    }

    public override int Stride => stride;

    /// <summary>How many passes of the gradient the rows hold.</summary>
    public int Passes => paths.Length;

    public int States => program.States;

    /// <summary>The number of states and flows.</summary>
    public int Size => program.Outputs.Length;

    public StateFloors Floors { get; private set; }

    /// <summary>A time in the stretch being integrated. It tells which side of a scenario's jump applies.</summary>
    public double During { get; set; }

    /// <summary>Takes a run's inputs, one pass after another.</summary>
    public void Load(Dual[] inputs, int inputsPerPass, double start)
    {
        loaded = (inputs, inputsPerPass, start);
        During = double.NegativeInfinity;
        int[] registers = program.SteadyRegisters;
        foreach (int register in registers)
            byParameters.SetActive(register, false);

        for (int pass = 0; pass < Passes; pass++)
        {
            paths[pass].Load(inputs.AsSpan(pass * inputsPerPass, inputsPerPass), start);
            paths[pass].Values.CopyTo(steady.Inputs);
            steady.Run();
            for (int i = 0; i < registers.Length; i++)
            {
                Set(registers[i], pass, steady[i]);
                if (!steady[i].IsConstant)
                    byParameters.SetActive(registers[i], true);
            }
        }

        foreach ((_, int register) in program.Moving)
            byParameters.SetActive(register, true);
        if (hasDerivatives)
            byParameters.Prepare();
        byStates?.Prepare();
    }

    /// <summary>Takes the inputs of other equations of the same run, and goes to where they are.</summary>
    public void LoadFrom(CustomSystem other)
    {
        Load(other.loaded.Inputs, other.loaded.InputsPerPass, other.loaded.Start);
        During = other.During;
        Floors = other.Floors;
    }

    /// <summary>The parameters at a time, with the derivatives of one pass, valid until the next call.</summary>
    public ReadOnlySpan<Dual> ParametersAt(double t, int pass)
    {
        if (paths[pass].Varies)
            paths[pass].MoveTo(t, During);
        return paths[pass].Values;
    }

    public override void Derivative(double t, ReadOnlySpan<Block> y, Span<Block> change)
    {
        FindValues(t, y, withSlopes: hasDerivatives);
        double[] values = run.Values;
        int[] outputs = program.Outputs;
        if (!hasDerivatives)
        {
            for (int i = 0; i < outputs.Length; i++)
                change[i] = new Block(Vector256.CreateScalar(values[outputs[i]]));
            return;
        }

        y[..(States * stride)].CopyTo(byParameters.Rows[(RateProgram.FirstState * stride)..]);
        byParameters.Apply();
        CopyOutputs(change);
    }

    /// <summary>By the chain rule, and so exact. Nothing depends on the totals of the flows.</summary>
    public override void Jacobian(double t, ReadOnlySpan<Block> y, Span<double> matrix)
    {
        byStates ??= SeedStates();
        FindValues(t, y, withSlopes: true);
        byStates.Apply();
        matrix.Clear();
        for (int i = 0; i < Size; i++)
        {
            Span<double> slopes = MemoryMarshal.Cast<Block, double>(byStates.Row(program.Outputs[i]));
            slopes[..States].CopyTo(matrix[(i * Size)..]);
        }
    }

    public override JacobianPattern Pattern(int states) => program.StateLinks.Pattern;

    public override void Slopes(double t, ReadOnlySpan<Block> y, Span<double> slopes)
    {
        FindValues(t, y, withSlopes: true);
        program.StateLinks.Read(run.Values, slopes);
    }

    public override double Norm(
        ReadOnlySpan<Block> error,
        ReadOnlySpan<Block> before,
        ReadOnlySpan<Block> after,
        double slopeWeight
    )
    {
        double size = 0;
        for (int row = 0; row < after.Length; row += stride)
            size += Math.Abs(GradientRow.Value(after[row]));

        double common = StateFloors.Common(size);
        double worst = 0;
        double sum = 0;
        for (int state = 0, row = 0; row < after.Length; state++, row += stride)
        {
            double floor = Floors.Of(state, common) + SmallestSize;
            double earlier = Math.Abs(GradientRow.Value(before[row]));
            double scale = Math.Abs(GradientRow.Value(after[row])) + floor + ShareOfEarlierSize * earlier;
            double relative = Math.Abs(GradientRow.Value(error[row])) / scale;
            if (hasDerivatives)
            {
                double ofSlopes = SumOfRelativeErrors(error.Slice(row, stride), after.Slice(row, stride), scale);
                sum += ofSlopes;
                relative = double.MaxNative(relative, slopeWeight * ofSlopes);
            }
            worst = double.MaxNative(worst, relative);
            sum += relative;
        }
        return double.IsFinite(size + sum) ? worst : double.NaN;
    }

    private static double SumOfRelativeErrors(ReadOnlySpan<Block> error, ReadOnlySpan<Block> size, double scale)
    {
        Vector256<double> sum = Vector256<double>.Zero;
        for (int k = 0; k < error.Length; k++)
            sum += Vector256.Abs(error[k].Lanes) / (Vector256.Abs(size[k].Lanes) + Vector256.Create(scale));
        return Vector256.Sum(sum);
    }

    private void FindValues(double t, ReadOnlySpan<Block> y, bool withSlopes)
    {
        for (int pass = 0; program.Moving.Length > 0 && pass < Passes; pass++)
        {
            ReadOnlySpan<Dual> parameters = ParametersAt(t, pass);
            foreach ((int parameter, int register) in program.Moving)
                Set(register, pass, parameters[parameter]);
        }

        run.Values[RateProgram.Time] = t;
        Span<double> states = run.Values.AsSpan(RateProgram.FirstState, States);
        for (int i = 0; i < states.Length; i++)
            states[i] = GradientRow.Value(y[i * stride]);
        run.Run(withSlopes);
    }

    private void CopyOutputs(Span<Block> change)
    {
        ReadOnlySpan<Block> rows = byParameters.Rows;
        double[] values = run.Values;
        int width = stride;
        int next = 0;
        foreach (int output in program.Outputs)
        {
            ReadOnlySpan<Block> row = rows.Slice(output * width, width);
            change[next++] = GradientRow.WithValue(row[0], values[output]);
            for (int k = 1; k < row.Length; k++)
                change[next++] = row[k];
        }
    }

    private void Set(int register, int pass, Dual number)
    {
        run.Values[register] = number.Value;
        if (hasDerivatives)
            GradientRow.Write(byParameters.Row(register), pass, number);
    }

    /// <summary>A chain rule in which each state has a lane of its own.</summary>
    private ChainRule SeedStates()
    {
        var rule = new ChainRule(program, run.Values, Block.CountFor(States));
        for (int i = 0; i < States; i++)
            MemoryMarshal.Cast<Block, double>(rule.Row(RateProgram.FirstState + i))[i] = 1;
        rule.Prepare();
        return rule;
    }
}
