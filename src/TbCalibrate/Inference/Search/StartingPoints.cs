using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>Where searches begin, besides the given start.</summary>
internal static class StartingPoints
{
    /// <summary>With no range of its own, a parameter's starts lie within this factor of the given one.</summary>
    private const double UsualFactor = 5;

    /// <summary>Seeded points that fill the parameters' ranges, widened by so much on each search scale.</summary>
    public static double[][] Scatter(SearchSpace space, Random random, int count, double widening = 0) =>
        [.. Draws.LatinHypercube(random, count, space.Count).Select(shares => Place(space, shares, widening))];

    /// <summary>
    /// Copies of a point, each with some parameters drawn afresh. With many parameters, a point that is right in most
    /// of them is a better start than any that is drawn whole.
    /// </summary>
    public static double[][] Vary(SearchSpace space, Random random, double[] point, int count)
    {
        const double ShareDrawn = 0.25;
        double[][] points = Scatter(space, random, count);
        foreach (double[] varied in points)
        {
            int alwaysDrawn = random.Next(space.Count);
            for (int i = 0; i < varied.Length; i++)
            {
                if (i != alwaysDrawn && random.NextDouble() > ShareDrawn)
                    varied[i] = point[i];
            }
        }
        return points;
    }

    /// <summary>The given start or, where the likelihood is undefined there, a point where it is not.</summary>
    public static double[] FindDefined(SearchSpace space)
    {
        const int Rounds = 6;
        const int PointsInRound = 24;
        var cost = new SearchCost(space);
        if (double.IsFinite(cost.Value(space.Start)))
            return space.Start;

        for (int round = 0; round < Rounds && !cost.MustStop; round++)
        {
            Random random = Draws.Stream(space.Options.Seed, "defined", round);
            double[][] points = Scatter(space, random, PointsInRound, widening: round);
            double[] best = points.MinBy(point => cost.MustStop ? double.PositiveInfinity : cost.Value(point))!;
            if (double.IsFinite(cost.Value(best)))
                return best;
        }
        return BestMagnitudes(space, space.Start);
    }

    /// <summary>Moves a point halfway to a defined one until the likelihood is defined at it too.</summary>
    public static double[] DrawIn(SearchCost cost, double[] point, double[] defined)
    {
        const int MostHalvings = 8;
        cost.SetRough(true);
        for (
            int halving = 0;
            halving < MostHalvings && !cost.MustStop && !double.IsFinite(cost.Value(point));
            halving++
        )
            point = [.. point.Zip(defined, (a, b) => (a + b) / 2)];
        cost.SetRough(false);
        return point;
    }

    /// <summary>The starts that the model offers, each completed with the values of a point.</summary>
    public static IEnumerable<double[]> Offered(SearchSpace space, double[] point)
    {
        foreach (Dictionary<int, double> offered in space.Objective.OfferedStarts)
        {
            double[] values = space.ToValues(point);
            foreach ((int index, double value) in offered)
                values[index] = value;
            yield return space.ToSearch(values);
        }
    }

    /// <summary>
    /// Tries each parameter in turn at other powers of ten, and keeps the best. A start in the wrong unit, such as a
    /// contact rate that is not divided by the population, lies on a plateau where no slope leads home.
    /// </summary>
    public static double[] BestMagnitudes(SearchSpace space, double[] point)
    {
        var cost = new SearchCost(space);
        cost.SetRough(true);
        double least = cost.Value(point);
        for (int i = 0; i < space.Count; i++)
        {
            double[] from = point;
            foreach (int side in Sides.Both)
            {
                (double[] best, double value) = BestPowerOfTen(space, cost, from, i, side);
                if (!(value < least - 1))
                    continue;
                least = value;
                point = best;
            }
        }
        return point;
    }

    private static (double[] Point, double Value) BestPowerOfTen(
        SearchSpace space,
        SearchCost cost,
        double[] point,
        int i,
        int side
    )
    {
        const int MostHalfPowers = 24;
        (double[] Point, double Value) best = (point, double.PositiveInfinity);
        double[] moved = point;
        for (int half = 1; half <= MostHalfPowers && !cost.MustStop; half++)
        {
            double z = space.Scales[i].Multiply(space.Start[i], Math.Pow(10, side * half / 2.0));
            if (z == moved[i])
                break;

            moved = [.. point];
            moved[i] = z;
            double value = cost.Value(moved);
            bool hasLeftDefinedRegion = !double.IsFinite(value) && double.IsFinite(best.Value);
            if (hasLeftDefinedRegion)
                break;
            if (value < best.Value)
                best = (moved, value);
        }
        return best;
    }

    private static double[] Place(SearchSpace space, double[] shares, double widening)
    {
        var point = new double[space.Count];
        for (int i = 0; i < point.Length; i++)
        {
            (double low, double high) = RangeOf(space.Scales[i].Parameter);
            double value = low > 0 ? low * Math.Pow(high / low, shares[i]) : low + shares[i] * (high - low);
            point[i] = space.Scales[i].ToSearch(value) + widening * (2 * shares[i] - 1);
        }
        return space.Box.Clamp(point);
    }

    private static (double Low, double High) RangeOf(Parameter parameter)
    {
        (double low, double high) = parameter.Spread ?? UsualRange(parameter);
        low = Math.Clamp(Math.Min(low, parameter.Start), parameter.Lower, parameter.Upper);
        high = Math.Clamp(Math.Max(high, parameter.Start), parameter.Lower, parameter.Upper);
        return (low, high);
    }

    private static (double Low, double High) UsualRange(Parameter parameter)
    {
        if (double.IsFinite(parameter.WithoutLimits.Upper - parameter.WithoutLimits.Lower))
            return (parameter.Lower, parameter.Upper);
        if (parameter.Start > 0)
            return (parameter.Start / UsualFactor, parameter.Start * UsualFactor);
        if (parameter.Start < 0)
            return (parameter.Start * UsualFactor, parameter.Start / UsualFactor);
        return (-1, 1);
    }
}
