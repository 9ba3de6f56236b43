using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>The best point of all searches, finished to the precision that the arithmetic allows.</summary>
internal sealed class Optimum
{
    /// <summary>Searches that end closer than this in log-likelihood found the same optimum.</summary>
    public const double SameOptimum = 0.01;

    /// <summary>The gain in log-likelihood that the last search may leave.</summary>
    public const double Tolerance = 1e-9;

    private const int MostSteps = 3000;

    private readonly SearchCost cost;

    private Optimum(SearchSpace space, Searches searches, Minimum best, bool chooseAmongEquals)
    {
        Space = space;
        Searches = searches;
        Best = best;
        cost = new SearchCost(space);
        if (double.IsFinite(Best.Value))
        {
            Noise = MeasureNoise();
            if (chooseAmongEquals)
                Best = NearestOfEquals();
            Best = Finish(Best);
            Best = Relabelling.Restore(space, Best, Resolution);
            if (space.Effort.HasCostlySlopes)
                TakeLastStep();
            SnapToBounds();
            if (Best.Value < best.Value - Resolution)
                Noise = MeasureNoise();
            Collapsed = FindCollapsed();
        }

        Curvature = new Curvature(space, Best.Point, Noise);
        if (IsUsable && space.Options.Optimizer != Optimizer.NelderMead && !space.Effort.HasCostlySlopes)
            Polish();
    }

    public SearchSpace Space { get; }

    public Searches Searches { get; }

    /// <summary>Where each of the searches that the options ask for ended.</summary>
    public Minimum[] Starts => Searches.Starts;

    public Minimum Best { get; private set; }

    public double[] Values => Space.ToValues(Best.Point);

    public double LogLikelihood => -Best.Value;

    /// <summary>How much rounding alone moves the log-likelihood here.</summary>
    public double Noise { get; }

    /// <summary>A parameter, such as a spread, on whose way to its bound the likelihood grows without limit.</summary>
    public Parameter? Collapsed { get; }

    public Curvature Curvature { get; }

    public bool IsUsable => Collapsed is null && Best.Settled;

    /// <summary>The least difference in log-likelihood that is not rounding.</summary>
    public double Resolution => Math.Clamp(10 * Noise, 1e-6, 2);

    /// <exception cref="OperationCanceledException">The caller asked to finish before there was an answer.</exception>
    public static Optimum Find(IObjective objective, FitOptions options)
    {
        var space = new SearchSpace(objective, options.Started());
        Searches searches = MultiStart.Run(space);
        if (!searches.All.Any(end => end.Settled))
            options.Finish.ThrowIfCancellationRequested();
        return new Optimum(space, searches, searches.All.MinBy(end => end.Value)!, chooseAmongEquals: true);
    }

    /// <summary>The optimum that a better point leads to.</summary>
    public Optimum MoveTo(double[] better)
    {
        var search = new LocalSearch(Space);
        var plan = new SearchPlan(Math.Max(Tolerance, Noise / 10));
        Minimum found = search.Minimise(better, plan);
        if (!Space.Effort.IsSparing)
            found = search.FollowRidge(Best.Point, found, plan);

        Searches searches = Searches with { Further = [.. Searches.Further, Best] };
        return new Optimum(Space, searches, found, chooseAmongEquals: false);
    }

    /// <summary>Of solutions that fit equally well, the user means the given start's, or else the nearest.</summary>
    private Minimum NearestOfEquals()
    {
        double margin = Best.Stop == Stop.Interrupted ? SameOptimum : Resolution;
        return Searches
            .All.Where(end => end.Value <= Best.Value + margin)
            .OrderByDescending(end => end.Converged)
            .ThenByDescending(end => ReferenceEquals(end, Starts[0]))
            .ThenBy(end => Math.Round(MathNet.Numerics.Distance.Euclidean(end.Point, Space.Start), 2))
            .First();
    }

    /// <summary>Takes a search as far as it will go. If a long search then gains next to nothing, it is done.</summary>
    private Minimum Finish(Minimum found)
    {
        bool willBePolished = found is { Converged: true, Model: not null };
        if (willBePolished || Space.Options.MustFinish)
            return found;

        var search = new LocalSearch(Space, cost, Space.Box);
        var plan = new SearchPlan(Math.Max(Tolerance, Noise / 10), MostSteps);
        Minimum further = search.Minimise(found.Point, plan);
        if (further.Stop == Stop.Interrupted && found.Settled)
            return found;
        if (further.Converged)
            return further;

        further = search.FollowRidge(found.Point, further, plan with { Iterations = MostSteps / 10 });
        if (further.Settled)
            return further;

        Minimum last = search.Minimise(further.Point, plan with { Iterations = MostSteps / 10 });
        return last with { ExpectedGain = Math.Min(last.ExpectedGain, further.Value - last.Value) };
    }

    /// <summary>The step that the search would have tried next stands in for a polish, and needs no slopes.</summary>
    private void TakeLastStep()
    {
        if (Best.Model is not { } model)
            return;

        double[] point = Space.Box.Clamp([.. Best.Point.Select((z, i) => z + model.Step[i])]);
        double value = cost.Value(point);
        if (value < Best.Value)
            Best = Best with { Point = point, Value = value };
    }

    private double MeasureNoise()
    {
        const double LastDigit = 4e-16;
        double centre = cost.Value(Best.Point);
        double noise = 0;
        foreach (int side in Sides.Both)
        {
            double[] moved = [.. Best.Point];
            for (int i = 0; i < moved.Length; i++)
                moved[i] *= 1 + (i % 2 == 0 ? side : -side) * LastDigit;

            double change = Math.Abs(cost.Value(Space.Box.Clamp(moved)) - centre);
            if (double.IsFinite(change))
                noise = Math.Max(noise, change);
        }
        return noise;
    }

    /// <summary>Slopes fade towards some bounds, so a search stops just short of them.</summary>
    private void SnapToBounds()
    {
        const double NearLower = 1e-3;
        const double NearUpper = 1e-6;
        for (int i = 0; i < Space.Count && !cost.MustStop; i++)
        {
            Scale scale = Space.Scales[i];
            double value = scale.ToValue(Best.Point[i]);
            if (value - scale.Parameter.Lower < NearLower * scale.Typical)
                MoveIfNoWorse(i, scale.Lowest);
            if (scale.Parameter.Upper - value < NearUpper * scale.Typical)
                MoveIfNoWorse(i, scale.Highest);
        }
    }

    private void MoveIfNoWorse(int i, double z)
    {
        const double NoChange = 1e-8;
        if (Best.Point[i] == z)
            return;

        double[] moved = [.. Best.Point];
        moved[i] = z;
        double change = cost.Value(moved) - cost.Value(Best.Point);
        if (change < NoChange)
            Best = Best with { Point = moved, Value = Best.Value + change };
    }

    private Parameter? FindCollapsed()
    {
        for (int i = 0; i < Space.Count; i++)
        {
            if (GrowsTowardsLowerBound(i))
                return Space.Scales[i].Parameter;
        }
        return null;
    }

    private bool GrowsTowardsLowerBound(int i)
    {
        const double NearShare = 1e-7;
        const double OverflowShare = 1e-30;
        const double OverwhelmingNoise = 0.5;
        const double ClearGain = 0.1;
        Scale scale = Space.Scales[i];
        double distance = scale.ToValue(Best.Point[i]) - scale.Parameter.Lower;
        if (distance == 0 || !(distance < NearShare * scale.Typical))
            return false;

        // Where rounding or overflow has taken over, the likelihood only seems to stop growing.
        if (Noise > OverwhelmingNoise || distance < OverflowShare * scale.Typical)
            return true;

        double[] nearer = [.. Best.Point];
        nearer[i] = scale.ToSearch(scale.Parameter.Lower + distance / 2);
        return cost.Value(nearer) < Best.Value - ClearGain;
    }

    /// <summary>Newton steps judged by the gradient, which still has digits when the value has none left.</summary>
    private void Polish()
    {
        const int MostRounds = 8;
        const double NothingLeft = 1e-16;
        int size = Space.Count;
        double[] gradient = [.. Curvature.Gradient];
        var step = new double[size];
        double[] information = cost.IsExact ? [] : new double[size * size];
        double[] point = Best.Point;
        double ceiling = Best.Value + Resolution;
        double leastGain = double.PositiveInfinity;
        for (int round = 0; round < MostRounds && leastGain > NothingLeft && !cost.MustStop; round++)
        {
            double value = round == 0 ? Curvature.Value : cost.Derivatives(point, gradient, information);
            Vectors.Multiply(Curvature.Covariance, gradient, step);
            double gain = Vectors.Dot(gradient, step);
            if (!(value <= ceiling && gain < leastGain))
                return;

            leastGain = gain;
            Best = Best with { Point = point, Value = value };
            point = Space.Box.Clamp([.. point.Select((z, i) => z - step[i])]);
        }
    }
}
