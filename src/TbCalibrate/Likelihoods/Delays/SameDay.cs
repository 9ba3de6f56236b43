using MathNet.Numerics;

namespace TbCalibrate.Likelihoods;

/// <summary>A share of patients whose delay ends on the day that it begins, apart from the others' curve.</summary>
internal static class SameDay
{
    private const double Alarm = 0.01;
    private const double LeastShare = 0.02;

    /// <summary>A gamma with a shape of ½ has 1.4 delays of 0 days for each of 1 day, and steeper is rare.</summary>
    private const double MostZerosOfACurve = 1.5;

    /// <summary>It cannot where a range holds both 0 and later days, or where some delays went unrecorded.</summary>
    public static bool CanBeToldApart(DelaySample sample) =>
        !sample.IsTruncated
        && !Array.Exists(sample.Delays, delay =>
            delay.Recorded.Low == 0 && !delay.IsSameDay && !delay.IsCensored && !(delay.Written > 0)
        );

    /// <summary>
    /// Whether there are more zeros than a curve gives, beside the delays of a day or of under half a week.
    /// </summary>
    public static bool StandsOut(DelaySample sample, Heaping? heaping)
    {
        double nextDays = heaping is { OnWeeks: true } ? Heaping.HalfWeek : 1 + DaySpan.SameDay.High;
        double zeros = 0;
        double next = 0;
        double all = 0;
        foreach (DelayRange delay in sample.Delays)
        {
            all += delay.EffectiveCount;
            if (delay.IsSameDay)
                zeros += delay.EffectiveCount;
            else if (delay.Recorded.Low < nextDays && !delay.IsCensored)
                next += delay.EffectiveCount;
        }

        if (zeros < LeastShare * all || zeros == all || !CanBeToldApart(sample))
            return false;

        const double ShareOfZeros = MostZerosOfACurve / (1 + MostZerosOfACurve);
        return SpecialFunctions.BetaRegularized(zeros, next + 1, ShareOfZeros) < Alarm;
    }

    /// <summary>The other patients. Their curve starts at 0, so a delay of 1 day takes in all that is less.</summary>
    public static DelaySample Others(DelaySample sample)
    {
        static DelayRange FromZero(DelayRange delay) =>
            delay.Recorded.Low == DaySpan.SameDay.High && !delay.Recorded.IsExact
                ? delay with
                {
                    Recorded = delay.Recorded with { Low = 0 },
                }
                : delay;

        return sample.Where(delay => !delay.IsSameDay).Changed(FromZero);
    }
}
