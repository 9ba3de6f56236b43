namespace TbCalibrate.Problems;

/// <summary>One parameter's distribution, given by its estimate, the ends of its interval and its bounds.</summary>
/// <remarks>
/// Between the ends it is a normal distribution, bent as a shifted logarithm is, so that it passes through all three.
/// An end may lie beyond a bound, and the draws that would pass the bound then lie on it.
/// </remarks>
internal sealed record Marginal(string Name, double Estimate, double Lower, double Upper)
{
    private const double LeastBend = 1e-6;

    public double Minimum { get; init; } = double.NegativeInfinity;

    public double Maximum { get; init; } = double.PositiveInfinity;

    /// <summary>The value at a place, where −1 is the lower end, 0 the estimate and 1 the upper end.</summary>
    public double At(double place)
    {
        double below = Estimate - Lower;
        double above = Upper - Estimate;
        if (!(below > 0 && above > 0))
            return Within(Estimate + place * (place < 0 ? below : above));

        double bend = Math.Log(above / below);
        double inside = Math.Clamp(place, -1, 1);
        bool isStraight = Math.Abs(bend) < LeastBend;
        double value = Estimate + above * (isStraight ? inside : (Math.Exp(bend * inside) - 1) / (above / below - 1));
        if (place == inside)
            return Within(value);

        double slope = isStraight ? above : above * bend * Math.Exp(bend * inside) / (above / below - 1);
        return Within(Beyond(value, slope * (place - inside)));
    }

    public double Within(double value) => Math.Clamp(value, Minimum, Maximum);

    /// <summary>A tail goes straight on, or else closes in on its bound without reaching it.</summary>
    private double Beyond(double end, double step)
    {
        double bound = step < 0 ? Minimum : Maximum;
        double room = bound - end;
        return double.IsFinite(room) && room * step > 0 ? bound - room * Math.Exp(-step / room) : end + step;
    }
}
