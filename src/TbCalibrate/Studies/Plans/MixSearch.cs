using TbCalibrate.Numerics;

namespace TbCalibrate.Studies;

/// <summary>Finds the shares of some plans, each from 0 to 1, that avert most within a budget.</summary>
/// <remarks>
/// Plans interact, but mildly, so each step solves the linear problem within a box that shrinks when a step fails.
/// It starts from several sets of whole plans, as returns may rise with scale.
/// </remarks>
/// <param name="count">The number of plans.</param>
/// <param name="budget">The most that may be spent. It is not negative, so doing nothing always keeps to it.</param>
/// <param name="appraise">What a mix costs and averts.</param>
internal sealed class MixSearch(int count, double budget, Func<double[], (double Cost, double Averted)> appraise)
{
    private const int MostSetsTried = 64;
    private const int StartsFollowed = 5;
    private const int MostSteps = 80;
    private const int MostRepairs = 6;
    private const int Bisections = 20;
    private const double FirstRadius = 0.25;
    private const double LeastRadius = 1e-4;

    /// <summary>Slopes are taken over at least this much, or the solver's error would swamp them.</summary>
    private const double LeastProbe = 2e-3;

    public double[] Best(Random random)
    {
        IEnumerable<Mix> starts = WholeSets(random).Select(Afford).OrderByDescending(mix => mix.Averted);
        return starts
            .Take(StartsFollowed)
            .Append(At(new double[count]))
            .Select(Improve)
            .MaxBy(mix => mix.Averted)!
            .Shares;
    }

    private Mix At(double[] shares)
    {
        (double cost, double averted) = appraise(shares);
        return double.IsFinite(cost + averted)
            ? new(shares, cost, averted)
            : new(shares, double.MaxValue, double.MinValue);
    }

    private IEnumerable<double[]> WholeSets(Random random)
    {
        double[] SetOf(Func<int, bool> has) => [.. Enumerable.Range(0, count).Select(plan => has(plan) ? 1.0 : 0)];
        if (count <= Math.Log2(MostSetsTried))
            return Enumerable.Range(1, (1 << count) - 1).Select(bits => SetOf(plan => (bits >> plan & 1) == 1));
        IEnumerable<double[]> alone = Enumerable.Range(0, count).Select(only => SetOf(plan => plan == only));
        return [.. alone, .. Enumerable.Range(0, MostSetsTried).Select(_ => SetOf(_ => random.NextDouble() < 0.5))];
    }

    /// <summary>As much of a set of plans as the budget allows.</summary>
    private Mix Afford(double[] shares)
    {
        Mix best = At(shares);
        if (best.Cost <= budget)
            return best;

        best = At(new double[count]);
        (double low, double high) = (0, 1);
        for (int step = 0; step < Bisections; step++)
        {
            double middle = (low + high) / 2;
            Mix tried = At(Array.ConvertAll(shares, share => middle * share));
            (low, high, best) = tried.Cost <= budget ? (middle, high, tried) : (low, middle, best);
        }
        return best;
    }

    private Mix Improve(Mix mix)
    {
        double radius = FirstRadius;
        for (int step = 0; step < MostSteps && radius > LeastRadius; step++)
        {
            Mix? next = Step(mix, radius);
            if (next?.Averted > mix.Averted)
                mix = next;
            else
                radius /= 2;
        }
        return mix;
    }

    /// <summary>
    /// Where costs curve upwards, the linear step overspends, and is taken again with that much less.
    /// </summary>
    private Mix? Step(Mix from, double radius)
    {
        const double Overshoot = 1.05;
        (double Cost, double Averted)[] slopes =
        [
            .. Enumerable.Range(0, count).Select(plan => Slope(from, plan, radius)),
        ];
        double slack = budget - from.Cost - 1e-12 * budget;
        for (int repair = 0; repair < MostRepairs; repair++)
        {
            Mix next = At(LinearBest(from.Shares, slopes, radius, slack));
            if (next.Cost <= budget)
                return next;
            slack -= Overshoot * (next.Cost - budget);
        }
        return null;
    }

    private (double Cost, double Averted) Slope(Mix from, int plan, double radius)
    {
        Mix Beside(int side)
        {
            double[] shares = [.. from.Shares];
            shares[plan] = Math.Clamp(shares[plan] + side * Math.Max(radius, LeastProbe), 0, 1);
            return shares[plan] == from.Shares[plan] ? from : At(shares);
        }

        (Mix below, Mix above) = (Beside(-1), Beside(1));
        double run = above.Shares[plan] - below.Shares[plan];
        double[] slopes = [(above.Cost - below.Cost) / run, (above.Averted - below.Averted) / run];
        return Vectors.AreFinite(slopes) ? (slopes[0], slopes[1]) : (0, 0);
    }

    /// <summary>
    /// Each plan goes the way that averts more. Then those that buy least are cut until the budget holds.
    /// </summary>
    private double[] LinearBest(double[] from, (double Cost, double Averted)[] slopes, double radius, double slack)
    {
        double End(int plan, double side) => Math.Clamp(from[plan] + Math.Sign(side) * radius, 0, 1);
        double[] shares =
        [
            .. slopes.Select((slope, plan) => End(plan, slope.Averted != 0 ? slope.Averted : -slope.Cost)),
        ];
        double excess = slopes.Select((slope, plan) => slope.Cost * (shares[plan] - from[plan])).Sum() - slack;

        IEnumerable<int> dear = Enumerable.Range(0, count).Where(plan => slopes[plan].Cost * slopes[plan].Averted > 0);
        foreach (int plan in dear.OrderBy(plan => slopes[plan].Averted / slopes[plan].Cost))
        {
            double cost = slopes[plan].Cost;
            double saved = Math.Clamp(excess, 0, Math.Max(0, cost * (shares[plan] - End(plan, -cost))));
            shares[plan] = Math.Clamp(shares[plan] - saved / cost, 0, 1);
            excess -= saved;
        }
        return shares;
    }

    private sealed record Mix(double[] Shares, double Cost, double Averted);
}
