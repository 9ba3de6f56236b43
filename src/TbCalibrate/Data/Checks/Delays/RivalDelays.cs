namespace TbCalibrate.Data;

/// <summary>
/// Finds the other lengths of time in a survey. A header that names a delay has as rivals only those that name one
/// too. A header such as "time" or "days" has them all.
/// </summary>
internal static class RivalDelays
{
    /// <summary>A column with fewer values is a flag or a grade.</summary>
    private const int FewestValues = 4;

    private const int FewestRowsToSeeDerivation = 10;

    private static Role Delay => DelayRoles.Delay;

    public static void Check(Selection selection, DelaysRead read)
    {
        if (read.Columns is not DelayValues { First.Terms: [var chosen] } || selection.Given(Delay) is not null)
            return;

        bool isVague = Delay.IsVague(chosen);
        if (
            !isVague
            && Headers.WordsOf(chosen.Name).Where(word => Headers.Days(word) is null).SequenceEqual([Delay.Name])
        )
            return;

        var sample = new RowSample(selection, most: 300);
        Likeness least = isVague ? Likeness.Faint : Likeness.Strong;
        bool IsRival(Column column) =>
            selection.Unexplained.Contains(column)
            && Delay.Likeness(column) >= least
            && !RowSample.HasWord(column, "age")
            && sample.Texts(column).Distinct().Count() >= Math.Min(FewestValues, sample.Rows.Length)
            && !IsDerived(sample, column, chosen);

        List<Column> rivals = [.. Candidates.For(Delay, selection.Table).Where(IsRival)];
        selection.GuessColumn(Delay, rivals, isVague ? PairOfDates(selection, sample, read.Columns) : null);
    }

    /// <summary>The same delay in another unit, in bands or as a logarithm never falls where the delay rises.</summary>
    private static bool IsDerived(RowSample sample, Column column, Column delay)
    {
        List<(double Delay, double Other)> pairs = sample.ReadEach<(double, double)>(row =>
            sample.Number(row, delay) is { } days && sample.Number(row, column) is { } other ? (days, other) : null
        );
        pairs.Sort();
        if (pairs.Count < FewestRowsToSeeDerivation)
            return pairs.Count > 0 && pairs.TrueForAll(pair => pair.Delay == pair.Other);
        return pairs.Zip(pairs.Skip(1)).All(step => step.First.Other <= step.Second.Other);
    }

    /// <summary>Dates of onset and of care, unless the days between them are the delays that were read.</summary>
    private static ReadingRival? PairOfDates(Selection selection, RowSample sample, DelayColumns delays)
    {
        Column? Dated(Role role) =>
            selection
                .Unexplained.Where(column =>
                    role.Rank(column) is not null && !role.IsVague(column) && sample.HoldsDates(column)
                )
                .MinBy(role.Rank);

        if (Dated(DelayRoles.StartDate) is not { } start || Dated(DelayRoles.EndDate) is not { } end)
            return null;

        bool Agree(bool dayFirst)
        {
            int? Day(int row, Column column) => Dates.Parse(selection.Text(row, column), dayFirst);
            List<bool> agreements = sample.ReadEach<bool>(row =>
                Day(row, end) - Day(row, start) is { } days && delays.Read(row) is { } delay
                    ? Math.Abs(days - delay.Written) <= Math.Max(1, delay.Step)
                    : null
            );
            return 2 * agreements.Count(agreed => agreed) > agreements.Count;
        }

        Remedy remedy = UnreadDates.Option(start, end);
        return Agree(dayFirst: true) || Agree(dayFirst: false) ? null : new($"{start.Name} to {end.Name}", remedy);
    }
}
