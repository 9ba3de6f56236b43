using TbCalibrate.Inference;
using TbCalibrate.Numerics;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// How far an interval's ends lie from an estimate, if the model is linear. NaN where that is unknown.
/// </summary>
internal readonly record struct Shifts(double Lower, double Upper)
{
    public static Shifts EitherWay(double distance) => new(-distance, distance);
}

/// <summary>The ends of one robust interval. They start as the profile's, and stay within the bounds.</summary>
/// <remarks>
/// A linear shift d from the estimate x leads to x + (exp(a d) − 1) / a. The bend a is 0 for a quantity that behaves
/// linearly and 1 / x for one that does so in its logarithm. It is read from the profile, as the value at which the two
/// ends lie at equal shifts, and is never more than that of the logarithm of the distance to a bound. Where that
/// leaves the profile lopsided, as for cases averted, which have no bound, the shifts are made to lean as it does.
/// </remarks>
internal sealed class RobustEnds
{
    /// <summary>A bend that changes a shift by less than this share is none.</summary>
    private const double NegligibleBend = 1e-9;

    /// <summary>
    /// A profile that is this many times as wide or narrow as its curvature says has no simple shape.
    /// </summary>
    private const double GreatestDeparture = 1.5;

    /// <summary>
    /// A slighter lean can come from the spread being estimated, and need not say anything of the model.
    /// </summary>
    private const double LeastLean = 1.1;
    private const double GreatestLean = 2;

    private readonly Profile profile;
    private readonly double least;
    private readonly double most;
    private readonly ValueRange allowed;
    private readonly double bend;
    private readonly double lean;

    /// <summary>The shift to either end of the profile interval, if it were as its curvature says.</summary>
    private readonly double usualReach;
    private double lower;
    private double upper;

    /// <summary><paramref name="range"/> is what its formula and the bounds of its parameters allow.</summary>
    public RobustEnds(Profile profile, ValueRange range, double level)
    {
        this.profile = profile;
        least = Math.Max(range.Low >= 0 ? 0 : double.NegativeInfinity, profile.Scale.Parameter.WithoutLimits.Lower);
        most = profile.Scale.Parameter.WithoutLimits.Upper;
        lower = profile.Lower.Value ?? double.NegativeInfinity;
        upper = profile.Upper.Value ?? double.PositiveInfinity;

        // A tie can break its own bounds, and the profile interval must be held even then.
        allowed = new(
            Math.Min(lower, Math.Max(range.Low, profile.Scale.Parameter.Lower)),
            Math.Max(upper, Math.Min(range.High, profile.Scale.Parameter.Upper))
        );
        bend = HasBothEnds ? BendOfProfile() : 0;
        usualReach = ProfiledFit.Threshold(level) * profile.StandardError ?? double.NaN;
        lean = HasBothEnds ? LeanOfProfile() : 1;
    }

    private bool HasBothEnds => profile.Lower.Status == EndStatus.Found && profile.Upper.Status == EndStatus.Found;

    /// <summary>
    /// Multiplies the shift of each end. Only a plain interval with both of its ends is ever narrowed.
    /// </summary>
    public void Stretch(double factor)
    {
        if (double.IsPositiveInfinity(factor))
            Include(double.NaN);

        bool mayNarrow = HasBothEnds && profile.Gaps.Count == 0 && profile.StandardError is not null;
        if (!double.IsFinite(factor) || (factor < 1 && !mayNarrow))
            return;

        lower = Move(profile.Estimate, factor * ShiftTo(lower), bend);
        upper = Move(profile.Estimate, factor * ShiftTo(upper), bend);
    }

    /// <summary>Widens the interval to hold a value. NaN opens both sides.</summary>
    public void Include(double value)
    {
        lower = Math.Min(lower, value);
        upper = Math.Max(upper, value);
    }

    /// <summary>Widens the interval to hold one about the estimate.</summary>
    public void Include(Shifts shifts)
    {
        Include(Move(profile.Estimate, Lean(shifts.Lower, 1 / lean), bend));
        Include(Move(profile.Estimate, Lean(shifts.Upper, lean), bend));
    }

    /// <summary>
    /// For a quantity that has no bound but that the profile keeps to one side of 0, such as cases averted. Its far end
    /// takes the profile's bend, as if 0 were a bound. Its near end stays straight, as 0 is none.
    /// </summary>
    public void IncludeFarEnd(Shifts shifts)
    {
        if (bend != 0 || !HasBothEnds || profile.Lower.Value * profile.Upper.Value <= 0)
            return;
        double estimate = profile.Estimate;
        double found = 1 / (estimate - profile.Lower.Value!.Value) - 1 / (profile.Upper.Value!.Value - estimate);
        if (double.IsFinite(found))
            Include(
                Move(
                    estimate,
                    estimate > 0 ? shifts.Upper : shifts.Lower,
                    Math.Clamp(found * estimate, 0, 1) / estimate
                )
            );
    }

    /// <summary>Widens the interval to hold one about the value at a rival optimum.</summary>
    public void Include(double centre, Shifts shifts)
    {
        double bendThere = LimitBend(bend, centre);
        Include(Move(centre, shifts.Lower, bendThere));
        Include(Move(centre, shifts.Upper, bendThere));
    }

    /// <summary>TB's limits and a formula's range cut the interval short, and do not shape it.</summary>
    public ConfidenceInterval ToInterval() =>
        new(End(profile.Lower, lower, allowed.Low), End(profile.Upper, upper, allowed.High));

    private static double Move(double from, double shift, double bend)
    {
        if (bend == 0 || Math.Abs(bend * shift) < NegligibleBend)
            return from + shift;
        return from + (Math.Exp(bend * shift) - 1) / bend;
    }

    /// <summary>Never 0 or NaN, so that it can be divided by.</summary>
    private static double DistanceBetween(double below, double above) => above > below ? above - below : double.Epsilon;

    private double? End(ProfileSide side, double end, double limit)
    {
        // The profile has been as far as can be gone on such a side, or could not tell how far that is.
        if (side.Status != EndStatus.Found)
            return side.Value;

        double within = double.IsNaN(end) ? limit : Math.Clamp(end, allowed.Low, allowed.High);
        return double.IsFinite(within) ? within : null;
    }

    /// <summary>The inverse of <see cref="Move"/>, from the estimate.</summary>
    private double ShiftTo(double end)
    {
        double distance = end - profile.Estimate;
        if (bend == 0 || Math.Abs(bend * distance) < NegligibleBend)
            return distance;
        return Math.Log(1 + bend * distance) / bend;
    }

    private double BendOfProfile()
    {
        double estimate = profile.Estimate;
        double found = 1 / (estimate - lower) - 1 / (upper - estimate);
        return double.IsFinite(found) ? LimitBend(found, estimate) : 0;
    }

    /// <summary>The short side is known to be short only as far as the profile went, and is straight beyond.</summary>
    private double Lean(double shift, double factor)
    {
        if (factor >= 1)
            return factor * shift;
        return shift - (1 - factor) * Math.Clamp(shift, -usualReach, usualReach);
    }

    private double LimitBend(double wanted, double centre) =>
        Math.Clamp(wanted, -1 / DistanceBetween(centre, most), 1 / DistanceBetween(least, centre));

    /// <summary>The shift to the profile's upper end, over the geometric mean of the shifts to both.</summary>
    private double LeanOfProfile()
    {
        double up = ShiftTo(upper);
        double mean = Math.Sqrt(-ShiftTo(lower) * up);
        double departure = mean / usualReach;
        bool isSimple = departure is > 1 / GreatestDeparture and < GreatestDeparture;
        bool isLopsided = up / mean is > LeastLean or < 1 / LeastLean;
        return isSimple && isLopsided ? Math.Clamp(up / mean, 1 / GreatestLean, GreatestLean) : 1;
    }
}
