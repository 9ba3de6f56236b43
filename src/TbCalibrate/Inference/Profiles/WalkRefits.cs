using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>
/// Makes the refits of one walk. A poor refit can only make an interval too narrow, so the care goes into those that
/// come out rejected. Tolerances are gains in log-likelihood that a refit may leave.
/// </summary>
internal sealed class WalkRefits(ProfileTarget target, ProfilePath path, Bracket bracket, Cutoff cutoff)
{
    /// <summary>The tolerance far from the crossing.</summary>
    public const double Loose = 0.01;

    private const int BriefSteps = 15;
    private const int FullSteps = 200;

    /// <summary>How many refits had all their steps and did not converge.</summary>
    public int Unconverged { get; private set; }

    /// <summary>
    /// Null where the likelihood is undefined. With <paramref name="mayGiveUp"/> also where the refit is slow, since
    /// a shorter step will then do better than more work.
    /// </summary>
    public ProfilePoint? At(double aim, double tolerance, bool mayGiveUp)
    {
        var plan = new SearchPlan(tolerance, mayGiveUp ? BriefSteps : FullSteps) { HopelessAbove = cutoff.Cost + 1 };
        ProfilePoint? point = path.Refit(aim, plan);
        if (point is { Converged: false } && !mayGiveUp)
            Unconverged++;
        if (point is not null && cutoff.Allows(point) && !cutoff.IsCrossing(point))
            return point;

        bool hasFailed = point is not { Converged: true };
        if (hasFailed && mayGiveUp)
            return null;
        if (hasFailed || cutoff.Root(point!) > 2 * cutoff.Threshold)
            point = RetryFromInner(point, path.HoldAt(aim), plan);
        return point is null ? null : TightenIfInDoubt(point);
    }

    public ProfilePoint Tighten(ProfilePoint point, double tolerance)
    {
        if (point.GainLeft <= tolerance)
            return point;

        var plan = new SearchPlan(tolerance, FullSteps) { Correction = point.Correction };
        return Best([target.Refit(point.Hold, point.Expected.Point, plan), point])!;
    }

    /// <summary>A rejected point that the step to a new one passed over. A cost that falls again is the sign.</summary>
    public ProfilePoint? FindBarrier(ProfilePoint point)
    {
        const double ClearFall = 0.03;
        ProfilePoint inner = bracket.Inner;
        double step = point.At - inner.At;
        bool wasRising = !(inner.Slope * step < 0);
        bool isFalling = point.Slope * step < -ClearFall || point.Cost < inner.Cost - ClearFall;
        if (!cutoff.Allows(point) || !wasRising || !isFalling)
            return null;

        ProfilePoint? middle = path.Refit(inner.At + step / 2, new SearchPlan(Minimum.NegligibleGain, FullSteps));
        return middle is null || cutoff.Allows(middle) ? null : middle;
    }

    /// <summary>An allowed refit, from another start, that clearly beats a doubtful end; or null.</summary>
    public ProfilePoint? FromOtherStarts(ProfilePoint end, bool isJump)
    {
        double clearGain = Math.Max(3 * Minimum.NegligibleGain, target.Optimum.Resolution);
        var plan = new SearchPlan(Minimum.NegligibleGain, FullSteps / 2) { HopelessAbove = end.Total };
        ProfilePoint? best = Best(OtherStarts(end, isJump).Select(start => target.Refit(end.Hold, start, plan)));
        return best is not null && cutoff.Allows(best) && best.Total < end.Total - clearGain ? best : null;
    }

    private static ProfilePoint? Best(IEnumerable<ProfilePoint?> refits) =>
        refits.OfType<ProfilePoint>().MinBy(point => point.Total);

    private ProfilePoint? RetryFromInner(ProfilePoint? poor, Hold hold, SearchPlan plan)
    {
        ProfilePoint? better = Best([poor, target.Refit(hold, bracket.Inner.Point, plan)]);
        return better ?? target.Refit(hold, target.Space.Release(bracket.Inner.Point), plan);
    }

    private ProfilePoint TightenIfInDoubt(ProfilePoint point)
    {
        const double GainMargin = 3;
        if (cutoff.IsCrossing(point))
            return Tighten(point, cutoff.MostLeftAtEnd);

        double excess = point.Cost - cutoff.Cost;
        bool mayBeAllowed = excess > 0 && excess < GainMargin * point.GainLeft;
        return mayBeAllowed ? Tighten(point, Math.Max(cutoff.EndTolerance, excess / 10)) : point;
    }

    private List<double[]> OtherStarts(ProfilePoint end, bool isJump)
    {
        List<double[]> starts = [];
        double[] released = target.Space.Release(end.Point);
        if (!released.SequenceEqual(end.Point))
            starts.Add(released);

        bool isDoubtful = isJump || !end.Converged;
        if (isDoubtful)
            starts.Add(bracket.Inner.Point);
        if (isDoubtful || !target.IsNearParabola(end, cutoff))
            starts.Add(path.Origin.Point);
        if (starts.Count > 0 && !target.Space.Effort.IsSparing)
            starts.Add(target.Space.Start);
        return starts;
    }
}
