namespace TbCalibrate.Data;

/// <summary>Holds a table's counts to the totals that close it.</summary>
internal static class ClosingTotals
{
    /// <summary>Compares each closing total with the rows that it sums, where all of those were used.</summary>
    public static void Check(Selection selection, CountsRead read)
    {
        (Field counts, Field axis) = read;
        Table table = selection.Table;
        if (selection.Options.Where.Count > 0)
            return;

        foreach (int closing in selection.Totals.Where(row => table.Grid.Row(row).Any(Headers.IsTotalWord)))
        {
            bool isOfOneValue = table.Index(axis.Column).TryGetValue(axis.Text(closing), out List<int>? same);
            IReadOnlyList<int> parts = isOfOneValue ? same! : table.Rows;
            if (counts.Guess(closing) is not { } total || !parts.All(selection.IsUsed))
                continue;

            double sum = parts.Sum(row => counts.Guess(row) ?? 0);
            if (!Totals.Agree(sum, total))
                selection.Found(
                    new Mismatch(isOfOneValue ? $"the rows for {axis.Text(closing)}" : "the rows", sum, total)
                );
        }
    }
}
