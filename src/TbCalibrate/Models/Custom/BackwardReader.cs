using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using TbCalibrate.Formulas;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>An output, the stop at which it is read, and the stops between which its totals run.</summary>
internal readonly record struct OutputReading(int Output, bool HasTime, int At, int From, int To);

/// <summary>
/// Reads a row's formula with the derivatives of many passes. The formula is run once, and not once for each pass, so
/// a further parameter costs a row next to nothing.
/// </summary>
internal sealed class BackwardReader(CustomProgram program, RunPlan plan, Timeline timeline, Solution solution)
{
    private readonly BackwardRun?[] runs = new BackwardRun?[program.Outputs.Length];

    /// <summary>Whether each run holds the parameters as they are throughout.</summary>
    private readonly bool[] isLoaded = new bool[program.Outputs.Length];

    private readonly List<(ParameterPath<Dual> Path, List<int> Differentiated)> passes = [];
    private Dual[] duals = [];

    /// <summary>Takes a run's inputs, one pass after another.</summary>
    public void Load<T>(int count, ReadOnlySpan<T> inputs)
        where T : struct, IScalar<T>
    {
        if (passes.Count != count)
        {
            passes.Clear();
            duals = new Dual[inputs.Length / count];
            for (int pass = 0; pass < count; pass++)
                passes.Add((new ParameterPath<Dual>(plan, program.Time), []));
        }

        Array.Clear(isLoaded);
        for (int pass = 0; pass < count; pass++)
        {
            for (int i = 0; i < duals.Length; i++)
                duals[i] = Dual.From(inputs[pass * duals.Length + i]);

            (ParameterPath<Dual> path, List<int> differentiated) = passes[pass];
            path.Load(duals, timeline.Start);
            differentiated.Clear();
            for (int parameter = 0; parameter < program.Time; parameter++)
            {
                if (path.HasDerivatives(parameter))
                    differentiated.Add(parameter);
            }
        }
    }

    /// <summary>Writes the row's result in each pass.</summary>
    public void Read<T>(OutputReading reading, int row, Span<T> results)
        where T : struct, IScalar<T>
    {
        CustomOutput output = program.Outputs[reading.Output];
        BackwardRun run = runs[reading.Output] ??= new BackwardRun(output.Tape);
        double time = timeline[reading.At];
        double during = reading.HasTime ? time : double.NegativeInfinity;
        SetInputs(run.Inputs, reading, plan.Requests[row].Columns, during);
        double value = run.Run();

        for (int pass = 0; pass < passes.Count; pass++)
        {
            (ParameterPath<Dual> path, List<int> differentiated) = passes[pass];
            Vector256<double> slopes = Vector256<double>.Zero;
            foreach (int parameter in CollectionsMarshal.AsSpan(differentiated))
            {
                if (run.SlopeIn(parameter) is not 0 and var slope)
                    slopes += Through(
                        path.Varies ? path.ValueAt(parameter, time, during) : path.Values[parameter],
                        slope
                    );
            }

            foreach (int state in output.States)
                slopes += Through(solution.State(state, reading.At, pass), run.SlopeIn(program.StateInput(state)));
            foreach (int total in output.Totals)
                slopes += Through(
                    solution.Total(total, reading.From, reading.To, pass),
                    run.SlopeIn(program.TotalInput(total))
                );
            results[pass * plan.Requests.Length + row] = new Dual(value, slopes).As<T>();
        }
    }

    private static Vector256<double> Through(Dual input, double slope) => Dual.Chain(input, 0, slope).Slopes;

    private void SetInputs(Span<double> inputs, OutputReading reading, double[]? columns, double during)
    {
        CustomOutput output = program.Outputs[reading.Output];
        ParameterPath<Dual> path = passes[0].Path;
        double time = timeline[reading.At];
        for (int parameter = 0; parameter < program.Time && !isLoaded[reading.Output]; parameter++)
            inputs[parameter] = path.ValueAt(parameter, time, during).Value;
        isLoaded[reading.Output] = !path.Varies;

        inputs[program.Time] = time;
        foreach (int state in output.States)
            inputs[program.StateInput(state)] = solution.State(state, reading.At, 0).Value;
        foreach (int total in output.Totals)
        {
            double sum = reading.HasTime ? solution.Total(total, reading.From, reading.To, 0).Value : double.NaN;
            inputs[program.TotalInput(total)] = sum;
        }

        for (int i = 0; i < output.Columns.Length; i++)
            inputs[output.Columns[i]] = columns?[i] ?? double.NaN;
    }
}
