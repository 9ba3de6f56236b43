using MathNet.Numerics;

namespace TbCalibrate.Likelihoods;

/// <summary>A share of patients whose delay ends on the day that it begins, apart from the others' curve.</summary>
internal static class SameDay
{
    private const double Alarm = 0.01;
    private const double LeastShare = 0.02;

    /// <summary>A gamma with a shape of 0.5 has 1.4 delays of 0 days for each of 1 day, and steeper is rare.</summary>
    private const double MostZerosOfFallingCurve = 1.5;

    private const double Week = 7;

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
        bool isRounded = heaping is { OnWeeks: true };
        double nextDays = isRounded ? Heaping.HalfWeek : 1 + DaySpan.SameDay.High;
        double Patients(Func<DelayRange, bool> test) =>
            sample.Delays.Sum(delay => !delay.IsCensored && test(delay) ? delay.EffectiveCount : 0);

        double zeros = Patients(delay => delay.IsSameDay);
        double all = sample.Delays.Sum(delay => delay.EffectiveCount);
        if (zeros < LeastShare * all || zeros == all || !CanBeToldApart(sample))
            return false;

        double next = Patients(delay => !delay.IsSameDay && delay.Recorded.Low < nextDays);
        double later = Patients(delay => delay.Recorded.Low >= nextDays && delay.Recorded.Low < nextDays + Week);

        // 0 stands for half a day. So a curve that rises has at most half as many as at 1, unless rounding adds some.
        bool rises = later / Week > next / (nextDays - DaySpan.SameDay.High);
        double mostZeros = rises ? (isRounded ? 1 : 0.5) : MostZerosOfFallingCurve;
        return SpecialFunctions.BetaRegularized(zeros, next + 1, mostZeros / (1 + mostZeros)) < Alarm;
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
