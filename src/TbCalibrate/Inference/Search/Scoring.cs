using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Vectors;

namespace TbCalibrate.Inference;

/// <summary>
/// Fisher scoring in a trust region, for a model whose values cost far less than its slopes. Each step is bent along
/// the valley by runs for values alone, so that the slopes are found only at points that are known to gain.
/// </summary>
/// <remarks>
/// A step s should change the gradient g by I s, for the information I. With the slopes of the step's start it does not
/// quite, as the model curves, and the end is moved until it does. The new slopes then change the gradient by S s,
/// where S is what I lacks of the Hessian, and S is learned from that (as in NL2SOL: Dennis, Gay and Welsch 1981).
/// </remarks>
internal sealed class Scoring
{
    public const double LargestRadius = 3;

    /// <summary>A smaller gain can be lost in the error of the slopes.</summary>
    private const double LeastTolerance = 1e-6;

    private const double FirstRadius = 1;

    /// <summary>A search that has failed this often in a row is at a kink or an edge, and is left to another.</summary>
    private const int MostFailures = 8;

    /// <summary>Gains below this can be lost in the error of an ODE solver.</summary>
    private const double SolverNoise = 3e-5;

    /// <summary>Further than this from the optimum in log-likelihood, S is not yet what it will be there.</summary>
    private const double FarGain = 30;

    /// <summary>So is one that has taken this many steps.</summary>
    private const int MostSteps = 60;

    /// <summary>A step is moved back to the valley at most this often.</summary>
    private const int MostBends = 5;
    private const int PaceSteps = 10;

    private readonly SearchCost cost;
    private readonly Box box;
    private readonly SearchPlan plan;
    private readonly int size;
    private readonly TrustRegionStep region;
    private readonly ScoringHessian hessian;
    private Place current;
    private double radius = FirstRadius;

    private Scoring(SearchCost cost, Box box, double[] start, SearchPlan plan)
    {
        this.cost = cost;
        this.box = box;
        this.plan = plan;
        size = start.Length;
        region = new TrustRegionStep(box);
        hessian = new ScoringHessian(box, plan.Correction);
        current = new Place(box.Clamp(start), double.PositiveInfinity, new double[size], new double[size * size]);
    }

    private double Tolerance => Math.Max(plan.Tolerance, LeastTolerance);

    /// <summary>It ends as stalled where it can get no further, and another method may.</summary>
    public static Minimum Minimise(SearchCost cost, Box box, double[] start, SearchPlan plan) =>
        new Scoring(cost, box, start, plan).Run();

    private Minimum Run()
    {
        if (!TryBegin())
            return Minimum.Undefined(current.Point);

        int failures = 0;
        double valueAtPaceMark = current.Value;
        for (int iteration = 1; iteration <= plan.Iterations; iteration++)
        {
            if (GainLeft() < Tolerance)
                return Result(Stop.Converged);
            if (cost.MustStop)
                return Result(Stop.Interrupted);

            failures = TryStep() ? 0 : failures + 1;
            if (failures > 0 && GainLeft() < SolverNoise)
                return Result(Stop.Converged);
            if (failures == MostFailures || iteration == MostSteps)
                return Result(Stop.Stalled);
            if (iteration % PaceSteps != 0)
                continue;

            double pace = (valueAtPaceMark - current.Value) / PaceSteps;
            if (current.Value - pace * (plan.Iterations - iteration) > plan.HopelessAbove)
                return Result(Stop.Abandoned);
            valueAtPaceMark = current.Value;
        }
        return Result(GainLeft() < Tolerance ? Stop.Converged : Stop.IterationLimit);
    }

    private bool TryBegin()
    {
        double[] point = current.Point;
        double[]? expected = null;
        SlopesAt? kept = cost.NearestSlopes(point);
        double[] from = kept?.Point ?? point;
        if (kept is not null && Approach(kept) is { Value: < double.PositiveInfinity } near)
            (point, expected) = (near.Point, near.Gradient);

        Place first = Differentiate(point);
        if (!double.IsFinite(first.Value))
            return false;

        if (expected is not null && plan.Correction is not null)
            hessian.Learn(point, first.Information, Difference(point, from), Difference(first.Gradient, expected));
        MoveTo(first);
        return true;
    }

    /// <summary>Goes from the start towards the minimum by slopes that were kept at a point nearby.</summary>
    private Place Approach(SlopesAt kept)
    {
        const double NearEnough = 0.1;
        Place best = Estimate(current.Point, kept, new double[size * size]);
        if (!double.IsFinite(best.Value))
            return best;

        hessian.MoveTo(best.Point, best.Information);
        double reach = Math.Min(FirstRadius, Norm(Difference(best.Point, kept.Point))) / 2;
        for (int bend = 0; bend < MostBends && reach > 0 && !cost.MustStop; bend++)
        {
            double[] gradient = Sum(best.Gradient, Product(hessian.Correction, Difference(best.Point, kept.Point)));
            double predicted = region.Solve(best.Point, gradient, hessian.Matrix, reach);
            if (predicted < Tolerance / 2)
                break;

            bool isNear = predicted < NearEnough;
            if (!isNear)
                Shorten(region, best.Point, gradient, hessian.Matrix, predicted);
            Place tried = Estimate(box.Clamp(Sum(best.Point, region.Step)), kept, []);
            if (tried.Value < best.Value)
                best = tried with { Information = best.Information };
            else
                reach = Norm(region.Step) / 3;
            if (isNear && ReferenceEquals(best.Point, tried.Point))
                break;
        }
        return best;
    }

    /// <summary>
    /// Makes the solved step as short as it can be and still gain nearly as much. What is left is then the way back to
    /// the valley, without the long and uncertain way along it.
    /// </summary>
    private static void Shorten(TrustRegionStep solved, double[] point, double[] gradient, double[] matrix, double gain)
    {
        const double NearlyAll = 0.97;
        const int MostHalvings = 8;
        double reach = Norm(solved.Step);
        for (int k = 0; k < MostHalvings && solved.Solve(point, gradient, matrix, reach / 2) > NearlyAll * gain; k++)
            reach /= 2;
        solved.Solve(point, gradient, matrix, reach);
    }

    private bool TryStep()
    {
        const double PoorAgreement = 0.25;
        const double GoodAgreement = 0.6;
        double predicted = region.Solve(current.Point, current.Gradient, hessian.Matrix, radius);
        double[] step = [.. region.Step];
        double length = Norm(step);
        Place bent = Bend(step, predicted);
        Place reached = bent.Value < current.Value ? Differentiate(bent.Point) : bent;

        double gained = current.Value - reached.Value;
        if (!(gained > 0))
        {
            // Slopes that were found to no purpose have taken the place of those that the next step needs.
            if (bent.Value < current.Value && double.IsFinite(gained))
                MoveTo(Differentiate(current.Point));
            Fail(step, predicted, gained);
            return false;
        }

        if (gained > GoodAgreement * predicted)
            radius = Math.Min(LargestRadius, Math.Max(radius, 3 * length));
        else if (gained < PoorAgreement * predicted)
            radius = Math.Min(radius, length) / 2;

        if (gained > FarGain)
            hessian.Forget();
        else
            hessian.Learn(current.Point, current.Information, step, Difference(reached.Gradient, bent.Gradient));
        MoveTo(reached);
        return true;
    }

    /// <summary>A correction that made the step longer than the information would have is the first suspect.</summary>
    private void Fail(double[] step, double predicted, double gained)
    {
        bool isCorrectionToBlame = hessian.CorrectionAlong(step) < -predicted;
        if (isCorrectionToBlame)
        {
            hessian.Forget();
            MoveTo(current);
        }
        radius = Math.Min(radius, Norm(step)) / (gained > -predicted || isCorrectionToBlame ? 2 : 4);
    }

    /// <summary>
    /// The end of a step, moved to where the kept slopes give the gradient that the step was meant to.
    /// </summary>
    private Place Bend(double[] step, double predicted)
    {
        const double SmallShare = 0.03;
        SlopesAt kept = cost.NearestSlopes(current.Point)!;
        double[] wanted = Sum(current.Gradient, Product(current.Information, step));
        double[] end = box.Clamp(Sum(current.Point, step));
        var inside = new TrustRegionStep(HeldAtLimits(end));
        double reach = Norm(step) / 2;

        Place best = Estimate(end, kept, []);
        for (int bend = 0; bend < MostBends && double.IsFinite(best.Value) && !cost.MustStop; bend++)
        {
            double[] miss = Difference(best.Gradient, wanted);
            double regain = inside.Solve(best.Point, miss, current.Information, reach);
            if (regain < SmallShare * Math.Min(predicted, current.Value - best.Value))
                break;
            if (regain < (best.Value - current.Value) / 2)
                break;

            Shorten(inside, best.Point, miss, current.Information, regain);
            Place tried = Estimate(box.Clamp(Sum(best.Point, inside.Step)), kept, []);
            if (tried.Value < best.Value)
                best = tried;
            else if (best.Value < current.Value)
                break;
            else
                reach = Norm(inside.Step) / 4;
        }
        return best;
    }

    private Box HeldAtLimits(double[] point)
    {
        Box held = new([.. box.Lower], [.. box.Upper]);
        for (int i = 0; i < size; i++)
        {
            if (box.Touches(i, point[i]))
                held.Lower[i] = held.Upper[i] = point[i];
        }
        return held;
    }

    private void MoveTo(Place place)
    {
        current = place;
        hessian.MoveTo(place.Point, place.Information);
    }

    /// <summary>A poor correction may hide a gain, so the information alone must roughly agree.</summary>
    private double GainLeft()
    {
        const double AgreementFactor = 10;
        double byInformation = region.Solve(current.Point, current.Gradient, current.Information, LargestRadius);
        double byHessian = region.Solve(current.Point, current.Gradient, hessian.Matrix, LargestRadius);
        return Math.Max(byHessian, byInformation / AgreementFactor);
    }

    private Minimum Result(Stop stop)
    {
        double expectedGain = region.Solve(current.Point, current.Gradient, hessian.Matrix, LargestRadius);
        var minimum = new Minimum(current.Point, current.Value, stop, expectedGain);
        if (stop != Stop.Converged)
            return minimum;

        double[] gradient = Sum(current.Gradient, Product(hessian.Matrix, region.Step));
        return minimum with { Model = new LocalModel(region.Step, gradient, current.Information, hessian.Correction) };
    }

    private Place Differentiate(double[] point)
    {
        var gradient = new double[size];
        var information = new double[size * size];
        return new Place(point, cost.DerivativesToKeep(point, gradient, information), gradient, information);
    }

    private Place Estimate(double[] point, SlopesAt kept, double[] information)
    {
        var gradient = new double[size];
        return new Place(point, cost.DerivativesWith(kept, point, gradient, information), gradient, information);
    }

    /// <summary>A point, with the cost and what is known of its derivatives there.</summary>
    private sealed record Place(double[] Point, double Value, double[] Gradient, double[] Information);
}
