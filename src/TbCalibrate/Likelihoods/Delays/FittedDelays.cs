using TbCalibrate.Numerics;

namespace TbCalibrate.Likelihoods;

/// <summary>
/// A survey's patients, each with the distribution that a fit gives to their covariates and their window.
/// </summary>
internal sealed class FittedDelays
{
    /// <summary>Centiles only place the edges of bands, so this many patients are enough to find them.</summary>
    private const int PatientsForCentiles = 100;

    private const double ShortestCentile = 1e-6;
    private const double LongestCentile = 1e8;
    private const int Bisections = 24;

    private readonly DelayDistribution<Real> baseline;
    private readonly DelayDistribution<Real>[] stretched = [];

    public FittedDelays(DelaySample sample, DelayDistribution<Real> baseline, double[] ratios)
    {
        Sample = sample;
        Count = sample.Delays.Sum(delay => delay.Count);
        this.baseline = baseline;
        if (!sample.Covariates.IsEmpty)
        {
            Func<int, double> logRatio = sample.Covariates.LogRatios(ratios);
            stretched = Array.ConvertAll(sample.Delays, delay => baseline.Stretched(logRatio(delay.Pattern)));
        }
        Strata = FindStrata();
    }

    public DelaySample Sample { get; }

    public double Count { get; }

    /// <summary>The patients by the distribution that their recorded delays follow.</summary>
    public IReadOnlyList<DelayStratum> Strata { get; }

    /// <summary>The distribution for one of the sample's ranges, before truncation.</summary>
    public DelayDistribution<Real> DistributionOf(int range) => stretched.Length > 0 ? stretched[range] : baseline;

    /// <summary>The patients whom the fit expects to be recorded with a delay in a span.</summary>
    public double Expected(DaySpan span) => Strata.Sum(stratum => stratum.Count * stratum.Share(span));

    /// <summary>
    /// The patients beyond an edge. One whose range straddles it is shared as the fit would share them.
    /// </summary>
    public double ObservedBeyond(double edge)
    {
        double sum = 0;
        for (int i = 0; i < Sample.Delays.Length; i++)
            sum += Sample.Delays[i].Count * ShareBeyond(i, edge);
        return sum;
    }

    /// <summary>
    /// What a patient in a span counts for: 1 over the factor by which the variance of their number exceeds it.
    /// Survey weights can be heavier at some delays than at others.
    /// </summary>
    public double WeightWithin(DaySpan span)
    {
        if (!Sample.HasSurveyWeights)
            return Sample.Weight;

        double patients = 0;
        double squares = 0;
        for (int i = 0; i < Sample.Delays.Length; i++)
        {
            double share = ShareBeyond(i, span.Low) - ShareBeyond(i, span.High);
            patients += share * Sample.Delays[i].Count;
            squares += share * Sample.Delays[i].SquaredWeights;
        }

        // A span with few patients may by chance have only light ones.
        return squares > 0 ? Math.Min(Sample.Weight, patients / squares) : Sample.Weight;
    }

    /// <summary>About the delay that a share of the recorded delays should fall short of.</summary>
    public double Centile(double probability)
    {
        if (Strata is [{ Window.IsAll: true } only])
            return only.Distribution.Quantile(probability).Value;

        List<DelayStratum> patients = EvenlyChosen(PatientsForCentiles);
        double low = ShortestCentile;
        double high = LongestCentile;
        for (int i = 0; i < Bisections; i++)
        {
            double middle = Math.Sqrt(low * high);
            if (patients.Average(patient => patient.Share(new DaySpan(0, middle))) < probability)
                low = middle;
            else
                high = middle;
        }
        return low;
    }

    /// <summary>The strata of so many patients, taken at equal steps through the sample.</summary>
    public List<DelayStratum> EvenlyChosen(int patients)
    {
        List<DelayStratum> chosen = [];
        double passed = 0;
        foreach (DelayStratum stratum in Strata)
        {
            passed += stratum.Count;
            while (chosen.Count < patients && (chosen.Count + 0.5) * Count / patients <= passed)
                chosen.Add(stratum);
        }
        return chosen;
    }

    private double ShareBeyond(int range, double edge)
    {
        DaySpan delay = Sample.Delays[range].Possible;
        if (delay.Low >= edge)
            return 1;
        if (delay.High <= edge)
            return 0;

        DelayDistribution<Real> distribution = DistributionOf(range);
        double logBeyond = distribution.LogProbability(edge, delay.High).Value;
        return Math.Exp(logBeyond - distribution.LogProbability(delay.Low, delay.High).Value);
    }

    private DelayStratum[] FindStrata()
    {
        if (Sample.IsHomogeneous)
            return [new DelayStratum(baseline, DaySpan.All, Pattern: 0, Count)];

        Dictionary<(int Pattern, DaySpan Window), DelayStratum> strata = [];
        for (int i = 0; i < Sample.Delays.Length; i++)
        {
            DelayRange delay = Sample.Delays[i];
            (int, DaySpan) key = (delay.Pattern, delay.Window);
            strata[key] = strata.TryGetValue(key, out DelayStratum? known)
                ? known with
                {
                    Count = known.Count + delay.Count,
                }
                : new DelayStratum(DistributionOf(i), delay.Window, delay.Pattern, delay.Count);
        }
        return [.. strata.Values];
    }
}

/// <summary>Patients with the same covariates and the same window.</summary>
internal sealed record DelayStratum(DelayDistribution<Real> Distribution, DaySpan Window, int Pattern, double Count)
{
    /// <summary>ln of the chance that a delay lies in the window, and so gets into the data.</summary>
    public double LogInclusion { get; } = Distribution.LogProbability(Window.Low, Window.High).Value;

    /// <summary>The share of the delays in the window that lie in a span.</summary>
    public double Share(DaySpan span)
    {
        DaySpan part = span.Within(Window);
        if (part.High <= part.Low)
            return 0;
        return Math.Exp(Distribution.LogProbability(part.Low, part.High).Value - LogInclusion);
    }
}
