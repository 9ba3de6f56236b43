using static TbCalibrate.Wording;

namespace TbCalibrate.Models;

/// <summary>
/// What a parameter can be if the disease is TB. They are far wider than its plausible range: a value beyond them is
/// not unlikely but absurd. A side with no limit is infinite.
/// </summary>
/// <param name="Low">The least value.</param>
/// <param name="High">The greatest value.</param>
/// <param name="Source">The work that gives them; null if they are assumed.</param>
internal sealed record TbLimits(double Low, double High, string? Source = null)
{
    /// <summary>For a share of patients or a size, which can be all that the model allows.</summary>
    public static TbLimits None { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public static TbLimits ContactRate { get; } = new(1, 200);

    /// <summary>At this rate, a third of those who live with an infection for 40 years would fall ill.</summary>
    public static TbLimits Reactivation { get; } = UpTo(0.01);

    public static TbLimits FastProgression { get; } = new(0.01, 0.5);

    public static TbLimits InfectiousShare { get; } = new(0.05, 0.95);

    /// <summary>Ten years, in days.</summary>
    public static TbLimits Delay { get; } = UpTo(3650);

    /// <summary>For the standard deviation of the logarithm of a delay.</summary>
    public static TbLimits LogSpread { get; } = UpTo(5);

    public string Basis => Source ?? "assumed";

    public static TbLimits UpTo(double high) => None with { High = high };

    public static TbLimits AtLeast(double low) => None with { Low = low };

    public bool Hold(double value) => value >= Low && value <= High;

    public string Describe()
    {
        if (double.IsInfinity(Low))
            return $"up to {Exact(High)}";
        return double.IsInfinity(High) ? $"{Exact(Low)} or more" : $"{Exact(Low)} to {Exact(High)}";
    }
}

/// <summary>The way in which an intervention moves a parameter.</summary>
internal enum Better
{
    Neither = 0,
    Lower = -1,
    Higher = 1,
}
