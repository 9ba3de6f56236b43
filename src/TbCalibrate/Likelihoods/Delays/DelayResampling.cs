namespace TbCalibrate.Likelihoods;

/// <summary>
/// Draws delays for the same patients, within the same windows, and records them as coarsely as the real ones were:
/// censored as often, and grouped at the same edges.
/// </summary>
internal sealed class DelayResampling
{
    /// <summary>After so many draws outside a window, it is quicker to invert the distribution.</summary>
    private const int MostRejections = 50;
    private const int Bisections = 50;
    private const double ShortestDelay = 1e-12;
    private const double LongestDelay = 1e12;

    private readonly Random random;
    private readonly FollowUp followUp;
    private readonly double[] edges;
    private readonly double exactShare;
    private readonly double? sameDay;

    private DelayResampling(FittedDelays fitted, double? sameDay, Random random)
    {
        DelayRange[] real = fitted.Sample.Delays;
        this.sameDay = sameDay;
        this.random = random;
        followUp = new FollowUp(real);
        edges = Edges(real);
        exactShare = real.Where(delay => delay.Recorded.IsExact).Sum(delay => delay.Count) / fitted.Count;
    }

    /// <summary>With a design effect, it draws as many independent patients as the real ones are worth.</summary>
    public static DelaySample Draw(FittedDelays fitted, double? sameDay, Random random)
    {
        var resampling = new DelayResampling(fitted, sameDay, random);
        int draws = (int)Math.Max(1, Math.Round(fitted.Sample.Weight * fitted.Count));
        double count = fitted.Count / draws;
        double squaredWeight = fitted.Sample.HasSurveyWeights ? count * count : 0;

        // Patients are keyed by all that is known of them but their number.
        Dictionary<DelayRange, int> tally = [];
        foreach (DelayStratum patient in fitted.EvenlyChosen(draws))
        {
            var key = new DelayRange(resampling.Record(patient), Count: 0)
            {
                Window = patient.Window,
                Pattern = patient.Pattern,
            };
            tally[key] = tally.GetValueOrDefault(key) + 1;
        }

        DelayRange[] delays =
        [
            .. tally.Select(each =>
                each.Key with
                {
                    Count = each.Value * count,
                    SquaredWeights = each.Value * squaredWeight,
                }
            ),
        ];
        DelayRange.Sort(delays);
        return fitted.Sample with { Delays = delays, Clusters = null };
    }

    private static double[] Edges(DelayRange[] real)
    {
        SortedSet<double> edges = [];
        foreach (DelayRange delay in real.Where(delay => !delay.Recorded.IsExact))
            edges.UnionWith([0, delay.Recorded.Low, delay.Recorded.High]);
        edges.Remove(double.PositiveInfinity);
        return [.. edges];
    }

    private DaySpan Record(DelayStratum patient)
    {
        if (sameDay is { } share && random.NextDouble() < share)
            return DaySpan.SameDay;

        double delay = DrawWithinWindow(patient);
        if (sameDay is not null)
            delay = Math.Max(delay, Math.BitIncrement(DaySpan.SameDay.High));

        double lastSeen = followUp.Draw(random, from: patient.Window.Low);
        if (delay > lastSeen)
            return DaySpan.Over(lastSeen);

        int above = ~Array.BinarySearch(edges, delay);
        bool isExact = above <= 0 || above >= edges.Length || random.NextDouble() < exactShare;
        return isExact ? new DaySpan(delay, delay) : new DaySpan(edges[above - 1], edges[above]);
    }

    private double DrawWithinWindow(DelayStratum patient)
    {
        for (int i = 0; i < MostRejections; i++)
        {
            double delay = patient.Distribution.Sample(random);
            if (delay > patient.Window.Low && delay <= patient.Window.High)
                return delay;
        }

        double share = random.NextDouble();
        double low = Math.Max(patient.Window.Low, ShortestDelay);
        double high = Math.Min(patient.Window.High, LongestDelay);
        for (int i = 0; i < Bisections; i++)
        {
            double middle = Math.Sqrt(low * high);
            if (patient.Share(new DaySpan(0, middle)) < share)
                low = middle;
            else
                high = middle;
        }
        return high;
    }

    /// <summary>
    /// The Kaplan-Meier estimate of the time to censoring. Patients are at risk of it from their entry.
    /// </summary>
    private sealed class FollowUp
    {
        private readonly List<double> days = [];

        /// <summary>The cumulative hazard after each of the days, which never falls.</summary>
        private readonly List<double> hazards = [];

        public FollowUp(DelayRange[] real)
        {
            // A day on which all who are left are censored has an infinite hazard. This stands for it.
            const double LeastShareFollowed = 1e-12;
            if (!Array.Exists(real, delay => delay.IsCensored))
                return;

            DelayRange[] byEntry = [.. real.OrderBy(delay => delay.Window.Low)];
            int entered = 0;
            double atRisk = 0;
            double hazard = 0;
            foreach (DelayRange delay in real.OrderBy(delay => (Exit(delay), delay.IsCensored)))
            {
                for (; entered < byEntry.Length && byEntry[entered].Window.Low <= Exit(delay); entered++)
                    atRisk += byEntry[entered].Count;
                if (delay.IsCensored)
                {
                    hazard -= Math.Log(Math.Max(1 - delay.Count / atRisk, LeastShareFollowed));
                    days.Add(Exit(delay));
                    hazards.Add(hazard);
                }
                atRisk -= delay.Count;
            }
        }

        /// <summary>The day on which a patient who entered on a given day would last be seen.</summary>
        public double Draw(Random random, double from)
        {
            int first = FirstAtLeast(days, from);
            double before = first > 0 ? hazards[first - 1] : 0;
            int step = Math.Max(first, FirstAtLeast(hazards, before - Math.Log(random.NextDouble())));
            return step < days.Count ? days[step] : double.PositiveInfinity;
        }

        private static double Exit(DelayRange delay) => delay.IsCensored ? delay.Possible.Low : delay.Possible.High;

        private static int FirstAtLeast(List<double> sorted, double value)
        {
            // Nothing equals the number just below the value, so the search ends before any run of equal ones.
            int found = sorted.BinarySearch(Math.BitDecrement(value));
            return found < 0 ? ~found : found + 1;
        }
    }
}
