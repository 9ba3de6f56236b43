using MathNet.Numerics.Distributions;
using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;

namespace TbCalibrate.Likelihoods;

/// <summary>P(delay ≤ t) or P(delay &gt; t).</summary>
internal enum Tail
{
    Lower,
    Upper,
}

/// <summary>A distribution of waiting times, worked in logs so that far tails keep their digits.</summary>
/// <param name="Family">The form of the distribution.</param>
/// <param name="Scale">What stretches all delays alike: a gamma's or Weibull's scale, or else the median.</param>
/// <param name="Shape">A log-normal's sigma, or another family's shape.</param>
internal readonly record struct DelayDistribution<T>(DelayFamily Family, T Scale, T Shape)
    where T : struct, IScalar<T>
{
    /// <summary>About ln ½. A tail below it is the smaller of the two.</summary>
    public const double LogHalf = -0.7;

    /// <summary>1 less Euler's constant, which ties a Weibull's estimated scale to its shape.</summary>
    private const double WeibullCoupling = 0.4228;

    /// <summary>Bisection spans every log delay that a double can hold, down to the last bit.</summary>
    private const double LargestLogDelay = 700;
    private const int Bisections = 62;

    public T Mean =>
        Family switch
        {
            DelayFamily.Lognormal => Scale * Exp(0.5 * Shape * Shape),
            DelayFamily.Gamma => Shape * Scale,
            DelayFamily.Loglogistic => LoglogisticMean,
            _ => Scale * Exp(Special.LogGamma(1 + 1 / Shape)),
        };

    public bool IsDefined => Scale.Value > 0 && Shape.Value > 0;

    /// <summary>The information about ln(scale) in one exact delay.</summary>
    public double ScaleInformation =>
        Family switch
        {
            DelayFamily.Lognormal => 1 / (Shape.Value * Shape.Value),
            DelayFamily.Gamma => Shape.Value,
            DelayFamily.Loglogistic => Shape.Value * Shape.Value / 3,
            _ => Shape.Value * Shape.Value,
        };

    /// <summary>With a shape of 1 or less, the tail is so long that there is no mean.</summary>
    private T LoglogisticMean =>
        Shape.Value > 1
            ? Scale * Exp(Special.LogGamma(1 + 1 / Shape) + Special.LogGamma(1 - 1 / Shape))
            : double.PositiveInfinity;

    /// <summary>From the two parameters in their customary order: a median first, or else shape and scale.</summary>
    public static DelayDistribution<T> Of(DelayFamily family, T first, T second) =>
        family.IsScaledByMedian() ? new(family, first, second) : new(family, second, first);

    /// <summary>The distribution of delays that are all exp(<paramref name="logRatio"/>) times as long.</summary>
    public DelayDistribution<T> Stretched(T logRatio) => this with { Scale = Scale * Exp(logRatio) };

    public T LogTail(double delay, Tail tail)
    {
        bool upper = tail == Tail.Upper;
        if (Family == DelayFamily.Lognormal)
            return Special.LogNormalCdf((upper ? -1.0 : 1.0) * (Math.Log(delay) - Log(Scale)) / Shape);
        if (Family == DelayFamily.Gamma)
            return Special.LogIncompleteGamma(Shape, delay / Scale, upper);

        if (Family == DelayFamily.Loglogistic)
            return -Softplus((upper ? 1.0 : -1.0) * Shape * (Math.Log(delay) - Log(Scale)));

        T cumulativeHazard = Exp(Shape * (Math.Log(delay) - Log(Scale)));
        return upper ? -cumulativeHazard : Log(Risk(cumulativeHazard));
    }

    /// <summary>ln P(low &lt; delay ≤ high), from whichever tail is the smaller.</summary>
    public T LogProbability(double low, double high)
    {
        if (double.IsPositiveInfinity(high))
            return low > 0 ? LogTail(low, Tail.Upper) : 0;
        if (low <= 0)
            return LogTail(high, Tail.Lower);

        T beyondLow = LogTail(low, Tail.Upper);
        if (beyondLow.Value < LogHalf)
            return LogDifference(beyondLow, LogTail(high, Tail.Upper));
        return LogDifference(LogTail(high, Tail.Lower), LogTail(low, Tail.Lower));
    }

    public T LogDensity(double delay)
    {
        double logDelay = Math.Log(delay);
        T logScaled = logDelay - Log(Scale);
        if (Family == DelayFamily.Gamma)
            return Shape * logScaled - delay / Scale - Special.LogGamma(Shape) - logDelay;
        if (Family == DelayFamily.Weibull)
            return Log(Shape) + Shape * logScaled - Exp(Shape * logScaled) - logDelay;

        if (Family == DelayFamily.Loglogistic)
            return Log(Shape) + Shape * logScaled - 2 * Softplus(Shape * logScaled) - logDelay;

        T z = logScaled / Shape;
        return -0.5 * z * z - Log(Shape) - (Special.LogRootTwoPi + logDelay);
    }

    /// <summary>What one patient with this delay adds to a log-likelihood.</summary>
    public T LogLikelihood(DelayRange delay)
    {
        DaySpan span = delay.Possible;
        T recorded = span.IsExact ? LogDensity(span.Low) : LogProbability(span.Low, span.High);
        return recorded - LogProbability(delay.Window.Low, delay.Window.High);
    }

    /// <summary>The summed log density, from sufficient statistics where the family has them.</summary>
    public T LogDensity(ExactDelays exact) =>
        Family switch
        {
            DelayFamily.Lognormal => LognormalLogDensity(exact),
            DelayFamily.Gamma => GammaLogDensity(exact),
            DelayFamily.Loglogistic => LoglogisticLogDensity(exact),
            _ => WeibullLogDensity(exact),
        };

    /// <summary>Adds the information in some exact delays, as two quantities whose estimates are independent.</summary>
    public void Inform(Information information, double patients)
    {
        T logScale = Log(Scale);
        T logShape = Log(Shape);
        if (Family == DelayFamily.Lognormal)
        {
            information.Add(patients * ScaleInformation, logScale);
            information.Add(patients * 2, logShape);
        }
        else if (Family == DelayFamily.Loglogistic)
        {
            information.Add(patients * ScaleInformation, logScale);
            information.Add(patients * (3 + Math.PI * Math.PI) / 9, logShape);
        }
        else if (Family == DelayFamily.Gamma)
        {
            // The second weight approximates k² ψ′(k) − k, which falls from 1 to ½ as the shape k grows.
            information.Add(patients * ScaleInformation, logShape + logScale);
            information.Add(patients * (0.5 + 0.5 / (1 + 2.5 * Shape.Value)), logShape);
        }
        else
        {
            information.Add(patients, Shape.Value * logScale - WeibullCoupling * logShape);
            information.Add(patients * (Math.PI * Math.PI / 6), logShape);
        }
    }

    /// <summary>
    /// The delay that a share of delays fall short of: by bisection, then a Newton step for derivatives.
    /// </summary>
    public T Quantile(T probability)
    {
        const double Step = 1e-5;
        var plain = new DelayDistribution<Real>(Family, Scale.Value, Shape.Value);
        double LogSurvival(double logDelay) => plain.LogTail(Math.Exp(logDelay), Tail.Upper).Value;

        T wanted = Log(1 - probability);
        double low = -LargestLogDelay;
        double high = LargestLogDelay;
        for (int i = 0; i < Bisections; i++)
        {
            double middle = (low + high) / 2;
            if (LogSurvival(middle) > wanted.Value)
                low = middle;
            else
                high = middle;
        }

        double slope = (LogSurvival(low + Step) - LogSurvival(low - Step)) / (2 * Step);
        return Exp(low - 1 / slope * (LogTail(Math.Exp(low), Tail.Upper) - wanted));
    }

    public double Sample(Random random) =>
        Family switch
        {
            DelayFamily.Lognormal => LogNormal.Sample(random, Math.Log(Scale.Value), Shape.Value),
            DelayFamily.Gamma => Gamma.Sample(random, Shape.Value, 1 / Scale.Value),
            DelayFamily.Loglogistic => Scale.Value * Math.Pow(1 / random.NextDouble() - 1, 1 / Shape.Value),
            _ => Weibull.Sample(random, Shape.Value, Scale.Value),
        };

    /// <summary>ln(exp(larger) − exp(smaller)).</summary>
    private static T LogDifference(T larger, T smaller) => larger + Log(Risk(larger - smaller));

    private T LoglogisticLogDensity(ExactDelays exact)
    {
        T logScale = Log(Scale);
        T tails = 0;
        foreach ((double logDays, double count) in exact.Logs)
            tails += count * Softplus(Shape * (logDays - logScale));
        return exact.Count * (Log(Shape) - Shape * logScale + exact.MeanLog * (Shape - 1)) - 2 * tails;
    }

    private T LognormalLogDensity(ExactDelays exact)
    {
        T shift = exact.MeanLog - Log(Scale);
        T misfit = 0.5 * (exact.LogVariance + shift * shift) / (Shape * Shape);
        return -exact.Count * (Log(Shape) + (Special.LogRootTwoPi + exact.MeanLog) + misfit);
    }

    private T GammaLogDensity(ExactDelays exact)
    {
        T each = exact.MeanLog * (Shape - 1) - exact.Mean / Scale - Special.LogGamma(Shape) - Shape * Log(Scale);
        return exact.Count * each;
    }

    private T WeibullLogDensity(ExactDelays exact)
    {
        T logScale = Log(Scale);
        T cumulativeHazards = 0;
        foreach ((double logDays, double count) in exact.Logs)
            cumulativeHazards += count * Exp(Shape * (logDays - logScale));
        return exact.Count * (Log(Shape) - Shape * logScale + exact.MeanLog * (Shape - 1)) - cumulativeHazards;
    }
}
