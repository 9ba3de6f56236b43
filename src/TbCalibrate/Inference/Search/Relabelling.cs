using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>
/// Terms of the same form, as in a sum of exponentials, can change places during a search with no change in the fit.
/// This puts them back in the order of their starting values, so that each parameter means what its user meant.
/// </summary>
internal static class Relabelling
{
    /// <summary>The most parameters that a term may have.</summary>
    private const int MostPairs = 3;

    /// <summary>A point that fits as well as the given one, with as few pairs out of order as can be found.</summary>
    public static Minimum Restore(SearchSpace space, Minimum best, double resolution)
    {
        var cost = new SearchCost(space);
        while (FindBetterOrder(space, cost, best, resolution) is { } reordered)
            best = reordered;
        return best;
    }

    private static Minimum? FindBetterOrder(SearchSpace space, SearchCost cost, Minimum best, double resolution)
    {
        if (space.Effort.ExchangeTrials == 0)
            return null;

        double[] values = space.ToValues(best.Point);
        List<Pair> crossed = CrossedPairs(space, values);
        IEnumerable<double[]> trials = Enumerable
            .Range(1, MostPairs)
            .SelectMany(count => Exchanges(values, crossed, count));
        foreach (double[] trial in trials.Take(space.Effort.ExchangeTrials))
        {
            if (cost.MustStop || CrossedPairs(space, trial).Count >= crossed.Count)
                continue;

            double[] point = space.ToSearch(trial);
            double value = cost.Value(point);
            if (value <= best.Value + resolution)
                return best with { Point = point, Value = value };
        }
        return null;
    }

    /// <summary>The pairs of parameters whose values are not in the order of their starts.</summary>
    private static List<Pair> CrossedPairs(SearchSpace space, double[] values)
    {
        List<Pair> crossed = [];
        for (int i = 0; i < values.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double atStart = space.Scales[i].Parameter.Start - space.Scales[j].Parameter.Start;
                if ((values[i] - values[j]) * atStart < 0)
                    crossed.Add(new Pair(i, j));
            }
        }
        return crossed;
    }

    /// <summary>The values after each way of exchanging so many of the pairs, with no parameter in two.</summary>
    private static IEnumerable<double[]> Exchanges(double[] values, List<Pair> pairs, int count)
    {
        if (count == 0)
        {
            yield return values;
            yield break;
        }

        for (int k = 0; k < pairs.Count; k++)
        {
            Pair pair = pairs[k];
            double[] exchanged = [.. values];
            exchanged[pair.First] = values[pair.Second];
            exchanged[pair.Second] = values[pair.First];
            List<Pair> others = pairs[(k + 1)..].FindAll(other => !other.Overlaps(pair));
            foreach (double[] further in Exchanges(exchanged, others, count - 1))
                yield return further;
        }
    }

    private readonly record struct Pair(int First, int Second)
    {
        public bool Overlaps(Pair other) => Has(other.First) || Has(other.Second);

        private bool Has(int index) => index == First || index == Second;
    }
}
