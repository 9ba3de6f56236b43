using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>The course of a profile between its ends.</summary>
internal static class ProfileCurves
{
    /// <summary>The gain in log-likelihood that a refit for drawing may leave. Its forecast is drawn.</summary>
    private const double DrawingTolerance = 2e-3;

    private const int DrawingSteps = 50;

    /// <summary>Where a side gets further points, as shares of the way to its end.</summary>
    private static readonly double[] Shares = [0.6, 0.8, 0.4, 0.2, 1.15];
    private static readonly double[] FewShares = [0.65, 0.3, 1.15];
    private static readonly double[] GapShares = [0.2, 0.45, 0.7];

    private static SearchPlan DrawingPlan => new(DrawingTolerance, DrawingSteps);

    /// <summary>Adds points to the paths of some stretches, so that they and their gaps can be drawn.</summary>
    public static void Trace(ProfileTarget target, List<Stretch> stretches)
    {
        foreach (Stretch stretch in stretches)
        {
            foreach (int side in Sides.Both)
                TraceSide(target, stretch, side);
        }
        foreach ((Stretch below, Stretch above) in stretches.Zip(stretches.Skip(1)))
            TraceGap(below, above);
    }

    /// <summary>Whether a profile stays level for some way from the optimum. In doubt, it does.</summary>
    public static bool IsLevel(Stretch stretch, int side)
    {
        const double ShareOfTheWay = 0.1;
        ProfilePath path = stretch.Path(side);
        ProfileSide end = stretch.Side(side);
        if (end.Status is EndStatus.Failed or EndStatus.Skipped)
            return true;
        if (end.Last.At == path.Origin.At)
            return false;

        ProfilePoint? point = null;
        double aim = path.Origin.At + ShareOfTheWay * (end.Last.At - path.Origin.At);
        bool isKnown = ProfileStoppedException.Catch(() => point = path.Refit(aim, new(MultiStart.Tolerance)));
        return !isKnown || point?.Cost < path.Origin.Cost + Minimum.NegligibleGain;
    }

    /// <summary>The values and deviances to draw. Where branches overlap, only the best is the profile.</summary>
    public static List<(double Value, double Deviance)> Through(ProfileTarget target, List<ProfilePath> paths)
    {
        List<ProfilePoint[]> branches =
        [
            .. paths.Select(path => path.Points.Select(point => point.Expected).OrderBy(point => point.At).ToArray()),
        ];
        List<(double Value, double Deviance)> curve = [];
        foreach (ProfilePoint[] branch in branches)
        {
            foreach (ProfilePoint point in branch)
            {
                if (branches.Exists(other => other != branch && IsBelow(other, point)))
                    continue;
                double deviance = Math.Max(0, 2 * (point.Cost - target.Optimum.Best.Value));
                curve.Add((target.Scale.ToValue(point.At), deviance));
            }
        }
        return [.. curve.Order().DistinctBy(point => point.Value)];
    }

    private static void TraceSide(ProfileTarget target, Stretch stretch, int side)
    {
        const int EnoughPoints = 6;
        ProfilePath path = stretch.Path(side);
        ProfileSide end = stretch.Side(side);
        double length = end.Last.At - path.Origin.At;
        if (length == 0 || (end.Status != EndStatus.Found && path.Points.Count > EnoughPoints))
            return;

        bool isPlain = target.Space.Effort.HasCostlySlopes && IsPlain(target, path, end);
        double limit = target.Scale.ProfileLimit(side, target.Estimate);
        foreach (double share in target.Space.Effort.IsSparing ? FewShares : Shares)
        {
            double aim = path.Origin.At + share * length;
            if (side * (aim - limit) >= 0)
                continue;
            if (isPlain)
                path.Add(Interpolated(target, end.Last, share));
            else
                AddPoint(path, aim);
        }
    }

    /// <summary>
    /// Whether a side ends smoothly near the Hessian's prediction, and with the slope that suits that.
    /// </summary>
    private static bool IsPlain(ProfileTarget target, ProfilePath path, ProfileSide end)
    {
        const double LeastPower = 1.4;
        const double MostPower = 3;
        ProfilePoint last = end.Last;
        double power = last.Slope * (last.At - target.Top.At) / (last.Cost - target.Top.Cost);
        return end.Status == EndStatus.Found
            && ReferenceEquals(path.Origin, target.Top)
            && target.IsNearParabola(last, new Cutoff(target.Optimum))
            && power is > LeastPower and < MostPower;
    }

    /// <summary>
    /// The root of twice the fall as a cubic, with its heights and slopes at the optimum and the end.
    /// </summary>
    private static ProfilePoint Interpolated(ProfileTarget target, ProfilePoint end, double share)
    {
        double length = end.At - target.Top.At;
        double height = Math.Sqrt(2 * (end.Expected.Cost - target.Top.Cost));
        double firstSlope = Math.Abs(length) / target.Deviation;
        double lastSlope = end.Slope * length / height;
        double bow = (1 - share) * (firstSlope - height) - share * (lastSlope - height);
        double root = share * (height + (1 - share) * bow);
        double[] point = target.Space.ExtendStraight(target.Top.Point, end.Point, share - 1);
        return new ProfilePoint(target.Top.At + share * length, point, target.Top.Cost + root * root / 2);
    }

    /// <summary>Follows the branches on either side into the gap between two stretches.</summary>
    private static void TraceGap(Stretch below, Stretch above)
    {
        double width = above.From - below.To;
        foreach (double share in GapShares)
        {
            AddPoint(below.UpperPath, below.To + share * width);
            AddPoint(above.LowerPath, above.From - share * width);
        }
    }

    /// <summary>A refit that has not converged would draw a dip that is not there.</summary>
    private static void AddPoint(ProfilePath path, double aim)
    {
        if (path.Refit(aim, DrawingPlan) is { Converged: true } point)
            path.Add(point);
    }

    /// <summary>Whether a branch, drawn straight between its points, has a clearly lower cost than a point.</summary>
    private static bool IsBelow(ProfilePoint[] branch, ProfilePoint point)
    {
        int next = Array.FindIndex(branch, other => other.At > point.At);
        if (next <= 0)
            return false;

        ProfilePoint left = branch[next - 1];
        ProfilePoint right = branch[next];
        double share = (point.At - left.At) / (right.At - left.At);
        return left.Cost + share * (right.Cost - left.Cost) < point.Cost - Optimum.SameOptimum;
    }
}
