namespace TbCalibrate.Data;

/// <summary>The bounds of a published estimate, which are read as a 95% interval.</summary>
internal readonly record struct Bounds(double Low, double High)
{
    private const double ErrorsWide = 3.92;

    /// <summary>The standard error of the estimate, or of its logarithm.</summary>
    public double StandardError(double estimate, bool onLogScale)
    {
        if (!onLogScale)
            return (High - Low) / ErrorsWide;
        if (Low > 0)
            return Math.Log(High / Low) / ErrorsWide;

        // A lower bound of 0 has no logarithm, so the upper half of the interval stands for the whole.
        return Math.Log(High / estimate) / (ErrorsWide / 2);
    }
}
