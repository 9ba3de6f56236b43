namespace TbCalibrate.Inference;

/// <summary>
/// Divides the points that the data allow from those that they reject. The root of a point is
/// r = √(2 · fall in log-likelihood), and an interval ends where r reaches the threshold.
/// </summary>
internal sealed class Cutoff(Optimum optimum, double threshold)
{
    /// <summary>How near the threshold r must come at an end.</summary>
    private const double RootTolerance = 3e-5;

    /// <summary>A rise in r that is too small to matter.</summary>
    private const double ShortRise = 1e-3;

    /// <summary>Where r is below this, the profile is level.</summary>
    private const double LevelRoot = 0.2;

    /// <summary>The cutoff for the confidence level of a fit.</summary>
    public Cutoff(Optimum optimum)
        : this(optimum, ProfiledFit.Threshold(optimum.Space.Options.Level)) { }

    public double Threshold => threshold;

    /// <summary>Minus the log-likelihood at the optimum.</summary>
    public double Best => optimum.Best.Value;

    /// <summary>Minus the log-likelihood at the end of an interval.</summary>
    public double Cost => Best + threshold * threshold / 2;

    /// <summary>The gain in log-likelihood that a refit next to the crossing may leave.</summary>
    public double EndTolerance => optimum.Space.Effort.EndTolerance;

    /// <summary>The most that the refit at an end may have left.</summary>
    public double MostLeftAtEnd => 3 * EndTolerance;

    public bool Allows(ProfilePoint point) => point.Cost < Cost;

    public double Root(ProfilePoint point) => Math.Sqrt(2 * Math.Max(0, point.Cost - Best));

    public bool IsLevel(ProfilePoint point) => Root(point) < LevelRoot;

    public bool IsNearCrossing(ProfilePoint point) => Math.Abs(Root(point) - threshold) < ShortRise;

    public bool IsCrossing(ProfilePoint point) =>
        Math.Abs(Root(point) - threshold) < Math.Max(RootTolerance, 3 * optimum.Noise);

    /// <summary>
    /// The place at which r should reach the threshold: Newton's step from the latest refit, bent to pass through the
    /// one before. Where the slope is unknown, or belied by that refit, it is the secant's step. It may be NaN.
    /// </summary>
    public double PredictCrossing(ProfilePoint before, ProfilePoint latest)
    {
        const double NearRoot = 0.1;
        const double SlopeAgreement = 0.2;
        double at = latest.Expected.At;
        double rise = threshold - Root(latest.Expected);
        double riseToBefore = Root(before.Expected) - Root(latest.Expected);
        double secant = Secant(before, latest);
        double tangent = Tangent(latest);

        bool isBeforeNear = Math.Abs(riseToBefore) < NearRoot;
        bool isBelied = isBeforeNear && Math.Abs(secant / tangent - 1) > SlopeAgreement;
        if (!double.IsFinite(tangent) || isBelied)
            return at + secant * rise;

        double bend = (secant - tangent) / riseToBefore * rise;
        if (Math.Abs(bend) < Math.Abs(tangent) / 2)
            return at + (tangent + bend) * rise;
        return at + (isBeforeNear ? secant : tangent) * rise;
    }

    /// <summary>The crossing, if Newton's step to it is so short that it needs no further refit; or null.</summary>
    public double? CrossingBeside(ProfilePoint before, ProfilePoint latest)
    {
        const double SlopeAgreement = 0.1;
        double rise = threshold - Root(latest.Expected);
        if (latest.GainLeft > MostLeftAtEnd || !(Math.Abs(rise) < optimum.Space.Effort.LastRise))
            return null;

        double tangent = Tangent(latest);
        bool isSmooth = Math.Abs(Secant(before, latest) / tangent - 1) < SlopeAgreement;
        return isSmooth ? latest.Expected.At + tangent * rise : null;
    }

    /// <summary>d place / dr at a point.</summary>
    private double Tangent(ProfilePoint point) => Root(point.Expected) / point.Slope;

    /// <summary>The same between two points.</summary>
    private double Secant(ProfilePoint a, ProfilePoint b) =>
        (a.Expected.At - b.Expected.At) / (Root(a.Expected) - Root(b.Expected));
}
