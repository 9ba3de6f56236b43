using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>
/// Finds where the states come to rest by implicit Euler steps, (1/h − J) Δy = f, that grow until they are Newton's
/// (pseudo-transient continuation; Kelley and Keyes 1998). Unlike Newton's alone, they keep conserved totals.
/// </summary>
/// <remarks>
/// A step that turns a positive state negative, or heads for an unstable state such as one free of disease, is taken
/// again shorter. States that rest and that nothing disturbs stay where they are, stable or not.
/// </remarks>
/// <param name="system">The equations.</param>
/// <param name="start">The time at which they are held.</param>
/// <param name="counters">Whether each state only counts. One that never stops keeps its initial value.</param>
internal sealed class SteadyState(CustomSystem system, double start, bool[] counters)
{
    private const int MostRounds = 300;

    /// <summary>The first step and the longest, as multiples of the time that the fastest process takes.</summary>
    private const double FirstLength = 10;

    private const double LongestLength = 1e9;
    private const double SlowestRate = 1e-12;

    /// <summary>A step grows by the factor that would make its largest relative move this one, within limits.</summary>
    private const double WantedMove = 2;

    private const double LeastGrowth = 2;
    private const double MostGrowth = 1e4;
    private const double Shrinkage = 6;

    /// <summary>After a Newton step that moves no state by more than this share, the error is its square.</summary>
    private const double SettledMove = 1e-6;

    /// <summary>A counter that has not stopped gains at least this share in a longest step.</summary>
    private const double CountingMove = 1.0 / MostRounds;

    /// <summary>Shares of the largest state: one that does not matter, and one that is 0 but for rounding.</summary>
    private const double NegligibleShare = 1e-9;

    private const double RoundingShare = 1e-12;

    /// <summary>A step that differs from Euler's explicit one by less than this share follows the true path.</summary>
    private const double ShortStepShare = 0.1;

    private readonly int states = system.States;
    private readonly int stride = system.Stride;

    /// <summary>The states without derivatives, as gradient rows.</summary>
    private readonly Block[] point = new Block[system.Size * system.Stride];

    private readonly Block[] rates = new Block[system.Size * system.Stride];
    private readonly double[] jacobian = new double[system.Size * system.Size];
    private readonly Real[] step = new Real[system.States];
    private readonly LuFactors factors = new(system.States);

    /// <summary>Whether each state is changing, or will once those that it depends on do.</summary>
    private readonly bool[] isDisturbed = new bool[system.States];

    private readonly Stack<int> newlyDisturbed = new();

    /// <summary>Replaces the initial state by the steady one.</summary>
    public bool Settle(Span<Block> y)
    {
        for (int i = 0; i < states; i++)
            SetState(i, GradientRow.Value(y[i * stride]));
        Linearise();

        double fastest = FastestRate();
        double longest = LongestLength / fastest;
        double length = FirstLength / fastest;
        for (int round = 0; round < MostRounds && double.IsFinite(length); round++)
        {
            double moved = TryStep(length);
            if (double.IsNaN(moved))
            {
                length /= Shrinkage;
                continue;
            }

            Linearise();
            if (moved < SettledMove && length == longest)
            {
                CarryDerivatives(y, length);
                return true;
            }
            length = Math.Min(longest, length * Math.Clamp(WantedMove / moved, LeastGrowth, MostGrowth));
        }
        return false;
    }

    private double State(int i) => GradientRow.Value(point[i * stride]);

    private void SetState(int i, double value) => point[i * stride] = GradientRow.WithValue(default, value);

    private double Rate(int i) => GradientRow.Value(rates[i * stride]);

    private void Linearise()
    {
        system.Derivative(start, point, rates);
        system.Jacobian(start, point, jacobian);
        FindDisturbed();
    }

    private void FindDisturbed()
    {
        for (int i = 0; i < states; i++)
        {
            isDisturbed[i] = Rate(i) != 0;
            if (isDisturbed[i])
                newlyDisturbed.Push(i);
        }

        while (newlyDisturbed.TryPop(out int cause))
        {
            for (int i = 0; i < states; i++)
            {
                if (isDisturbed[i] || jacobian[i * system.Size + cause] == 0)
                    continue;
                isDisturbed[i] = true;
                newlyDisturbed.Push(i);
            }
        }
    }

    private double FastestRate()
    {
        double fastest = SlowestRate;
        foreach (double slope in jacobian.AsSpan(0, states * system.Size))
            fastest = Math.Max(fastest, Math.Abs(slope));
        return fastest;
    }

    private void Factor(double length, bool disturbedOnly)
    {
        for (int i = 0; i < states; i++)
        {
            Span<double> row = factors.Row(i);
            for (int j = 0; j < states; j++)
                row[j] = isDisturbed[i] || !disturbedOnly ? -jacobian[i * system.Size + j] : 0;
            row[i] += 1 / length;
        }
        factors.Factor();
    }

    /// <summary>The largest relative move, or NaN if the step was refused.</summary>
    private double TryStep(double length)
    {
        // The determinant changes sign when the step is longer than the time in which some disturbance grows.
        Factor(length, disturbedOnly: true);
        if (!factors.HasPositiveDeterminant)
            return double.NaN;

        for (int i = 0; i < states; i++)
            step[i] = Rate(i);
        factors.Solve<Real>(step, 1);

        double size = LargestState();
        double moved = 0;
        for (int i = 0; i < states; i++)
        {
            // Rounding in the solution must not seed an epidemic.
            if (!isDisturbed[i])
                step[i] = 0;
            if (counters[i])
                continue;
            if (Overshoots(i, length, size))
                return double.NaN;
            moved = Math.Max(moved, RelativeMove(i, size));
        }

        for (int i = 0; i < states && !double.IsNaN(moved); i++)
            SetState(i, State(i) + step[i].Value);
        return moved;
    }

    private double LargestState()
    {
        double size = 0;
        for (int i = 0; i < states; i++)
            size = Math.Max(size, counters[i] ? 0 : Math.Abs(State(i)));
        return size;
    }

    private double RelativeMove(int i, double size) =>
        Math.Abs(step[i].Value) / (Math.Abs(State(i)) + NegligibleShare * size + double.Epsilon);

    /// <summary>Whether a step turns a positive state negative, and is too long to follow the true path.</summary>
    private bool Overshoots(int i, double length, double size)
    {
        double move = step[i].Value;
        bool turnsNegative = State(i) > 0 && State(i) + move < -RoundingShare * size;
        return turnsNegative && Math.Abs(move - length * Rate(i)) > ShortStepShare * Math.Abs(move);
    }

    /// <summary>
    /// One more step gives the derivatives, (1/h − J) ∂y/∂p = ∂f/∂p + (1/h) ∂y₀/∂p. The last term passes on those of
    /// the conserved totals.
    /// </summary>
    private void CarryDerivatives(Span<Block> y, double length)
    {
        for (int k = 0; k < states * stride; k++)
            rates[k] += 1 / length * y[k];
        Factor(length, disturbedOnly: false);
        factors.Solve<Block>(rates, stride);

        double size = LargestState();
        for (int i = 0; i < states; i++)
        {
            bool countsForEver = counters[i] && RelativeMove(i, size) > CountingMove;
            if (countsForEver)
                continue;

            rates.AsSpan(i * stride, stride).CopyTo(y[(i * stride)..]);
            y[i * stride] = GradientRow.WithValue(y[i * stride], State(i));
        }
    }
}
