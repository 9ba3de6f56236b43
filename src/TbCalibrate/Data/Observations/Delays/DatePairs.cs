using TbCalibrate.Likelihoods;

namespace TbCalibrate.Data;

/// <summary>The days between two columns of dates.</summary>
internal sealed class DatePairs : DelayColumns
{
    public DatePairs(Selection selection, Field start, Field end)
    {
        bool isDayFirst = DayColumn.FindOrder(selection, start, end);
        Start = new DayColumn(selection, start, isDayFirst);
        End = new DayColumn(selection, end, isDayFirst);
    }

    public DayColumn Start { get; }

    public DayColumn End { get; }

    public override Field First => Start.Field;

    public override RecordedDelay? Read(int row)
    {
        int? ended = End.Day(row);
        if (ended - Start.Day(row) is not { } days)
            return null;
        if (days < 0)
            throw EndsBeforeStart(row);
        return new RecordedDelay(new DaySpan(Math.Max(0, days - 0.5), days + 0.5), days, Step: 1);
    }

    public override DurationColumn Beside(Field other) => new(other, Units: null, DurationColumn.StatedUnit(other));

    private InputException EndsBeforeStart(int row) =>
        End.Field.Error(
            row,
            $"is before the start of the delay, {Start.Field.Text(row)}. Correct one of the dates; if one is a "
                + $"code for no date, give it to {Option.Missing}."
        );
}
