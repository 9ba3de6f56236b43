using TbCalibrate.Numerics;

namespace TbCalibrate.Diagnosis;

/// <summary>Generalised least squares on the linearised model, with one process of errors for each series.</summary>
/// <remarks>
/// Each series s has a variance σ², in units of the fitted one, that is estimated by restricted maximum likelihood:
/// σ² = (its sum of squares) / ν, where ν = n − tr(C Iₛ) / σ² is what the fit leaves of its n degrees of freedom and C
/// is the covariance of the step. With one series and no other data, this is the textbook's ν = n − p.
/// </remarks>
internal sealed class LeastSquaresFit
{
    private const int MostIterations = 30;
    private const double SettledChange = 1e-3;

    /// <summary>With more degrees of freedom than this, Student's t is the normal distribution.</summary>
    private const double MostDegrees = 1e4;

    private readonly Quadratic otherData;
    private readonly int count;
    private readonly double[] covariance;
    private double[] step = [];

    private LeastSquaresFit(Quadratic otherData, WhitenedErrors[] errors, double[] variances)
    {
        this.otherData = otherData;
        count = otherData.Count;
        covariance = new double[count * count];
        Errors = errors;
        Variances = [.. variances];
        Degrees = new double[errors.Length];
    }

    public WhitenedErrors[] Errors { get; }

    /// <summary>σ² for each series.</summary>
    public double[] Variances { get; }

    /// <summary>ν for each series.</summary>
    public double[] Degrees { get; }

    /// <summary>The log of the determinant of the information on the parameters.</summary>
    public double LogInformation { get; private set; }

    /// <summary>Null if the equations cannot be solved. <paramref name="variances"/> are the starting values.</summary>
    public static LeastSquaresFit? Run(Quadratic otherData, WhitenedErrors[] errors, double[] variances)
    {
        var fit = new LeastSquaresFit(otherData, errors, variances);
        for (int iteration = 1; fit.Solve(); iteration++)
        {
            double[] next = fit.NextVariances();
            bool isSettled = next.Zip(fit.Variances)
                .All(pair => Math.Abs(pair.First / pair.Second - 1) < SettledChange);
            if (isSettled || iteration == MostIterations)
                return fit;
            next.CopyTo(fit.Variances, 0);
        }
        return null;
    }

    /// <summary>The likelihood of the processes, with the parameters integrated out, up to a constant.</summary>
    public double RestrictedLogLikelihood()
    {
        double deviance = LogInformation + otherData.At(step);
        foreach ((WhitenedErrors errors, double variance) in Errors.Zip(Variances))
            deviance += errors.Deviance(errors.Squares.At(step), variance);
        return -deviance / 2;
    }

    /// <summary>
    /// How far a quantity with these slopes lies from its estimate. Its variance is a sum of parts, one from each
    /// series, and its degrees of freedom follow from theirs by Satterthwaite's rule.
    /// </summary>
    public StudentDistribution ShiftOf(double[] slopes)
    {
        var direction = new double[count];
        Vectors.Multiply(covariance, slopes, direction);
        double variance = Vectors.Dot(slopes, direction);
        double inverseDegrees = 0;
        for (int s = 0; s < Errors.Length && variance > 0; s++)
        {
            double share = Quadratic.Form(Errors[s].Squares.Information, direction) / Variances[s] / variance;
            inverseDegrees += share * share / Degrees[s];
        }
        double degrees = Math.Clamp(1 / inverseDegrees, 1, MostDegrees);
        return new(Vectors.Dot(slopes, step), Math.Sqrt(variance), degrees);
    }

    private bool Solve()
    {
        var total = new Quadratic(count);
        total.Add(otherData, 1);
        foreach ((WhitenedErrors errors, double variance) in Errors.Zip(Variances))
            total.Add(errors.Squares, 1 / variance);

        double[] factor = total.Information;
        if (!Cholesky.Factor(factor, count))
            return false;

        step = total.Gradient;
        Cholesky.Solve(factor, step);
        LogInformation = 0;
        for (int i = 0; i < count; i++)
            LogInformation += 2 * Math.Log(factor[i * count + i]);
        Cholesky.Invert(factor, count, covariance);
        return Vectors.AreFinite(step);
    }

    private double[] NextVariances()
    {
        var next = new double[Errors.Length];
        for (int s = 0; s < next.Length; s++)
        {
            Quadratic squares = Errors[s].Squares;
            double usedByFit = Vectors.Dot(covariance, squares.Information) / Variances[s];
            Degrees[s] = Math.Max(1, Errors[s].Series.Count - usedByFit);
            next[s] = Math.Max(Errors[s].Series.LeastVariance, squares.At(step) / Degrees[s]);
        }
        return next;
    }
}
