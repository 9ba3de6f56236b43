using TbCalibrate.Numerics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Inference;

/// <summary>The status and the warnings that the shape of any likelihood can give, whatever the data.</summary>
internal static class SearchDiagnosis
{
    public static FitStatus Status(ProfiledFit fit)
    {
        if (!double.IsFinite(fit.Optimum.LogLikelihood))
            return FitStatus.Undefined;
        if (fit.Optimum.Collapsed is not null)
            return FitStatus.NoMaximum;
        return fit.Rivals is null ? FitStatus.NotConverged : FitStatus.Converged;
    }

    public static int StartsAtBest(Optimum optimum) =>
        optimum.Starts.Count(start => start.Value < optimum.Best.Value + Optimum.SameOptimum + optimum.Resolution);

    /// <summary><paramref name="whyUndefined"/> is the objective's own account of an undefined likelihood.</summary>
    public static List<FitWarning> Warnings(ProfiledFit fit, string? whyUndefined = null)
    {
        List<FitWarning> warnings = [];
        if (!fit.IsComplete)
            warnings.Add(Incomplete(fit));
        if (Status(fit) != FitStatus.Converged)
            return [.. warnings, new FitWarning(FitWarning.NoFit, WhyNoFit(fit, whyUndefined))];

        warnings.AddRange(Identifiability.Warnings(fit));
        warnings.AddRange(fit.Parameters.Where(each => IsOnBound(each) && !IsOnLimit(each)).Select(AtBound));
        warnings.AddRange(OptimaWarnings.Of(fit));
        warnings.AddRange(fit.Parameters.Concat(fit.Quantities).SelectMany(FailedEnds));
        return warnings;
    }

    /// <summary>Whether the fit is as good at the far end of an unbounded side as at the estimate.</summary>
    public static bool RunsOff(Profile profile, Optimum optimum)
    {
        foreach (int side in Sides.Both)
        {
            ProfileSide end = profile.Side(side);
            double fall = end.Last.Expected.Cost - optimum.Best.Value;
            if (end.Status == EndStatus.Unbounded && fall < Minimum.NegligibleGain)
                return true;

            // Failing that, an estimate that is itself far out on an open side, with an error to match, has run off.
            bool mayBeOpen = end.Status is EndStatus.Unbounded or EndStatus.Skipped;
            bool isFarOut = profile.Scale.IsFarOut(profile.Scale.ToSearch(profile.Estimate), side);
            bool isVague = !(profile.StandardError < Math.Abs(profile.Estimate));
            if (mayBeOpen && isFarOut && isVague && double.IsInfinity(profile.Scale.Bound(side)))
                return true;
        }
        return false;
    }

    /// <summary>Whether the fit is as good at a limit of what TB can be as anywhere within them.</summary>
    public static bool RunsIntoLimit(Profile profile, Optimum optimum)
    {
        // On a plateau the search stops anywhere, with an error that is wider than all that the limits allow.
        bool isOnPlateau = profile.StandardError > profile.Scale.Parameter.Upper - profile.Scale.Parameter.Lower;
        bool IsAsGood(int side) =>
            profile.EndsAtLimit(side)
            && (isOnPlateau || profile.Side(side).Last.Expected.Cost - optimum.Best.Value < Minimum.NegligibleGain);
        return IsOnLimit(profile) || (!profile.IsFlat && Sides.Both.Any(IsAsGood));
    }

    /// <summary>Whether an end lies where it does because some parameter has reached a limit there.</summary>
    public static bool IsCutByLimit(ProfileSide end, Optimum optimum)
    {
        static bool IsAtLimit(Scale scale, double z) =>
            Sides.Both.Any(side => scale.Parameter.HasLimit(side) && z == scale.Edge(side));
        return end.Status == EndStatus.Found && optimum.Space.Scales.Zip(end.Last.Point, IsAtLimit).Contains(true);
    }

    /// <summary>Whether an estimate has no one best value, or is dragged to 0 by a parameter that has none.</summary>
    public static bool IsUndetermined(Profile profile, ProfiledFit fit)
    {
        const double TinyShare = 1e-3;
        if (profile.IsFlat || profile.RejectsNothing || RunsOff(profile, fit.Optimum) || RestsOnLimit(profile, fit))
            return true;

        bool isTiny = !IsOnBound(profile) && Math.Abs(profile.Estimate) < TinyShare * profile.Scale.Typical;
        bool Drags(Profile other) => other.Scale.Parameter.WhenUnbounded is null && RunsOff(other, fit.Optimum);
        return isTiny && fit.Parameters.Any(Drags);
    }

    /// <summary>
    /// Whether a limit has set the estimate: its own, or that of a parameter with which it moves so closely that its
    /// interval takes that parameter most of the way to the far end of its own.
    /// </summary>
    private static bool RestsOnLimit(Profile profile, ProfiledFit fit)
    {
        const double MostOfTheWay = 0.8;
        bool Follows(Profile stopped, int index)
        {
            double Reach(Profile along) =>
                along.Ends.Max(end => Math.Abs(end.Last.Point[index] - fit.Optimum.Best.Point[index]));
            return ReferenceEquals(stopped, profile)
                || (Reach(stopped) > 0 && Reach(profile) > MostOfTheWay * Reach(stopped));
        }
        return fit
            .Parameters.Index()
            .Any(each => RunsIntoLimit(each.Item, fit.Optimum) && Follows(each.Item, each.Index));
    }

    private static bool IsOnLimit(Profile profile) =>
        Sides.Both.Any(side => profile.Scale.Parameter.HasLimit(side) && profile.Estimate == profile.Scale.Bound(side));

    private static bool IsOnBound(Profile profile) =>
        Sides.Both.Any(side => profile.Estimate == profile.Scale.Bound(side));

    private static Message WhyNoFit(ProfiledFit fit, string? whyUndefined)
    {
        Optimum optimum = fit.Optimum;
        if (Status(fit) == FitStatus.Undefined)
        {
            return "The likelihood is undefined at the start and at every other point tried. "
                + (whyUndefined ?? "Check the starting values, the bounds and the fixed values.");
        }
        if (optimum.Collapsed is { } collapsed)
        {
            return $"The likelihood has no maximum: it grows without limit as {collapsed.Name} shrinks to "
                + $"{Number(collapsed.Lower)}. The model passes through every observation, as it does when they are "
                + $"identical or too few. Fix {collapsed.Name}, or add data.";
        }
        if (!fit.IsComplete)
            return "The search had not converged when it stopped. The estimates are only the best point reached.";

        string reason = optimum.IsUsable
            ? "each round of profiles met a better optimum"
            : $"it still expected a gain of {Number(optimum.Best.ExpectedGain, 2)} in log-likelihood";
        return $"The search did not converge: {reason}. The estimates are only the best point reached. Try other "
            + $"starting values, more {Option.Starts}, {Option.Optimizer.With("auto")}, or fewer free "
            + $"parameters.";
    }

    private static FitWarning Incomplete(ProfiledFit fit)
    {
        FitOptions options = fit.Optimum.Space.Options;
        string cause = options.Finish.IsCancellationRequested ? "The fit was stopped" : "The time limit came";
        Message remedy = $"Run it again with more time, or ask for less with {Option.Intervals} or {Option.Starts}.";
        if (!fit.Optimum.Searches.AreComplete)
        {
            string begun = $"{Exact(fit.Optimum.Starts.Length)} of {Count(options.Starts, "start")}";
            return new FitWarning(
                FitWarning.Incomplete,
                $"{cause} during the search, with {begun} begun. A better optimum may exist, and there are no "
                    + $"intervals. {remedy}"
            );
        }

        List<ProfileSide> ends = [.. fit.Parameters.Concat(fit.Quantities).SelectMany(profile => profile.Ends)];
        int skipped = ends.Count(end => end.Status == EndStatus.Skipped);
        return new FitWarning(
            FitWarning.Incomplete,
            $"{cause} during the profiles, with {Exact(skipped)} of {Count(ends.Count, "end")} skipped. The others "
                + $"have not been checked against every branch of the likelihood, and may be too narrow. {remedy}"
        );
    }

    private static FitWarning AtBound(Profile profile)
    {
        int side = profile.Estimate == profile.Scale.Parameter.Lower ? Sides.Lower : Sides.Upper;
        return new FitWarning(
            FitWarning.AtBound,
            $"{profile.Name} lies on its {Sides.Name(side)} bound, {Number(profile.Estimate)}. It has no standard "
                + "error, and its interval is one-sided. Widen the bound if it is arbitrary; if it is a natural "
                + "limit, ask whether the model suits these data."
        )
        {
            Subject = profile.Name,
        };
    }

    private static IEnumerable<FitWarning> FailedEnds(Profile profile)
    {
        foreach (int side in Sides.Both.Where(side => profile.Side(side).Status == EndStatus.Failed))
        {
            yield return new FitWarning(
                FitWarning.IntervalFailed,
                $"The {Sides.Name(side)} end for {profile.Name} was not found: {profile.Side(side).Trouble}, which "
                    + "the data still allow. Treat that side as open, or set bounds that keep the model defined."
            );
        }
    }
}
