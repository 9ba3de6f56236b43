using System.Globalization;
using System.Text;
using ExcelDataReader;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Copies a workbook's current sheet into a grid as it shows, and notes what is hidden.</summary>
internal sealed class SheetReader(IExcelDataReader sheet, Grid grid)
{
    private const int MostListed = 5;

    private readonly Dictionary<string, NumberFormat> formats = [];
    private readonly MergedCells merged = new(sheet.MergeCells ?? [], sheet.FieldCount);
    private readonly List<int> hiddenLines = [];
    private readonly bool[] columnIsFilled = new bool[sheet.FieldCount];

    public void Read()
    {
        grid.Check(sheet.RowCount, Limits.Rows, "rows");
        var cells = new string[sheet.FieldCount];
        for (int row = 0; sheet.Read(); row++)
        {
            for (int column = 0; column < cells.Length; column++)
                cells[column] = Cell(column);

            merged.Fill(row, cells);
            if (cells is [var only] && only.StartsWith(Grid.NumberMark))
                AddMissingRowsBefore(line: row + 1);
            AddRow(cells, line: row + 1);
        }

        NoteHiddenRows();
        NoteHiddenColumns();
        NoteMergedAmounts();
    }

    /// <summary>
    /// A formula that failed comes as an empty cell. In a sheet of one column its row would vanish uncounted, so a gap
    /// before a number is given as missing values.
    /// </summary>
    private void AddMissingRowsBefore(int line)
    {
        if (grid.RowCount == 0)
            return;

        for (int missing = grid.Line(grid.RowCount - 1) + 1; missing < line; missing++)
        {
            grid.Add("NA");
            grid.EndRow(missing);
        }
    }

    private void AddRow(string[] cells, int line)
    {
        int width = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
        for (int column = 0; column < width; column++)
        {
            grid.AddTyped(Encoding.UTF8.GetBytes(cells[column]));
            columnIsFilled[column] |= cells[column].Length > 0;
        }
        grid.EndRow(line);

        if (width > 0 && sheet.RowHeight == 0)
            hiddenLines.Add(line);
    }

    private string Cell(int column) =>
        sheet.GetValue(column) switch
        {
            null => "",
            double number => NumberCell(number, column),
            int number => NumberCell(number, column),
            DateTime date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };

    private string NumberCell(double number, int column)
    {
        string code = sheet.GetNumberFormatString(column) ?? "";
        if (!formats.TryGetValue(code, out NumberFormat? format))
        {
            format = NumberFormat.Parse(code);
            formats.Add(code, format);
        }

        if (format.TimeUnit is not null)
            return $"{Exact(number)} {format.TimeUnit}";
        return new StoredNumber(number, format.Scale).ToCell();
    }

    private void NoteHiddenRows()
    {
        if (hiddenLines.Count == 0)
            return;

        string rows = List(hiddenLines.Select(line => Exact(line)), most: MostListed);
        grid.Doubts.Add(
            $"the sheet has {Count(hiddenLines.Count, "hidden row")} ({rows}), read like the others. To leave "
                + $"rows out, delete them, or choose rows with {Option.Where} or {Option.Years}."
        );
    }

    private void NoteHiddenColumns()
    {
        List<string> hidden = [];
        for (int column = 0; column < columnIsFilled.Length; column++)
        {
            if (columnIsFilled[column] && sheet.GetColumnWidth(column) == 0)
                hidden.Add(ColumnLetters(column));
        }

        if (hidden.Count > 0)
        {
            grid.Notes.Add(
                $"The sheet has {Count(hidden.Count, "hidden column")} ({List(hidden, most: MostListed)}), read like "
                    + $"the others. To choose a column, give {Option.Column.Like("ROLE=HEADER")}."
            );
        }
    }

    private void NoteMergedAmounts()
    {
        if (merged.CountedOnce.Count == 0)
            return;

        IEnumerable<string> places = merged.CountedOnce.Select(range =>
            ColumnLetters(range.FromColumn) + Exact(range.FromRow + 1)
        );
        grid.Doubts.Add(
            $"a number in a cell merged over several rows ({List(places, most: MostListed)}) was read in the first "
                + "of them alone, so as not to count it twice. Unmerge the cells, and give each row its own number."
        );
    }

    /// <summary>A, B, ... Z, AA, AB and so on.</summary>
    private static string ColumnLetters(int column)
    {
        const int Letters = 26;
        string last = ((char)('A' + column % Letters)).ToString();
        return column < Letters ? last : ColumnLetters(column / Letters - 1) + last;
    }
}
