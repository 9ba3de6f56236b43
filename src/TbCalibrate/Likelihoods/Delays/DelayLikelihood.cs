using TbCalibrate.Numerics;

namespace TbCalibrate.Likelihoods;

/// <summary>
/// Patients' delays, under a distribution whose two parameters are the expected values. Each patient adds
/// ln P(the delay is as recorded) − ln P(it lies in their window), with a density for an exact delay.
/// </summary>
/// <remarks>
/// The second term conditions on having got into the data, and is 0 without truncation. Covariates stretch a
/// patient's distribution by their ratios, which is the accelerated failure time model.
/// </remarks>
internal sealed class DelayLikelihood : Likelihood, IDelayRegression
{
    /// <summary>
    /// A censored delay tells roughly this share of what a whole one does. It only steers the search.
    /// </summary>
    private const double InformationIfCensored = 0.1;

    private readonly double informative;
    private readonly DelayTotals? totals;
    private readonly DelayRegression? regression;

    public DelayLikelihood(DelayFamily family, DelaySample sample)
    {
        Family = family;
        Sample = sample;
        Count = sample.Delays.Sum(delay => delay.Count);
        Noise = CovariateDesign.ParametersOf(Covariates);
        informative = sample.Delays.Sum(delay => delay.IsCensored ? InformationIfCensored * delay.Count : delay.Count);
        if (sample.Covariates.IsEmpty)
            totals = new DelayTotals(sample);
        else
            regression = new DelayRegression(sample);
    }

    public DelayFamily Family { get; }

    public DelaySample Sample { get; }

    public override string Name => Family.ToString().ToLowerInvariant();

    public override double Count { get; }

    public override IReadOnlyList<NoiseParameter> Noise { get; }

    public override bool EstimatesSpread => true;

    public override bool HasSurveyWeights => Sample.Delays[0].SquaredWeights > 0;

    public IReadOnlyList<Covariate> Covariates => Sample.Covariates.Covariates;

    /// <summary>Covariates are left out, so that fits with different ones can be compared.</summary>
    public override IEnumerable<double> Identity
    {
        get
        {
            IEnumerable<(DaySpan Span, double Count)> counts = Sample.CountBy(delay => delay.Recorded);
            if (Sample.IsTruncated)
                counts = counts.Concat(Sample.CountBy(delay => delay.Window));

            foreach ((DaySpan span, double count) in counts)
            {
                yield return span.Low;
                yield return span.High;
                yield return count;
            }
            yield return Sample.Weight;
        }
    }

    public IReadOnlyList<TermCount> CountsByTerm() =>
        Sample.Covariates.CountsByTerm(Sample.Delays.Select(delay => (delay.Pattern, delay.Count)));

    public override T LogLikelihood<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information? information)
    {
        DelayDistribution<T> baseline = Baseline(expected);
        if (!baseline.IsDefined)
            return double.NaN;

        if (regression is not null)
        {
            if (information is not null)
                regression.Inform(information, baseline, noise, Sample.Weight * informative);
            return Sample.Weight * regression.LogLikelihood(baseline, noise);
        }

        if (information is not null)
            baseline.Inform(information, Sample.Weight * informative);
        return Sample.Weight * totals!.LogLikelihood(baseline);
    }

    public override void AddScores<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information scores)
    {
        DelayDistribution<T> baseline = Baseline(expected);
        foreach (DelayRange delay in Sample.Delays)
        {
            DelayDistribution<T> own = baseline.Stretched(Sample.Covariates.LogRatio(delay.Pattern, noise));
            DaySpan span = delay.Possible;
            T recorded = span.IsExact ? own.LogDensity(span.Low) : own.LogProbability(span.Low, span.High);
            T included = own.LogProbability(delay.Window.Low, delay.Window.High);
            scores.Add(Sample.Weight * Sample.Weight * delay.SquaredWeights, recorded - included);
        }
    }

    /// <summary>The other's delays. They carry their covariates with them, so both must have the same.</summary>
    public override Likelihood Adopt(Likelihood other) => new DelayLikelihood(Family, ((DelayLikelihood)other).Sample);

    public override Likelihood Resample(Fitted fit, Random random) =>
        new DelayLikelihood(Family, DelayResampling.Draw(At(fit), random));

    public override FittedRow[] Rows(Fitted fit, double level) => DelayChecks.Bands(At(fit), level);

    public override IEnumerable<Message> Complaints(Fitted fit) => DelayChecks.Complaints(At(fit), Name);

    /// <summary>The patients with the distributions that a fit gives them.</summary>
    public FittedDelays At(Fitted fit) =>
        new(Sample, Baseline<Real>([fit.Expected[0], fit.Expected[1]]), ratios: fit.Noise);

    private DelayDistribution<T> Baseline<T>(ReadOnlySpan<T> expected)
        where T : struct, IScalar<T> => DelayDistribution<T>.Of(Family, expected[0], expected[1]);
}
