namespace TbCalibrate.Likelihoods;

/// <summary>
/// The days over <paramref name="Low"/> and up to <paramref name="High"/>. Equal ends are one exact value.
/// </summary>
internal readonly record struct DaySpan(double Low, double High) : IComparable<DaySpan>
{
    /// <summary>Every delay that there can be.</summary>
    public static DaySpan All => new(0, double.PositiveInfinity);

    /// <summary>What a delay of 0 days stands for.</summary>
    public static DaySpan SameDay => new(0, 0.5);

    public bool IsExact => Low == High;

    public bool HasNoEnd => double.IsPositiveInfinity(High);

    public bool IsAll => Low <= 0 && HasNoEnd;

    public static DaySpan Over(double days) => new(days, double.PositiveInfinity);

    /// <summary>The part that lies in another span. Where there is none, its ends are the wrong way round.</summary>
    public DaySpan Within(DaySpan other) => new(Math.Max(Low, other.Low), Math.Min(High, other.High));

    public int CompareTo(DaySpan other) => Low != other.Low ? Low.CompareTo(other.Low) : High.CompareTo(other.High);
}

/// <summary>Patients of whom the same is known.</summary>
/// <param name="Recorded">Where their delay lies. It has no end if they were still waiting when last seen.</param>
/// <param name="Count">How many they are, with any survey weights scaled to add up to the real patients.</param>
internal readonly record struct DelayRange(DaySpan Recorded, double Count)
{
    public DelayRange(double low, double high, double count)
        : this(new DaySpan(low, high), count) { }

    /// <summary>The delays with which they could have got into the data. The data are truncated to it.</summary>
    public DaySpan Window { get; init; } = DaySpan.All;

    /// <summary>Their row of the <see cref="CovariateDesign"/>.</summary>
    public int Pattern { get; init; }

    /// <summary>Their place in <see cref="DelaySample.Clusters"/>.</summary>
    public int Cluster { get; init; }

    /// <summary>The days that the table gives them, or after which they are censored. NaN for a range.</summary>
    public double Written { get; init; } = double.NaN;

    /// <summary>The sum of their squared survey weights, times any design effect; 0 with no weights.</summary>
    public double SquaredWeights { get; init; }

    public bool IsCensored => Recorded.HasNoEnd;

    /// <summary>Whether the delay ended, and the table gives one number for it.</summary>
    public bool IsOneValue => !IsCensored && !double.IsNaN(Written);

    /// <summary>Whether the delay is given as 0 days.</summary>
    public bool IsSameDay => Recorded == DaySpan.SameDay;

    /// <summary>How many they count for as evidence: one patient with a heavy survey weight is no pile.</summary>
    public double EffectiveCount => SquaredWeights > 0 ? Count * Count / SquaredWeights : Count;

    /// <summary>Where the delay lies, given that it got into the data.</summary>
    public DaySpan Possible => Recorded.Within(Window);

    /// <summary>By delay, then window, then covariates, so that the order of a file's rows changes no sum.</summary>
    public static void Sort(DelayRange[] delays)
    {
        // Sorting by one number is several times as quick, and leaves only the ties to compare in full.
        double[] lows = Array.ConvertAll(delays, delay => delay.Recorded.Low);
        Array.Sort(lows, delays);
        int first = 0;
        for (int i = 1; i <= delays.Length; i++)
        {
            if (i < delays.Length && lows[i] == lows[first])
                continue;
            delays.AsSpan(first..i).Sort(Compare);
            first = i;
        }
    }

    private static int Compare(DelayRange a, DelayRange b)
    {
        if (a.Recorded != b.Recorded)
            return a.Recorded.CompareTo(b.Recorded);
        if (a.Window != b.Window)
            return a.Window.CompareTo(b.Window);
        return (a.Pattern, a.Cluster, a.Written).CompareTo((b.Pattern, b.Cluster, b.Written));
    }
}
