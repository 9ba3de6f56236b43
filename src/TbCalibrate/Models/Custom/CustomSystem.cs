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
    /// <summary>With fewer states than this, packing them costs more than it saves.</summary>
    private const int FewestToPack = 16;

    /// <summary>With more states than this, a dense Jacobian costs more than many steps.</summary>
    private const int MostForDenseJacobian = 48;

    private readonly RateProgram program;
    private readonly RateRun run;
    private readonly ChainRule? chainRule;
    private readonly TapeRun<Dual> steady;
    private readonly ParameterPath<Dual>[] paths;

    /// <summary>The same course without derivatives, which is quicker to follow.</summary>
    private readonly ParameterPath<Real> plainPath;

    private readonly int[] outputs;
    private readonly int stride;
    private readonly bool hasDerivatives;

    /// <summary>The passes in which each moving parameter has derivatives. A table of data has them in none.</summary>
    private readonly List<(int Parameter, int Register, int Pass)> movingSlopes = [];

    private SparseJacobian? jacobian;
    private (Dual[] Inputs, int InputsPerPass, double Start) loaded;

    public CustomSystem(RateProgram program, RunPlan plan, int derivatives)
    {
        this.program = program;
        outputs = program.Outputs;
        hasDerivatives = derivatives > 0;
        stride = GradientRow.StrideFor(derivatives);
        Floors = new(Size);
        run = new RateRun(program);
        chainRule = hasDerivatives ? new ChainRule(program, stride) : null;
        steady = new TapeRun<Dual>(program.SteadyTape);
        plainPath = new ParameterPath<Real>(plan, program.SteadyTape.InputCount);
        paths = new ParameterPath<Dual>[Dual.PassesFor(derivatives)];
        for (int pass = 0; pass < paths.Length; pass++)
            paths[pass] = new ParameterPath<Dual>(plan, program.SteadyTape.InputCount);
    }

    public override bool IsLarge => States > MostForDenseJacobian;

    /// <summary>The tolerance holds for the worst state. Among many, that leaves the rest far more accurate.</summary>
    public override double Tolerance => IsLarge ? 10 * base.Tolerance : base.Tolerance;

    public override int Stride => stride;

    /// <summary>How many passes of the gradient the rows hold.</summary>
    public int Passes => paths.Length;

    public int States => program.States;

    /// <summary>The number of states and flows.</summary>
    public int Size => outputs.Length;

    public StateFloors Floors { get; private set; }

    /// <summary>A time in the stretch being integrated. It tells which side of a scenario's jump applies.</summary>
    public double During { get; set; }

    /// <summary>Takes a run's inputs, one pass after another.</summary>
    public void Load(Dual[] inputs, int inputsPerPass, double start)
    {
        loaded = (inputs, inputsPerPass, start);
        During = double.NegativeInfinity;
        Span<double> values = run.Values;
        int[] registers = program.SteadyRegisters;
        for (int pass = 0; pass < Passes; pass++)
        {
            paths[pass].Load(inputs.AsSpan(pass * inputsPerPass, inputsPerPass), start);
            paths[pass].Values.CopyTo(steady.Inputs);
            steady.Run();
            for (int i = 0; i < registers.Length; i++)
            {
                values[registers[i]] = steady[i].Value;
                chainRule?.Set(registers[i], pass, steady[i]);
            }
        }

        if (program.Moving.Length > 0)
            plainPath.LoadValuesOf<Dual>(inputs.AsSpan(0, inputsPerPass));
        run.Prepare();
        if (chainRule is not null)
            Prepare(chainRule);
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
        ReadOnlySpan<double> values = run.Values;
        if (chainRule is null)
        {
            for (int i = 0; i < outputs.Length; i++)
                change[i] = new Block(Vector256.CreateScalar(values[outputs[i]]));
            return;
        }

        foreach ((int parameter, int register, int pass) in CollectionsMarshal.AsSpan(movingSlopes))
            chainRule.Set(register, pass, paths[pass].ValueAt(parameter, t, During));
        chainRule.Apply(values, y, change);
    }

    /// <summary>The rates alone, from the states as plain numbers.</summary>
    public void Rates(double t, ReadOnlySpan<double> states, Span<double> rates)
    {
        Span<double> values = run.Values;
        states[..States].CopyTo(values[RateProgram.FirstState..]);
        Run(t, withSlopes: false);
        int[] registers = outputs;
        rates = rates[..registers.Length];
        for (int i = 0; i < registers.Length; i++)
            rates[i] = values[registers[i]];
    }

    /// <summary>By the chain rule, and so exact. Nothing depends on the totals of the flows.</summary>
    public override void Jacobian(double t, ReadOnlySpan<Block> y, Span<double> matrix) =>
        JacobianAt(t, y).CopyTo(matrix);

    public override double FastestRate(double t, ReadOnlySpan<Block> y) =>
        IsLarge ? JacobianAt(t, y).LargestEigenvalue() : base.FastestRate(t, y);

    public override IOdeMethod<Block> CreateExplicitMethod(int capacity) =>
        hasDerivatives || States < FewestToPack ? base.CreateExplicitMethod(capacity) : new PackedValues(this);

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

    private void Prepare(ChainRule rule)
    {
        movingSlopes.Clear();
        foreach ((int parameter, int register) in program.Moving)
        {
            int before = movingSlopes.Count;
            for (int pass = 0; pass < Passes; pass++)
            {
                rule.Set(register, pass, 0);
                if (paths[pass].HasDerivatives(parameter))
                    movingSlopes.Add((parameter, register, pass));
            }
            rule.SetActive(register, movingSlopes.Count > before);
        }
        rule.Prepare();
    }

    private SparseJacobian JacobianAt(double t, ReadOnlySpan<Block> y)
    {
        jacobian ??= new SparseJacobian(program.StateLinks.Pattern);
        Slopes(t, y, jacobian.Slopes);
        return jacobian;
    }

    private void FindValues(double t, ReadOnlySpan<Block> y, bool withSlopes)
    {
        Span<double> states = run.Values.Slice(RateProgram.FirstState, States);
        for (int i = 0; i < states.Length; i++)
            states[i] = GradientRow.Value(y[i * stride]);
        Run(t, withSlopes);
    }

    private void Run(double t, bool withSlopes)
    {
        Span<double> values = run.Values;
        values[RateProgram.Time] = t;
        foreach ((int parameter, int register) in program.Moving)
            values[register] = plainPath.ValueAt(parameter, t, During).Value;
        run.Run(withSlopes);
    }
}
