namespace TbCalibrate.Likelihoods;

/// <summary>The value before one in its strand, and the number of steps back to it.</summary>
internal readonly record struct Neighbour(int Before, int Steps)
{
    /// <summary>What the first value of a strand has.</summary>
    public static Neighbour None => new(-1, 0);

    public bool Exists => Before >= 0;
}

/// <summary>One value for each place on an axis, in order along it.</summary>
internal sealed record Series(double[] At, double[] Observed, Func<int, string> Label)
{
    private const double MostSteps = 1e6;

    /// <summary>The number of trials behind each count, where there is one.</summary>
    public double[]? Trials { get; init; }

    /// <summary>Known standard errors, on the scale on which the errors are normal.</summary>
    public double[]? Errors { get; init; }

    /// <summary>Whether each value has an error σ as well as its known one, so that their variances add.</summary>
    public bool HasFurtherError { get; init; }

    /// <summary>The strand, such as an age band, of each value. A likelihood takes strands as independent.</summary>
    public int[]? Strands { get; init; }

    /// <summary>One over the design effect.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>
    /// For counts that are sums of unequal survey weights, each one's sum of squared weights, times any design effect.
    /// </summary>
    public double[]? SquaredWeights { get; init; }

    /// <summary>The step of the table's own grid, where that and not <see cref="Step"/>'s rule decides.</summary>
    public double? StatedStep { get; init; }

    /// <summary>
    /// The stretch of the axis that an autocorrelation refers to: the shortest between neighbours. Whole times count
    /// in their own unit, so that a correlation is per year even where every other year is missing.
    /// </summary>
    public double Step()
    {
        if (StatedStep is { } stated)
            return stated;
        if (At.All(double.IsInteger))
            return 1;

        int[] before = Predecessors();
        double shortest = double.PositiveInfinity;
        for (int i = 0; i < before.Length; i++)
        {
            if (before[i] >= 0 && At[i] > At[before[i]])
                shortest = Math.Min(shortest, At[i] - At[before[i]]);
        }
        return shortest;
    }

    public Neighbour[] Neighbours()
    {
        int[] before = Predecessors();
        double step = Step();
        var neighbours = new Neighbour[before.Length];
        for (int i = 0; i < before.Length; i++)
        {
            if (before[i] < 0)
            {
                neighbours[i] = Neighbour.None;
                continue;
            }
            double steps = Math.Round((At[i] - At[before[i]]) / step);
            neighbours[i] = new(before[i], (int)Math.Clamp(steps, 1, MostSteps));
        }
        return neighbours;
    }

    /// <summary>For each value, the place of the one before it in its strand, or −1.</summary>
    private int[] Predecessors()
    {
        var before = new int[Observed.Length];
        Dictionary<int, int> latestOfStrand = [];
        for (int i = 0; i < before.Length; i++)
        {
            int strand = Strands?[i] ?? 0;
            before[i] = latestOfStrand.GetValueOrDefault(strand, -1);
            latestOfStrand[strand] = i;
        }
        return before;
    }
}
