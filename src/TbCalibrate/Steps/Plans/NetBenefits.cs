using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using TbCalibrate.Numerics;

namespace TbCalibrate.Steps;

/// <summary>The net benefit of each plan in each draw, at one worth of a DALY.</summary>
internal sealed class NetBenefits
{
    /// <summary>Chance alone gives a curve an F statistic above this about once in a thousand times.</summary>
    private const double LeastF = 4.6;

    private const int FewestDrawsForCurve = 50;

    /// <summary>A row for each plan.</summary>
    private readonly double[][] benefits;

    /// <summary>Both tables have a row for each plan, and a column for each draw.</summary>
    public NetBenefits(double[][] costs, double[][] dalys, double threshold) =>
        benefits = [.. costs.Zip(dalys, (cost, daly) => cost.Zip(daly, (c, d) => threshold * d - c).ToArray())];

    /// <summary>The plan with the greatest mean. Of equals, here as everywhere, the first is taken.</summary>
    public int Best => Enumerable.Range(0, benefits.Length).MaxBy(plan => benefits[plan].Average());

    /// <summary>The gain from choosing in each draw the plan that is the best in it.</summary>
    public double ValueOfInformation => GainFromChoosing(benefits);

    private int Count => benefits[0].Length;

    /// <summary>For each plan, the share of the draws in which it is the best.</summary>
    public double[] Chances()
    {
        var wins = new double[benefits.Length];
        for (int draw = 0; draw < Count; draw++)
            wins[BestIn(benefits, draw)]++;
        return Array.ConvertAll(wins, count => count / Count);
    }

    /// <summary>
    /// The gain from knowing one parameter. Each plan's mean benefit given that parameter is found by regression on
    /// it (Strong, Oakley and Brennan's method), against the best plan, as what the plans share is only noise here.
    /// </summary>
    public double ValueOfKnowing(double[] parameter)
    {
        if (Count < FewestDrawsForCurve)
            return 0;
        List<double[]> basis = Basis(parameter);
        double[] best = benefits[Best];
        double[] Expected(double[] own) => Curve([.. own.Zip(best, (a, b) => a - b)], basis);
        return Math.Min(ValueOfInformation, GainFromChoosing(Array.ConvertAll(benefits, Expected)));
    }

    private static int BestIn(double[][] table, int draw)
    {
        int best = 0;
        for (int plan = 1; plan < table.Length; plan++)
            best = table[plan][draw] > table[best][draw] ? plan : best;
        return best;
    }

    private static double GainFromChoosing(double[][] table)
    {
        double[] usual = table.MaxBy(row => row.Average())!;
        return usual.Select((own, draw) => table[BestIn(table, draw)][draw] - own).Average();
    }

    /// <summary>
    /// Orthonormal curves in the rank and in its normal score, which suit even and normal draws alike.
    /// </summary>
    private static List<double[]> Basis(double[] parameter)
    {
        double[] shares = Array.ConvertAll(parameter.Ranks(), rank => (rank - 0.5) / parameter.Length);
        double[] scores = Array.ConvertAll(shares, share => Normal.InvCDF(0, 1, share));
        double[] Power(int power) => Array.ConvertAll(scores, score => Math.Pow(score, power));

        List<double[]> basis = [];
        foreach (double[] curve in (double[][])[Power(0), Power(1), shares, Power(2), Power(3)])
        {
            double size = Vectors.Norm(curve);
            foreach (double[] earlier in basis)
                Add(curve, -Vectors.Dot(curve, earlier), earlier);
            double left = Vectors.Norm(curve);
            if (left > 1e-6 * size)
                basis.Add(Array.ConvertAll(curve, value => value / left));
        }
        return basis[1..];
    }

    /// <summary>
    /// The fitted values, shrunk by the part that chance would have given, so that noise has no worth.
    /// </summary>
    private static double[] Curve(double[] values, List<double[]> basis)
    {
        double mean = values.Average();
        double[] weights = [.. basis.Select(curve => Vectors.Dot(curve, values))];
        double explained = Vectors.Dot(weights, weights);
        double unexplained = Math.Max(0, values.Sum(value => (value - mean) * (value - mean)) - explained);
        double f = explained / basis.Count / (unexplained / (values.Length - basis.Count - 1));

        double[] fitted = Array.ConvertAll(values, _ => mean);
        for (int k = 0; k < weights.Length && f > LeastF; k++)
            Add(fitted, Math.Sqrt(1 - 1 / f) * weights[k], basis[k]);
        return fitted;
    }

    private static void Add(double[] sum, double factor, double[] term)
    {
        for (int i = 0; i < sum.Length; i++)
            sum[i] += factor * term[i];
    }
}
