using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Finds a study whose patients are in more than one row, as when a review lists its subgroups too.</summary>
internal static class RepeatedStudies
{
    public static void Check(Selection selection, StudiesRead read)
    {
        if (read is not { Names: { } names, Sizes: var sizes })
            return;

        IEnumerable<int> named = selection.Rows.Where(row => selection.IsUsed(row) && !names.IsMissing(row));
        foreach (IGrouping<string, int> study in named.GroupBy(names.Text))
        {
            int[] rows = [.. study.OrderByDescending(sizes.Guess)];
            if (rows.Length < 2 || !Overlap(selection, rows, sizes))
                continue;

            selection.WarnImplausible(
                $"the {Count(rows.Length, "row")} of {Quote(study.Key)} seem to hold the same patients, "
                    + $"who then count more than once. {Advice(selection, rows)}"
            );
            return;
        }
    }

    /// <summary>The largest row is as large as the next, or as all the others, or is labelled as their total.</summary>
    private static bool Overlap(Selection selection, int[] largestFirst, Field sizes)
    {
        double[] patients = Array.ConvertAll(largestFirst, row => sizes.Guess(row) ?? 0);
        return patients[0] == patients[1]
            || (patients.Length > 2 && Totals.Agree(patients.Skip(1).Sum(), patients[0]))
            || selection.Table.Grid.Row(largestFirst[0]).Any(Headers.IsTotal);
    }

    private static Message Advice(Selection selection, int[] rows)
    {
        bool TellsApart(Column column) =>
            !selection.Table.IsNumeric(column) && selection.Text(rows[0], column) != selection.Text(rows[1], column);

        return selection.Unused.FirstOrDefault(TellsApart) is { } label
            ? Message.Of(
                $"Keep one row for each study, as with {Remedies.Where(label, selection.Text(rows[0], label))}."
            )
            : "Keep one row for each study.";
    }
}
