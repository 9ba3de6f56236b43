namespace TbCalibrate.Models.Custom;

/// <summary>When an event happens: at some times, each of which may come round again.</summary>
/// <param name="At">The first times.</param>
/// <param name="Every">The time between repeats; null for none.</param>
/// <param name="Until">The last time at which it may repeat.</param>
/// <param name="Place">The line that says so.</param>
internal sealed record EventTimes(double[] At, double? Every, double Until, Place Place)
{
    private const int MostRepeats = 10_000;

    /// <summary>Rounding to these decimals lets the third repeat of 0.1 fall on a row at 0.3.</summary>
    private const int Decimals = 10;

    public bool EndBefore(double start) => (Every is null ? At.Max() : Until) < start;

    public IEnumerable<double> Between(double start, double end)
    {
        IEnumerable<double> times = Every is { } step ? At.SelectMany(first => Repeats(first, step, end)) : At;
        return times.Where(time => time >= start && time <= Math.Min(end, Until));
    }

    private IEnumerable<double> Repeats(double first, double step, double end)
    {
        double repeats = Math.Max(0, Math.Ceiling((Math.Min(end, Until) - first) / step));
        if (repeats > MostRepeats)
        {
            throw new InputException(
                Place,
                $"this event repeats more than {Wording.Exact(MostRepeats)} times in the run. Write it as a flow."
            );
        }
        return Enumerable
            .Range(0, (int)repeats + 1)
            .Select(k => k == 0 ? first : Math.Round(first + k * step, Decimals));
    }
}
