using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>The shape of the log-likelihood at an optimum, on the search scales.</summary>
/// <remarks>
/// The axes A of the expected information I are scaled so that AᵀIA is the identity. Central differences of the
/// gradient along them give AᵀHA for the Hessian H, and the covariance is A (AᵀHA)⁻¹ Aᵀ. That stays accurate when
/// parameters are almost collinear. Where AᵀHA cannot be had or is not positive definite, the identity stands in.
/// </remarks>
internal sealed class Curvature
{
    /// <summary>Less information than this is none.</summary>
    private const double NoInformation = 1e-30;

    /// <summary>An eigenvalue of the scaled information below this is rounding, with exact derivatives.</summary>
    private const double FlatIfExact = 1e-13;

    /// <summary>The same for finite differences.</summary>
    private const double FlatIfEstimated = 1e-6;

    /// <summary>A parameter takes part in a flat direction if its share of that unit vector is above this.</summary>
    private const double FlatShare = 1e-3;

    /// <summary>The step of the differences, in standard errors.</summary>
    private const double Step = 2e-3;

    /// <summary>With more rounding error than this in the log-likelihood, differences show nothing else.</summary>
    private const double MostNoise = 1e-6;

    private readonly SearchSpace space;
    private readonly SearchCost cost;
    private readonly double[] point;
    private readonly int size;
    private readonly double[] information;

    public Curvature(SearchSpace space, double[] point, double noise)
    {
        this.space = space;
        this.point = point;
        size = space.Count;
        cost = new SearchCost(space);
        information = new double[size * size];
        Covariance = new double[size * size];
        Correction = new double[size * size];
        IsFlat = new bool[size];

        Gradient = new double[size];
        Value = cost.DerivativesToKeep(point, Gradient, information);
        bool isDefined = double.IsFinite(Value);
        Slopes = cost.LatestSlopes;
        IsHeld = [.. point.Select((z, i) => !isDefined || space.Box.Touches(i, z))];
        if (!isDefined)
            return;

        if (!cost.IsExact)
            EstimateInformation();
        List<double[]> axes = FindAxes(cost.IsExact ? FlatIfExact : FlatIfEstimated);
        double[]? hessian = noise < MostNoise ? FindHessian(axes, noise) : null;
        double[]? factor = hessian is null ? null : [.. hessian];
        bool isObserved = factor is not null && Cholesky.Factor(factor, axes.Count);
        FindCovariance(axes, isObserved ? factor : null);
        if (isObserved)
            AddToCorrection(axes, hessian!);
    }

    /// <summary>Row-major, over the directions that the data determine; zero for parameters on a bound.</summary>
    public double[] Covariance { get; }

    /// <summary>The Hessian less the curvature that the cost gives, row-major, for refits to start from.</summary>
    public double[] Correction { get; }

    /// <summary>The cost at the point.</summary>
    public double Value { get; }

    public double[] Gradient { get; }

    /// <summary>The model's slopes here, if they are costly.</summary>
    public SlopesAt? Slopes { get; }

    /// <summary>The parameters on a bound.</summary>
    public bool[] IsHeld { get; }

    /// <summary>The parameters that can move a little, alone or together, with no change in the fit.</summary>
    public bool[] IsFlat { get; }

    /// <summary>The standard error on the search scale, or infinity where there is none.</summary>
    public double Deviation(int i) =>
        IsHeld[i] || IsFlat[i] ? double.PositiveInfinity : Math.Sqrt(Covariance[i * size + i]);

    /// <summary>The standard error if all other parameters were known.</summary>
    public double ConditionalDeviation(int i) => 1 / Math.Sqrt(information[i * size + i]);

    private int[] Informed() =>
        [.. Enumerable.Range(0, size).Where(i => !IsHeld[i] && information[i * size + i] > NoInformation)];

    /// <summary>Without exact derivatives only the diagonal is known, so the Hessian stands in for it all.</summary>
    private void EstimateInformation()
    {
        int[] informed = Informed();
        double[] deviations = [.. informed.Select(ConditionalDeviation)];
        List<double[]> axes = [];
        for (int a = 0; a < informed.Length; a++)
        {
            axes.Add(new double[size]);
            axes[a][informed[a]] = deviations[a];
        }
        if (HessianAlong(axes) is not { } hessian)
            return;

        for (int a = 0; a < informed.Length; a++)
        {
            for (int b = 0; b < informed.Length; b++)
            {
                int place = informed[a] * size + informed[b];
                double element = hessian[a * informed.Length + b] / (deviations[a] * deviations[b]);
                Correction[place] = element - information[place];
                information[place] = element;
            }
        }
    }

    /// <summary>The axes that the data determine. The parameters of the others are marked as flat.</summary>
    private List<double[]> FindAxes(double flatBelow)
    {
        int[] informed = Informed();
        for (int i = 0; i < size; i++)
            IsFlat[i] = !IsHeld[i] && !informed.Contains(i);
        if (informed.Length == 0)
            return [];

        double[] deviations = [.. informed.Select(ConditionalDeviation)];
        double Scaled(int a, int b) => information[informed[a] * size + informed[b]] * deviations[a] * deviations[b];
        var eigen = DenseMatrix.Create(informed.Length, informed.Length, Scaled).Evd(Symmetricity.Symmetric);

        List<double[]> axes = [];
        for (int k = 0; k < informed.Length; k++)
        {
            double eigenvalue = eigen.EigenValues[k].Real;
            var axis = new double[size];
            for (int a = 0; a < informed.Length; a++)
            {
                axis[informed[a]] = eigen.EigenVectors[a, k] * deviations[a] / Math.Sqrt(eigenvalue);
                IsFlat[informed[a]] |= eigenvalue < flatBelow && Math.Abs(eigen.EigenVectors[a, k]) > FlatShare;
            }
            if (eigenvalue >= flatBelow)
                axes.Add(axis);
        }
        return axes;
    }

    /// <summary>Differences on one side take half the runs, and are as good where nothing is all but flat.</summary>
    private double[]? FindHessian(List<double[]> axes, double noise)
    {
        const double LongestPlainAxis = 3;
        const double MostNoiseForOneSide = 1e-10;
        bool isPlain = noise < MostNoiseForOneSide && axes.TrueForAll(axis => Vectors.Norm(axis) < LongestPlainAxis);
        bool isWorthSparing = cost.IsExact && space.Objective.Workload != Workload.Light && isPlain;
        if (!space.Effort.HasCostlySlopes && !isWorthSparing)
            return HessianAlong(axes);
        return SparingHessian.Along(axes, point, Gradient, cost, space);
    }

    /// <summary>AᵀHA, or null where a point beside the optimum is undefined or the time has run out.</summary>
    private double[]? HessianAlong(List<double[]> axes)
    {
        int count = axes.Count;
        var hessian = new double[count * count];
        var gradient = new double[size];
        double[] unused = cost.IsCurvatureCostly || cost.IsExact ? [] : new double[size * size];
        for (int a = 0; a < count; a++)
        {
            double step = Step / Math.Max(1, Vectors.Norm(axes[a]));
            foreach (int side in Sides.Both)
            {
                double[] moved = [.. point.Select((z, i) => z + side * step * axes[a][i])];
                bool isInside = moved.SequenceEqual(space.Box.Clamp(moved));
                if (cost.MustStop || !isInside || !double.IsFinite(cost.Derivatives(moved, gradient, unused)))
                    return null;

                for (int b = 0; b < count; b++)
                {
                    double half = side * Vectors.Dot(gradient, axes[b]) / (4 * step);
                    hessian[a * count + b] += half;
                    hessian[b * count + a] += half;
                }
            }
        }
        return hessian;
    }

    private void FindCovariance(List<double[]> axes, double[]? hessianFactor)
    {
        double[][] rows = [.. Enumerable.Range(0, size).Select(i => axes.Select(axis => axis[i]).ToArray())];
        for (int j = 0; j < size; j++)
        {
            double[] solved = [.. rows[j]];
            if (hessianFactor is not null)
                Cholesky.Solve(hessianFactor, solved);
            for (int i = 0; i < size; i++)
                Covariance[i * size + j] = Vectors.Dot(rows[i], solved);
        }
    }

    /// <summary>H − I = (IA) (AᵀHA − identity) (IA)ᵀ.</summary>
    private void AddToCorrection(List<double[]> axes, double[] hessian)
    {
        int count = axes.Count;
        double[] excess = [.. hessian];
        for (int a = 0; a < count; a++)
            excess[a * count + a] -= 1;

        var rows = new double[size][];
        for (int i = 0; i < size; i++)
            rows[i] = [.. axes.Select(axis => Vectors.Dot(information.AsSpan(i * size, size), axis))];

        var product = new double[count];
        for (int j = 0; j < size; j++)
        {
            Vectors.Multiply(excess, rows[j], product);
            for (int i = 0; i < size; i++)
                Correction[i * size + j] += Vectors.Dot(rows[i], product);
        }
    }
}
