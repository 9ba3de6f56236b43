using TbCalibrate.Likelihoods;

namespace TbCalibrate.Data;

/// <summary>
/// Looks for the day on which each patient entered a study. If they entered while waiting, those with shorter delays
/// were missed. A first part of the delay lies within it too, so the header must speak of entry.
/// </summary>
internal static class UnreadEntry
{
    private const int LeastPatients = 10;
    private const double LeastShareWithin = 0.95;

    /// <summary>Patients who were enrolled on the day of their diagnosis were not missed for being quick.</summary>
    private const double LeastShareInside = 0.5;

    private static readonly string[] Stems = ["entry", "enter", "enrol", "recruit", "inclusion", "baseline", "join"];

    public static void Check(Selection selection, DelaysRead read)
    {
        if (selection.Given(DelayRoles.Entry) is not null || selection.TakenFor(DelayRoles.Entry) is not null)
            return;

        var sample = RowSample.OfUsed(selection);
        if (
            selection.Unexplained.FirstOrDefault(column =>
                SpeaksOfEntry(column) && LiesWithin(selection, sample, read, column)
            )
            is not { } entry
        )
            return;

        selection.Doubt(
            entry,
            "lies within each delay, as the day of entry to a study does",
            $"If patients could only enter while still waiting, the fitted delays are too long: give "
                + $"{Remedies.Column("entry", entry)}. If not, give {Remedies.Column("entry", "none")}."
        );
    }

    private static bool SpeaksOfEntry(Column column) =>
        !RowSample.HasWord(column, "age")
        && RowSample.WordsOf(column).Any(word => Stems.Any(stem => word.StartsWith(stem, StringComparison.Ordinal)));

    private static bool LiesWithin(Selection selection, RowSample sample, DelaysRead read, Column column)
    {
        Func<int, double?> daysToEntry = read.Columns.Beside(Field.Of(selection, column)).Days;
        if (sample.HoldsDates(column))
        {
            if (read.Windows.Onsets is not { } onsets)
                return false;
            daysToEntry = row => Dates.Parse(selection.Text(row, column), onsets.IsDayFirst) - onsets.Day(row);
        }
        else if (sample.NumbersOf(column).Distinct().Count() < LeastPatients / 2)
        {
            return false;
        }

        List<(double Entry, DaySpan Delay)> patients = sample.ReadEach<(double, DaySpan)>(row =>
            daysToEntry(row) is { } days && read.Columns.Read(row) is { } delay ? (days, delay.Span) : null
        );
        return patients.Count >= LeastPatients
            && patients.Count(each => each.Entry >= 0 && each.Entry <= each.Delay.High)
                >= LeastShareWithin * patients.Count
            && patients.Count(each => each.Entry > 0 && each.Entry < each.Delay.Low)
                >= LeastShareInside * patients.Count;
    }
}
