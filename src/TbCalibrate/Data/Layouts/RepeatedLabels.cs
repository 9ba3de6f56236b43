using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Fills in the labels that a table made for reading leaves to be understood from the row above.</summary>
internal static class RepeatedLabels
{
    /// <summary>Labels over blocks of rows stand in the first few columns.</summary>
    private const int MostLabelColumns = 3;

    /// <summary>The table itself, or a copy in which each row of a block has its label.</summary>
    public static Table Fill(Table table)
    {
        Column[] blocked = BlockColumns(table);
        if (blocked.Length == 0)
            return table;

        Grid source = table.Grid;
        Grid filled = source.EmptyCopy();
        foreach (Column column in blocked)
            filled.Notes.Add($"An empty cell of {Quote(column.Name)} was taken to repeat the label above it.");

        int width = table.Columns[^1].Index + 1;
        bool[] fillsBlanks = new bool[width];
        foreach (Column column in blocked)
            fillsBlanks[column.Index] = true;

        int[] lastOwnCell = [.. Enumerable.Repeat(table.Rows[0], width)];
        foreach (int row in table.Rows)
        {
            for (int i = 0; i < width; i++)
            {
                if (!fillsBlanks[i] || !source.Bytes(row, i).IsEmpty)
                    lastOwnCell[i] = row;
                filled.Add(source.Bytes(lastOwnCell[i], i));
            }
            filled.EndRow(source.Line(row));
        }
        return WithTotals(table, filled, width);
    }

    private static Table WithTotals(Table table, Grid filled, int width)
    {
        int dataRows = filled.RowCount;
        foreach (int row in table.Totals)
        {
            for (int i = 0; i < width; i++)
                filled.Add(table.Grid.Bytes(row, i));
            filled.EndRow(table.Grid.Line(row));
        }
        return new(filled, table.Columns, [.. Enumerable.Range(0, dataRows)])
        {
            Totals = [.. Enumerable.Range(dataRows, filled.RowCount - dataRows)],
            Margins = table.Margins,
        };
    }

    /// <summary>The leading columns that name a block of rows once, as merged cells do when saved as text.</summary>
    private static Column[] BlockColumns(Table table)
    {
        int count = 0;
        while (count < Math.Min(MostLabelColumns, table.Columns.Length - 2) && LabelsBlocks(table, count))
            count++;
        return table.Columns[..count];
    }

    /// <summary>
    /// Blocks are told from missing values by the next column: every block opens with the same cell there,
    /// such as "Male" or "Q1", and that cell stands nowhere else.
    /// </summary>
    private static bool LabelsBlocks(Table table, int position)
    {
        Grid grid = table.Grid;
        int labels = table.Columns[position].Index;
        int next = table.Columns[position + 1].Index;
        ReadOnlySpan<byte> opening = grid.Bytes(table.Rows[0], next);
        if (opening.IsEmpty)
            return false;

        int blocks = 0;
        foreach (int row in table.Rows)
        {
            // A pivot table closes each block with a row such as "2019 Total".
            if (grid.Bytes(row, labels).EndsWith(" Total"u8) && grid.Bytes(row, next).IsEmpty)
                continue;

            bool isLabelled = !grid.Bytes(row, labels).IsEmpty;
            if (isLabelled != grid.Bytes(row, next).SequenceEqual(opening))
                return false;
            if (isLabelled)
                blocks++;
        }
        return blocks >= 2 && 3 * blocks <= 2 * table.Rows.Length;
    }
}
