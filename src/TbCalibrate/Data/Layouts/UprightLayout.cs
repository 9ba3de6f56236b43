using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>The usual layout: a header under any titles, and a row for each observation above any totals.</summary>
internal sealed class UprightLayout : ITableLayout
{
    /// <summary>More rows than this with too many cells are a fault of the file, and not of some rows.</summary>
    private const int MostFaults = 1000;

    public Table Read(Grid grid, ExpectedHeaders expected)
    {
        if (grid.RowCount == 0)
            throw new InputException(grid.Name, "the file is empty. Give a table with a header row and data below it.");

        Table table = RepeatedLabels.Fill(Under(grid, HeaderRows.Find(grid, expected)));
        return DashProof.Apply(table, expected.AreOfSeries ? TimeAxis.Down : TimeAxis.None);
    }

    /// <summary>The table under a header.</summary>
    public static Table Under(Grid grid, HeaderRows header)
    {
        int width = Width(grid, header);
        Column[] columns = header.Columns(grid, width);
        var closing = new ClosingRows(grid, header.Bottom + 1, columns);
        Margins above = Comments.Above(grid, header.Top);
        List<(int, RowReason)> otherLines =
        [
            .. above.Lines,
            .. closing.Notes.Select(row => (grid.Line(row), RowReason.Margin("with a note"))),
        ];

        List<(int Line, InputException Fault)> faults = [];
        List<int> rows = new(closing.Start);
        for (int row = header.Bottom + 1; row < closing.Start; row++)
        {
            if (Comments.Is(grid, row) || IsSameRow(grid, row, header.Bottom, columns[0]))
                otherLines.Add((grid.Line(row), RowReason.Margin("with a comment or the header again")));
            else if (grid.FilledWidth(row) <= width)
                rows.Add(row);
            else
                faults.Add((grid.Line(row), TooWide(grid, row, width)));
            if (faults.Count > MostFaults)
                throw faults[0].Fault;
        }
        if (rows.Count == 0)
            throw faults.Count > 0 ? faults[0].Fault : NoData(grid, header);

        string[] footnotes = [.. closing.Notes.Select(row => Comments.Text(grid, row))];
        return new(grid, columns, [.. rows])
        {
            Totals = [.. closing.Totals],
            Margins = above with { Lines = otherLines, Footnotes = footnotes, Faults = faults },
        };
    }

    /// <summary>A sheet may have cells under no header. In text they come from a stray separator.</summary>
    private static int Width(Grid grid, HeaderRows header) =>
        grid.Separator is null
            ? Enumerable.Range(header.Top, grid.RowCount - header.Top).Max(grid.Width)
            : Math.Max(grid.Width(header.Top), grid.Width(header.Bottom));

    /// <summary>The first cells are compared as bytes, which spares making strings of nearly every row.</summary>
    private static bool IsSameRow(Grid grid, int row, int other, Column first) =>
        grid.Bytes(row, first.Index).SequenceEqual(grid.Bytes(other, first.Index))
        && grid.Row(row).SequenceEqual(grid.Row(other));

    private static InputException TooWide(Grid grid, int row, int width) =>
        new(
            grid.Place(row),
            $"this row has {Count(grid.FilledWidth(row), "cell")}, and the header has {Exact(width)}. "
                + "Put quotes round any cell with a separator in it, such as \"1,234\", or name the extra column."
        );

    private static InputException NoData(Grid grid, HeaderRows header) =>
        new(
            grid.Place(header.Bottom),
            "there are no rows of data under this header. Add them, or check that this is the right file or sheet."
        );
}
