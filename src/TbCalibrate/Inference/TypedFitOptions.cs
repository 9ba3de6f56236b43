namespace TbCalibrate.Inference;

/// <summary>Reads how to search from typed options.</summary>
internal static class TypedFitOptions
{
    /// <summary>A year, which is as good as no limit.</summary>
    private const double LongestTimeLimit = 365 * 24 * 3600;

    public static string Name(this Optimizer optimizer) =>
        optimizer switch
        {
            Optimizer.Auto => "auto",
            Optimizer.Bfgs => "bfgs",
            _ => "nelder-mead",
        };

    public static FitOptions LaidOver(FitOptions old, OptionValues given) =>
        old with
        {
            Optimizer = OptimizerOf(given) ?? old.Optimizer,
            Starts = given.Whole(Option.Starts) ?? old.Starts,
            Seed = given.Whole(Option.Seed) ?? old.Seed,
            Threads = given.Whole(Option.Threads) ?? old.Threads,
            Level = given.Number(Option.Level) ?? old.Level,
            Bootstrap = given.Whole(Option.Bootstrap) ?? old.Bootstrap,
            Calibrate = given.Whole(Option.Calibrate) ?? old.Calibrate,
            Holdout = given.Whole(Option.Holdout) ?? old.Holdout,
            Intervals = given.Has(Option.Intervals) ? given.Texts(Option.Intervals) : old.Intervals,
            TimeLimit = TimeLimitOf(given) ?? old.TimeLimit,
        };

    private static Optimizer? OptimizerOf(OptionValues given)
    {
        Dictionary<string, Optimizer> byName = Enum.GetValues<Optimizer>().ToDictionary(Name);
        return given.OneOf(Option.Optimizer, [.. byName.Keys]) is { } name ? byName[name] : null;
    }

    private static TimeSpan? TimeLimitOf(OptionValues given)
    {
        if (given.Number(Option.TimeLimit) is not { } seconds)
            return null;
        if (seconds <= 0)
            throw Option.TimeLimit.Error($"{Wording.Exact(seconds)} is not above 0. Give seconds, such as 60.");
        return TimeSpan.FromSeconds(Math.Min(seconds, LongestTimeLimit));
    }
}
