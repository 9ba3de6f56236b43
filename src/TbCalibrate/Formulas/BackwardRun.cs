using TbCalibrate.Numerics;

namespace TbCalibrate.Formulas;

/// <summary>
/// Finds a formula's slopes in all its inputs by one sweep backwards, however many they are. The tape has one output
/// and no calls.
/// </summary>
internal sealed class BackwardRun
{
    private readonly Tape.Step[] steps;
    private readonly int[] usedInputs;
    private readonly int output;
    private readonly double[] values;

    /// <summary>The slope of the output in each register.</summary>
    private readonly double[] slopes;

    public BackwardRun(Tape tape)
    {
        steps = [.. tape.Steady, .. tape.Moving];
        usedInputs = [.. tape.UsedInputs];
        output = tape.Outputs.Single();
        values = new double[tape.Registers];
        slopes = new double[tape.Registers];
        foreach ((int register, double value) in tape.Constants)
            values[register] = value;
    }

    /// <summary>The registers, which begin with the inputs.</summary>
    public Span<double> Inputs => values;

    /// <summary>The slope in an input at the last run.</summary>
    public double SlopeIn(int input) => slopes[input];

    public double Run()
    {
        foreach (Tape.Step step in steps)
        {
            double left = values[step.Left];
            double right = values[step.Right];
            values[step.Target] = step.Op switch
            {
                Op.Multiply => left * right,
                Op.Add => left + right,
                _ => Arithmetic.Apply<Real>(step.Op, left, right).Value,
            };
            slopes[step.Target] = 0;
        }

        foreach (int input in usedInputs)
            slopes[input] = 0;
        slopes[output] = 1;
        for (int k = steps.Length - 1; k >= 0; k--)
        {
            // The branch of an if that is not taken may be undefined, and has no slope to pass on.
            Tape.Step step = steps[k];
            double slope = slopes[step.Target];
            if (slope == 0)
                continue;

            (double inLeft, double inRight) = step.Op switch
            {
                Op.Multiply => (values[step.Right], values[step.Left]),
                Op.Add => (1, 1),
                _ => SlopesOf(step),
            };
            slopes[step.Left] += inLeft == 0 ? 0 : slope * inLeft;
            slopes[step.Right] += inRight == 0 ? 0 : slope * inRight;
        }
        return values[output];
    }

    private (double InLeft, double InRight) SlopesOf(Tape.Step step)
    {
        Dual result = Arithmetic.Apply(
            step.Op,
            Dual.Variable(values[step.Left], 0),
            Dual.Variable(values[step.Right], 1)
        );
        return (result.Slopes[0], result.Slopes[1]);
    }
}
