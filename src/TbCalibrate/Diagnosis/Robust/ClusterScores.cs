using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using TbCalibrate.Likelihoods;

namespace TbCalibrate.Diagnosis;

/// <summary>The variance of an estimate, and the degrees of freedom with which it is known.</summary>
internal readonly record struct SamplingError(double Variance, double Degrees);

/// <summary>The variance of a fit's gradient from that of each cluster, corrected for their small number.</summary>
/// <remarks>
/// A fit leans towards each cluster, so their gradients s are too small. With the parameters scaled so that the whole
/// information is the identity, a cluster's own, L, is its leverage, and s becomes (I − L)^−½ s. That is Bell and
/// McCaffrey's correction, CR2, and Satterthwaite's degrees of freedom go with it.
/// </remarks>
internal sealed class ClusterScores
{
    /// <summary>A cluster whose leverage is this near to 1 settles some estimate alone.</summary>
    private const double Whole = 1e-8;

    private const double NegligibleShare = 1e-6;

    private readonly Matrix<double> root;
    private readonly Matrix<double> inverseRoot;
    private readonly Cluster[] clusters;

    private ClusterScores(List<Quadratic> parts, Quadratic rest)
    {
        Matrix<double> total = parts.Aggregate(InformationOf(rest), (sum, part) => sum + InformationOf(part));
        if (!total.ForAll(double.IsFinite))
        {
            // As where no patient has the outcome, and its odds run to 0.
            (root, inverseRoot, clusters) = (total, total, []);
            return;
        }

        // The parameters differ widely in size, so they are put on one scale before any is called negligible.
        Vector<double> sizes = total.Diagonal().Map(each => each > 0 ? Math.Sqrt(each) : 1);
        var scale = Matrix<double>.Build.DiagonalOfDiagonalVector(sizes);
        var unscale = Matrix<double>.Build.DiagonalOfDiagonalVector(1 / sizes);
        Evd<double> whole = (unscale * total * unscale).Evd(Symmetricity.Symmetric);
        root = Apply(whole, each => each > Whole * Whole ? Math.Sqrt(each) : 0) * scale;
        inverseRoot = Apply(whole, each => each > Whole * Whole ? 1 / Math.Sqrt(each) : 0) * unscale;
        clusters = [.. parts.Select(Correct)];
    }

    /// <summary>Null where no data set has clusters. Those of several data sets are matched by their labels.</summary>
    public static ClusterScores? For(Likelihood[] likelihoods, Linearisation linear)
    {
        OrderedDictionary<string, Likelihood[]> byLabel = new(StringComparer.OrdinalIgnoreCase);
        Likelihood[] rest = [.. likelihoods];
        foreach ((int set, Likelihood likelihood) in likelihoods.Index())
        {
            if (likelihood is not IClusteredLikelihood { Clusters: not null } clustered)
                continue;

            rest[set] = Linearisation.NoObservations;
            foreach ((string label, Likelihood part) in clustered.ByCluster())
            {
                byLabel.TryAdd(label, [.. likelihoods.Select(_ => Linearisation.NoObservations)]);
                byLabel[label][set] = part;
            }
        }

        return byLabel.Count == 0 ? null : new([.. byLabel.Values.Select(linear.Under)], linear.Under(rest));
    }

    /// <summary>
    /// For the quantity whose slopes, times the inverse curvature, are <paramref name="direction"/>. The variance is
    /// infinite if one cluster settles it alone, as no other can then show how far clusters differ in it.
    /// </summary>
    public SamplingError ErrorOf(double[] direction, double[] slopes)
    {
        if (clusters.Length == 0)
            return new(double.PositiveInfinity, Degrees: 1);

        Vector<double> along = root * Vector<double>.Build.Dense(direction);
        Vector<double> contrast = inverseRoot * Vector<double>.Build.Dense(slopes);
        double variance = 0;
        double trace = 0;
        double squares = 0;
        var spill = Matrix<double>.Build.Dense(slopes.Length, slopes.Length);
        foreach (Cluster cluster in clusters)
        {
            if (cluster.Alone is { } alone && contrast * alone * contrast > NegligibleShare * (contrast * contrast))
                return new(double.PositiveInfinity, Degrees: 1);

            variance += Math.Pow(along * cluster.Gradient, 2);

            Vector<double> corrected = cluster.Correction * contrast;
            Vector<double> levered = cluster.Leverage * corrected;
            double own = corrected * levered;
            trace += own - levered * levered;
            squares += own * own - 2 * own * (levered * levered);
            spill += levered.OuterProduct(levered);
        }

        squares += Math.Pow(spill.FrobeniusNorm(), 2);
        return new(variance, squares > 0 ? Math.Max(1, trace * trace / squares) : double.PositiveInfinity);
    }

    private static Matrix<double> InformationOf(Quadratic part) =>
        Matrix<double>.Build.Dense(part.Count, part.Count, part.Information);

    /// <summary>A function of a symmetric matrix.</summary>
    private static Matrix<double> Apply(Evd<double> matrix, Func<double, double> function)
    {
        var values = Matrix<double>.Build.DiagonalOfDiagonalVector(matrix.D.Diagonal().Map(function, Zeros.Include));
        return (matrix.EigenVectors * values).TransposeAndMultiply(matrix.EigenVectors);
    }

    private Cluster Correct(Quadratic part)
    {
        Matrix<double> leverage = (inverseRoot * InformationOf(part)).TransposeAndMultiply(inverseRoot);
        Evd<double> shares = leverage.Evd(Symmetricity.Symmetric);
        Matrix<double> correction = Apply(shares, share => share < 1 - Whole ? 1 / Math.Sqrt(1 - share) : 0);
        bool isAlone = shares.D.Diagonal().Maximum() >= 1 - Whole;
        return new(
            correction * (inverseRoot * Vector<double>.Build.Dense(part.Gradient)),
            leverage,
            correction,
            isAlone ? Apply(shares, share => share < 1 - Whole ? 0 : 1) : null
        );
    }

    /// <summary><paramref name="Alone"/> projects on what no other cluster tells of.</summary>
    private sealed record Cluster(
        Vector<double> Gradient,
        Matrix<double> Leverage,
        Matrix<double> Correction,
        Matrix<double>? Alone
    );
}
