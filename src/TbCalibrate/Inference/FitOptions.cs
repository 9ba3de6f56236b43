using System.Diagnostics;
using TbCalibrate.Inference;
using static TbCalibrate.Wording;

namespace TbCalibrate;

/// <summary>The method of search.</summary>
public enum Optimizer
{
    /// <summary>Gauss-Newton steps far from the optimum, BFGS near it, and Nelder-Mead where those stall.</summary>
    Auto,

    /// <summary>BFGS alone.</summary>
    Bfgs,

    /// <summary>Nelder-Mead alone.</summary>
    NelderMead,
}

/// <summary>How to search, and which intervals to find. No result depends on <see cref="Threads"/>.</summary>
public sealed record FitOptions
{
    private const int MostStarts = 100_000;
    private const int MostThreads = 4096;
    private const int MostYearsHeldOut = 10_000;
    private const int MostBootstrapReplicates = 1_000_000;
    private const int MostCalibrationReplicates = 100_000;

    private static readonly IReadOnlyList<string> AllIntervals = ["all"];

    /// <summary>The method of search.</summary>
    public Optimizer Optimizer { get; init; }

    /// <summary>The number of searches: one from the given start, the rest from seeded space-filling points.</summary>
    public int Starts { get; init; } = 12;

    /// <summary>The seed of every random draw.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The confidence level of the intervals.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Replicates of a parametric bootstrap, or 0. For problem files only.</summary>
    public int Bootstrap { get; init; }

    /// <summary>
    /// Replicates for each end of an interval whose threshold is set by simulation, or 0. For problem files only.
    /// </summary>
    public int Calibrate { get; init; }

    /// <summary>The number of last years to forecast from a refit without them, or 0. For problem files only.</summary>
    public int Holdout { get; init; }

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Ends the work early, but keeps what is known by then, with the warning <c>incomplete</c>.</summary>
    public CancellationToken Finish { get; init; }

    /// <summary>How long to work before ending as <see cref="Finish"/> does; null for no limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>What to profile: <c>all</c>, <c>parameters</c>, <c>none</c>, or quantities by name.</summary>
    public IReadOnlyList<string> Intervals { get; init; } = AllIntervals;

    /// <summary>Told how far the work has come, from any thread.</summary>
    public IProgress<FitProgress>? Progress { get; init; }

    /// <summary>The same options for one of many tasks that already run side by side.</summary>
    internal FitOptions Nested => this with { Threads = 1, Progress = null };

    /// <summary>Whether the time is up or the caller has asked to finish. Once true, it stays true.</summary>
    internal bool MustFinish => Finish.IsCancellationRequested || IsOutOfTime;

    internal bool IsOutOfTime => TimeLimit is { } limit && Clock?.Elapsed >= limit;

    private Stopwatch? Clock { get; init; }

    /// <summary>These options with typed ones laid over them. Those that are not about a fit are passed over.</summary>
    /// <exception cref="InputException">A value is out of range.</exception>
    public FitOptions With(OptionValues given)
    {
        ArgumentNullException.ThrowIfNull(given);
        FitOptions options = TypedFitOptions.LaidOver(this, given);
        options.Check();
        return options;
    }

    /// <summary>These options with the time limit running. A clock that already runs is kept.</summary>
    internal FitOptions Started() =>
        TimeLimit is null || Clock is not null ? this : this with { Clock = Stopwatch.StartNew() };

    internal void Check()
    {
        Require(Option.Starts, Starts, 1, MostStarts);
        Require(Option.Threads, Threads, 1, MostThreads);
        Require(Option.Holdout, Holdout, 0, MostYearsHeldOut);
        if (!(Level > 0 && Level < 1))
            throw new InputException(
                Option.Level,
                $"{Number(Level)} is not between 0 and 1. For 95% intervals give 0.95."
            );
        if (TimeLimit <= TimeSpan.Zero)
            throw new InputException(Option.TimeLimit, "it must be more than 0 seconds. Leave it out for no limit.");
        if (Bootstrap != 0)
            Require(Option.Bootstrap, Bootstrap, 2, MostBootstrapReplicates);
        if (Calibrate != 0 && Intervals is ["none"])
        {
            throw new InputException(
                Option.Calibrate,
                $"it calibrates profile intervals, and {Option.Intervals.Like("none")} asks for none. Leave out one "
                    + $"of the two."
            );
        }
        if (Calibrate != 0)
            Require(Option.Calibrate, Calibrate, FewestReplicatesForQuantile(), MostCalibrationReplicates);
    }

    internal static void Require(Option option, int value, int least, int most)
    {
        if (value >= least && value <= most)
            return;

        throw new InputException(
            option,
            $"{Exact(value)} is out of range. Give a whole number from {Exact(least)} to {Exact(most)}."
        );
    }

    /// <summary>Runs tasks side by side, and returns their results in order.</summary>
    internal T[] Map<T>(string stage, int count, Func<int, T> task) => new Stage<T>(this, stage, count, task).Run();

    /// <summary>The largest of n draws stands at the quantile n / (n + 1), which must reach the level.</summary>
    private int FewestReplicatesForQuantile()
    {
        const double Rounding = 1e-9;
        return (int)Math.Ceiling(1 / (1 - Level) - 1 - Rounding);
    }
}
