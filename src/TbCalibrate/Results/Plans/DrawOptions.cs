using TbCalibrate.Problems;

namespace TbCalibrate;

/// <summary>How to draw from a fit's uncertainty. No result depends on <see cref="Threads"/>.</summary>
public sealed record DrawOptions
{
    /// <summary>The number of draws: null for the usual, which is 400 or 1,000, and 0 for no intervals.</summary>
    public int? Draws { get; init; }

    /// <summary>The seed of the draws.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Told how far the work has come, from any thread.</summary>
    public IProgress<FitProgress>? Progress { get; init; }

    /// <summary>These options, with the draws, the seed and the threads that were typed.</summary>
    public DrawOptions With(OptionValues given)
    {
        ArgumentNullException.ThrowIfNull(given);
        return this with
        {
            Draws = given.Whole(Option.Draws) ?? Draws,
            Seed = given.Whole(Option.Seed) ?? Seed,
            Threads = given.Whole(Option.Threads) ?? Threads,
        };
    }

    internal FitOptions ForWork()
    {
        FitOptions.Require(Option.Draws, Draws ?? 0, 0, JointDraws.MostDraws);
        var options = new FitOptions
        {
            Seed = Seed,
            Threads = Threads,
            Cancellation = Cancellation,
            Progress = Progress,
        };
        options.Check();
        return options;
    }

    internal JointDraws? DrawsOf(Problem problem) => JointDraws.Of(problem, Draws, ForWork());
}
