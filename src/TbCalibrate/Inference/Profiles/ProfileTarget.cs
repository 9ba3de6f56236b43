using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>What a profile is taken of, and how to refit with it held. It serves one thread at a time.</summary>
internal abstract class ProfileTarget(Optimum optimum, int? quantity)
{
    private static readonly double[] NudgeFactors = [0.97, 1.03];

    public Optimum Optimum => optimum;

    public SearchSpace Space => optimum.Space;

    public abstract string Name { get; }

    public abstract Scale Scale { get; }

    public abstract double Estimate { get; }

    /// <summary>The optimum, as a point of the profile.</summary>
    public abstract ProfilePoint Top { get; }

    /// <summary>The standard error on the search scale; infinite where there is none.</summary>
    public abstract double Deviation { get; }

    /// <summary>How the Hessian expects all parameters to move for a unit move of the target.</summary>
    public abstract double[] Direction { get; }

    /// <summary>The target can be held to within this share of its distance from the estimate.</summary>
    public abstract double ClosedShare { get; }

    /// <summary>Whether the curvature at the optimum lets it move with no change in the fit.</summary>
    public virtual bool HasFlatCurvature => false;

    /// <summary>Whether a small change in it alone has no effect at all.</summary>
    public virtual bool HasNoSlope => false;

    /// <summary>Places, in order, that no walk may step over, as no slope would warn of what lies there.</summary>
    public virtual IReadOnlyList<double> ScanPlaces => [];

    /// <summary>Whether some refit could not converge by its gradient.</summary>
    public bool HasMetKink { get; private set; }

    public SearchCost Cost { get; } =
        new(optimum.Space, quantity) { HomeSlopes = quantity is null ? optimum.Curvature.Slopes : null };

    /// <summary>Told of each refit that fits better than the optimum.</summary>
    public Action<ProfilePoint>? OnBetter { get; set; }

    /// <summary>Null where the likelihood is undefined at the start.</summary>
    /// <exception cref="ProfileStoppedException">The time ran out, or the profile is no longer needed.</exception>
    public ProfilePoint? Refit(Hold hold, double[] start, SearchPlan plan, bool roughly = false)
    {
        ThrowIfStopped();
        var search = new LocalSearch(Space, Cost, Apply(hold));
        plan = plan with { Tolerance = Math.Max(plan.Tolerance, optimum.Noise / 10) };
        Minimum found = roughly ? search.DescendRoughly(start, plan) : search.Minimise(start, plan);
        ThrowIfStopped();
        if (!double.IsFinite(found.Value))
            return null;

        HasMetKink |= !roughly && found.Model is null;
        ProfilePoint point = ToProfilePoint(hold, found) with
        {
            Hold = hold,
            Total = found.Value,
            Converged = found.Settled,
            GainLeft = found.Model is null ? Math.Max(found.ExpectedGain, plan.Tolerance) : found.ExpectedGain,
            Correction = found.Model?.Correction,
        };
        if (!roughly && point.Cost < optimum.Best.Value)
            OnBetter?.Invoke(point);
        return point;
    }

    public void ThrowIfStopped()
    {
        if (Cost.MustStop)
            throw new ProfileStoppedException();
    }

    /// <summary>What a refit would begin with, from this start.</summary>
    public double CostOfStart(Hold hold, double[] start) => Cost.Value(Apply(hold).Clamp(start));

    /// <summary>A point beside this one at which a quantity is clearly further to a side; or null.</summary>
    public double[]? NudgeFurther(ProfilePoint from, int side)
    {
        const double ClearMove = 1e-4;
        double furthest = side * from.At + ClearMove;
        double[]? best = null;
        for (int i = 0; i < Space.Count; i++)
        {
            ThrowIfStopped();
            foreach (double factor in NudgeFactors)
            {
                double[] point = [.. from.Point];
                point[i] = Space.Scales[i].Multiply(point[i], factor);
                bool isDefined = double.IsFinite(Cost.Value(point));
                double reach = side * Scale.ToSearch(Cost.Quantity);
                if (!isDefined || !(reach > furthest))
                    continue;
                furthest = reach;
                best = point;
            }
        }
        return best;
    }

    /// <summary>Whether an end lies roughly where the Hessian puts it.</summary>
    public bool IsNearParabola(ProfilePoint end, Cutoff cutoff)
    {
        const double LargestRatio = 1.7;
        double ratio = Math.Abs(end.At - Top.At) / (cutoff.Threshold * Deviation);
        return ratio > 1 / LargestRatio && ratio < LargestRatio;
    }

    /// <summary>Prepares the cost for a refit, and gives its box.</summary>
    protected abstract Box Apply(Hold hold);

    protected abstract ProfilePoint ToProfilePoint(Hold hold, Minimum found);

    protected double[] AfterStep(Minimum found, LocalModel model) =>
        Space.Box.Clamp([.. found.Point.Select((z, i) => z + model.Step[i])]);
}

/// <summary>Unwinds a profile that must stop. It never reaches a caller of the library.</summary>
internal sealed class ProfileStoppedException : Exception
{
    /// <summary>Does some work on a profile. False if it was stopped.</summary>
    public static bool Catch(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (ProfileStoppedException)
        {
            return false;
        }
    }
}
