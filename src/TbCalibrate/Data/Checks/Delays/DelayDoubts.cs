using MathNet.Numerics.Statistics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Looks among the unread columns of a table of delays for any that could change the answer.</summary>
internal sealed class DelayDoubts
{
    private const int LeastRows = 5;

    private readonly Selection selection;

    private DelayDoubts(Selection selection) => this.selection = selection;

    public static void Check(Selection selection, DelaysRead read)
    {
        if (!selection.Unexplained.Any())
            return;

        var doubts = new DelayDoubts(selection);
        if (read.Columns is DelayValues values)
            doubts.CheckBounds(values.Times);
        if (read.Columns is DatePairs dates)
            doubts.CheckOtherDates(dates);
    }

    /// <summary>Two unread columns of numbers that lie close on either side of a value in every row.</summary>
    public static (Column Low, Column High)? FindBounds(Selection selection, Field value, double widestRatio)
    {
        const double LeastCorrelation = 0.5;
        var sample = new RowSample(selection, most: 200);
        List<Column> numeric = [.. selection.Unexplained.Where(selection.Table.IsNumeric)];

        bool LiesBeside(Column column, int side)
        {
            List<(double Value, double Other)> pairs = [];
            foreach (int row in sample.Rows)
            {
                if (sample.Number(row, value.Column) is { } own && sample.Number(row, column) is { } other)
                    pairs.Add((own, other));
            }
            if (pairs.Count < LeastRows || pairs.TrueForAll(pair => pair.Value == pair.Other))
                return false;

            double ratio = pairs.Select(pair => (pair.Other + 0.5) / (pair.Value + 0.5)).Median();
            return pairs.TrueForAll(pair => side * (pair.Other - pair.Value) >= 0)
                && Math.Abs(Math.Log(ratio)) < Math.Log(widestRatio)
                && Correlation.Spearman(pairs.Select(pair => pair.Value), pairs.Select(pair => pair.Other))
                    > LeastCorrelation;
        }

        Column? low = numeric.Find(column => LiesBeside(column, side: -1));
        Column? high = numeric.Find(column => LiesBeside(column, side: 1));
        return low is null || high is null ? null : (low, high);
    }

    private bool IsGiven(Role role) => selection.Given(role) is not null;

    private void CheckBounds(DurationColumn times)
    {
        const double WidestRatio = 3;
        if (IsGiven(DelayRoles.Delay) || FindBounds(selection, times.Field, WidestRatio) is not var (low, high))
            return;

        // A part of the delay and a longer delay that holds it lie round it too.
        if (DelayRoles.Delay.Rank(low) is not null && DelayRoles.Delay.Rank(high) is not null)
            return;

        Message remedy =
            $"Give {Remedies.Column("low", low.Name).And(Remedies.Column("high", high.Name))} if each delay is "
            + $"only known to lie between them, or {Remedies.Column("delay", times.Field.Name)} if not.";
        selection.Doubt(low, $"with {Quote(high.Name)} lies round each delay", remedy);
        selection.LeaveOut(high, $"with {Quote(low.Name)} lies round each delay");
    }

    private void CheckOtherDates(DatePairs read)
    {
        if (IsGiven(DelayRoles.StartDate) && IsGiven(DelayRoles.EndDate))
            return;

        // Survey tools stamp each interview with a bare "start" and "end". Under clearer headers, dates that come
        // after the delay, as treatment does, are no rival to it.
        bool isStamp = Headers.Key(read.Start.Field.Name) is "start" or "startdate";
        var unread = new UnreadDates(selection, read.Start.IsDayFirst);
        bool IsLater(Column column) => !isStamp && unread.Follows(read.End.Field.Column, column);

        List<Column> dates = unread.Columns;
        foreach (Column start in dates.Where(column => !IsLater(column)))
        {
            if (dates.Find(end => unread.CouldMakeDelays(start, end)) is not { } found)
                continue;

            Message remedy =
                $"The delays were taken from {Quote(read.Start.Field.Name)} to {Quote(read.End.Field.Name)}. For the "
                + $"other pair, give "
                + $"{Remedies.Column("start_date", start.Name).And(Remedies.Column("end_date", found.Name))}. "
                + $"Naming either pair ends this warning.";
            selection.Doubt(start, $"with {Quote(found.Name)} makes a second pair of dates", remedy);
            selection.LeaveOut(found, $"with {Quote(start.Name)} makes a second pair of dates");
            GradeAsGuess(read, start, found);
            return;
        }
    }

    private void GradeAsGuess(DatePairs read, Column start, Column end)
    {
        if (
            selection.Reading.DecisionOn(ReadingTopic.Column, DelayRoles.StartDate.Name)
            is not { Grade: ReadingGrade.Plain } taken
        )
            return;

        selection.Reading.Decide(
            taken with
            {
                Grade = ReadingGrade.Guessed,
                Rivals = [new(start.Name, UnreadDates.Option(start, end))],
                ConfirmedBy = UnreadDates.Option(read.Start.Field.Column, read.End.Field.Column),
            }
        );
    }
}
