namespace TbCalibrate.Data;

/// <summary>A table in sections, each under a row with nothing but its heading, such as "Males" or "Urban".</summary>
internal sealed class Sections : ITableLayout
{
    public Table? Read(Grid grid, ExpectedHeaders expected)
    {
        if (grid.RowCount == 0)
            return null;

        // The first heading can pass for a second row of the header.
        HeaderRows header = HeaderRows.Find(grid, expected);
        if (header.Top < header.Bottom && IsHeading(grid, header.Bottom))
            header = new(header.Top, header.Top);
        if (!IsHeading(grid, header.Bottom + 1) || grid.FilledWidth(header.Bottom) < 2)
            return null;

        Table table = UprightLayout.Under(grid, header);
        int[] headings = Array.FindAll(table.Rows, row => IsHeading(grid, row));
        return headings.Length < 2 ? null : WithColumnOfHeadings(table, headings);
    }

    /// <summary>A heading is a lone word or phrase, above a row of data that opens with a number.</summary>
    private static bool IsHeading(Grid grid, int row) =>
        row + 1 < grid.RowCount
        && grid.FilledWidth(row) == 1
        && !Comments.Is(grid, row)
        && !Numbers.IsMissing(grid.Text(row, 0))
        && Durations.Parse(grid.Text(row, 0)) is null
        && grid.FilledWidth(row + 1) > 1
        && Durations.Parse(grid.Text(row + 1, 0)) is not null;

    private static Table WithColumnOfHeadings(Table table, int[] headings)
    {
        Grid source = table.Grid;
        int width = table.Columns[^1].Index + 1;
        string name = headings.All(row => IsSex(source.Text(row, 0))) ? Role.Sex.Name : "section";
        Grid grid = source.EmptyCopy();
        grid.Notes.Add($"The headings of the table's sections were read as a column \"{name}\".");

        int heading = headings[0];
        foreach (int row in table.Rows)
        {
            if (Array.BinarySearch(headings, row) >= 0)
            {
                heading = row;
                continue;
            }
            for (int i = 0; i < width; i++)
                grid.Add(source.Bytes(row, i));
            grid.Add(source.Bytes(heading, 0));
            grid.EndRow(source.Line(row));
        }

        Margins margins = table.MarginsWithTotals();
        return new(grid, [.. table.Columns, new(width, [name])], [.. Enumerable.Range(0, grid.RowCount)])
        {
            Margins = margins with
            {
                Lines =
                [
                    .. margins.Lines,
                    .. headings.Select(row => (source.Line(row), RowReason.Margin("with a heading"))),
                ],
            },
        };
    }

    private static bool IsSex(string label) =>
        Role.Male.Rank(label) is not null || Role.Female.Rank(label) is not null || Headers.IsTotal(label);
}
