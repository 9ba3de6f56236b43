namespace TbCalibrate.Likelihoods;

/// <summary>Works out <see cref="ObservedDelays"/>.</summary>
internal static class SampleFigures
{
    public const string Plain = "sample";
    public const string KaplanMeier = "kaplan-meier";
    public const string OfRanges = "turnbull";

    /// <summary>Sums of weights that differ by less than this are taken as equal.</summary>
    private const double Rounding = 1e-9;

    public static ObservedDelays Of(DelaySample sample)
    {
        DelayRange[] delays = sample.Delays;
        double CountLong(double days) =>
            delays.Sum(delay => LongDelayLikelihood.IsLong(delay, days) == true ? delay.Count : 0);

        var counts = new ObservedDelays
        {
            N = Tidy(delays.Sum(delay => delay.Count)),
            Zeros = Tidy(delays.Sum(delay => delay is { IsOneValue: true, Written: 0 } ? delay.Count : 0)),
            Censored = Tidy(delays.Sum(delay => delay.IsCensored ? delay.Count : 0)),
            Truncated = sample.IsTruncated,
            LongDelay = sample.LongDelay,
            LongDelays = sample.LongDelay is { } limit ? Tidy(CountLong(limit)) : null,
            Clusters = sample.Clusters is null ? null : delays.DistinctBy(delay => delay.Cluster).Count(),
        };

        if (counts.Censored == counts.N)
            return counts with { Method = KaplanMeier };
        if (Array.Exists(delays, delay => !delay.IsCensored && !delay.IsOneValue))
            return FromRanges(counts, delays);
        return counts.Censored > 0 ? FromSurvival(counts, delays) : FromValues(counts, delays);
    }

    private static double Tidy(double patients) => Math.Round(patients, digits: 6);

    /// <summary>R's default quantiles, with weights as counts that add up to the patients.</summary>
    private static ObservedDelays FromValues(ObservedDelays counts, DelayRange[] delays)
    {
        double[] days = Array.ConvertAll(delays, delay => delay.Written);
        double[] weights = Array.ConvertAll(delays, delay => delay.Count);
        Array.Sort(days, weights);

        double AtRank(double rank)
        {
            double passed = 0;
            for (int i = 0; i < days.Length; i++)
            {
                passed += weights[i];
                if (passed >= rank - Rounding)
                    return days[i];
            }
            return days[^1];
        }

        double Quantile(double share)
        {
            double rank = 1 + Math.Max(0, counts.N - 1) * share;
            double below = AtRank(Math.Floor(rank));
            return below + rank % 1 * (AtRank(Math.Floor(rank) + 1) - below);
        }

        double mean = delays.Sum(delay => delay.Count * delay.Written) / weights.Sum();
        return counts with { Q1 = Quantile(0.25), Median = Quantile(0.5), Q3 = Quantile(0.75), Mean = mean };
    }

    /// <summary>As R's survfit has them: where the curve lies level at a share, the middle of that stretch.</summary>
    private static ObservedDelays FromSurvival(ObservedDelays counts, DelayRange[] delays)
    {
        static double LastSeen(DelayRange delay) => delay.IsCensored ? delay.Recorded.Low : delay.Written;

        List<(double Days, double Waiting)> steps = [];
        double atRisk = delays.Sum(delay => delay.Count);
        double waiting = 1;
        double mean = 0;
        foreach (IGrouping<double, DelayRange> day in delays.GroupBy(LastSeen).OrderBy(day => day.Key))
        {
            double ended = day.Sum(delay => delay.IsCensored ? 0 : delay.Count);
            if (ended > 0)
            {
                double fall = waiting * Math.Min(1, ended / atRisk);
                waiting -= fall;
                mean += fall * day.Key;
                steps.Add((day.Key, waiting));
            }
            atRisk -= day.Sum(delay => delay.Count);
        }

        double? Quantile(double share)
        {
            int first = steps.FindIndex(step => step.Waiting <= 1 - share + Rounding);
            if (first < 0)
                return null;

            bool isLevel = steps[first].Waiting > 1 - share - Rounding && first + 1 < steps.Count;
            return isLevel ? (steps[first].Days + steps[first + 1].Days) / 2 : steps[first].Days;
        }

        return counts with
        {
            Q1 = Quantile(0.25),
            Median = Quantile(0.5),
            Q3 = Quantile(0.75),
            Mean = waiting < Rounding ? mean : null,
            Method = KaplanMeier,
        };
    }

    private static ObservedDelays FromRanges(ObservedDelays counts, DelayRange[] delays)
    {
        DelayRange[] asRecorded = Array.ConvertAll(delays, delay => delay with { Window = DaySpan.All });
        (double Days, double Waiting)[] curve = [(0, 1), .. Turnbull.Estimate(new(asRecorded, Weight: 1))];

        double? Quantile(double share)
        {
            int first = Array.FindIndex(curve, point => point.Waiting <= 1 - share + Rounding);
            if (first < 0)
                return null;

            (double from, double above) = curve[first - 1];
            (double to, double below) = curve[first];
            return from + (to - from) * Math.Min(1, (above - (1 - share)) / (above - below));
        }

        return counts with
        {
            Q1 = Quantile(0.25),
            Median = Quantile(0.5),
            Q3 = Quantile(0.75),
            Method = OfRanges,
        };
    }
}
