using MathNet.Numerics.Statistics;

namespace TbCalibrate.Data;

/// <summary>The columns of dates that no role has taken, and the pairs of them that could make delays.</summary>
internal sealed class UnreadDates(Selection selection, bool isDayFirst)
{
    private const int RowsLookedAt = 200;
    private const double MostRows = 0.9;
    private const double LongestMedian = 730;
    private const int MostColumnsPaired = 12;
    private const int MostPairsOffered = 3;

    private readonly RowSample sample = new(selection, RowsLookedAt);

    public List<Column> Columns => [.. selection.Unexplained.Where(sample.HoldsDates)];

    public static Remedy Option(Column start, Column end) =>
        Remedies.Column(DelayRoles.StartDate.Name, start).And(Remedies.Column(DelayRoles.EndDate.Name, end));

    public bool Follows(Column earlier, Column later) => AreMostlyForward(DaysBetween(earlier, later));

    public bool CouldMakeDelays(Column start, Column end)
    {
        List<double> days = DaysBetween(start, end);
        return AreMostlyForward(days) && days.Median() is > 0 and < LongestMedian;
    }

    /// <summary>
    /// A refusal for want of a delay, with the likeliest pairs, whatever the language of their headers.
    /// </summary>
    public InputException Offered(InputException refusal)
    {
        Column[] dates = [.. Columns.Take(MostColumnsPaired)];
        IEnumerable<Message> offers =
            from start in dates
            from end in dates
            where CouldMakeDelays(start, end)
            orderby DelayRoles.StartDate.Likeness(start) descending, DelayRoles.EndDate.Likeness(end) descending
            select Message.Of($"{Option(start, end)}");

        Message likeliest = Message.Join(" or ", offers.Take(MostPairsOffered));
        return likeliest.IsEmpty ? refusal : refusal.Adding($"For the days between two dates, give {likeliest}.");
    }

    private static bool AreMostlyForward(List<double> days) => days.Count(each => each >= 0) >= MostRows * days.Count;

    private List<double> DaysBetween(Column start, Column end)
    {
        int? Day(int row, Column column)
        {
            string text = selection.Text(row, column);
            return Dates.Parse(text, isDayFirst) ?? Dates.Parse(text, !isDayFirst);
        }

        return [.. sample.Rows.Select(row => (double?)(Day(row, end) - Day(row, start))).OfType<double>()];
    }
}
