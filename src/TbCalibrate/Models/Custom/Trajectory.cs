using TbCalibrate.Formulas;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>
/// The solution of a user's equations at each stop of a run, with a given number of derivatives.
/// Each total() is a further state that restarts at every stop, so that small totals keep their digits.
/// </summary>
internal sealed class Trajectory
{
    private const string NoSteadyState =
        "The initial values lead to no steady state. Give values nearer to one, or leave out initial = \"steady\".";

    private const string NoInitialValue =
        "With these values there is no state to start from, as an initial value is undefined. Check the parameters.";

    private const string Overdrawn = "An event takes more people from a compartment than it has. Keep its share to 1.";

    private readonly CustomProgram program;
    private readonly Timeline timeline;
    private readonly CustomSystem system;
    private readonly Integrator integrator;
    private readonly SteadyState? steadyState;
    private readonly TapeRun<Dual> initial;
    private readonly EventRun events;

    /// <summary>For each stop a gradient row for each state, then one for each total since the stop before.</summary>
    private readonly AlignedBuffer<Block> history;

    private readonly int width;

    public Trajectory(CustomModel model, RunPlan plan, Timeline timeline, int derivatives)
    {
        this.timeline = timeline;
        Derivatives = derivatives;
        program = model.Program;

        integrator = new Integrator(program.DynamicsFor(plan), plan, timeline, derivatives);
        system = integrator.System;
        steadyState = model.StartsSteady ? new SteadyState(system, timeline.Start, program.Counters) : null;
        initial = new TapeRun<Dual>(program.Initial);
        events = new EventRun(program.Events, system, timeline);
        width = system.Size * system.Stride;
        history = new AlignedBuffer<Block>(timeline.Count * width);
    }

    public int Derivatives { get; }

    /// <summary>Solves the equations for a run's inputs, given one pass after another, or says why it cannot.</summary>
    public string? Solve(Dual[] inputs, int inputsPerPass, Precision precision)
    {
        system.Load(inputs, inputsPerPass, timeline.Start);
        SetInitialValues();
        if (steadyState is not null && !steadyState.Settle(At(0)))
            return NoSteadyState;
        if (timeline.Count == 1)
            return null;

        if (!HasInitialValues())
            return NoInitialValue;

        SetFloors();
        string? trouble = Integrate(precision);
        return trouble is null && LowerHiddenFloors() ? Integrate(precision) : trouble;
    }

    /// <summary>A state at a stop, with the derivatives of one pass.</summary>
    public Dual State(int state, int stop, int pass) => GradientRow.Read(Row(stop, state), pass);

    /// <summary>One of the model's totals between two stops, with the derivatives of one pass.</summary>
    public Dual Total(int total, int from, int to, int pass)
    {
        Dual sum = 0;
        for (int stop = from + 1; stop <= to; stop++)
            sum += GradientRow.Read(Row(stop, system.States + total), pass);
        return sum;
    }

    private Span<Block> At(int stop) => history.Span.Slice(stop * width, width);

    private Span<Block> Row(int stop, int state) => At(stop).Slice(state * system.Stride, system.Stride);

    private string? Integrate(Precision precision)
    {
        if (!integrator.Restart(precision))
            return integrator.Trouble;

        int ofStates = system.States * system.Stride;
        for (int stop = 1; stop < timeline.Count; stop++)
        {
            Span<Block> y = At(stop);
            At(stop - 1)[..ofStates].CopyTo(y);
            y[ofStates..].Clear();
            if (events.Apply(stop - 1, y))
            {
                if (events.HasOverdrawn(program.PlainStates, y))
                    return Overdrawn;
                integrator.LeaveSlide();
            }
            if (!integrator.Reach(stop, y))
                return integrator.Trouble;
        }
        return null;
    }

    private double SizeAt(int stop, int state) => Math.Abs(GradientRow.Value(Row(stop, state)[0]));

    private bool HasInitialValues()
    {
        for (int state = 0; state < system.States; state++)
        {
            if (!double.IsFinite(SizeAt(0, state)))
                return false;
        }
        return true;
    }

    /// <summary>Compartments share one unit, so the common floor suits them all.</summary>
    private void SetFloors()
    {
        system.Floors.Reset();
        for (int state = 0; state < program.PlainStates; state++)
            system.Floors.NoteInitialValue(state, SizeAt(0, state));
    }

    /// <summary>Whether a state that started at 0 stayed too small for its error to be controlled.</summary>
    private bool LowerHiddenFloors()
    {
        double sum = 0;
        for (int state = 0; state < system.States; state++)
            sum += SizeAt(timeline.Count - 1, state);

        bool isAnyHidden = false;
        for (int state = 0; state < program.PlainStates; state++)
        {
            if (SizeAt(0, state) > 0)
                continue;

            double peak = 0;
            for (int stop = 1; stop < timeline.Count; stop++)
                peak = Math.Max(peak, SizeAt(stop, state));
            isAnyHidden |= system.Floors.LowerIfHidden(state, peak, StateFloors.Common(sum));
        }
        return isAnyHidden;
    }

    private void SetInitialValues()
    {
        At(0).Clear();
        for (int pass = 0; pass < system.Passes; pass++)
        {
            system.ParametersAt(timeline.Start, pass).CopyTo(initial.Inputs);
            initial.Inputs[program.Time] = timeline.Start;
            initial.Run();
            for (int state = 0; state < system.States; state++)
                GradientRow.Write(Row(0, state), pass, initial[state]);
        }
    }
}
