using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>An objective on its search scales. A point is a place on each scale.</summary>
internal sealed class SearchSpace
{
    /// <summary>No extension of a path changes a value by more than this factor.</summary>
    private const double LargestFactor = 200;

    private long evaluations;

    public SearchSpace(IObjective objective, FitOptions options)
    {
        Objective = objective;
        Options = options;
        Scales = [.. objective.Parameters.Select(parameter => new Scale(parameter))];
        Box = new Box([.. Scales.Select(scale => scale.Lowest)], [.. Scales.Select(scale => scale.Highest)]);
        Start = ToSearch([.. Scales.Select(scale => scale.Parameter.Start)]);
        Effort = Effort.For(objective, options);
    }

    public IObjective Objective { get; }

    public FitOptions Options { get; }

    public Effort Effort { get; }

    public Scale[] Scales { get; }

    public Box Box { get; }

    public double[] Start { get; }

    public int Count => Scales.Length;

    /// <summary>The evaluations so far. Between stages of the search, that is the same on any threads.</summary>
    public long Evaluations => Interlocked.Read(ref evaluations);

    public void CountEvaluation() => Interlocked.Increment(ref evaluations);

    public double[] ToSearch(double[] values) => Box.Clamp([.. values.Select((value, i) => Scales[i].ToSearch(value))]);

    public double[] ToValues(double[] point) => [.. point.Select((z, i) => Scales[i].ToValue(z))];

    /// <summary>d value / dz on each scale.</summary>
    public double[] Slopes(double[] point) => [.. point.Select((z, i) => Scales[i].Slope(z))];

    /// <summary>The point with each extreme coordinate, where a search can stick, put back at its start.</summary>
    public double[] Release(double[] point) => [.. point.Select((z, i) => Scales[i].IsExtreme(z) ? Start[i] : z)];

    public bool IsExtreme(double[] point) => point.Where((z, i) => Scales[i].IsExtreme(z)).Any();

    /// <summary>The point that lies beyond <paramref name="to"/> by this many times the step that led to it.</summary>
    public double[] ExtendStraight(double[] from, double[] to, double times)
    {
        var point = new double[Count];
        for (int i = 0; i < Count; i++)
            point[i] = StraightOn(i, from[i], to[i], times);
        return point;
    }

    /// <summary>
    /// The same, but each value that kept its sign goes on changing by the same factor. That follows a ridge on which
    /// a product or a ratio is constant, as most are.
    /// </summary>
    public double[] ExtendByFactors(double[] from, double[] to, double times)
    {
        var point = new double[Count];
        for (int i = 0; i < Count; i++)
        {
            double factor = Math.Sinh(to[i]) / Math.Sinh(from[i]);
            point[i] =
                factor > 0 && double.IsFinite(factor)
                    ? Scales[i].Multiply(to[i], Math.Clamp(Math.Pow(factor, times), 1 / LargestFactor, LargestFactor))
                    : StraightOn(i, from[i], to[i], times);
        }
        return point;
    }

    private double StraightOn(int i, double from, double to, double times) =>
        Box.Clamp(i, to + Math.Clamp((to - from) * times, -Math.Log(LargestFactor), Math.Log(LargestFactor)));
}
