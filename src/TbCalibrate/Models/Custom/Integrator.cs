using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>
/// Leads the solver through a user's equations. It stops at every landmark in time, finds the moment at which a
/// condition on a state changes, and carries the solution over both kinds of jump.
/// </summary>
internal sealed class Integrator
{
    /// <summary>A user's time has no known unit, so the budget of steps grows with the stops alone.</summary>
    private const int BaseSteps = 20_000;

    private const int StepsPerStop = 100;

    /// <summary>A step towards a switch stops short by a share of the predicted way, which soon shrinks.</summary>
    private const double FirstShortfall = 0.05;

    private const double LeastShortfall = 1e-3;

    /// <summary>The solver first stops this many of a landmark's widths before it, where e⁻ˣ is negligible.</summary>
    private const double WidthsOfRunUp = 20;

    private const string Chatters =
        "A condition on a state switches back and forth without end, because each side of it drives the state to the "
        + "other. That is solved for one condition at a time, and not for one that a schedule or a scenario moves. "
        + "Let it act gradually: write min(1, S / 10), say, in place of S > 0.";

    private readonly Timeline timeline;
    private readonly Landmarks landmarks;
    private readonly Func<Dynamics, Regime> createRegime;

    /// <summary>The model's own equations, and those of a slide along each of its switches on states.</summary>
    private readonly Regime own;

    private readonly Regime?[] slides;
    private readonly Block[] saved;
    private readonly Block[] change;
    private Regime regime;
    private double now;
    private int nextLandmark;

    public Integrator(Dynamics dynamics, RunPlan plan, Timeline timeline, int derivatives)
    {
        this.timeline = timeline;
        createRegime = equations => new Regime(equations, plan, timeline, derivatives);
        own = createRegime(dynamics);
        regime = own;
        saved = new Block[System.Size * System.Stride];
        change = new Block[saved.Length];

        Watches watches = dynamics.Watches;
        slides = new Regime?[watches.OfStates.Count];
        landmarks = new Landmarks(own.RunOf(watches.OfTime), watches.FollowSchedules, System, timeline);
    }

    private enum StepOutcome
    {
        Taken,

        /// <summary>A switch changed sides, so the step was taken back.</summary>
        Crossed,
        Failed,
    }

    /// <summary>The model's own equations.</summary>
    public CustomSystem System => own.System;

    /// <summary>Why the solution could not go on.</summary>
    public string? Trouble { get; private set; }

    /// <summary>Prepares for a solution with the parameters that the system now has.</summary>
    public bool Restart(Precision precision)
    {
        Trouble = landmarks.Find() ? null : SolverTrouble.OutOfSteps;
        now = timeline.Start;
        nextLandmark = 0;
        regime = own;
        own.Solver.Restart(timeline.End, BaseSteps + StepsPerStop * (timeline.Count + landmarks.All.Count), precision);
        return Trouble is null;
    }

    /// <summary>Moves y on from the stop before. It may end beyond the stop, if that lies in a jump's gap.</summary>
    public bool Reach(int stop, Span<Block> y)
    {
        regime.System.During = timeline[stop - 1];
        if (timeline.IsBreak(stop - 1))
            regime.Solver.Interrupt();

        while (nextLandmark < landmarks.All.Count && landmarks.All[nextLandmark].From < timeline[stop])
        {
            if (!PassLandmark(landmarks.All[nextLandmark++], y))
                return false;
        }
        return AdvanceTo(timeline[stop], y);
    }

    /// <summary>After an event, a state that was held at a threshold may be far from it.</summary>
    public void LeaveSlide()
    {
        if (regime != own)
            own.Solver.TakeOverFrom(regime.Solver);
        regime = own;
    }

    /// <summary>A long step with a brief feature at one end misjudges its error, so none is taken.</summary>
    private bool PassLandmark(Landmark landmark, Span<Block> y)
    {
        double width = Math.Max(landmark.Width, Landmarks.Margin(timeline, landmark.From));
        if (!AdvanceTo(landmark.From - WidthsOfRunUp * width, y) || !AdvanceTo(landmark.From, y))
            return false;

        if (landmark.To > now)
            JumpTo(landmark.To, y);
        regime.Solver.LimitNextStep(width);
        return true;
    }

    private bool AdvanceTo(double target, Span<Block> y)
    {
        regime.Switches.NoteSides(now, y);
        while (now < target)
        {
            if (regime.HasEnded(now, y))
                ChangeRegime(own, y);
            if (!Proceed(target, y))
                return false;
        }
        return true;
    }

    /// <summary>
    /// Takes a step, unless a switch seems to lie within it. The inner stages of a step can cross a switch that its end
    /// does not, and would then hold the solution just short of it for ever.
    /// </summary>
    private bool Proceed(double target, Span<Block> y)
    {
        double reach = Math.Min(regime.Solver.NextStep, target - now);
        if (regime.Switches.Any && TimeToCrossing(y) < reach)
            return PassSwitch(now + reach, isCertain: false, y);

        StepOutcome outcome = Step(target, y, out double reached);
        return outcome == StepOutcome.Crossed ? PassSwitch(reached, isCertain: true, y) : outcome == StepOutcome.Taken;
    }

    private double TimeToCrossing(ReadOnlySpan<Block> y)
    {
        regime.System.Derivative(now, y, change);
        return regime.Switches.TimeToCrossing(now, y, change);
    }

    private StepOutcome Step(double target, Span<Block> y, out double reached)
    {
        if (regime.Switches.Any)
            y.CopyTo(saved);

        reached = now;
        if (!regime.Solver.Step(ref reached, target, y))
        {
            Trouble = SolverTrouble.Of(regime.Solver.IsExhausted);
            return StepOutcome.Failed;
        }

        if (regime.Switches.HaveCrossed(reached, y))
        {
            saved.CopyTo(y);
            regime.Solver.Interrupt();
            return StepOutcome.Crossed;
        }

        now = reached;
        return StepOutcome.Taken;
    }

    /// <summary>
    /// Closes in on a switch from the near side, by Newton's method with bisection behind it, so that no step that is
    /// kept has mixed the equations of the two sides.
    /// </summary>
    private bool PassSwitch(double crossedBy, bool isCertain, Span<Block> y)
    {
        double margin = Landmarks.Margin(timeline, now);
        double shortfall = FirstShortfall;
        double predicted = TimeToCrossing(y);
        while (Math.Min(predicted, crossedBy - now) > margin)
        {
            double atMost = crossedBy - now;
            double target = now + (predicted < atMost ? (1 - shortfall) * predicted : atMost / 2);
            StepOutcome outcome = Step(target, y, out double reached);
            if (outcome == StepOutcome.Failed)
                return false;
            if (outcome == StepOutcome.Crossed)
            {
                crossedBy = reached;
                isCertain = true;
            }

            shortfall = now == target ? Math.Max(LeastShortfall, shortfall * shortfall) : FirstShortfall;
            predicted = TimeToCrossing(y);
            if (!isCertain && predicted >= crossedBy - now)
                return true;
        }
        return JumpOverSwitch(now + 2 * margin, y);
    }

    private bool JumpOverSwitch(double to, Span<Block> y)
    {
        JumpTo(to, y);
        regime.Switches.NoteSides(now, y);
        if (!regime.Switches.IsDrivenBack(now, y, regime.Jump.RatesAfter))
            return true;

        int along = regime.Switches.Nearest;
        if (regime != own || own.Dynamics.SlidingAlong(along) is not { } equations)
        {
            Trouble = Chatters;
            return false;
        }

        Regime slide = slides[along] ??= createRegime(equations);
        slide.System.LoadFrom(System);
        own.Jump.TurnInto(slide.System, now, y);
        ChangeRegime(slide, y);
        return true;
    }

    private void JumpTo(double to, Span<Block> y)
    {
        regime.Jump.Cross(now, to, y);
        now = to;
        regime.Solver.Interrupt();
    }

    private void ChangeRegime(Regime next, ReadOnlySpan<Block> y)
    {
        next.System.During = regime.System.During;
        next.Solver.TakeOverFrom(regime.Solver);
        next.Switches.NoteSides(now, y);
        regime = next;
    }
}
