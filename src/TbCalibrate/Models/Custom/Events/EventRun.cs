using TbCalibrate.Formulas;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>Lets a model's events happen, on one thread. Those of one time do so in the order written.</summary>
internal sealed class EventRun
{
    private const double RoundingShare = 1e-9;

    private readonly CustomSystem system;
    private readonly Timeline timeline;
    private readonly ILookup<int, (EventProgram Program, TapeRun<Dual> Tape)> byStop;
    private readonly Block[] before;

    public EventRun(IReadOnlyList<EventProgram> events, CustomSystem system, Timeline timeline)
    {
        this.system = system;
        this.timeline = timeline;
        before = new Block[events.Count > 0 ? system.Size * system.Stride : 0];
        byStop = events
            .Select(each => (Program: each, Tape: new TapeRun<Dual>(each.Jumps)))
            .SelectMany(run => run.Program.Times.Between(timeline.Start, timeline.End).Select(time => (time, run)))
            .ToLookup(each => timeline.StopAt(each.time), each => each.run);
    }

    /// <summary>Applies the events of a stop to the solution as it leaves there, and says if there were any.</summary>
    public bool Apply(int stop, Span<Block> y)
    {
        if (!byStop.Contains(stop))
            return false;

        system.During = timeline[stop];
        foreach ((EventProgram program, TapeRun<Dual> tape) in byStop[stop])
        {
            y.CopyTo(before);
            for (int pass = 0; pass < system.Passes; pass++)
            {
                Load(tape, program.Jumps.UsedInputs, timeline[stop], pass);
                tape.Run();
                for (int i = 0; i < program.Rows.Length; i++)
                {
                    Span<Block> row = y.Slice(program.Rows[i] * system.Stride, system.Stride);
                    GradientRow.Write(row, pass, Before(program.Rows[i], pass) + tape[i]);
                }
            }
        }
        return true;
    }

    /// <summary>Whether the last event left fewer than none in one of the states from a given one on.</summary>
    public bool HasOverdrawn(int firstCompartment, ReadOnlySpan<Block> y)
    {
        for (int state = firstCompartment; state < system.States; state++)
        {
            double had = Before(state, 0).Value;
            if (had > 0 && GradientRow.Value(y[state * system.Stride]) < -RoundingShare * had)
                return true;
        }
        return false;
    }

    private Dual Before(int row, int pass) => GradientRow.Read(before.AsSpan(row * system.Stride, system.Stride), pass);

    private void Load(TapeRun<Dual> tape, HashSet<int> used, double t, int pass)
    {
        ReadOnlySpan<Dual> parameters = system.ParametersAt(t, pass);
        parameters.CopyTo(tape.Inputs);
        int time = parameters.Length;
        tape.Inputs[time] = t;
        foreach (int input in used)
        {
            if (input > time)
                tape.Inputs[input] = Before(input - time - 1, pass);
        }
    }
}
