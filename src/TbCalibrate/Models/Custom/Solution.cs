using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Custom;

/// <summary>
/// The states and totals of one run of a user's equations, with as many derivatives as its inputs have.
/// </summary>
/// <remarks>
/// Derivatives need far fewer digits than values, and in a large model they cost many times as much. So there the
/// values are solved alone, and the derivatives come from a second solution with longer steps.
/// </remarks>
internal sealed class Solution(CustomModel model, RunPlan plan, Timeline timeline)
{
    private const int FewestStatesToSolveApart = 24;
    private const int FewestDerivativesToSolveApart = 8;

    private readonly RememberedRun values = new(model, plan, timeline);
    private readonly RememberedRun slopes = new(model, plan, timeline);
    private Dual[] duals = [];
    private Dual[] plain = [];
    private Trajectory? ofValues;
    private Trajectory? ofSlopes;

    /// <summary>Solves the equations for a run's inputs, given one pass after another, or says why it cannot.</summary>
    public string? Solve<T>(ReadOnlySpan<T> inputs, int inputsPerPass, Precision precision)
        where T : struct, IScalar<T>
    {
        Load(inputs, inputsPerPass);
        int derivatives = T.HasDerivatives ? CountDerivatives(inputsPerPass) : 0;
        bool isLarge = model.Program.States >= FewestStatesToSolveApart && derivatives >= FewestDerivativesToSolveApart;
        ofSlopes = null;
        if (derivatives == 0)
            return values.Solve(plain, inputsPerPass, 0, precision, out ofValues);
        if (!isLarge)
            return slopes.Solve(duals, inputsPerPass, derivatives, precision, out ofValues);

        if (values.Solve(plain, inputsPerPass, 0, precision, out ofValues) is { } trouble)
            return trouble;
        if (slopes.Solve(duals, inputsPerPass, derivatives, Precision.ForSlopes, out ofSlopes) is null)
            return null;

        // Long steps can carry a state past a limit, as below 0 under a root, that short ones respect.
        return slopes.Solve(duals, inputsPerPass, derivatives, precision, out ofSlopes);
    }

    /// <summary>A state at a stop, with the derivatives of one pass.</summary>
    public Dual State(int state, int stop, int pass) =>
        ofSlopes is null
            ? ofValues!.State(state, stop, pass)
            : new Dual(ofValues!.State(state, stop, 0).Value, ofSlopes.State(state, stop, pass).Slopes);

    /// <summary>One of the model's totals between two stops, with the derivatives of one pass.</summary>
    public Dual Total(int total, int from, int to, int pass) =>
        ofSlopes is null
            ? ofValues!.Total(total, from, to, pass)
            : new Dual(ofValues!.Total(total, from, to, 0).Value, ofSlopes.Total(total, from, to, pass).Slopes);

    private void Load<T>(ReadOnlySpan<T> inputs, int inputsPerPass)
        where T : struct, IScalar<T>
    {
        if (duals.Length != inputs.Length)
        {
            duals = new Dual[inputs.Length];
            plain = new Dual[inputsPerPass];
        }

        for (int i = 0; i < inputs.Length; i++)
            duals[i] = Dual.From(inputs[i]);
        for (int i = 0; i < inputsPerPass; i++)
            plain[i] = inputs[i].Value;
    }

    /// <summary>The number of derivatives up to the last that is not zero. Data's own parameters lie beyond.</summary>
    private int CountDerivatives(int inputsPerPass)
    {
        int count = 0;
        for (int i = 0; i < duals.Length; i++)
        {
            for (int lane = 0; lane < Dual.Lanes && !duals[i].IsConstant; lane++)
            {
                if (duals[i].Slopes[lane] != 0)
                    count = Math.Max(count, i / inputsPerPass * Dual.Lanes + lane + 1);
            }
        }
        return count;
    }
}
