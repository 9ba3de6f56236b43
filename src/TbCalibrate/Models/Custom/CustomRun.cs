using TbCalibrate.Data;
using TbCalibrate.Formulas;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>Runs a user's model, and reads each row's formula off it.</summary>
internal sealed class CustomRun<T> : IMultiPassRoutine<T>, ISolvingRoutine
    where T : struct, IScalar<T>
{
    /// <summary>With fewer passes, a formula is quicker to run for each than to sweep backwards.</summary>
    private const int FewestPassesToSweepBack = 4;

    private readonly CustomModel model;
    private readonly CustomProgram program;
    private readonly RunPlan plan;
    private readonly Timeline timeline;
    private readonly ParameterPath<T> path;
    private readonly OutputReading[] readings;

    /// <summary>A run of each output that is asked for.</summary>
    private readonly TapeRun<T>?[] outputs;

    /// <summary>Whether each output has yet to see the parameters as they now are.</summary>
    private readonly bool[] isStale;

    private readonly Solution solution;
    private BackwardReader? backward;

    public CustomRun(CustomModel model, RunPlan plan)
    {
        this.model = model;
        this.plan = plan;
        program = model.Program;
        timeline = model.TimelineOf([.. plan.Requests.SelectMany(TimesOf)], plan);
        solution = new Solution(model, plan, timeline);
        path = new ParameterPath<T>(plan, model.Parameters.Count);
        readings = [.. plan.Requests.Select(ReadingOf)];
        isStale = new bool[program.Outputs.Length];
        outputs = new TapeRun<T>?[program.Outputs.Length];
        foreach (OutputReading reading in readings)
            outputs[reading.Output] ??= new TapeRun<T>(program.Outputs[reading.Output].Tape);
    }

    public string? Trouble { get; private set; }

    public Precision Precision { get; set; }

    public void Run(ReadOnlySpan<T> inputs, Span<T> results) => Run(1, inputs, results);

    public void Run(int passes, ReadOnlySpan<T> inputs, Span<T> results)
    {
        int inputsPerPass = inputs.Length / passes;
        if (program.States + program.TotalCount > 0)
            Trouble = solution.Solve(inputs, inputsPerPass, Precision);

        if (passes >= FewestPassesToSweepBack && Trouble is null)
        {
            backward ??= new BackwardReader(program, plan, timeline, solution);
            backward.Load(passes, inputs);
            for (int row = 0; row < readings.Length; row++)
                backward.Read(readings[row], row, results);
            return;
        }

        for (int pass = 0; pass < passes; pass++)
        {
            path.Load(inputs.Slice(pass * inputsPerPass, inputsPerPass), timeline.Start);
            Array.Fill(isStale, true);
            ReadAll(pass, results.Slice(pass * readings.Length, readings.Length));
        }
    }

    /// <summary>What a row's totals cover: the next unit of time, unless the request says otherwise.</summary>
    private Interval WindowOf(OutputRequest request, double at)
    {
        if (program.TotalCount == 0)
            return new Interval(at, at);
        if (request.Range is { } given)
            return given;
        return model.TotalsSide == WindowSide.Before
            ? new Interval(Math.Max(model.Start!.Value, at - 1), at)
            : new Interval(at, at + 1);
    }

    private double[] TimesOf(OutputRequest request)
    {
        if (request.At is not { } at)
            return [];

        Interval window = WindowOf(request, at);
        return [at, window.Low, window.High];
    }

    private OutputReading ReadingOf(OutputRequest request)
    {
        int output = model.QuantityOf(request).Index;
        if (request.At is not { } at)
            return new OutputReading(output, HasTime: false, 0, 0, 0);

        Interval window = WindowOf(request, at);
        int from = timeline.StopAt(window.Low);
        return new OutputReading(output, HasTime: true, timeline.StopAt(at), from, timeline.StopAt(window.High));
    }

    /// <summary>What has no time is read first, while the parameters are those of the start.</summary>
    private void ReadAll(int pass, Span<T> results)
    {
        for (int row = 0; row < readings.Length; row++)
        {
            if (!readings[row].HasTime)
                results[row] = Read(row, pass);
        }

        for (int row = 0; row < readings.Length; row++)
        {
            if (!readings[row].HasTime)
                continue;

            if (path.Varies)
            {
                double time = timeline[readings[row].At];
                path.MoveTo(time, time);
                isStale[readings[row].Output] = true;
            }
            results[row] = Trouble is null ? Read(row, pass) : double.NaN;
        }
    }

    private T Read(int row, int pass)
    {
        OutputReading reading = readings[row];
        CustomOutput output = program.Outputs[reading.Output];
        TapeRun<T> tape = outputs[reading.Output]!;
        Span<T> inputs = tape.Inputs;
        if (isStale[reading.Output])
        {
            path.Values.CopyTo(inputs);
            tape.RunSteady();
            isStale[reading.Output] = false;
        }

        inputs[program.Time] = timeline[reading.At];
        foreach (int state in output.States)
            inputs[program.StateInput(state)] = solution.State(state, reading.At, pass).As<T>();
        foreach (int total in output.Totals)
        {
            Dual sum = reading.HasTime ? solution.Total(total, reading.From, reading.To, pass) : double.NaN;
            inputs[program.TotalInput(total)] = sum.As<T>();
        }

        double[]? columns = plan.Requests[row].Columns;
        for (int i = 0; i < output.Columns.Length; i++)
            inputs[output.Columns[i]] = columns?[i] ?? double.NaN;
        tape.RunMoving();
        return tape[0];
    }
}
