using TbCalibrate.Numerics;

namespace TbCalibrate.Likelihoods;

/// <summary>
/// Patients' delays, under a distribution whose two parameters are the expected values. Each patient adds
/// ln P(the delay is as recorded) − ln P(it lies in their window), with a density for an exact delay.
/// </summary>
/// <remarks>
/// The second term conditions on having got into the data, and is 0 without truncation. Covariates stretch a
/// patient's distribution by their ratios, which is the accelerated failure time model. A third expected value is the
/// share whose delay ends on the day; the distribution is then that of the others.
/// </remarks>
internal sealed class DelayLikelihood : Likelihood, IDelayRegression, IClusteredLikelihood
{
    private const int PlaceOfSameDay = 2;

    private readonly Lazy<Curve> ofAll;
    private readonly Lazy<Curve> ofOthers;
    private readonly double sameDay;

    public DelayLikelihood(DelayFamily family, DelaySample sample)
    {
        Family = family;
        Sample = sample;
        Count = sample.Patients;
        Noise = CovariateDesign.ParametersOf(Covariates);
        sameDay = sample.Delays.Sum(delay => delay.IsSameDay ? delay.Count : 0);
        ofAll = new(() => new Curve(sample));
        ofOthers = new(() => new Curve(SameDay.Others(sample)));
    }

    public DelayFamily Family { get; }

    public DelaySample Sample { get; }

    public override string Name => Family.Name();

    public override double Count { get; }

    public override IReadOnlyList<NoiseParameter> Noise { get; }

    public override bool EstimatesSpread => true;

    public override bool HasSurveyWeights => Sample.HasSurveyWeights;

    public IReadOnlyList<Covariate> Covariates => Sample.Covariates.Covariates;

    public Clusters? Clusters => Sample.Clusters;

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

    /// <summary>The share whose delay ends on the day, if the model has one.</summary>
    public static double? SameDayShare(Fitted fit) =>
        fit.Expected.Length > PlaceOfSameDay ? fit.Expected[PlaceOfSameDay] : null;

    public IReadOnlyList<TermCount> CountsByTerm() =>
        Sample.Covariates.CountsByTerm(Sample.Delays.Select(delay => (delay.Pattern, delay.Count)));

    public IEnumerable<(string Label, Likelihood Part)> ByCluster() =>
        Sample.ByCluster().Select(cluster => (cluster.Label, (Likelihood)new DelayLikelihood(Family, cluster.Sample)));

    public override T LogLikelihood<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information? information)
    {
        DelayDistribution<T> baseline = Baseline(expected);
        if (!baseline.IsDefined)
            return double.NaN;

        if (expected.Length <= PlaceOfSameDay)
            return ofAll.Value.LogLikelihood(baseline, noise, information);

        T share = expected[PlaceOfSameDay];
        T ofCurve = ofOthers.Value.LogLikelihood(baseline, noise, information);
        information?.Add(Sample.Weight * Count / (share.Value * (1 - share.Value)), share);
        T ofSameDay = sameDay > 0 ? sameDay * Scalar.Log(share) : 0;
        return ofCurve + Sample.Weight * (ofSameDay + (Count - sameDay) * Scalar.Log(1 - share));
    }

    public override void AddScores<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information scores)
    {
        double squaredWeight = Sample.Weight * Sample.Weight;
        T ofWaiting = 0;
        if (expected.Length > PlaceOfSameDay)
        {
            T share = expected[PlaceOfSameDay];
            ofWaiting = Scalar.Log(1 - share);
            foreach (DelayRange delay in Sample.Delays.Where(delay => delay.IsSameDay))
                scores.Add(squaredWeight * delay.SquaredWeights, Scalar.Log(share));
        }

        DelayDistribution<T> baseline = Baseline(expected);
        foreach (DelayRange delay in OnCurve(expected.Length).Delays)
        {
            DelayDistribution<T> own = baseline.Stretched(Sample.Covariates.LogRatio(delay.Pattern, noise));
            scores.Add(squaredWeight * delay.SquaredWeights, ofWaiting + own.LogLikelihood(delay));
        }
    }

    /// <summary>The other's delays. They carry their covariates with them, so both must have the same.</summary>
    public override Likelihood Adopt(Likelihood other) => new DelayLikelihood(Family, ((DelayLikelihood)other).Sample);

    public override Likelihood Resample(Fitted fit, Random random)
    {
        var everyone = new FittedDelays(Sample, Baseline(fit), ratios: fit.Noise);
        return new DelayLikelihood(Family, DelayResampling.Draw(everyone, SameDayShare(fit), random));
    }

    public override FittedRow[] Rows(Fitted fit, double level)
    {
        FittedRow[] bands = DelayChecks.Bands(At(fit), level);
        if (SameDayShare(fit) is not { } share)
            return bands;

        return [DelayChecks.OnTheDay(sameDay, share * Count, Sample.Weight, level), .. bands];
    }

    public override IEnumerable<Message> Complaints(Fitted fit)
    {
        Message[] complaints = [.. DelayChecks.Complaints(At(fit), Name)];
        bool lacksSameDay =
            complaints.Length > 0 && SameDayShare(fit) is null && SameDay.StandsOut(Sample, Sample.Heaping);
        return lacksSameDay ? [DelayChecks.TooManyZeros(sameDay / Count)] : complaints;
    }

    /// <summary>The patients who follow the distribution, each with the one that a fit gives them.</summary>
    public FittedDelays At(Fitted fit) => new(OnCurve(fit.Expected.Length), Baseline(fit), ratios: fit.Noise);

    private DelaySample OnCurve(int expected) => expected > PlaceOfSameDay ? ofOthers.Value.Sample : Sample;

    private DelayDistribution<Real> Baseline(Fitted fit) => Baseline<Real>([fit.Expected[0], fit.Expected[1]]);

    private DelayDistribution<T> Baseline<T>(ReadOnlySpan<T> expected)
        where T : struct, IScalar<T> => DelayDistribution<T>.Of(Family, expected[0], expected[1]);

    /// <summary>The terms of the patients who follow the distribution.</summary>
    private sealed class Curve
    {
        /// <summary>
        /// A censored delay tells roughly this share of what a whole one does. It only steers the search.
        /// </summary>
        private const double InformationIfCensored = 0.1;

        private readonly double informative;
        private readonly DelayTotals? totals;
        private readonly DelayRegression? regression;

        public Curve(DelaySample sample)
        {
            Sample = sample;
            informative = sample.Delays.Sum(delay => (delay.IsCensored ? InformationIfCensored : 1) * delay.Count);
            if (sample.Covariates.IsEmpty || sample.Delays.Length == 0)
                totals = new DelayTotals(sample);
            else
                regression = new DelayRegression(sample.Merged());
        }

        public DelaySample Sample { get; }

        public T LogLikelihood<T>(DelayDistribution<T> baseline, ReadOnlySpan<T> ratios, Information? information)
            where T : struct, IScalar<T>
        {
            if (regression is not null)
            {
                if (information is not null)
                    regression.Inform(information, baseline, ratios, Sample.Weight * informative);
                return Sample.Weight * regression.LogLikelihood(baseline, ratios);
            }

            if (information is not null)
                baseline.Inform(information, Sample.Weight * informative);
            return Sample.Weight * totals!.LogLikelihood(baseline);
        }
    }
}
