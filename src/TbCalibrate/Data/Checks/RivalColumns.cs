namespace TbCalibrate.Data;

/// <summary>Finds where the reader preferred one known header to another, though the two columns differ.</summary>
internal static class RivalColumns
{
    private const int RowsCompared = 200;

    public static void Check(Selection selection)
    {
        // WHO's files have many kinds of each figure, and its dictionary says which is which.
        if (WhoFiles.Is(selection.Table))
            return;

        foreach (Role role in selection.Roles.Where(role => role.SetsTheAnswer))
        {
            if (selection.Given(role) is not null || selection.TakenFor(role) is not { Terms: [var chosen] })
                continue;
            if (chosen.Gists[0] == role.Synonyms[0])
                continue;

            bool IsRival(Column column) =>
                role.Rank(column) is not null
                && (!role.IsVague(column) || role.IsVague(chosen))
                && Measure.StatesBase(column) == Measure.StatesBase(chosen)
                && Candidates.Holds(selection.Table, column, role.Holds)
                && Differ(selection, chosen, column);

            selection.GuessColumn(role, [.. selection.Unexplained.Where(IsRival).OrderBy(role.Rank)]);
        }
    }

    private static bool Differ(Selection selection, Column first, Column second) =>
        new RowSample(selection, RowsCompared).Rows.Any(row =>
            selection.Text(row, first) != selection.Text(row, second)
        );
}
