namespace TbCalibrate.Models.Custom;

/// <summary>
/// The size below which each state or total is judged by its absolute error. That is a tiny share of the sum of all
/// states, unless the state is in a smaller unit than the others, as a share beside a population is.
/// </summary>
internal sealed class StateFloors(int count)
{
    /// <summary>A floor is at most this share of the state's own initial value.</summary>
    private const double ShareOfInitialValue = 1e-3;

    private const double NegligibleShare = 1e-9;

    private readonly double[] highest = [.. Enumerable.Repeat(double.PositiveInfinity, count)];

    /// <summary>The floor that the sum of the sizes of all states sets.</summary>
    public static double Common(double sum) => NegligibleShare * sum;

    /// <summary>A state's floor, given the common one.</summary>
    public double Of(int state, double common) => Math.Min(common, highest[state]);

    public void Reset() => Array.Fill(highest, double.PositiveInfinity);

    /// <summary>A state that starts at 0 says nothing of its unit.</summary>
    public void NoteInitialValue(int state, double value)
    {
        if (value != 0)
            highest[state] = ShareOfInitialValue * Math.Abs(value);
    }

    /// <summary>Lowers the floor of a state that never rose above it in a whole run, and says whether it did.</summary>
    public bool LowerIfHidden(int state, double peak, double common)
    {
        if (!(peak > 0 && peak < Of(state, common)))
            return false;

        highest[state] = NegligibleShare * peak;
        return true;
    }
}
