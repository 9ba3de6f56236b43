using MathNet.Numerics.Distributions;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;

namespace TbCalibrate.Diagnosis;

/// <summary>What a fit allows when its observations have unequal survey weights, or come in clusters.</summary>
/// <remarks>
/// The covariance is the sandwich H⁻¹ B H⁻¹. H is the curvature of the weighted log-likelihood, and B = Σ w² s sᵀ is
/// the variance of its gradient, from each observation's weight w and own gradient s. Unlike an effective sample size,
/// it allows for weights that go with the outcome. Patients in clusters add to B by <see cref="ClusterScores"/>.
/// </remarks>
internal sealed class Sandwich(FittedProblem fitted, Quadratic varianceOfGradient, ClusterScores? clusters)
{
    private double[] InverseCurvature => fitted.Optimum.Curvature.Covariance;

    public static bool IsNeededBy(Likelihood likelihood) => likelihood.HasSurveyWeights || HasClusters(likelihood);

    /// <summary>Null where no data set has survey weights or clusters.</summary>
    public static Sandwich? For(FittedProblem fitted, Linearisation linear)
    {
        Likelihood[] likelihoods = fitted.Objective.Likelihoods;
        if (!likelihoods.Any(IsNeededBy))
            return null;

        Likelihood ScoresOf(Likelihood each) => HasClusters(each) ? Linearisation.NoObservations : new Scores(each);
        return new(fitted, linear.Under([.. likelihoods.Select(ScoresOf)]), ClusterScores.For(likelihoods, linear));
    }

    public SamplingError ErrorOf(double[] slopes)
    {
        var direction = new double[varianceOfGradient.Count];
        Vectors.Multiply(InverseCurvature, OfFreeParameters(slopes), direction);
        double ofOthers = Quadratic.Form(varianceOfGradient.Information, direction);
        if (clusters?.ErrorOf(direction, OfFreeParameters(slopes)) is not { } error || error.Variance == 0)
            return new(ofOthers, double.PositiveInfinity);

        // Only the clusters' share of the variance is uncertain.
        double variance = ofOthers + error.Variance;
        return new(variance, ofOthers > 0 ? error.Degrees * Math.Pow(variance / error.Variance, 2) : error.Degrees);
    }

    /// <summary>
    /// Widened by Student's t where clusters are few, so that the usual threshold gives the interval.
    /// </summary>
    public double StandardError(double[] slopes)
    {
        const double AsGoodAsNormal = 1e6;

        (double variance, double degrees) = ErrorOf(slopes);
        if (!(degrees < AsGoodAsNormal))
            return Math.Sqrt(variance);

        double level = fitted.Options.Level;
        return Math.Sqrt(variance) * StudentT.InvCDF(0, 1, degrees, (1 + level) / 2) / ProfiledFit.Threshold(level);
    }

    /// <summary>Against the standard error from the curvature alone; NaN where there is none.</summary>
    public double FactorOnStandardError(double[] slopes) => StandardError(slopes) / Math.Sqrt(UsualVariance(slopes));

    public double UsualVariance(double[] slopes) => Quadratic.Form(InverseCurvature, OfFreeParameters(slopes));

    private static bool HasClusters(Likelihood likelihood) => likelihood is IClusteredLikelihood { Clusters: not null };

    private double[] OfFreeParameters(double[] slopes) => slopes[..varianceOfGradient.Count];

    /// <summary>Stands in for a likelihood, so that an evaluator collects B where it would the information.</summary>
    private sealed class Scores(Likelihood inner) : Likelihood
    {
        public override string Name => inner.Name;

        public override double Count => inner.Count;

        public override IEnumerable<double> Identity => inner.Identity;

        public override T LogLikelihood<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information? information)
        {
            if (information is not null)
                inner.AddScores(expected, noise, information);
            return 0;
        }

        public override Likelihood Resample(Fitted fit, Random random) => new Scores(inner.Resample(fit, random));

        public override FittedRow[] Rows(Fitted fit, double level) => inner.Rows(fit, level);
    }
}
