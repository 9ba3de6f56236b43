namespace TbCalibrate.Numerics;

/// <summary>
/// Integrates a system with error control and a budget of steps. It begins with an explicit method, takes an implicit
/// one when stability and not accuracy is what keeps the steps short, and goes back when that no longer pays.
/// </summary>
/// <remarks>
/// Steps divide each span evenly, so they seldom change with the parameters and the solution is smooth in them.
/// No choice is carried from one solution to the next, so a result does not depend on what was solved before it.
/// </remarks>
internal sealed class OdeSolver<T>
    where T : struct, IArithmetic<T>
{
    private const double RoughTolerance = 1e-4;

    private const double ToleranceForSlopes = 3e-3;

    /// <summary>Derivatives need fewer digits than values, so they seldom shorten a step.</summary>
    private const double UsualSlopeWeight = 1e-2;

    /// <summary>A rough solution is for a point that may well be hopeless, and gets this share of the budget.</summary>
    private const double RoughShareOfBudget = 0.25;

    /// <summary>Keeps rounding from adding a step to a span that the steps divide exactly.</summary>
    private const double RoundingAllowance = 1e-9;

    /// <summary>A step shorter than this share of the time itself would be lost to rounding.</summary>
    private const double ShortestStepByTime = 1e-15;

    private const double ShortestStepBySpan = 1e-24;

    /// <summary>Explicit steps before a look for stiffness. The wait doubles until a look pays off.</summary>
    private const int FirstWait = 10;

    private const int LongestWait = 160;

    /// <summary>An explicit step times the fastest rate, above which that rate is taken to hold it back.</summary>
    private const double HeldBack = 0.5;

    /// <summary>The fastest rate times the time left, below which the explicit method will soon be done.</summary>
    private const double WorthChanging = 400;

    private const double WorthChangingIfLarge = 2500;

    /// <summary>An explicit step times the fastest rate, above which the method is unstable.</summary>
    private const double MostStable = 3.5;

    /// <summary>About how many explicit steps an implicit one costs.</summary>
    private const double UsualImplicitCost = 5;

    private const double ImplicitCostIfLarge = 25;

    /// <summary>Implicit steps between two estimates of the fastest rate.</summary>
    private const int StepsBetweenLooks = 20;

    /// <summary>After this many implicit steps in a row that explicit ones would match, the method changes.</summary>
    private const int MostIdleSteps = 10;

    private readonly OdeSystem<T> system;
    private readonly IOdeMethod<T> explicitMethod;
    private readonly int capacity;
    private Radau<T>? implicitMethod;
    private IOdeMethod<T> method;

    private readonly double implicitCost;
    private double tolerance;
    private double slopeWeight;
    private double end;
    private double step;
    private double fastestRate;
    private int budget;
    private int wait;
    private int attemptsSinceLook;
    private int idleSteps;
    private bool hasBegun;

    /// <summary><paramref name="capacity"/> is the most elements that the system's derivative writes.</summary>
    public OdeSolver(OdeSystem<T> system, int capacity)
    {
        this.system = system;
        this.capacity = capacity;
        explicitMethod = system.CreateExplicitMethod(capacity);
        method = explicitMethod;
        implicitCost = system.IsLarge ? ImplicitCostIfLarge : UsualImplicitCost;
    }

    /// <summary>Whether a failure was for want of steps.</summary>
    public bool IsExhausted => budget < 0;

    /// <summary>The longest step that will be tried next.</summary>
    public double NextStep => step;

    public bool IsImplicit => method != explicitMethod;

    /// <summary>Prepares for a new solution, which will run until <paramref name="endTime"/>.</summary>
    public void Restart(double endTime, int steps, Precision precision)
    {
        bool isRough = precision == Precision.Rough;
        tolerance = precision switch
        {
            Precision.Rough => RoughTolerance,
            Precision.ForSlopes => ToleranceForSlopes,
            _ => system.Tolerance,
        };
        slopeWeight = precision == Precision.ForSlopes ? 1 : UsualSlopeWeight;
        budget = isRough ? (int)(RoughShareOfBudget * steps) : steps;
        end = endTime;
        step = double.PositiveInfinity;
        wait = FirstWait;
        Use(explicitMethod);
    }

    /// <summary>Goes on with a solution of other equations, on what is left of its budget.</summary>
    public void TakeOverFrom(OdeSolver<T> other)
    {
        tolerance = other.tolerance;
        slopeWeight = other.slopeWeight;
        budget = other.budget;
        end = other.end;
        step = other.step;
        wait = FirstWait;
        Use(explicitMethod);
    }

    /// <summary>Says that the state has been changed or the equations have jumped since the last step.</summary>
    public void Interrupt() => hasBegun = false;

    public void LimitNextStep(double longest)
    {
        if (longest < step)
            step = longest;
    }

    public bool Advance(double from, double to, Span<T> y)
    {
        double t = from;
        while (t < to)
        {
            if (!Step(ref t, to, y))
                return false;
        }
        return true;
    }

    /// <summary>Takes one step towards <paramref name="to"/>, shortened until its error is small enough.</summary>
    public bool Step(ref double t, double to, Span<T> y)
    {
        while (--budget >= 0)
        {
            // Behind a branch, a step that reaches the stop need not wait for the last one's error to be worked out.
            double pieces = 1;
            double h = to - t;
            if (!(h <= step))
            {
                pieces = Math.Max(1, Math.Ceiling(h / step - RoundingAllowance));
                h /= pieces;
            }

            if (pieces > 1 && h < Math.Max(ShortestStepByTime * Math.Abs(t), ShortestStepBySpan * (to - t)))
                return false;

            if (!IsImplicit && ++attemptsSinceLook > wait && pieces > implicitCost)
                LookForStiffness(t, h, y);
            if (!TryStep(t, h, y))
                continue;

            t = pieces == 1 ? to : t + h;
            if (IsImplicit)
                ReviewImplicitStep(t, h, y);
            return true;
        }
        return false;
    }

    private bool TryStep(double t, double h, Span<T> y)
    {
        if (!hasBegun)
            method.Begin(t, y, tolerance, slopeWeight);
        hasBegun = true;

        double error = method.Attempt(t, h, y);
        double proposed = h * method.StepFactor(error);
        if (!(error <= 1))
        {
            step = proposed;
            return false;
        }

        // A step that a nearby stop cut to less than half says nothing against the length in use.
        bool wasCutShort = 2 * h < step && double.IsFinite(step) && proposed > 2 * h;
        step = wasCutShort ? Math.Max(step, proposed) : proposed;
        method.Accept(y);
        return true;
    }

    private void EstimateFastestRate(double t, ReadOnlySpan<T> y)
    {
        fastestRate = system.FastestRate(t, y);
        attemptsSinceLook = 0;
    }

    private void LookForStiffness(double t, double h, ReadOnlySpan<T> y)
    {
        // A look at a large system is costly, and steps as long as these could not be taken if it were worth changing.
        double worthChanging = system.IsLarge ? WorthChangingIfLarge : WorthChanging;
        if (system.IsLarge && (end - t) * MostStable / h < worthChanging)
            return;

        EstimateFastestRate(t, y);
        wait = Math.Min(2 * wait, LongestWait);
        if (h * fastestRate > HeldBack && (end - t) * fastestRate > worthChanging)
            Use(implicitMethod ??= new Radau<T>(system, y.Length / system.Stride, capacity));
    }

    private void ReviewImplicitStep(double t, double h, ReadOnlySpan<T> y)
    {
        if (++attemptsSinceLook > StepsBetweenLooks)
            EstimateFastestRate(t, y);

        if (h * fastestRate >= implicitCost)
        {
            idleSteps = 0;
            wait = FirstWait;
        }
        else if (++idleSteps >= MostIdleSteps)
        {
            Use(explicitMethod);
        }
    }

    private void Use(IOdeMethod<T> chosen)
    {
        method = chosen;
        attemptsSinceLook = 0;
        idleSteps = 0;
        hasBegun = false;
    }
}
