namespace TbCalibrate.Data;

/// <summary>A long series that was folded to fit a page: the same columns two or more times over.</summary>
internal sealed class SideBySide : ITableLayout
{
    public Table? Read(Grid grid, ExpectedHeaders expected)
    {
        if (!expected.AreOfSeries || grid.RowCount == 0)
            return null;

        HeaderRows header = HeaderRows.Find(grid, expected);
        if (header.Top != header.Bottom || grid.Row(header.Top).Count(cell => Role.Year.Rank(cell) is not null) < 2)
            return null;

        return Unfold(UprightLayout.Under(grid, header));
    }

    /// <summary>The panels one below the other; null if the headers do not repeat.</summary>
    public static Table? Unfold(Table folded)
    {
        bool IsGap(Column column) =>
            folded.Rows.All(row => folded.Grid.Bytes(row, column.Index).IsEmpty)
            && folded.Columns.Count(other => other.Name == column.Name) == 1;

        if (
            Array.FindAll(folded.Columns, column => !IsGap(column)) is not { Length: > 1 } filled
            || Panels(filled) is not { } panels
        )
            return null;

        Grid grid = folded.Grid;
        Grid unfolded = grid.EmptyCopy();
        unfolded.Notes.Add("The table's panels were read one after the other.");
        foreach (Column[] panel in panels)
        {
            foreach (int row in folded.Rows)
            {
                foreach (Column column in panel)
                    unfolded.Add(grid.Bytes(row, column.Index));
                unfolded.EndRow(grid.Line(row));
            }
        }

        Column[] columns = [.. panels[0].Select((column, i) => new Column(i, column.Names))];
        return new(unfolded, columns, [.. Enumerable.Range(0, unfolded.RowCount)])
        {
            Margins = folded.MarginsWithTotals(),
        };
    }

    /// <summary>The runs of columns that have the same headers; null if the headers do not repeat.</summary>
    private static Column[][]? Panels(Column[] columns)
    {
        int width = Array.FindIndex(columns, 1, column => IsRepeat(column, columns[0]));
        if (width < 2 || columns.Length % width != 0)
            return null;
        return columns.Index().All(each => IsRepeat(each.Item, columns[each.Index % width]))
            ? [.. columns.Chunk(width)]
            : null;
    }

    /// <summary>"Cases (cont.)" repeats "Cases". "Cases (male)" and "Cases (female)" are two things.</summary>
    private static bool IsRepeat(Column column, Column first)
    {
        // A heading above the first panel alone holds for the others.
        string key = column.Keys[0];
        if (column.Names.Length == 1 && first.Keys is [_, var lower, _] && key == lower)
            return true;

        return key.StartsWith(first.Keys[0], StringComparison.Ordinal)
            && key[first.Keys[0].Length..] is "" or "cont" or "contd" or "continued" or "1" or "2";
    }
}
