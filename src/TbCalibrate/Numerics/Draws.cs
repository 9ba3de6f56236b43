using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace TbCalibrate.Numerics;

/// <summary>
/// Seeded random numbers. Each task has a stream of its own, so that no result depends on the order of threads.
/// </summary>
internal static class Draws
{
    /// <summary>MathNet's sampler returns an int, so counts with a larger mean come from the normal limit.</summary>
    private const double LargestExactMean = 1e8;

    /// <summary>MathNet's sampler takes a draw for each trial, so more trials than this are first split.</summary>
    private const double MostDirectTrials = 50;

    public static Random Stream(int seed, string purpose, int index = 0)
    {
        ulong hash = Mix((ulong)seed);
        foreach (char character in purpose)
            hash = Mix(hash ^ character);
        return new Xoshiro256StarStar((int)Mix(hash ^ (ulong)index), threadSafe: false);
    }

    /// <summary>Points in the unit cube, with one in each of <paramref name="count"/> slices of every axis.</summary>
    public static double[][] LatinHypercube(Random random, int count, int dimension)
    {
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => new double[dimension])];
        for (int axis = 0; axis < dimension; axis++)
        {
            // The slices are shuffled as they are dealt, by the method of Fisher and Yates.
            for (int slice = 0; slice < count; slice++)
            {
                int taker = (int)(random.NextDouble() * (slice + 1));
                points[slice][axis] = points[taker][axis];
                points[taker][axis] = (slice + random.NextDouble()) / count;
            }
        }
        return points;
    }

    /// <summary>
    /// Standard normal points, each followed by its mirror image. Where they are enough, they have exactly the
    /// covariance that they should, which steadies their quantiles.
    /// </summary>
    public static double[][] BalancedNormals(Random random, int count, int dimension)
    {
        double[][] half = LatinHypercube(random, (count + 1) / 2, dimension);
        foreach (double[] point in half)
        {
            for (int axis = 0; axis < dimension; axis++)
                point[axis] = Normal.InvCDF(0, 1, Math.Max(point[axis], double.Epsilon));
        }
        if (half.Length > 2 * dimension)
            Whiten(half, dimension);
        return [.. half.SelectMany(point => new[] { point, Array.ConvertAll(point, z => -z) }).Take(count)];
    }

    public static double PoissonCount(Random random, double mean)
    {
        if (mean <= 0)
            return 0;
        if (mean < LargestExactMean)
            return Poisson.Sample(random, mean);
        return Math.Round(Normal.Sample(random, mean, Math.Sqrt(mean)));
    }

    /// <summary>
    /// A trial succeeds if its uniform number lies under the probability. The median of those numbers has a beta
    /// distribution, and drawing it settles half of the trials at once (Devroye 1986, X.4.3).
    /// </summary>
    public static double BinomialCount(Random random, double trials, double probability)
    {
        double successes = 0;
        while (trials > MostDirectTrials)
        {
            double rank = Math.Floor((trials + 1) / 2);
            double median = Beta.Sample(random, rank, trials + 1 - rank);
            if (median <= probability)
            {
                successes += rank;
                trials -= rank;
                probability = (probability - median) / (1 - median);
            }
            else
            {
                trials = rank - 1;
                probability /= median;
            }
        }
        return successes + Binomial.Sample(random, Math.Clamp(probability, 0, 1), (int)trials);
    }

    /// <summary>The finaliser of SplitMix64.</summary>
    public static ulong Mix(ulong x)
    {
        x += 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    private static void Whiten(double[][] points, int dimension)
    {
        var moments = new double[dimension * dimension];
        foreach (double[] point in points)
        {
            for (int i = 0; i < dimension; i++)
            {
                for (int j = 0; j <= i; j++)
                    moments[i * dimension + j] += point[i] * point[j] / points.Length;
            }
        }
        if (!Cholesky.Factor(moments, dimension))
            return;
        foreach (double[] point in points)
            Cholesky.Forward(moments, point);
    }
}
