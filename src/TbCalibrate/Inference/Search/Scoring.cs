using TbCalibrate.Numerics;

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
    /// <summary>A smaller gain can be lost in the error of the slopes.</summary>
    public const double LeastTolerance = 1e-6;

    private const double FirstRadius = 1;
    private const double LargestRadius = 3;

    /// <summary>A search that has failed this often in a row is at a kink or an edge, and is left to another.</summary>
    private const int MostFailures = 8;

    /// <summary>Gains below this can be lost in the error of an ODE solver.</summary>
    private const double SolverNoise = 3e-5;

    /// <summary>The Hessian is taken to have at least this share of the information in every direction.</summary>
    private const double LeastShareOfInformation = 0.15;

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
    private readonly double[] correction;
    private readonly double[] hessian;
    private Place current;
    private double radius = FirstRadius;

    private Scoring(SearchCost cost, Box box, double[] start, SearchPlan plan)
    {
        this.cost = cost;
        this.box = box;
        this.plan = plan;
        size = start.Length;
        region = new TrustRegionStep(box);
        correction = plan.Correction is null ? new double[size * size] : [.. plan.Correction];
        hessian = new double[size * size];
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
            Learn(Difference(point, from), Difference(first.Gradient, expected), first.Information);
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

        SetHessian(best.Information);
        double reach = Math.Min(FirstRadius, Vectors.Norm(Difference(best.Point, kept.Point))) / 2;
        for (int bend = 0; bend < MostBends && reach > 0 && !cost.MustStop; bend++)
        {
            double[] gradient = Sum(best.Gradient, Product(correction, Difference(best.Point, kept.Point)));
            double predicted = region.Solve(best.Point, gradient, hessian, reach);
            if (predicted < Tolerance / 2)
                break;

            bool isNear = predicted < NearEnough;
            if (!isNear)
                Shorten(region, best.Point, gradient, hessian, predicted);
            Place tried = Estimate(box.Clamp(Sum(best.Point, region.Step)), kept, []);
            if (tried.Value < best.Value)
                best = tried with { Information = best.Information };
            else
                reach = Vectors.Norm(region.Step) / 3;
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
        double reach = Vectors.Norm(solved.Step);
        for (int k = 0; k < MostHalvings && solved.Solve(point, gradient, matrix, reach / 2) > NearlyAll * gain; k++)
            reach /= 2;
        solved.Solve(point, gradient, matrix, reach);
    }

    private bool TryStep()
    {
        const double PoorAgreement = 0.25;
        const double GoodAgreement = 0.6;
        double predicted = region.Solve(current.Point, current.Gradient, hessian, radius);
        double[] step = [.. region.Step];
        double length = Vectors.Norm(step);
        Place bent = Bend(step, predicted);
        Place reached = bent.Value < current.Value ? Differentiate(bent.Point) : bent;

        double gained = current.Value - reached.Value;
        if (!(gained > 0))
        {
            if (bent.Value < current.Value)
                MoveTo(Differentiate(current.Point));
            Fail(step, predicted, gained);
            return false;
        }

        if (gained > GoodAgreement * predicted)
            radius = Math.Min(LargestRadius, Math.Max(radius, 3 * length));
        else if (gained < PoorAgreement * predicted)
            radius = Math.Min(radius, length) / 2;

        if (gained > FarGain)
            Array.Clear(correction);
        else
            Learn(step, Difference(reached.Gradient, bent.Gradient), current.Information);
        MoveTo(reached);
        return true;
    }

    /// <summary>A correction that made the step longer than the information would have is the first suspect.</summary>
    private void Fail(double[] step, double predicted, double gained)
    {
        bool isCorrectionToBlame = Vectors.Dot(step, Product(correction, step)) < -predicted;
        if (isCorrectionToBlame)
        {
            Array.Clear(correction);
            SetHessian(current.Information);
        }
        radius = Math.Min(radius, Vectors.Norm(step)) / (gained > -predicted || isCorrectionToBlame ? 2 : 4);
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
        double reach = Vectors.Norm(step) / 2;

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
                reach = Vectors.Norm(inside.Step) / 4;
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

    /// <summary>The symmetric update of rank one, after which S times the step is the change.</summary>
    /// <remarks>It is damped where the step hardly shows the miss, so that no one step can add much.</remarks>
    private void Learn(double[] step, double[] change, double[] information)
    {
        const double MostAdded = 2;
        double expected = Vectors.Dot(step, Product(correction, step));
        double shareFound = Vectors.Dot(step, change) / expected;
        if (Math.Abs(expected) > Vectors.Dot(step, Product(information, step)) && shareFound < 0.5)
            ScaleCorrection(Math.Max(0, shareFound));

        double[] miss = Difference(change, Product(correction, step));
        double alongStep = Vectors.Dot(miss, step);
        double squaredMiss = 2 * new TrustRegionStep(box).Solve(current.Point, miss, information, LargestRadius);
        double divisor = Math.CopySign(Math.Max(Math.Abs(alongStep), squaredMiss / MostAdded), alongStep);
        if (!double.IsNormal(divisor))
            return;

        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                correction[i * size + j] += miss[i] * miss[j] / divisor;
        }
    }

    private void ScaleCorrection(double factor)
    {
        for (int k = 0; k < correction.Length; k++)
            correction[k] *= factor;
    }

    private void MoveTo(Place place)
    {
        current = place;
        SetHessian(place.Information);
    }

    /// <summary>The correction is shrunk until it leaves the Hessian clearly positive over what can move.</summary>
    private void SetHessian(double[] information)
    {
        const int MostHalvings = 4;
        for (int halvings = 0; !IsClearlyPositive(information); halvings++)
        {
            ScaleCorrection(halvings < MostHalvings ? 0.5 : 0);
            if (halvings == MostHalvings)
                break;
        }

        for (int k = 0; k < hessian.Length; k++)
            hessian[k] = information[k] + correction[k];
    }

    private bool IsClearlyPositive(double[] information)
    {
        const double RelativeRidge = 1e-10;
        const double AbsoluteRidge = 1e-30;
        int[] free = [.. Enumerable.Range(0, size).Where(i => !box.Touches(i, current.Point[i]))];
        for (int a = 0; a < free.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                int k = free[a] * size + free[b];
                hessian[a * free.Length + b] = (1 - LeastShareOfInformation) * information[k] + correction[k];
            }
            hessian[a * free.Length + a] += RelativeRidge * information[free[a] * (size + 1)] + AbsoluteRidge;
        }
        return Cholesky.Factor(hessian, free.Length);
    }

    /// <summary>A poor correction may hide a gain, so the information alone must roughly agree.</summary>
    private double GainLeft()
    {
        const double AgreementFactor = 10;
        double byInformation = region.Solve(current.Point, current.Gradient, current.Information, LargestRadius);
        double byHessian = region.Solve(current.Point, current.Gradient, hessian, LargestRadius);
        return Math.Max(byHessian, byInformation / AgreementFactor);
    }

    private Minimum Result(Stop stop)
    {
        double expectedGain = region.Solve(current.Point, current.Gradient, hessian, LargestRadius);
        var minimum = new Minimum(current.Point, current.Value, stop, expectedGain);
        if (stop != Stop.Converged)
            return minimum;

        double[] gradient = Sum(current.Gradient, Product(hessian, region.Step));
        return minimum with { Model = new LocalModel(region.Step, gradient, current.Information, correction) };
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

    private static double[] Sum(double[] a, double[] b) => [.. a.Select((each, i) => each + b[i])];

    private static double[] Difference(double[] a, double[] b) => [.. a.Select((each, i) => each - b[i])];

    private static double[] Product(double[] matrix, double[] vector)
    {
        var product = new double[vector.Length];
        Vectors.Multiply(matrix, vector, product);
        return product;
    }

    /// <summary>A point, with the cost and what is known of its derivatives there.</summary>
    private sealed record Place(double[] Point, double Value, double[] Gradient, double[] Information);
}
