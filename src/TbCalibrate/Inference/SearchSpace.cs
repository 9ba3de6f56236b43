using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>An objective on its search scales, with the chosen way to minimise it.</summary>
internal sealed class SearchSpace
{
    public SearchSpace(IObjective objective, FitOptions options)
    {
        (Objective, Options) = (objective, options);
        Scales = [.. objective.Parameters.Select(parameter => new Scale(parameter))];
        Box = new([.. Scales.Select(scale => scale.Lowest)], [.. Scales.Select(scale => scale.Highest)]);
        Start = ToSearch([.. Scales.Select(scale => scale.Parameter.Start)]);
    }

    public IObjective Objective { get; }

    public FitOptions Options { get; }

    public Scale[] Scales { get; }

    public Box Box { get; }

    public double[] Start { get; }

    public int Count => Scales.Length;

    public double[] ToSearch(double[] values) => Box.Clamp([.. values.Select((value, i) => Scales[i].ToSearch(value))]);

    public double[] ToValues(double[] point) => [.. point.Select((z, i) => Scales[i].ToValue(z))];

    /// <summary>The point with each extreme coordinate, where a search can stick, put back at its start.</summary>
    public double[] Release(double[] point) => [.. point.Select((z, i) => Scales[i].IsExtreme(z) ? Start[i] : z)];

    /// <summary>One local search. The tolerance is in log-likelihood; <paramref name="noise"/> is its rounding error, where known.</summary>
    public Minimum Minimise(ICost cost, Box box, double[] start, double tolerance, int iterations = 500, double noise = 0)
    {
        int evaluations = 2 * iterations * (Count + 2);
        tolerance = Math.Max(tolerance, 0.1 * noise);
        if (Options.Optimizer == Optimizer.NelderMead)
            return NelderMead.Minimise(cost, box, start, tolerance, 3 * evaluations);
        bool auto = Options.Optimizer == Optimizer.Auto;
        Minimum smooth = Bfgs.Minimise(cost, box, start, tolerance, iterations, auto && cost is SearchCost { IsExact: true });
        if (!auto || smooth.Stop is Stop.Converged or Stop.IterationLimit)
            return smooth;
        // A stall means a kink or the edge of an undefined region; an undefined start may lack only its gradient.
        Minimum rescued = NelderMead.Minimise(cost, box, smooth.Point, tolerance, evaluations, size: 0.05);
        return rescued.Value < smooth.Value - 1e-3 && Bfgs.Minimise(cost, box, rescued.Point, tolerance, iterations) is { Converged: true } again ? again : rescued;
    }
}
