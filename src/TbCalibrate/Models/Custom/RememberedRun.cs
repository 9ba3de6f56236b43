using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>
/// Solves a model's equations, unless this thread has just done so. The steps after a fit each make a run of their own,
/// and all ask for the solution at the optimum.
/// </summary>
/// <remarks>A solution follows from its inputs alone, so no result depends on what was remembered.</remarks>
internal sealed class RememberedRun(CustomModel model, RunPlan plan, Timeline timeline)
{
    [ThreadStatic]
    private static Memory? lastWithoutDerivatives;

    [ThreadStatic]
    private static Memory? lastWithDerivatives;

    private Memory? own;

    /// <summary>Null, or why there is no solution. The trajectory holds it until this thread solves again.</summary>
    public string? Solve(Dual[] inputs, int inputsPerPass, int derivatives, Precision precision, out Trajectory solved)
    {
        ref Memory? last = ref derivatives == 0 ? ref lastWithoutDerivatives : ref lastWithDerivatives;
        if (own is null || own.Thread != Thread.CurrentThread || !own.HasRoomFor(inputs.Length, derivatives))
        {
            bool canShare = last is not null && last.HasRoomFor(inputs.Length, derivatives) && IsOfThisRun(last);
            own = canShare ? last! : new Memory(model, plan, timeline, inputs.Length, derivatives);
        }

        last = own;
        solved = own.Trajectory;
        return own.Solve(inputs, inputsPerPass, precision);
    }

    private bool IsOfThisRun(Memory memory) =>
        memory.Model == model
        && memory.Plan.Schedules == plan.Schedules
        && memory.Plan.Changes == plan.Changes
        && memory.Timeline.HasSameStopsAs(timeline);

    private sealed class Memory(CustomModel model, RunPlan plan, Timeline timeline, int inputCount, int derivatives)
    {
        private readonly Dual[] inputs = new Dual[inputCount];
        private Precision? precision;
        private string? trouble;

        public Thread Thread { get; } = Thread.CurrentThread;

        public CustomModel Model { get; } = model;

        public RunPlan Plan { get; } = plan;

        public Timeline Timeline { get; } = timeline;

        public Trajectory Trajectory { get; } = new(model, plan, timeline, derivatives);

        public bool HasRoomFor(int count, int wanted) => count == inputs.Length && wanted <= Trajectory.Derivatives;

        public string? Solve(Dual[] given, int inputsPerPass, Precision wanted)
        {
            if (precision == wanted && Holds(given))
                return trouble;

            given.CopyTo(inputs, 0);
            precision = null;
            trouble = Trajectory.Solve(inputs, inputsPerPass, wanted);
            precision = wanted;
            return trouble;
        }

        private bool Holds(Dual[] given)
        {
            for (int i = 0; i < given.Length; i++)
            {
                if (given[i].Value != inputs[i].Value || given[i].Slopes != inputs[i].Slopes)
                    return false;
            }
            return true;
        }
    }
}
