using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>Goes downhill from one point by the chosen method, with remedies for kinks, steps and ridges.</summary>
internal sealed class LocalSearch(SearchSpace space, SearchCost cost, Box box)
{
    /// <summary>Rough solutions steer a search until it expects to gain less than this in log-likelihood.</summary>
    private const double RoughTolerance = 0.5;

    /// <summary>A simplex gets this many evaluations, for each vertex, in place of one step with a gradient.</summary>
    private const int SimplexEvaluationsPerStep = 6;

    private const int FewParameters = 4;
    private const int StepsBeforeSimplex = 25;
    private const int StepsAfterSimplex = 10;
    private const int MostRidgeLeaps = 40;

    public LocalSearch(SearchSpace space)
        : this(space, new SearchCost(space), space.Box) { }

    private Optimizer Method => space.Options.Optimizer;

    /// <summary>The chosen method, and then any remedy that it needs.</summary>
    public Minimum Minimise(double[] start, SearchPlan plan)
    {
        // With so few parameters a long descent is creeping along a kink, and a simplex soon does better.
        if (Method == Optimizer.Auto && space.Count <= FewParameters && space.Effort.SimplexEvaluations > 0)
        {
            SearchPlan brief = plan with { Iterations = Math.Min(plan.Iterations, StepsBeforeSimplex) };
            Minimum found = Rescue(Descend(start, brief), plan);
            if (found.Stop != Stop.IterationLimit || brief == plan)
                return found;
            start = found.Point;
        }
        return Rescue(Descend(start, plan), plan);
    }

    /// <summary>The chosen method alone.</summary>
    public Minimum Descend(double[] start, SearchPlan plan)
    {
        if (Method == Optimizer.Auto && space.Effort.HasCostlySlopes)
            return Score(start, plan);
        if (Method != Optimizer.NelderMead)
            return Bfgs.Minimise(cost, box, start, plan, gaussNewton: Method == Optimizer.Auto && cost.IsExact);

        int evaluations = SimplexEvaluationsPerStep * plan.Iterations * (space.Count + 2);
        return NelderMead.Minimise(cost, box, start, plan.Tolerance, evaluations, useCurvature: false);
    }

    /// <summary>The same on rough solutions of the model, so that the value is only a guide.</summary>
    public Minimum DescendRoughly(double[] start, SearchPlan plan)
    {
        cost.SetRough(true);
        Minimum found = Descend(start, plan);
        cost.SetRough(false);
        return found;
    }

    /// <summary>The same from a point that may be far from any optimum: roughly at first, and then in full.</summary>
    public Minimum DescendFromAfar(double[] start, SearchPlan plan)
    {
        if (Method == Optimizer.NelderMead)
            return Descend(start, plan);

        Minimum rough = DescendRoughly(start, plan with { Tolerance = RoughTolerance });
        if (rough.Stop == Stop.Abandoned)
            return rough with { Value = cost.Value(rough.Point) };
        return Descend(rough.Point, plan);
    }

    /// <summary>Goes on from where a descent ended, if a gradient could not see all there was to gain.</summary>
    public Minimum Rescue(Minimum found, SearchPlan plan)
    {
        if (Method != Optimizer.Auto || found.Stop is Stop.Abandoned or Stop.Interrupted)
            return found;
        return CrossSteps(found.Converged ? found : PassKink(found, plan), plan);
    }

    /// <summary>
    /// Repeats the move from one point to a better one, with a search after each leap, for as long as that gains.
    /// Steps alone creep along a narrow ridge that curves.
    /// </summary>
    public Minimum FollowRidge(double[] earlier, Minimum latest, SearchPlan plan)
    {
        for (int leap = 0; leap < MostRidgeLeaps && !cost.MustStop; leap++)
        {
            Minimum next = Minimise(space.ExtendByFactors(earlier, latest.Point, times: 2), plan);
            if (!(next.Value < latest.Value) || next.Stop == Stop.Interrupted)
                break;

            double gain = latest.Value - next.Value;
            earlier = latest.Point;
            latest = next;
            if (gain < Minimum.NegligibleGain / 10)
                break;
        }
        return latest;
    }

    /// <summary>Scoring is quick where it works, and BFGS takes over where it does not.</summary>
    private Minimum Score(double[] start, SearchPlan plan)
    {
        Minimum found = Scoring.Minimise(cost, box, start, plan);
        if (found.Stop != Stop.Stalled)
            return found;
        return Bfgs.Minimise(cost, box, found.Point, plan with { Correction = null }, gaussNewton: true);
    }

    /// <summary>A stall means a kink or the edge of an undefined region, and a simplex minds neither.</summary>
    private Minimum PassKink(Minimum stalled, SearchPlan plan)
    {
        const int MostRounds = 4;
        if (space.Effort.SimplexEvaluations == 0)
            return stalled;

        Minimum found = stalled;
        for (int round = 0; round < MostRounds; round++)
        {
            Minimum rescued = RelativeSimplex(found.Point, plan.Tolerance);
            if (!double.IsFinite(rescued.Value) || rescued.Stop == Stop.Interrupted)
                return rescued;

            // The simplex may have left the kink behind, or been stopped by a sign that it could not change.
            Minimum onward = Descend(rescued.Point, new SearchPlan(plan.Tolerance, StepsAfterSimplex));
            if (onward.Converged)
                return onward;
            if (rescued.Converged && !(onward.Value < rescued.Value - plan.Tolerance))
                return rescued;

            double gained = found.Value - rescued.Value;
            found = double.IsFinite(onward.Value) ? onward : rescued;
            if (found.Value - gained > plan.HopelessAbove)
                return found with { Stop = Stop.Abandoned };
        }
        return found;
    }

    private Minimum RelativeSimplex(double[] start, double tolerance)
    {
        var relative = new RelativeCost(cost, box, start);
        int evaluations = space.Effort.SimplexEvaluations * (space.Count + 2);
        var centre = new double[space.Count];
        Minimum found = NelderMead.Minimise(relative, relative.Box, centre, tolerance, evaluations, useCurvature: true);
        return found with { Point = relative.ToSearch(found.Point) };
    }

    /// <summary>A parameter that acts through steps alone, as a threshold on a column does, has no slope.</summary>
    private Minimum CrossSteps(Minimum found, SearchPlan plan)
    {
        const int MostRounds = 20;
        for (int round = 0; round < MostRounds && found.Model is { } model; round++)
        {
            double[] point = found.Point;
            for (int i = 0; i < point.Length; i++)
            {
                if (model.IsLevelAlong(i) && box.IsFree(i) && !box.Touches(i, point[i]))
                    point = BestAlong(i, point);
            }
            if (point == found.Point)
                break;

            Minimum next = Descend(point, plan with { Correction = null });
            if (!(next.Value < found.Value))
                break;
            found = next;
        }
        return found;
    }

    /// <summary>The best of ever smaller moves of one coordinate; the same array if none gains.</summary>
    private double[] BestAlong(int i, double[] point)
    {
        const double ShortestMove = 0.003;
        const double MoveRatio = 0.75;
        double here = cost.Value(point);
        double least = here - Minimum.NegligibleGain;
        double[] best = point;
        bool hasEffect = true;
        for (double move = 1; move > ShortestMove && hasEffect && !cost.MustStop; move *= MoveRatio)
        {
            hasEffect = false;
            foreach (int side in Sides.Both)
            {
                double[] moved = [.. point];
                moved[i] = box.Clamp(i, point[i] + side * move);
                double value = cost.Value(moved);
                hasEffect |= value != here;
                if (value >= least)
                    continue;
                least = value;
                best = moved;
            }
        }
        return best;
    }
}
