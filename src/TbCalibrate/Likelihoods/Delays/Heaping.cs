using MathNet.Numerics;

namespace TbCalibrate.Likelihoods;

/// <summary>
/// Answers that pile up on whole weeks or months, because some patients round a delay and some do not.
/// </summary>
/// <param name="OnWeeks">Whether they pile up on 7, 14, 21 days and so on.</param>
/// <param name="OnMonths">Whether they do on 30, 60, 90 days, or on 4, 8, 12 weeks.</param>
/// <remarks>
/// Who rounds is unknown, and those who waited longer round more. So every answer, round or not, is put in a band whose
/// edges lie midway between the piles. Rounding keeps a delay in its band, whoever does it.
/// </remarks>
internal sealed record Heaping(bool OnWeeks, bool OnMonths)
{
    /// <summary>Delays under this many days round to no weeks.</summary>
    public const double HalfWeek = Week / 2.0;

    private const int Week = 7;
    private const int WeeksInMonth = 4;
    private const int RoundMonth = 30;
    private const double Month = 365.25 / 12;

    /// <summary>
    /// Between the two lengths that people give a month, so that the multiples of both fall in one band.
    /// </summary>
    private const double BandOfMonth = 30.2;

    private const int LongestTested = 731;
    private const double Alarm = 0.002;

    /// <summary>
    /// A pile must be this many times as high as its neighbours, so that no ripple in a large survey counts.
    /// </summary>
    private const double LeastHeight = 1.5;

    /// <summary>Null where the answers do not pile up.</summary>
    public static Heaping? Find(DelaySample sample)
    {
        var byDay = new double[LongestTested + Week];
        var byWeek = new double[LongestTested / Week];
        foreach (DelayRange delay in sample.Delays)
        {
            if (!delay.IsOneValue || delay.Written >= LongestTested - Week)
                continue;

            double width = delay.Recorded.High - delay.Recorded.Low;
            if (width <= 1)
                byDay[(int)Math.Round(delay.Written)] += delay.EffectiveCount;
            else if (width == Week)
                byWeek[(int)Math.Round(delay.Written / Week)] += delay.EffectiveCount;
        }

        static bool IsRound(int days) => IsWeeks(days) || IsMonths(days);
        static bool IsFourWeeks(int weeks) => weeks % WeeksInMonth == 0;

        bool onMonthsOfWeeks = PileUp(byWeek, IsFourWeeks, IsFourWeeks);
        bool onWeeks = onMonthsOfWeeks || PileUp(byDay, days => IsWeeks(days) && !IsMonths(days), IsRound);
        bool onMonths = onMonthsOfWeeks || PileUp(byDay, IsMonths, IsRound);
        return onWeeks || onMonths ? new(onWeeks, onMonths) : null;
    }

    /// <summary>The band of a delay; null for one so short that nobody rounds it.</summary>
    public DaySpan? BandOf(double days)
    {
        if (!OnMonths || days < Edge(0))
            return OnWeeks ? WeekOf(days) : null;

        int months = (int)Math.Round(days / BandOfMonth);
        if (days >= Edge(months))
            months++;
        else if (days < Edge(months - 1))
            months--;
        return new DaySpan(Edge(months - 1), Edge(months));
    }

    /// <summary>The sample with each answer known only to its band. Those of 0 days may be kept apart.</summary>
    public DelaySample Band(DelaySample sample, bool keepsSameDay)
    {
        DelayRange InBand(DelayRange delay)
        {
            if (!delay.IsOneValue || (keepsSameDay && delay.IsSameDay) || BandOf(delay.Written) is not { } band)
                return delay;

            double low = keepsSameDay ? Math.Max(band.Low, DaySpan.SameDay.High) : band.Low;
            var both = new DaySpan(Math.Min(low, delay.Recorded.Low), Math.Max(band.High, delay.Recorded.High));
            return delay with { Recorded = both };
        }

        return sample.Changed(InBand) with
        {
            Heaping = this,
        };
    }

    /// <summary>The round answers, with the commonest first.</summary>
    public IEnumerable<(double Days, double Patients)> Piles(DelaySample sample)
    {
        bool IsPile(int days) => days > 0 && ((OnWeeks && IsWeeks(days)) || (OnMonths && IsMonths(days)));

        return sample
            .Delays.Where(delay => delay is { IsOneValue: true, Written: < LongestTested })
            .Where(delay => IsPile((int)Math.Round(delay.Written)))
            .GroupBy(delay => Math.Round(delay.Written))
            .Select(pile => (Days: pile.Key, Patients: pile.Sum(delay => delay.Count)))
            .OrderByDescending(pile => pile.Patients);
    }

    public string Describe() => OnWeeks && OnMonths ? "weeks and months" : (OnWeeks ? "weeks" : "months");

    private static bool IsWeeks(int days) => days % Week == 0;

    private static bool IsMonths(int days) =>
        days % RoundMonth == 0 || days == (int)Math.Round(Math.Round(days / Month) * Month);

    private static DaySpan WeekOf(double days)
    {
        double nearest = Week * Math.Floor(days / Week + 0.5);
        return new DaySpan(Math.Max(0, nearest - HalfWeek), nearest + HalfWeek);
    }

    /// <summary>Along a smooth curve, a value has a third of the answers that it and its two neighbours have.</summary>
    private static bool PileUp(double[] counts, Func<int, bool> isTested, Func<int, bool> isRound)
    {
        double Neighbour(int value, int step)
        {
            while (isRound(value))
                value += step;
            return value < counts.Length ? counts[value] : 0;
        }

        double on = 0;
        double beside = 0;
        foreach (int value in Enumerable.Range(1, counts.Length - 1).Where(isTested))
        {
            on += counts[value];
            beside += Neighbour(value, -1) + Neighbour(value, 1);
        }

        return on > LeastHeight * beside / 2 && SpecialFunctions.BetaRegularized(on, beside + 1, 1.0 / 3) < Alarm;
    }

    /// <summary>Where the band of so many months ends. It must not cut the band of a week in two.</summary>
    private double Edge(int months)
    {
        double midway = (months + 0.5) * BandOfMonth;
        if (months == 0)
            return OnWeeks ? WeekOf(midway).Low : RoundMonth / 2.0 - 0.5;
        return OnWeeks ? Week * Math.Floor(midway / Week) + HalfWeek : Math.Floor(midway) + 0.5;
    }
}
