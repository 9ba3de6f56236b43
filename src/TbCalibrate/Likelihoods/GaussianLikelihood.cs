using MathNet.Numerics.Distributions;
using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;

namespace TbCalibrate.Likelihoods;

/// <summary>
/// Normal errors in the values or in their logarithms, with a spread that is known for each value or estimated.
/// </summary>
/// <remarks>
/// With an autocorrelation ρ, the standardised errors are a stationary AR(1) process. Across a gap of g steps they
/// correlate by c = ρ^g, so that an error, given the one before, has the mean c·before and the variance 1 − c².
/// On the log scale the model's value is the median of the observation.
/// </remarks>
internal sealed class GaussianLikelihood : SeriesLikelihood
{
    /// <summary>
    /// The scatter about the model's start is a good start for σ only within these factors of a guess.
    /// </summary>
    private const double LeastUsableScatter = 1e-6;
    private const double GreatestUsableScatter = 1e12;

    private readonly bool logs;
    private readonly NoiseParameter? autocorrelation;
    private readonly double[] transformed;
    private readonly Neighbour[] neighbours;
    private readonly double constant;

    public GaussianLikelihood(Series series, bool logs, NoiseParameter? autocorrelation = null)
        : base(series)
    {
        this.logs = logs;
        this.autocorrelation = autocorrelation;
        transformed = [.. Observed.Select(Transform)];
        neighbours = autocorrelation is null ? [] : series.Neighbours();
        constant = -ForEachObservation(LogNormaliser).Sum();

        List<NoiseParameter> noise = [];
        if (series.Errors is null || series.HasFurtherError)
            noise.Add(logs ? NoiseParameter.LogSigma : NoiseParameter.Sigma);
        if (autocorrelation is not null)
            noise.Add(autocorrelation);
        Noise = noise;
    }

    public override LikelihoodKind Kind
    {
        get
        {
            if (!logs)
                return LikelihoodKind.Normal;
            return autocorrelation is null ? LikelihoodKind.Lognormal : LikelihoodKind.LognormalAr1;
        }
    }

    public override IReadOnlyList<NoiseParameter> Noise { get; }

    public override bool EstimatesSpread => Series.Errors is null;

    public override T LogLikelihood<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information? information)
    {
        T sigma = EstimatesSpread ? noise[0] : 1;
        T logSigma = Log(sigma);
        double precision = 1 / (sigma.Value * sigma.Value);

        T squares = 0;
        T logSpreads = transformed.Length * logSigma;
        T lastError = 0;
        Transition<T> transition = default;
        int independent = 0;
        for (int i = 0; i < transformed.Length; i++)
        {
            T error = ScaledError(expected, noise, i);
            if (Series.HasFurtherError)
            {
                T logSpread = Log(WholeError(noise, i));
                logSpreads += logSpread;
                information?.Add(2, logSpread);
            }
            if (HasNeighbour(i))
            {
                Neighbour neighbour = neighbours[i];
                if (neighbour.Steps != transition.Steps)
                    transition = new(noise[^1], neighbour.Steps);

                T before = neighbour.Before == i - 1 ? lastError : ScaledError(expected, noise, neighbour.Before);
                T innovation = error - transition.Correlation * before;
                squares += innovation * innovation / transition.Variance;
                logSpreads += transition.LogSpread;

                double variance = transition.Variance.Value;
                information?.Add(precision / variance, error - transition.Correlation.Value * before);
                information?.Add(1 / variance, transition.Correlation);
                information?.Add(2, logSigma + transition.LogSpread);
            }
            else
            {
                squares += error * error;
                information?.Add(precision, error);
                independent++;
            }
            lastError = error;
        }
        information?.Add(2 * independent, logSigma);
        return constant - logSpreads - 0.5 * squares / (sigma * sigma);
    }

    public override double[] StartNoise(double[] expected)
    {
        double[] start = base.StartNoise(expected);
        if (!EstimatesSpread)
            return start;

        double meanSquare = ForEachObservation(i => Math.Pow(transformed[i] - Transform(expected[i]), 2)).Average();
        double scatter = Math.Sqrt(meanSquare);
        double guess = logs ? start[0] : TenthOfLargestValue();
        bool isUsable = scatter > LeastUsableScatter * guess && scatter < GreatestUsableScatter * guess;
        start[0] = isUsable ? scatter : guess;
        return start;
    }

    public override Likelihood Resample(Fitted fit, Random random)
    {
        var errors = new double[transformed.Length];
        for (int i = 0; i < errors.Length; i++)
        {
            double correlation = CorrelationWithNeighbour(fit, i);
            double carried = correlation == 0 ? 0 : correlation * errors[neighbours[i].Before];
            errors[i] = carried + Math.Sqrt(1 - correlation * correlation) * Normal.Sample(random, 0, 1);
        }
        return With(ForEachObservation(i => Restore(Transform(fit.Expected[i]) + Spread(fit, i) * errors[i])));
    }

    public override double[] Residuals(Fitted fit) => ForEachObservation(i => Innovation(fit, i));

    public override StandardisedError Error(Fitted fit, int i) =>
        new(Standardised(fit, i), TransformSlope(fit, i) / Spread(fit, i));

    /// <summary>
    /// The forecast is the model's value here plus a share of the last known error. Both move with the parameters,
    /// so its variance takes in their covariance.
    /// </summary>
    public override double Quantile(Fitted fit, int i, double probability, int known)
    {
        (int anchor, double correlation) = LastKnownError(fit, i, known);
        double spread = Spread(fit, i);
        double slopeHere = TransformSlope(fit, i);
        double slopeAtAnchor = correlation * spread / Spread(fit, anchor) * TransformSlope(fit, anchor);
        double variance =
            spread * spread * (1 - correlation * correlation)
            + slopeHere * slopeHere * fit.Covariance(i, i)
            - 2 * slopeHere * slopeAtAnchor * fit.Covariance(i, anchor)
            + slopeAtAnchor * slopeAtAnchor * fit.Covariance(anchor, anchor);
        double centre = Transform(fit.Expected[i]) + spread * correlation * Standardised(fit, anchor);
        return Restore(centre + Math.Sqrt(variance) * Normal.InvCDF(0, 1, probability));
    }

    public override Deviance Deviance(Fitted fit) => DevianceOfResiduals(fit, hasSmallCounts: false);

    /// <summary>The latest known place in the strand of <paramref name="i"/>, and how their errors correlate.</summary>
    private (int Place, double Correlation) LastKnownError(Fitted fit, int i, int known)
    {
        int place = i;
        double correlation = known > 0 ? 1 : 0;
        while (correlation != 0 && place >= known)
        {
            double link = CorrelationWithNeighbour(fit, place);
            correlation *= link;
            if (link != 0)
                place = neighbours[place].Before;
        }
        return (place, correlation);
    }

    /// <summary>The part of an error that the one before does not explain, scaled to variance 1.</summary>
    private double Innovation(Fitted fit, int i)
    {
        double correlation = CorrelationWithNeighbour(fit, i);
        double carried = correlation == 0 ? 0 : correlation * Standardised(fit, neighbours[i].Before);
        return (Standardised(fit, i) - carried) / Math.Sqrt(1 - correlation * correlation);
    }

    /// <summary>The error, divided by its standard error where that is known.</summary>
    private T ScaledError<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, int i)
        where T : struct, IScalar<T>
    {
        T error = transformed[i] - (logs ? Log(expected[i]) : expected[i]);
        if (Series.HasFurtherError)
            return error / WholeError(noise, i);
        return Series.Errors is { } errors ? 1 / errors[i] * error : error;
    }

    private T WholeError<T>(ReadOnlySpan<T> noise, int i)
        where T : struct, IScalar<T> => Sqrt(noise[0] * noise[0] + Series.Errors![i] * Series.Errors[i]);

    /// <summary>The part of −ln(density) that no parameter moves. On the log scale it has the Jacobian, ln y.</summary>
    private double LogNormaliser(int i) =>
        Special.LogRootTwoPi
        + (logs ? transformed[i] : 0)
        + (Series.HasFurtherError ? 0 : Math.Log(Series.Errors?[i] ?? 1));

    private double TenthOfLargestValue()
    {
        double largest = transformed.Max(Math.Abs);
        return largest > 0 ? largest / 10 : 1;
    }

    private double Transform(double value) => logs ? Math.Log(value) : value;

    private double TransformSlope(Fitted fit, int i) => logs ? 1 / fit.Expected[i] : 1;

    private double Restore(double value) => logs ? Math.Exp(value) : value;

    private double Spread(Fitted fit, int i) =>
        Series.HasFurtherError ? double.Hypot(fit.Noise[0], Series.Errors![i]) : Series.Errors?[i] ?? fit.Noise[0];

    private double Standardised(Fitted fit, int i) => (transformed[i] - Transform(fit.Expected[i])) / Spread(fit, i);

    private bool HasNeighbour(int i) => autocorrelation is not null && neighbours[i].Exists;

    private double CorrelationWithNeighbour(Fitted fit, int i) =>
        HasNeighbour(i) ? Math.Pow(fit.Noise[^1], neighbours[i].Steps) : 0;

    /// <summary>How a standardised error depends on the one that lies some steps before it.</summary>
    private readonly struct Transition<T>
        where T : struct, IScalar<T>
    {
        public Transition(T autocorrelation, int steps)
        {
            Steps = steps;
            Correlation = Power(autocorrelation, steps);
            Variance = 1 - Correlation * Correlation;
            LogSpread = 0.5 * Log(Variance);
        }

        public int Steps { get; }

        public T Correlation { get; }

        public T Variance { get; }

        public T LogSpread { get; }
    }
}
