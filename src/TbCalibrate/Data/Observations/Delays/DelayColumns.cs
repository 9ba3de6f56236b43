using TbCalibrate.Likelihoods;

namespace TbCalibrate.Data;

/// <summary>One row's delay.</summary>
/// <param name="Span">The days that it stands for.</param>
/// <param name="Written">
/// The days as written, or the start of a range. A censored patient waited longer than this.
/// </param>
/// <param name="Step">The days to which its column is rounded; 0 if it is not.</param>
internal readonly record struct RecordedDelay(DaySpan Span, double Written, double Step)
{
    /// <summary>Whether the table gives it as lying between two limits, and not as one number.</summary>
    public bool IsRange { get; init; }
}

/// <summary>The columns that give the delays: one value, two limits or two dates.</summary>
internal abstract class DelayColumns
{
    /// <summary>The first of them, in which a row of totals would say so.</summary>
    public abstract Field First { get; }

    /// <summary>Finds them. What the user named comes first, then a delay, then limits, then dates.</summary>
    public static DelayColumns Find(Selection selection)
    {
        bool hasGivenDates = selection.Given(DelayRoles.StartDate) is not null;
        bool hasGivenLimits = selection.Given(DelayRoles.Low) is not null;

        // With --study-end, a start date alone may be named to go beside the delays.
        bool needsOnlyStart = selection.Options.StudyEnd is not null && selection.Given(DelayRoles.EndDate) is null;
        bool mayBeValues = selection.Given(DelayRoles.Delay) is not null || !hasGivenDates || needsOnlyStart;
        if (mayBeValues && !hasGivenLimits && DurationColumn.Find(selection, DelayRoles.Delay) is { } delay)
            return new DelayValues(selection, InUnits(selection, delay));

        if ((hasGivenLimits || !hasGivenDates) && DurationColumn.Find(selection, DelayRoles.Low) is { } low)
        {
            Field high = DurationColumn.Find(selection, DelayRoles.High)
                ?? throw selection.Missing("high", "the upper limit of the delay");
            DurationColumn lows = InUnits(selection, low, DurationColumn.StatedUnit(high));
            return new DelayLimits(lows, lows.Units is null ? lows.Beside(high) : lows with { Field = high });
        }

        Field start = selection.Find(DelayRoles.StartDate)
            ?? throw new UnreadDates(selection, selection.Options.DayFirst ?? true).Offered(
                selection.Missing("delay", "the delay, or a pair of dates,")
            );
        return new DatePairs(
            selection,
            start,
            selection.Require(DelayRoles.EndDate, "the date on which the delay ended")
        );
    }

    /// <summary>Null where the delay is missing.</summary>
    public abstract RecordedDelay? Read(int row);

    /// <summary>Another length of time in the same rows, in the delays' unit unless it has its own.</summary>
    public abstract DurationColumn Beside(Field other);

    private static DurationColumn InUnits(Selection selection, Field field, double? ofPartner = null)
    {
        Field? units = selection.Find(DelayRoles.Unit);
        double? unit = DurationColumn.GivenUnit(selection, DelayRoles.Delay, field)
            ?? DurationColumn.StatedUnit(field)
            ?? ofPartner;
        if (units is null)
            unit ??= DurationColumn.UnitInTitles(selection);
        if (units is null && unit is null)
            selection.Reading.Note("Delays with no unit were taken as days.");

        var times = new DurationColumn(field, units, unit);
        selection.Found(new DurationsRead(times, DelayRoles.Delay));
        return times;
    }
}

/// <summary>A number or a range in each row.</summary>
internal sealed class DelayValues : DelayColumns
{
    private readonly DelayRounding rounding;

    public DelayValues(Selection selection, DurationColumn times)
    {
        Times = times;
        rounding = new DelayRounding(new RowSample(selection).ReadEach(times.Read));
    }

    public DurationColumn Times { get; }

    public override Field First => Times.Field;

    public override RecordedDelay? Read(int row)
    {
        if (Times.Read(row) is not { } time)
            return null;

        DaySpan span = rounding.Span(time);
        if (!time.IsNumber && span.High <= span.Low)
            throw First.Error(row, "is an empty range. Correct it.");

        double written = time.IsNumber ? time.UnitDays * time.Range.Low : span.Low;
        return new RecordedDelay(span, written, rounding.UsualStep(time.UnitDays)) { IsRange = !time.IsNumber };
    }

    public override DurationColumn Beside(Field other) => Times.Beside(other);
}

/// <summary>The least and the most that each delay can be. Either may be left empty.</summary>
internal sealed class DelayLimits(DurationColumn lows, DurationColumn highs) : DelayColumns
{
    public override Field First => lows.Field;

    public override RecordedDelay? Read(int row)
    {
        double? low = IsInfinite(lows.Field, row) ? null : lows.Days(row);
        double? high = IsInfinite(highs.Field, row) ? null : highs.Days(row);
        if (low is null && high is null)
            return null;
        if (high < low)
            throw highs.Field.Error(row, "is below the lower limit. Swap or correct them.");

        bool isRange = (low ?? 0) != high;

        // No distribution has a density at 0, so a delay of 0 stands for half a unit or less.
        if (high == 0)
            high = highs.Read(row)!.Value.UnitDays / 2;
        return new RecordedDelay(new DaySpan(low ?? 0, high ?? double.PositiveInfinity), low ?? 0, Step: 0)
        {
            IsRange = isRange,
        };
    }

    public override DurationColumn Beside(Field other) => lows.Beside(other);

    private static bool IsInfinite(Field field, int row) =>
        field.Bytes(row) is [.., >= (byte)'A']
        && (Headers.Key(field.Text(row)) is "inf" or "infinity" || field.Text(row) == "∞");
}
