using TbCalibrate.Numerics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Inference;

/// <summary>Tells of other optima, and of the gaps that they leave in intervals.</summary>
internal static class OptimaWarnings
{
    /// <summary>An optimum further below the best than this, in log-likelihood, is no rival.</summary>
    private const double RivalWithin = 6;

    private const int MostNamed = 6;

    public static IEnumerable<FitWarning> Of(ProfiledFit fit)
    {
        Message?[] messages = [Moved(fit) ?? MissedByStarts(fit) ?? Rival(fit), Mirror(fit), Gaps(fit)];
        return messages.OfType<Message>().Select(message => new FitWarning(FitWarning.MultipleOptima, message));
    }

    private static Message? Moved(ProfiledFit fit)
    {
        if (!(fit.GainFromProfiles > Optimum.SameOptimum + fit.Optimum.Resolution))
            return null;

        Minimum first = fit.Optimum.Starts.MinBy(start => start.Value)!;
        return $"A profile met a better optimum than the searches had found ({Describe(fit, first)}), by "
            + $"{Number(fit.GainFromProfiles, 3)} in log-likelihood. The fit moved there and was profiled "
            + $"again; {Tally(fit.Optimum)}. There may be others: try more {Option.Starts}.";
    }

    private static Message? MissedByStarts(ProfiledFit fit)
    {
        Optimum optimum = fit.Optimum;
        Minimum nearest = optimum.Starts.MinBy(start => start.Value)!;
        if (SearchDiagnosis.StartsAtBest(optimum) > 0)
            return null;

        return $"{Tally(optimum)} optimum, which a wider search found. The best of them ended lower by "
            + $"{Number(nearest.Value - optimum.Best.Value, 3)}, at {Describe(fit, nearest)}. The intervals "
            + $"take in any optimum that the data allow. There may be others: check the starting values, and "
            + $"try more {Option.Starts}.";
    }

    private static Message? Rival(ProfiledFit fit)
    {
        Optimum optimum = fit.Optimum;
        double allowed = new Cutoff(optimum).Cost;
        double same = optimum.Best.Value + Optimum.SameOptimum + optimum.Resolution;

        // What a search at the model's limits finds is news only if the data allow it.
        bool Matters(Minimum end) => end.Value < allowed || optimum.Starts.Any(start => start.Value == end.Value);
        IEnumerable<Minimum> ends = fit.Rivals!.Others.Concat(optimum.Starts).Where(end => end.Settled);
        if (ends.Where(end => end.Value > same && Matters(end)).MinBy(end => end.Value) is not { } rival)
            return null;

        double fall = rival.Value - optimum.Best.Value;
        if (fall >= RivalWithin && SearchDiagnosis.StartsAtBest(optimum) > 1)
            return null;
        return $"The likelihood has several optima, and {Tally(optimum)}. The next is lower by {Number(fall, 3)}, at "
            + $"{Describe(fit, rival)}. The intervals take in any optimum that the data allow. Try more "
            + $"{Option.Starts}, or bounds that rule out the implausible one.";
    }

    private static string? Mirror(ProfiledFit fit)
    {
        if (fit.Rivals!.Mirror is not { } mirror)
            return null;

        double[] values = fit.Optimum.Space.ToValues(mirror.Point);
        bool IsInside(Profile profile, double value) =>
            profile.Ends.All(end => end.Status != EndStatus.Skipped)
            && !(value < profile.Lower.Value || value > profile.Upper.Value);
        if (fit.Parameters.Zip(values, IsInside).All(inside => inside))
            return null;

        return $"Another solution, outside the intervals, fits exactly as well: {Describe(fit, mirror)}. "
            + $"{Tally(fit.Optimum)}. The one that the starting values lead to is reported. Set bounds that keep only "
            + "the one you mean, or a lower and an upper bound that hold both, and the intervals will take in both.";
    }

    private static string? Gaps(ProfiledFit fit)
    {
        List<Profile> broken = [.. fit.Parameters.Concat(fit.Quantities).Where(profile => profile.Gaps.Count > 0)];
        if (broken.Count == 0)
            return null;

        string gaps = List(
            broken[0].Gaps.Select(gap => $"from {Number(gap.From)} to {Number(gap.To)}"),
            most: MostNamed
        );
        string message =
            $"The data allow separate ranges of {broken[0].Name}: they reject the values {gaps}, but not those on "
            + "either side. ";
        if (broken.Count > 1)
            message += $"The same holds for {List(broken.Skip(1).Select(profile => profile.Name), most: MostNamed)}. ";
        return message + "Report the whole interval with its gaps, or set a bound where outside knowledge gives one.";
    }

    private static string Tally(Optimum optimum) =>
        $"{Exact(SearchDiagnosis.StartsAtBest(optimum))} of {Count(optimum.Starts.Length, "start")} reached the best";

    private static string Describe(ProfiledFit fit, Minimum found)
    {
        double[] values = fit.Optimum.Space.ToValues(found.Point);
        return List(values.Select((value, i) => $"{fit.Parameters[i].Name} = {Number(value, 3)}"), most: MostNamed);
    }
}
