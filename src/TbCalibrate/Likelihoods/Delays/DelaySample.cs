namespace TbCalibrate.Likelihoods;

/// <summary>A survey's delays.</summary>
/// <param name="Delays">The patients, in the order of <see cref="DelayRange.Sort"/>.</param>
/// <param name="Weight">What a patient counts for: 1 over the design effects of clustering and unequal weights.</param>
internal sealed record DelaySample(DelayRange[] Delays, double Weight)
{
    public CovariateDesign Covariates { get; init; } = CovariateDesign.None;

    /// <summary>Null where the patients are independent.</summary>
    public Clusters? Clusters { get; init; }

    /// <summary>What the survey weights were divided by, to make them add up to the patients.</summary>
    public double MeanWeight { get; init; } = 1;

    /// <summary>The days beyond which the user calls a delay long.</summary>
    public double? LongDelay { get; init; }

    /// <summary>The piles for which the answers were put into bands.</summary>
    public Heaping? Heaping { get; init; }

    public double Patients => Delays.Sum(delay => delay.Count);

    public bool HasSurveyWeights => Delays is [{ SquaredWeights: > 0 }, ..];

    public bool IsTruncated => Array.Exists(Delays, delay => !delay.Window.IsAll);

    /// <summary>Whether one distribution holds for every patient.</summary>
    public bool IsHomogeneous => Covariates.IsEmpty && !IsTruncated;

    /// <summary>The groups of one table together, with their weights on one scale again.</summary>
    public static DelaySample Join(IReadOnlyList<DelaySample> groups)
    {
        if (groups.Count == 1)
            return groups[0];

        double patients = groups.Sum(group => group.Patients);
        double meanWeight = groups.Sum(group => group.Patients * group.MeanWeight) / patients;
        IEnumerable<DelayRange> Rescaled(DelaySample group)
        {
            double scale = group.MeanWeight / meanWeight;
            return group.Delays.Select(each =>
                each with
                {
                    Count = scale * each.Count,
                    SquaredWeights = scale * scale * each.SquaredWeights,
                }
            );
        }

        DelayRange[] delays = [.. groups.SelectMany(Rescaled)];
        DelayRange.Sort(delays);
        double weight = groups[0].HasSurveyWeights
            ? patients / delays.Sum(each => each.SquaredWeights)
            : groups[0].Weight;
        return groups[0] with { Delays = delays, Weight = weight, MeanWeight = meanWeight };
    }

    /// <summary>The patients at one level of a covariate, where −1 is its reference.</summary>
    public DelaySample AtLevel(int covariate, int level) =>
        Where(delay => Covariates.LevelOf(delay.Pattern, covariate) == level);

    /// <summary>The same patients, sampled in clusters that make each worth so many times less.</summary>
    public DelaySample WithDesignEffect(double effect)
    {
        if (effect == 1)
            return this;
        DelayRange[] delays = Array.ConvertAll(Delays, each =>
            each with
            {
                SquaredWeights = effect * each.SquaredWeights,
            }
        );
        return this with { Delays = delays, Weight = Weight / effect };
    }

    /// <summary>Each patient changed, in order again.</summary>
    public DelaySample Changed(Converter<DelayRange, DelayRange> change)
    {
        DelayRange[] delays = Array.ConvertAll(Delays, change);
        DelayRange.Sort(delays);
        return this with { Delays = delays };
    }

    public DelaySample Where(Predicate<DelayRange> test) => this with { Delays = Array.FindAll(Delays, test) };

    /// <summary>One pattern for all who agree in a covariate. That holds only while the other ratios are 1.</summary>
    public DelaySample AlikeButFor(Covariate covariate)
    {
        int place = Covariates.Covariates.ToList().IndexOf(covariate);
        Dictionary<double, int> firstWith = [];
        DelayRange Alike(DelayRange delay)
        {
            double value = covariate.IsNumeric
                ? Covariates.Entries(delay.Pattern, place)[0]
                : Covariates.LevelOf(delay.Pattern, place);
            firstWith.TryAdd(value, delay.Pattern);
            return delay with { Pattern = firstWith[value] };
        }

        return Changed(Alike);
    }

    /// <summary>The patients of each cluster, by its label.</summary>
    public IEnumerable<(string Label, DelaySample Sample)> ByCluster() =>
        Delays
            .GroupBy(delay => delay.Cluster)
            .Select(cluster => (Clusters!.Labels[cluster.Key], this with { Delays = [.. cluster], Clusters = null }));

    /// <summary>One entry for all patients who add the same term to a likelihood.</summary>
    public DelaySample Merged()
    {
        static bool AreAlike(in DelayRange a, in DelayRange b) =>
            a.Pattern == b.Pattern && a.Recorded == b.Recorded && a.Window == b.Window;

        if (!Enumerable.Range(1, Delays.Length - 1).Any(i => AreAlike(Delays[i - 1], Delays[i])))
            return this;

        List<DelayRange> merged = [];
        foreach (DelayRange delay in Delays)
        {
            if (merged.Count > 0 && AreAlike(merged[^1], delay))
                merged[^1] = merged[^1] with { Count = merged[^1].Count + delay.Count };
            else
                merged.Add(delay);
        }
        return this with { Delays = [.. merged] };
    }

    /// <summary>
    /// The patients with each value of a span, in order. Spans that are in order already are not copied.
    /// </summary>
    public IEnumerable<(DaySpan Span, double Count)> CountBy(Func<DelayRange, DaySpan> spanOf)
    {
        IEnumerable<DelayRange> inOrder = IsSortedBy(spanOf) ? Delays : Delays.OrderBy(spanOf);
        DaySpan? current = null;
        double count = 0;
        foreach (DelayRange delay in inOrder)
        {
            DaySpan span = spanOf(delay);
            if (current is { } finished && finished != span)
            {
                yield return (finished, count);
                count = 0;
            }
            current = span;
            count += delay.Count;
        }
        if (current is { } last)
            yield return (last, count);
    }

    private bool IsSortedBy(Func<DelayRange, DaySpan> spanOf)
    {
        for (int i = 1; i < Delays.Length; i++)
        {
            if (spanOf(Delays[i - 1]).CompareTo(spanOf(Delays[i])) > 0)
                return false;
        }
        return true;
    }
}
