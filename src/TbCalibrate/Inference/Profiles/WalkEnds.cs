namespace TbCalibrate.Inference;

/// <summary>What each way in which a walk can stop means for the interval.</summary>
internal sealed class WalkEnds(
    ProfileTarget target,
    int side,
    ProfilePath path,
    Bracket bracket,
    WalkRefits refits,
    Cutoff cutoff
)
{
    /// <summary>After this many unconverged refits with no simplex to fall back on, none can be trusted.</summary>
    private const int MostUnconverged = 3;

    private ProfilePoint Inner => bracket.Inner;

    private Scale Scale => target.Scale;

    private bool AreRefitsUnreliable =>
        target.Space.Effort.SimplexEvaluations == 0 && refits.Unconverged >= MostUnconverged;

    public ProfileSide Crossing(ProfilePoint point)
    {
        if (HasRunOut(point))
            return AtLimit();
        if (!point.Converged || AreRefitsUnreliable)
            return Failed("the refits did not converge near");

        // A value that has dwindled as far as another parameter can make up for it has 0 as its limit.
        const double DwindledShare = 1e-8;
        double value = Scale.ToValue(point.At);
        bool hasDwindled = Math.Abs(value) < DwindledShare * Scale.Typical && HasLostParameter(point);
        return new ProfileSide(EndStatus.Found, hasDwindled ? 0 : value, point);
    }

    /// <summary>The bracket has closed with no crossing. Where a change of sign does that, the end is 0.</summary>
    public ProfileSide Jump()
    {
        ProfilePoint outer = bracket.Outer!;
        ProfileSide end = Crossing(Inner with { Converged = outer.Converged });
        bool changesSign = Scale.ToValue(Inner.At) * Scale.ToValue(outer.At) <= 0;
        return end.Status == EndStatus.Found && changesSign ? end with { Value = 0 } : end;
    }

    /// <summary>No parameters within their bounds take the quantity further, as this last refit showed.</summary>
    public ProfileSide Blocked(ProfilePoint last)
    {
        if (cutoff.IsNearCrossing(Inner))
            return Crossing(Inner);
        if (Scale.IsFarOut(Inner.At, side))
            return AtLimit();
        if (!last.Converged && target.Space.Effort.SimplexEvaluations == 0)
            return Failed("the refits did not converge near");
        return new ProfileSide(EndStatus.Bound, Scale.ToValue(Inner.At), Inner);
    }

    /// <summary>The data allow the target as far as a profile goes.</summary>
    public ProfileSide AtLimit()
    {
        const double NearTop = 0.1;
        path.RemoveAll(point => !cutoff.Allows(point));
        if (double.IsFinite(Scale.Bound(side)))
            return new ProfileSide(EndStatus.Bound, Scale.Bound(side), Inner);

        // Whether the fit is as good out here as at the estimate decides if the estimate means anything.
        ProfilePoint last = Inner.Cost < cutoff.Best + NearTop ? refits.Tighten(Inner, cutoff.MostLeftAtEnd) : Inner;
        return new ProfileSide(EndStatus.Unbounded, null, last);
    }

    /// <summary><paramref name="why"/> is followed by the furthest value that the data were seen to allow.</summary>
    public ProfileSide Failed(string why)
    {
        if (HasLevelledOff())
            return AtLimit();
        return new ProfileSide(EndStatus.Failed, null, Inner, $"{why} {Wording.Number(Scale.ToValue(Inner.At))}");
    }

    /// <summary>Whether the target has followed a parameter out of reach, so that only the search ends here.</summary>
    public bool HasRunOut(ProfilePoint point) => Scale.IsFarOut(point.At, side) && HasLostParameter(point);

    private bool HasLostParameter(ProfilePoint point)
    {
        Scale[] scales = target.Space.Scales;
        bool IsLost(int i) => scales[i].IsOutOfReach(point.Point[i]) && scales[i].Parameter.WhenUnbounded is null;
        return Enumerable.Range(0, scales.Length).Any(IsLost);
    }

    /// <summary>Refits can break down at absurd values. If the profile was level by then, that is the answer.</summary>
    private bool HasLevelledOff()
    {
        const double WellBefore = 2;
        ProfilePoint? earlier = path
            .Points.Where(point => side * (Inner.At - point.At) > WellBefore)
            .MaxBy(point => side * point.At);
        if (side == Sides.Lower && Scale.HasFloor)
            earlier ??= path.Origin;
        return earlier is not null
            && Scale.IsFarOut(Inner.At, side)
            && Math.Abs(Inner.Expected.Cost - earlier.Expected.Cost) < WalkRefits.Loose;
    }
}
