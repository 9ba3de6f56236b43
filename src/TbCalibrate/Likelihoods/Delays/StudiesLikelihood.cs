using MathNet.Numerics.Distributions;
using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;

namespace TbCalibrate.Likelihoods;

/// <summary>A study's log median with its standard error.</summary>
internal readonly record struct Effect(double Value, double Error)
{
    /// <summary>Where the error is shared among studies, the one that this study's own figures suggest.</summary>
    public double OwnError { get; init; } = Error;
}

/// <summary>
/// A study with one or both of two delays. Where there are two, they are the patient's and the system's.
/// </summary>
internal sealed record StudyEffects(string Name, Effect? First, Effect? Second)
{
    /// <summary>Its row of the <see cref="CovariateDesign"/>.</summary>
    public int Pattern { get; init; }

    public double Patients { get; init; }
}

/// <summary>
/// A random-effects meta-regression of log medians: y ~ Normal(ln median + Σ x ln ratio, heterogeneity² + error²).
/// With two delays, a study's true effects are bivariate normal, and each delay has ratios of its own.
/// </summary>
internal sealed class StudiesLikelihood : Likelihood, IDelayRegression
{
    /// <summary>What the second delay's parameters begin with.</summary>
    public const string SecondPrefix = "system_";

    /// <summary>With fewer studies, the scatter of the others is too vague to judge one by.</summary>
    private const int LeastStudiesForOutliers = 5;

    /// <summary>Standardised residuals that agree more closely than this do so by chance.</summary>
    private const double LeastScatter = 0.25;

    /// <summary>The places of the expected values, which are the model's parameters in order.</summary>
    private static readonly Places FirstDelay = new(Median: 0, Heterogeneity: 1, IsSecond: false);
    private static readonly Places SecondDelay = new(Median: 2, Heterogeneity: 3, IsSecond: true);
    private const int Correlation = 4;

    private readonly StudyEffects[] studies;
    private readonly CovariateDesign design;
    private readonly List<Observation> observations = [];

    public StudiesLikelihood(StudyEffects[] studies, CovariateDesign design, bool hasTwoDelays)
    {
        this.studies = studies;
        this.design = design;
        HasTwoDelays = hasTwoDelays;
        foreach (StudyEffects study in studies.Where(study => study.First is not null))
            observations.Add(new(study.Name, study.First!.Value, FirstDelay, study.Pattern));
        foreach (StudyEffects study in studies.Where(study => study.Second is not null))
            observations.Add(new(study.Name + " (system)", study.Second!.Value, SecondDelay, study.Pattern));

        Covariates = hasTwoDelays ? [.. design.Covariates, .. design.Covariates.Select(OfSecond)] : design.Covariates;
        Noise = CovariateDesign.ParametersOf(Covariates);
    }

    public override string Name => "normal";

    public override double Count => observations.Count;

    public override IEnumerable<double> Identity =>
        observations.SelectMany(each => new[] { each.Effect.Value, each.Effect.Error });

    public override IReadOnlyList<NoiseParameter> Noise { get; }

    public override bool EstimatesSpread => true;

    public bool HasTwoDelays { get; }

    public IReadOnlyList<Covariate> Covariates { get; }

    /// <summary>For each delay, the place of its median among the expected values, and its studies.</summary>
    public IEnumerable<(int Median, int Heterogeneity, (string Name, Effect Effect)[] Studies)> ByDelay() =>
        observations
            .GroupBy(each => each.Delay, each => (each.Name, each.Effect))
            .Select(delay => (delay.Key.Median, delay.Key.Heterogeneity, delay.ToArray()));

    public IReadOnlyList<TermCount> CountsByTerm()
    {
        TermCount[] CountsOf(Places delay) =>
            design.CountsByTerm(observations.Where(each => each.Delay == delay).Select(each => (each.Pattern, 1.0)));

        return HasTwoDelays ? [.. CountsOf(FirstDelay), .. CountsOf(SecondDelay)] : CountsOf(FirstDelay);
    }

    public override T LogLikelihood<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information? information)
    {
        T sum = 0;
        foreach (StudyEffects study in studies)
        {
            T firstError = 0;
            T firstVariance = 1;
            if (study.First is { } first)
            {
                firstError = first.Value - LogMedian(FirstDelay, study.Pattern, expected, noise);
                firstVariance = Variance(first, expected[FirstDelay.Heterogeneity]);
                sum += LogDensity(firstError, firstVariance, information);
            }
            if (study.Second is { } second)
            {
                // The second effect, given the first.
                T covariance = study.First is null ? 0 : CovarianceBetweenDelays(expected);
                T slope = covariance / firstVariance;
                T error = second.Value - LogMedian(SecondDelay, study.Pattern, expected, noise) - slope * firstError;
                T variance = Variance(second, expected[SecondDelay.Heterogeneity]) - slope * covariance;
                sum += LogDensity(error, variance, information);
            }
        }
        return sum;
    }

    public override Likelihood Resample(Fitted fit, Random random) =>
        new StudiesLikelihood([.. studies.Select(study => Draw(study, fit, random))], design, HasTwoDelays);

    public override FittedRow[] Rows(Fitted fit, double level) =>
        [.. observations.Select((observation, i) => Row(observation, i + 1, fit, level))];

    /// <summary>An outlier inflates the heterogeneity and so hides itself. Each is judged against the others.</summary>
    public override IEnumerable<Message> Complaints(Fitted fit)
    {
        FittedRow WithLargerError(Observation each, int i)
        {
            Effect effect = each.Effect with { Error = Math.Max(each.Effect.Error, each.Effect.OwnError) };
            return Row(each with { Effect = effect }, i + 1, fit, level: 0.95);
        }

        FittedRow[] rows = [.. observations.Select(WithLargerError)];
        if (rows.Length - Noise.Count < LeastStudiesForOutliers)
            return [];

        double sum = rows.Sum(row => row.Residual);
        double squares = rows.Sum(row => row.Residual * row.Residual);
        FittedRow AgainstOthers(FittedRow row) =>
            row with
            {
                Residual = DeletedResidual(row.Residual, sum, squares, rows.Length),
            };

        return Outlier(Array.ConvertAll(rows, AgainstOthers));
    }

    /// <summary>A residual's t statistic against the mean and scatter of the others, as a normal deviate.</summary>
    private double DeletedResidual(double residual, double sum, double squares, int n)
    {
        const double SmallestTail = 1e-300;
        int degrees = n - 2 - Noise.Count;
        double mean = (sum - residual) / (n - 1);
        double variance = (squares - residual * residual - (n - 1) * mean * mean) / degrees;
        double scatter = Math.Max(Math.Sqrt(variance * n / (n - 1)), LeastScatter);
        double tail = StudentT.CDF(0, 1, degrees, -Math.Abs(residual - mean) / scatter);
        return Normal.InvCDF(0, 1, Math.Max(tail, SmallestTail));
    }

    private static Covariate OfSecond(Covariate covariate) =>
        covariate with
        {
            Column = covariate.Column + " (system)",
            Terms = [.. covariate.Terms.Select(term => term with { Name = SecondPrefix + term.Name })],
        };

    private static T Variance<T>(Effect effect, T heterogeneity)
        where T : struct, IScalar<T> => heterogeneity * heterogeneity + effect.Error * effect.Error;

    private static T CovarianceBetweenDelays<T>(ReadOnlySpan<T> expected)
        where T : struct, IScalar<T> =>
        expected[Correlation] * expected[FirstDelay.Heterogeneity] * expected[SecondDelay.Heterogeneity];

    private static T LogDensity<T>(T error, T variance, Information? information)
        where T : struct, IScalar<T>
    {
        T logVariance = Log(variance);
        information?.Add(1 / variance.Value, error);
        information?.Add(0.5, logVariance);
        return -Special.LogRootTwoPi - 0.5 * (logVariance + error * error / variance);
    }

    private T LogMedian<T>(Places delay, int pattern, ReadOnlySpan<T> expected, ReadOnlySpan<T> ratios)
        where T : struct, IScalar<T> =>
        Log(expected[delay.Median]) + design.LogRatio(pattern, ratios[FirstRatio(delay)..]);

    private int FirstRatio(Places delay) => delay.IsSecond ? design.Width : 0;

    private double FittedMedian(Places delay, int pattern, Fitted fit) =>
        fit.Expected[delay.Median] * Math.Exp(design.LogRatios(fit.Noise[FirstRatio(delay)..])(pattern));

    private StudyEffects Draw(StudyEffects study, Fitted fit, Random random)
    {
        double firstShift = Normal.Sample(random, 0, 1);
        double secondShift = 0;
        if (fit.Expected.Length > Correlation)
        {
            double correlation = fit.Expected[Correlation];
            double own = Math.Sqrt(1 - correlation * correlation) * Normal.Sample(random, 0, 1);
            secondShift = correlation * firstShift + own;
        }

        Effect? DrawEffect(Effect? effect, Places delay, double shift)
        {
            if (effect is not { } real)
                return null;
            double truth =
                Math.Log(FittedMedian(delay, study.Pattern, fit)) + fit.Expected[delay.Heterogeneity] * shift;
            return real with { Value = Normal.Sample(random, truth, real.Error) };
        }

        return study with
        {
            First = DrawEffect(study.First, FirstDelay, firstShift),
            Second = DrawEffect(study.Second, SecondDelay, secondShift),
        };
    }

    private FittedRow Row(Observation observation, int position, Fitted fit, double level)
    {
        Places delay = observation.Delay;
        double median = FittedMedian(delay, observation.Pattern, fit);
        double variance = Math.Pow(fit.Expected[delay.Heterogeneity], 2) + Math.Pow(observation.Effect.Error, 2);

        // With covariates, the variance of a fitted log median is taken as its average: terms / studies of the rest.
        double fitVariance = design.IsEmpty
            ? fit.Covariance(delay.Median, delay.Median) / (median * median)
            : variance * (design.Width + 1) / observations.Count(each => each.Delay == delay);
        double factor = Math.Exp(Normal.InvCDF(0, 1, (1 + level) / 2) * Math.Sqrt(variance + fitVariance));

        return new FittedRow(
            Label: observation.Name,
            At: position,
            Observed: Math.Exp(observation.Effect.Value),
            Fitted: median,
            Low: median / factor,
            High: median * factor,
            Residual: (observation.Effect.Value - Math.Log(median)) / Math.Sqrt(variance)
        );
    }

    private readonly record struct Places(int Median, int Heterogeneity, bool IsSecond);

    private sealed record Observation(string Name, Effect Effect, Places Delay, int Pattern);
}
