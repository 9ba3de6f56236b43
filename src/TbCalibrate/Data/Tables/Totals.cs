using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Finds totals by their sums.</summary>
internal static class Totals
{
    /// <summary>
    /// Parts may differ from their total by this share, as when a few people are of unknown age or sex,
    /// and by this many people, whichever is more.
    /// </summary>
    private const double ToleratedShare = 0.05;
    private const double ToleratedPeople = 2;

    /// <summary>A label is proven to be a total once the rows that it matched by their sums hold this many.</summary>
    private const double EnoughPeopleForProof = 50;

    public static bool Agree(double sumOfParts, double total) =>
        Math.Abs(sumOfParts - total) <= Math.Max(ToleratedPeople, ToleratedShare * total);

    /// <summary>Whether two sums are the same but for the rounding of their terms.</summary>
    public static bool AreEqual(double sumOfParts, double total) => Math.Abs(sumOfParts - total) <= 1e-6 * total;

    /// <summary>
    /// Skips the totals that no word marks, such as a country among its provinces or regions among their districts.
    /// They must equal their sums in each of the groups.
    /// </summary>
    public static void SkipUnmarked(Selection selection, Field counts, IReadOnlyList<IReadOnlyList<int>> groups)
    {
        // With two rows the sum is only a repeat, and in one group of three it may be chance.
        List<IReadOnlyList<int>> testable = [.. groups.Where(rows => rows.Count > 2)];
        if (testable.Count == 0 || (testable.Count == 1 && testable[0].Count == 3))
            return;

        List<int>? sums = FindSubtotals(selection, counts, testable)
            ?? FindLabelled(selection, counts, testable, groups);
        foreach (int row in sums ?? [])
            selection.Skip(row, RowReason.WithTotals);
    }

    private static List<int>? FindSubtotals(Selection selection, Field counts, List<IReadOnlyList<int>> groups)
    {
        if (selection.Options.Sum is null)
            return null;

        List<int> subtotals = [];
        foreach (IReadOnlyList<int> rows in groups)
        {
            if (Subtotals.Among(rows, counts) is not { } found)
                return null;
            subtotals.AddRange(found);
        }
        if (subtotals.Sum(counts.Guess) < EnoughPeopleForProof)
            return null;

        selection.Reading.Note("Some rows are the sums of those beside them, and were not added again.");
        return subtotals;
    }

    private static List<int>? FindLabelled(
        Selection selection,
        Field counts,
        List<IReadOnlyList<int>> testable,
        IReadOnlyList<IReadOnlyList<int>> groups
    )
    {
        foreach (Column column in selection.Unused.Where(column => Role.Age.Rank(column) is null))
        {
            if (ProvenLabel(selection, column, counts, testable) is not { } label)
                continue;

            selection.Consult(column);
            selection.Reading.Note($"The rows of {Quote(label)} are the sums of the others, and were not added again.");
            IEnumerable<int> besideOthers = groups.Where(rows => rows.Count > 1).SelectMany(rows => rows);
            return [.. besideOthers.Where(row => selection.Text(row, column) == label)];
        }
        return null;
    }

    private static string? ProvenLabel(
        Selection selection,
        Column column,
        Field counts,
        List<IReadOnlyList<int>> groups
    )
    {
        int largest = groups[0].MaxBy(counts.Guess);
        string label = selection.Text(largest, column);
        if (Headers.IsTotal(label) || Numbers.LooksNumeric(label))
            return null;

        double people = 0;
        foreach (IReadOnlyList<int> rows in groups)
        {
            ILookup<bool, double> byLabel = rows.ToLookup(
                row => selection.Text(row, column) == label,
                row => counts.Guess(row) ?? 0
            );
            double total = byLabel[true].Sum();
            if (byLabel[false].Count() < 2 * byLabel[true].Count() || !AreEqual(byLabel[false].Sum(), total))
                return null;
            people += total;
        }
        return people >= EnoughPeopleForProof ? label : null;
    }
}
