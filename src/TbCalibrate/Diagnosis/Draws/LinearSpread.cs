using MathNet.Numerics.LinearAlgebra;
using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// The covariance of a fit's estimates on their search scales, with the model taken as linear. Where the fit has
/// robust intervals, it is the covariance that they imply.
/// </summary>
internal sealed class LinearSpread
{
    /// <summary>With more parameters, only the width along each axis is measured, and not that of each pair.</summary>
    private const int MostAxesPaired = 12;

    /// <summary>With more, each parameter takes its own robust width, and the correlations stay as they are.</summary>
    private const int MostAxes = 30;

    /// <summary>The second round measures along the axes that the first found, where its errors are smallest.</summary>
    private const int Rounds = 2;

    private const double LeastVariance = 0.01;
    private const double Ridge = 1e-13;

    private readonly FittedProblem fitted;
    private readonly int size;

    public LinearSpread(FittedProblem fitted, RobustFit? robust)
    {
        this.fitted = fitted;
        size = fitted.Optimum.Space.Count;
        double[] usual = fitted.Optimum.Curvature.Covariance;
        var covariance = Matrix<double>.Build.Dense(size, size, (i, j) => usual[i * size + j]);
        if (robust is not null)
            Widen(covariance, robust);

        Deviations = [.. covariance.Diagonal().Select(variance => Math.Sqrt(Math.Max(0, variance)))];
        Factor = FactorOfCorrelations(covariance);
    }

    /// <summary>0 for a parameter on a bound.</summary>
    public double[] Deviations { get; }

    /// <summary>The rows of the Cholesky factor of the correlations.</summary>
    public double[][] Factor { get; }

    /// <summary>The length of a step, in standard errors of the combination of parameters that it moves most.</summary>
    public double Length(ReadOnlySpan<double> step)
    {
        var whitened = new double[size];
        for (int i = 0; i < size; i++)
        {
            double own = Deviations[i] > 0 ? step[i] / Deviations[i] : 0;
            whitened[i] = (own - Vectors.Dot(Factor[i].AsSpan(0, i), whitened.AsSpan(0, i))) / Factor[i][i];
        }
        return Vectors.Norm(whitened);
    }

    /// <summary>Along a ridge the matrix is singular but for rounding, so ever more is added to its diagonal.</summary>
    private static double[][] FactorOfCorrelations(Matrix<double> covariance)
    {
        int count = covariance.RowCount;
        double Correlation(int i, int j)
        {
            double correlation = covariance[i, j] / Math.Sqrt(covariance[i, i] * covariance[j, j]);
            return double.IsFinite(correlation) ? Math.Clamp(correlation, -1, 1) : 0;
        }

        for (double ridge = Ridge; ; ridge *= 10)
        {
            var factor = new double[count * count];
            for (int i = 0; i < count; i++)
            {
                for (int j = 0; j <= i; j++)
                    factor[i * count + j] = i == j ? 1 : Correlation(i, j) / (1 + ridge);
            }
            if (Cholesky.Factor(factor, count))
                return [.. Enumerable.Range(0, count).Select(i => factor[(i * count)..(i * count + i + 1)])];
        }
    }

    /// <summary>Spreads and autocorrelations move no expected value, and are left apart from the rest.</summary>
    private void Widen(Matrix<double> covariance, RobustFit robust)
    {
        HashSet<int> noise = [.. fitted.Problem.Data.SelectMany(set => set.Noise).Select(each => each.Index)];
        bool IsWidened(int i) => covariance[i, i] > 0 && !noise.Contains(fitted.Problem.Free[i]);
        int[] kept = [.. Enumerable.Range(0, size).Where(IsWidened)];
        if (kept.Length == 0)
            return;

        var block = Matrix<double>.Build.Dense(kept.Length, kept.Length, (a, b) => covariance[kept[a], kept[b]]);
        if (kept.Length > MostAxes)
            block = Stretch(block, kept, robust);
        for (int round = 0; round < Rounds && kept.Length <= MostAxes; round++)
            block = Measure(block, kept, robust);

        foreach (int i in kept)
        {
            covariance.ClearRow(i);
            covariance.ClearColumn(i);
        }
        foreach ((int a, int i) in kept.Index())
        {
            foreach ((int b, int j) in kept.Index())
                covariance[i, j] = block[a, b];
        }
    }

    private Matrix<double> Stretch(Matrix<double> usual, int[] kept, RobustFit robust)
    {
        double[] variances = Variances([.. kept.Select(i => Combination([1], [i]))], robust);
        double Factor(int a) => double.IsFinite(variances[a]) ? Math.Sqrt(variances[a] / usual[a, a]) : 1;
        return usual.MapIndexed((a, b, covariance) => Factor(a) * covariance * Factor(b));
    }

    /// <summary>The robust widths of a guess's axes, and of their sums in pairs, give the covariance.</summary>
    private Matrix<double> Measure(Matrix<double> guess, int[] kept, RobustFit robust)
    {
        int count = kept.Length;
        double[][] factor = FactorOfCorrelations(guess);
        var root = Matrix<double>.Build.Dense(count, count, (i, j) =>
            j <= i ? factor[i][j] * Math.Sqrt(guess[i, i]) : 0
        );
        Node[] axes = [.. root.Inverse().EnumerateRows().Select(row => Combination(row.ToArray(), kept))];
        (int A, int B)[] pairs =
        [
            .. from a in Enumerable.Range(0, count <= MostAxesPaired ? count : 0)
            from b in Enumerable.Range(0, a)
            select (a, b),
        ];

        double[] variances = Variances([.. axes, .. pairs.Select(pair => axes[pair.A] + axes[pair.B])], robust);
        if (!Vectors.AreFinite(variances))
            return guess;
        Matrix<double> found = Matrix<double>.Build.DenseOfDiagonalArray(variances[..count]);
        foreach ((int k, (int a, int b)) in pairs.Index())
            found[a, b] = found[b, a] = (variances[count + k] - variances[a] - variances[b]) / 2;

        var eigen = found.Evd(Symmetricity.Symmetric);
        Matrix<double> along = root * eigen.EigenVectors;
        double least = Math.Max(LeastVariance, variances[..count].Min() / count);
        double[] sizes = [.. eigen.EigenValues.Select(value => Math.Max(least, value.Real))];
        return along * Matrix<double>.Build.DenseOfDiagonalArray(sizes) * along.Transpose();
    }

    private double[] Variances(Node[] nodes, RobustFit robust)
    {
        Band band = robust.Band(nodes, Array.ConvertAll(nodes, _ => ValueRange.Any));
        double width = 2 * ProfiledFit.Threshold(fitted.Options.Level);
        return [.. band.Upper.Zip(band.Lower, (upper, lower) => Math.Pow((upper - lower) / width, 2))];
    }

    /// <summary>A weighted sum of the steps from the optimum.</summary>
    private Node Combination(double[] weights, int[] kept)
    {
        Optimum optimum = fitted.Optimum;
        Node sum = Node.Constant(0);
        foreach ((int a, int i) in kept.Index())
        {
            ProblemParameter parameter = fitted.Problem.Parameters[fitted.Problem.Free[i]];
            double perValue = weights[a] / optimum.Space.Scales[i].Slope(optimum.Best.Point[i]);
            sum += Node.Constant(perValue) * (parameter.Input - Node.Constant(fitted.Values[parameter.Index]));
        }
        return sum;
    }
}
