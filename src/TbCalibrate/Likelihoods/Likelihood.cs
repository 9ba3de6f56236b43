using MathNet.Numerics;
using TbCalibrate.Numerics;

namespace TbCalibrate.Likelihoods;

/// <summary>Observations, and their distribution about what a model expects. Instances are immutable.</summary>
internal abstract class Likelihood
{
    /// <summary>A residual is an outlier if the chance of one so large, among all of them, is less than this.</summary>
    private const double OutlierChance = 0.01;

    public abstract string Name { get; }

    /// <summary>The number of independent observations.</summary>
    public abstract double Count { get; }

    /// <summary>Numbers that identify the observations, whatever the distribution.</summary>
    public abstract IEnumerable<double> Identity { get; }

    /// <summary>The parameters that the data set brings. One for the spread, if there is one, comes first.</summary>
    public virtual IReadOnlyList<NoiseParameter> Noise => [];

    /// <summary>Whether the spread is estimated from the scatter of the observations themselves.</summary>
    public virtual bool EstimatesSpread => Noise.Count > 0;

    /// <summary>Whether the observations have unequal survey weights.</summary>
    public virtual bool HasSurveyWeights => false;

    /// <summary>The chance that a chi-square variable exceeds a value.</summary>
    public static double ChiSquareTail(double value, double degrees) =>
        value <= 0 ? 1 : SpecialFunctions.GammaUpperRegularized(degrees / 2, value / 2);

    /// <summary>The full log-likelihood, constants included, on the scale of the data.</summary>
    public abstract T LogLikelihood<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information? information)
        where T : struct, IScalar<T>;

    /// <summary>
    /// Adds each observation's own log-likelihood, with its squared weight, so that <paramref name="scores"/> collects
    /// the variance of the gradient, Σ w² s sᵀ. The weights are on the scale of <see cref="LogLikelihood"/>.
    /// Without survey weights, that variance is the information.
    /// </summary>
    public virtual void AddScores<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information scores)
        where T : struct, IScalar<T> => LogLikelihood(expected, noise, scores);

    /// <summary>Starting values for <see cref="Noise"/>, given what the model expects at its own start.</summary>
    public virtual double[] StartNoise(double[] expected) => [.. Noise.Select(parameter => parameter.Default)];

    /// <summary>The same design with observations drawn from the fit.</summary>
    public abstract Likelihood Resample(Fitted fit, Random random);

    /// <summary>This distribution for the observations of another likelihood of the same design.</summary>
    public virtual Likelihood Adopt(Likelihood other) => other;

    /// <summary>The observations beside the fit, with prediction intervals at the given level.</summary>
    public abstract FittedRow[] Rows(Fitted fit, double level);

    /// <summary>Null where the spread is estimated, so that no misfit can show in it.</summary>
    public virtual Deviance? Deviance(Fitted fit) => null;

    /// <summary>Signs of misfit that only this distribution can see, each as a sentence with its remedy.</summary>
    public virtual IEnumerable<Message> Complaints(Fitted fit) => [];

    /// <summary>Names the worst row, if so large a residual is unlikely among this many (Bonferroni's bound).</summary>
    protected static IEnumerable<Message> Outlier(FittedRow[] rows)
    {
        FittedRow? worst = rows.MaxBy(row => Math.Abs(row.Residual));
        if (worst is null)
            return [];

        double chance = rows.Length * ChiSquareTail(worst.Residual * worst.Residual, 1);
        return chance < OutlierChance ? [DescribeOutlier(worst)] : [];
    }

    private static string DescribeOutlier(FittedRow row) =>
        $"The observation for {row.Label}, {Wording.Number(row.Observed)}, lies "
        + $"{Wording.Number(Math.Abs(row.Residual), 2)} standard deviations from the fit, too far for chance. "
        + "Check it, and refit without it to see how much it matters.";
}
