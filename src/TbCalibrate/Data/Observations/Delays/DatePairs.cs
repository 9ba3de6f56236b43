using TbCalibrate.Likelihoods;

namespace TbCalibrate.Data;

/// <summary>The days between two columns of dates.</summary>
internal sealed class DatePairs : DelayColumns
{
    private readonly Selection selection;
    private readonly OnsetMonths months;

    public DatePairs(Selection selection, Field start, Field end)
    {
        bool isDayFirst = DayColumn.FindOrder(selection, start, end);
        Start = new DayColumn(selection, start, isDayFirst);
        End = new DayColumn(selection, end, isDayFirst);
        this.selection = selection;
        months = new OnsetMonths(selection, Start, End);
    }

    public DayColumn Start { get; }

    public DayColumn End { get; }

    public override Field First => Start.Field;

    public override RecordedDelay? Read(int row)
    {
        int? ended = End.Day(row);
        if (months.DaysOf(row) is not var (first, last) || ended - first is not { } longest)
            return null;
        if (longest < 0)
            return LeaveOutOrRefuse(row);

        int shortest = Math.Max(0, longest - (last - first));
        var span = new DaySpan(Math.Max(0, shortest - 0.5), longest + 0.5);
        return new RecordedDelay(span, shortest, Step: 1) { IsRange = shortest < longest };
    }

    public override DurationColumn Beside(Field other) => new(other, Units: null, DurationColumn.StatedUnit(other));

    /// <summary>The column of a date that a row lacks.</summary>
    public Field? Lacking(int row) =>
        Start.Field.IsMissing(row) ? Start.Field : (End.Field.IsMissing(row) ? End.Field : null);

    private RecordedDelay? LeaveOutOrRefuse(int row)
    {
        if (!selection.Options.CountsFaultyDates)
            throw EndsBeforeStart(row);

        selection.Skip(
            row,
            RowReason.Unusable($"with {Wording.Quote(End.Field.Name)} before {Wording.Quote(Start.Field.Name)}")
        );
        return null;
    }

    private InputException EndsBeforeStart(int row) =>
        End.Field.Error(
            row,
            $"is before the start of the delay, {Start.Field.Text(row)}. Correct one of the dates; if one is a "
                + $"code for no date, give it to {Option.Missing}."
        );
}
