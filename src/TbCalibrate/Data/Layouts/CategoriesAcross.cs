namespace TbCalibrate.Data;

/// <summary>A frequency table that runs across the page: rising numbers or ranges on top, counts below.</summary>
internal sealed class CategoriesAcross : ITableLayout
{
    private const int MostRows = 2 * HeaderRows.Within;
    private const int FewestCategories = 3;

    public Table? Read(Grid grid, ExpectedHeaders expected)
    {
        if (expected.AreOfSeries || grid.RowCount > MostRows)
            return null;

        int[] rows = [.. Enumerable.Range(0, grid.RowCount).Where(row => IsWide(grid, row))];
        if (rows.Length < 2 || NameOfCategories(grid, rows[0], expected) is not { } name)
            return null;

        Table table = UprightLayout.Under(Transpose(grid, rows, name), new(0, 0));
        Margins above = Comments.Above(grid, rows[0]);
        int[] notes = [.. Enumerable.Range(rows[0], grid.RowCount - rows[0]).Except(rows)];
        Margins margins = above with
        {
            Lines =
            [
                .. table.Margins.Lines,
                .. above.Lines,
                .. notes.Select(row => (grid.Line(row), RowReason.Margin("with a note"))),
            ],
            Footnotes = [.. notes.Select(row => Comments.Text(grid, row))],
        };
        var upright = new Table(table.Grid, table.Columns, table.Rows) { Totals = table.Totals, Margins = margins };
        return DashProof.Apply(upright, TimeAxis.None);
    }

    private static bool IsWide(Grid grid, int row) =>
        !Comments.Is(grid, row) && grid.Row(row).Count(cell => cell.Length > 0) > 1;

    /// <summary>The header for the categories along a row; null if the row has no rising categories.</summary>
    private static string? NameOfCategories(Grid grid, int row, ExpectedHeaders expected)
    {
        string[] cells = [.. grid.Row(row).Where(cell => cell.Length > 0)];
        bool hasCorner = Durations.Parse(cells[0]) is null;
        string[] labels = [.. cells.Skip(hasCorner ? 1 : 0).Where(label => !Headers.IsTotal(label))];
        if (labels.Length < FewestCategories || !AreRising(labels))
            return null;
        if (hasCorner && expected.Contains(cells[0]))
            return cells[0];

        // Units of time say what the categories are, whatever stands in the corner.
        bool areDelays = labels.All(label => Durations.UnitOf(label) is not null) && expected.Contains("delay");
        return areDelays ? "delay" : null;
    }

    private static bool AreRising(string[] labels)
    {
        Interval?[] ranges = Array.ConvertAll(labels, Durations.Parse);
        return ranges.Zip(ranges.Skip(1)).All(pair => Precedes(pair.First, pair.Second));
    }

    /// <summary>Ranges in different units may overlap a little: "2-5 weeks" comes before "1-2 months".</summary>
    private static bool Precedes(Interval? first, Interval? second) => first?.Low <= second?.Low && first != second;

    private static Grid Transpose(Grid grid, int[] rows, string name)
    {
        Grid upright = grid.EmptyCopy();
        upright.Notes.Add("The table runs across the page.");
        int firstCategory = Array.FindIndex(grid.Row(rows[0]), cell => Durations.Parse(cell) is not null);
        int line = grid.Line(rows[1]);

        upright.Add(name);
        foreach (int row in rows.Skip(1))
        {
            string label = string.Join(' ', grid.Row(row).Take(firstCategory)).Trim();
            upright.Add(label.Length == 0 && rows.Length == 2 ? Role.Patients.Name : label);
        }
        upright.EndRow(line);

        int width = rows.Max(grid.Width);
        for (int column = firstCategory; column < width; column++)
        {
            foreach (int row in rows)
                upright.Add(grid.Bytes(row, column));
            upright.EndRow(line);
        }
        return upright;
    }
}
