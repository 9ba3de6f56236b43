using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>
/// Follows one branch of a profile to one side, until r = √(2 · fall in log-likelihood) reaches the threshold.
/// r is nearly straight, so the walk jumps to the crossing that the Hessian predicts, and then takes bracketed Newton
/// steps. Refits are loose until the crossing is near, much as in the iteration of Venzon and Moolgavkar (1988).
/// </summary>
internal sealed class ProfileWalk
{
    private const int MostRefits = 150;

    /// <summary>After so many refits, every other one halves the bracket, whatever Newton's method says.</summary>
    private const int TrustedRefits = 7;

    /// <summary>The longest step on the search scale.</summary>
    private const double LongestStep = 2.5;

    /// <summary>A refit may leave this share of the log-likelihood by which the last missed the cutoff.</summary>
    private const double ShareOfMiss = 0.02;

    /// <summary>A quantity has missed its aim if it rests further from it than this share of the step.</summary>
    private const double MissedShare = 0.5;

    /// <summary>It has not moved if it falls short by this share.</summary>
    private const double BlockedShare = 0.9;

    private readonly ProfileTarget target;
    private readonly int side;
    private readonly Cutoff cutoff;
    private readonly Bracket bracket;
    private readonly WalkRefits refits;
    private readonly WalkEnds ends;
    private readonly double firstStep;
    private ProfilePoint before;
    private ProfilePoint latest;
    private double limit;
    private double stride = LongestStep;
    private double refitTolerance = WalkRefits.Loose;

    /// <summary>A walk from the optimum, or from another point that the data allow.</summary>
    public ProfileWalk(ProfileTarget target, int side, double threshold, ProfilePoint? from = null)
    {
        this.target = target;
        this.side = side;
        cutoff = new Cutoff(target.Optimum, threshold);
        Path = new ProfilePath(target, from ?? target.Top);
        bracket = new Bracket(Origin, side, cutoff);
        refits = new WalkRefits(target, Path, bracket, cutoff);
        ends = new WalkEnds(target, side, Path, bracket, refits, cutoff);
        before = Origin;
        latest = Origin;
        limit = target.Scale.ProfileLimit(side, target.Estimate);

        // The Hessian describes the optimum's own branch, so on another the first step is a cautious one.
        const double ShareOnOtherBranch = 0.25;
        firstStep = Math.Min(1, threshold * target.Deviation) * (from is null ? 1 : ShareOnOtherBranch);
    }

    public ProfilePath Path { get; }

    /// <summary>Places that are known to be in the interval. The walk ends when it comes to one.</summary>
    public Predicate<double>? IsKnownInside { get; init; }

    /// <summary>A place that the walk must not step over, as it lies just outside the end of another branch.</summary>
    public double? Checkpoint { get; init; }

    private ProfilePoint Origin => Path.Origin;

    private ProfilePoint Inner => bracket.Inner;

    public ProfileSide Run()
    {
        try
        {
            return Walk();
        }
        catch (ProfileStoppedException)
        {
            return new ProfileSide(EndStatus.Skipped, null, Inner);
        }
    }

    private ProfileSide Walk()
    {
        int lastEvaluation = target.Cost.Evaluations + target.Space.Effort.EvaluationsForWalk;
        double aim = Origin.At + side * firstStep;
        for (int count = 0; count < MostRefits && target.Cost.Evaluations < lastEvaluation; count++)
        {
            if (!IsBeyond(limit, Inner.At))
                return ends.AtLimit();

            aim = Restrain(aim);
            if (refits.At(aim, refitTolerance, mayGiveUp: IsLongStep(aim)) is not { } point)
            {
                if (!TryShorterStride(aim))
                    return ends.Failed("the likelihood is undefined beyond");
                aim = Inner.At + side * stride;
                continue;
            }

            if (Take(point) is { } end)
                return end;
            aim = NextAim(mustHalve: count >= TrustedRefits && count % 2 == 1);
        }
        return ends.Failed("the refits did not settle beyond");
    }

    private bool IsBeyond(double place, double mark) => side * (place - mark) > 0;

    private bool IsLongStep(double aim)
    {
        const double ShortShare = 0.05;
        double scale = bracket.Reach > 0 ? Math.Min(1, bracket.Reach) : firstStep;
        return Math.Abs(aim - Inner.At) > ShortShare * scale;
    }

    private double Restrain(double aim)
    {
        if (IsBeyond(aim, limit))
            aim = limit;
        foreach (double place in target.ScanPlaces)
        {
            if (IsBeyond(place, Inner.At) && IsBeyond(aim, place))
                aim = place;
        }
        if (Checkpoint is not { } checkpoint || !IsBeyond(checkpoint, Inner.At) || Inner.Hold.Aim == checkpoint)
            return aim;
        return IsBeyond(aim, checkpoint) ? checkpoint : aim;
    }

    private bool TryShorterStride(double failedAim)
    {
        const double Hair = 1e-9;
        const double ShareOfFirstStep = 1e-12;
        const double ShareOfReach = 1e-7;

        // The bound itself may be undefined, as a probability of 1 can be.
        if (failedAim == limit)
            limit -= side * Hair * Math.Abs(limit - Origin.At);
        stride = Math.Abs(failedAim - Inner.At) / 4;
        return stride > Math.Max(ShareOfFirstStep * firstStep, ShareOfReach * bracket.Reach);
    }

    /// <summary>Takes a refit into the bracket. Returns the end, if it is now known.</summary>
    private ProfileSide? Take(ProfilePoint point)
    {
        double shortfall = Shortfall(point);
        if (ends.HasRunOut(point) && (cutoff.Allows(point) || ends.HasRunOut(Inner) || cutoff.IsLevel(Inner)))
        {
            Record(point);
            return ends.AtLimit();
        }
        if (cutoff.IsCrossing(point) && !IsBeyond(Inner.At, point.At))
        {
            Path.Add(point);
            return TryOtherStarts(point, isJump: false) ? null : ends.Crossing(point);
        }

        Record(refits.FindBarrier(point) ?? point);
        if (cutoff.CrossingBeside(before, latest) is { } crossing)
            return TryOtherStarts(latest, isJump: false) ? null : ends.Crossing(latest with { At = crossing });

        bool isShortButRejected = shortfall > 0 && ReferenceEquals(bracket.Outer, point);
        bool hasMissedAim = Math.Abs(shortfall) > MissedShare && !isShortButRejected;
        if (hasMissedAim && !Path.TryHoldCloser() && shortfall > BlockedShare && cutoff.Allows(point))
            return BlockedUnlessFreed(point);
        return EndOfBracket(point);
    }

    /// <summary>A quantity that a small move of some parameter takes further is not blocked: its refit stuck.</summary>
    private ProfileSide? BlockedUnlessFreed(ProfilePoint stuck)
    {
        bool isAtEnd = target.Scale.IsFarOut(Inner.At, side) || cutoff.IsNearCrossing(Inner);
        if (isAtEnd || target.NudgeFurther(Inner, side) is not { } start)
            return ends.Blocked(stuck);

        const double ShareOfReach = 0.25;
        Path.HoldAsUsual();
        stride = ShareOfReach * Math.Min(1, Math.Max(bracket.Reach, firstStep));
        Hold hold = Path.HoldAt(Inner.At + side * stride) with { Slope = 0 };
        ProfilePoint? freed = target.Refit(hold, start, new SearchPlan(Minimum.NegligibleGain));
        if (freed is null || !IsBeyond(freed.At, Inner.At))
            return ends.Failed("the refits stuck at");

        Path.RemoveAll(_ => true);
        Path.Add(Inner);
        Record(freed);
        return null;
    }

    /// <summary>The share of its step by which a refit fell short of its aim. A parameter never does.</summary>
    private double Shortfall(ProfilePoint point)
    {
        double reached = point.GainLeft > cutoff.MostLeftAtEnd ? point.Expected.At : point.At;
        return side * (point.Hold.Aim - reached) / Math.Abs(point.Hold.Aim - Inner.At);
    }

    private ProfileSide? EndOfBracket(ProfilePoint point)
    {
        const double NearLimit = 1e-3;
        if (point.Hold.Aim == limit && Math.Abs(Inner.At - limit) < NearLimit * Math.Min(1, bracket.Reach))
            return ends.AtLimit();
        if (IsKnownInside?.Invoke(Inner.At) == true)
            return new ProfileSide(EndStatus.Found, target.Scale.ToValue(Inner.At), Inner);
        return IsClosed() && !TryOtherStarts(bracket.Outer!, isJump: true) ? ends.Jump() : null;
    }

    private void Record(ProfilePoint point)
    {
        const double CautiousGrowth = 1.2;
        before = latest;
        latest = point;
        stride = Math.Min(LongestStep, (point.Converged ? 2 : CautiousGrowth) * stride);
        bracket.Add(point);
        Path.Add(point);

        // Rejected points that may lie on another branch would lead later refits to it.
        if (bracket.HasJump)
            Path.RemoveAll(other => !cutoff.Allows(other));
    }

    private bool IsClosed()
    {
        const double LargestScale = 0.3;
        const double LastDigit = 1e-15;
        double scale = bracket.Reach > 0 ? Math.Min(bracket.Reach, LargestScale) : target.ClosedShare * firstStep;
        return bracket.Width < Math.Max(target.ClosedShare * scale, LastDigit * Math.Abs(Inner.At));
    }

    private double NextAim(bool mustHalve)
    {
        double miss = Math.Abs(latest.Expected.Cost - cutoff.Cost);
        refitTolerance = Math.Clamp(ShareOfMiss * miss, cutoff.EndTolerance, WalkRefits.Loose);
        double newton = cutoff.PredictCrossing(before, latest);
        if (bracket.Outer is not { } outer)
        {
            double longest = LongestStepAhead();
            bool isInReach = bracket.Holds(newton) && Math.Abs(newton - Inner.At) < longest;
            return isInReach ? newton : Inner.At + side * longest;
        }

        // Allowed points that show no sign of a crossing put the outer one in doubt, so it is refitted.
        if (bracket.AllowedInARow >= 2 && !bracket.Holds(newton))
        {
            bracket.Reopen(Inner);
            Path.RemoveAll(point => !cutoff.Allows(point));
            refitTolerance = Math.Min(refitTolerance, Minimum.NegligibleGain);
            return outer.At;
        }
        return bracket.Holds(newton) && !mustHalve ? newton : (Inner.At + outer.At) / 2;
    }

    /// <summary>Steps grow slowly enough not to leap over a gap, except far out where nothing changes.</summary>
    private double LongestStepAhead()
    {
        const double GrowthWhileLevel = 4;
        const double NoChange = 2e-3;
        double growth = cutoff.IsLevel(Inner) ? GrowthWhileLevel : 1;
        double longest = Math.Min(stride, Math.Max(firstStep, growth * bracket.Reach));
        bool isUnchanged = Math.Abs(latest.Expected.Cost - before.Expected.Cost) < NoChange;
        if (isUnchanged && target.Scale.IsExtreme(Inner.At))
            return longest;
        return Math.Min(longest, target.Space.Effort.CarefulStep);
    }

    /// <summary>True if another start does better at a supposed end. The walk then goes on from there.</summary>
    private bool TryOtherStarts(ProfilePoint end, bool isJump)
    {
        if (refits.FromOtherStarts(end, isJump) is not { } better || IsBeyond(Inner.At, better.At))
            return false;

        // The refits near the end lie on the poorer branch, and would lead later ones back to it.
        const double NearShare = 0.2;
        double nearFrom = end.At - NearShare * (end.At - Origin.At);
        Path.RemoveAll(point => IsBeyond(point.At, nearFrom));
        bracket.Reopen(better);
        Record(better);
        return true;
    }
}
