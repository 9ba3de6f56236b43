using System.Text;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// Rows of cells as a file has them, packed as UTF-8 so that memory grows in step with the file.
/// Empty rows are left out.
/// </summary>
internal sealed class Grid(string name, int capacity = 4096)
{
    /// <summary>Begins a cell that holds a <see cref="StoredNumber"/>, whose point is a decimal point.</summary>
    public const char NumberMark = '\u0001';

    /// <summary>Characters without width, which copying from a web page leaves round a cell.</summary>
    private static readonly char[] Invisible = ['\u200B', '\u200E', '\u200F', '\uFEFF', '\u2060'];

    /// <summary>Cell i is the bytes from cellStarts[i] up to cellStarts[i + 1].</summary>
    private readonly List<int> cellStarts = [0];

    /// <summary>Row i is the cells from rowStarts[i] up to rowStarts[i + 1].</summary>
    private readonly List<int> rowStarts = [0];

    private readonly List<int> lines = [];
    private byte[] bytes = new byte[capacity];

    public static DateOnly UsualDayZero { get; } = new(1899, 12, 30);

    /// <summary>The file, with its sheet.</summary>
    public string Name => name;

    /// <summary>The character between cells; none in a workbook.</summary>
    public char? Separator { get; init; }

    /// <summary>The day from which a spreadsheet's serial numbers count.</summary>
    public DateOnly SerialDayZero { get; init; } = UsualDayZero;

    public List<Message> Notes { get; init; } = [];

    /// <summary>What may not have been read as meant. Each becomes a warning, after the file's name.</summary>
    public List<Message> Doubts { get; init; } = [];

    public int RowCount => lines.Count;

    /// <summary>The cells so far of the row that is being added.</summary>
    private int OpenWidth => cellStarts.Count - 1 - rowStarts[^1];

    /// <summary>An empty grid for the same file, to take its table in another shape.</summary>
    public Grid EmptyCopy() =>
        new(name)
        {
            Separator = Separator,
            SerialDayZero = SerialDayZero,
            Notes = [.. Notes],
            Doubts = [.. Doubts],
        };

    /// <summary>An empty copy with room for as many cells, so that filling it does not double the memory.</summary>
    public Grid EmptyCopyOfSameSize()
    {
        Grid copy = EmptyCopy();
        copy.bytes = new byte[bytes.Length];
        copy.cellStarts.Capacity = cellStarts.Count;
        copy.rowStarts.Capacity = rowStarts.Count;
        copy.lines.Capacity = lines.Count;
        return copy;
    }

    public int Line(int row) => lines[row];

    public Place Place(int row) => Input.Place.In(name).AtLine(lines[row], Separator is null ? "row" : "line");

    public int Width(int row) => rowStarts[row + 1] - rowStarts[row];

    /// <summary>The width of a row without its trailing empty cells.</summary>
    public int FilledWidth(int row)
    {
        int width = Width(row);
        while (width > 0 && Bytes(row, width - 1).IsEmpty)
            width--;
        return width;
    }

    public ReadOnlySpan<byte> Bytes(int row, int column)
    {
        if (column >= Width(row))
            return [];

        int cell = rowStarts[row] + column;
        return bytes.AsSpan(cellStarts[cell]..cellStarts[cell + 1]);
    }

    /// <summary>A cell's text, or the digits of its stored number.</summary>
    public string Text(int row, int column)
    {
        ReadOnlySpan<byte> cell = Bytes(row, column);
        if (!cell.StartsWith((byte)NumberMark))
            return Encoding.UTF8.GetString(cell);

        int scale = cell.IndexOf((byte)StoredNumber.ScaleMark);
        return Encoding.UTF8.GetString(scale < 0 ? cell[1..] : cell[1..scale]);
    }

    public string[] Row(int row) => [.. Enumerable.Range(0, Width(row)).Select(column => Text(row, column))];

    public void Add(string text) => Add(Encoding.UTF8.GetBytes(text));

    public void Add(ReadOnlySpan<byte> cell) => Append(Trim(cell));

    /// <summary>Adds a cell as someone typed it, so that a ditto mark stands for the cell above.</summary>
    public void AddTyped(ReadOnlySpan<byte> cell)
    {
        cell = Trim(cell);
        if (RowCount > 0 && Dittos.Is(cell))
        {
            cell = Bytes(RowCount - 1, OpenWidth);
            if (!Notes.Contains(Dittos.Note))
                Notes.Add(Dittos.Note);
        }
        Append(cell);
    }

    public void EndRow(int line)
    {
        bool isEmpty = cellStarts[^1] == cellStarts[rowStarts[^1]];
        if (isEmpty)
        {
            cellStarts.RemoveRange(rowStarts[^1] + 1, OpenWidth);
            return;
        }

        Check(lines.Count, Limits.Rows, "rows");
        rowStarts.Add(cellStarts.Count - 1);
        lines.Add(line);
    }

    public void Check(long count, long limit, string what) => Check(name, count, limit, what);

    public static void Check(string name, long count, long limit, string what)
    {
        if (count > limit)
            throw TooLarge(name, limit, what);
    }

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> cell)
    {
        cell = cell[Ascii.Trim(cell)];
        if (Accents.MayStandApart(cell))
            cell = Encoding.UTF8.GetBytes(Accents.Join(Encoding.UTF8.GetString(cell)));
        if (cell.IsEmpty || (Ascii.IsValid(cell[0]) && Ascii.IsValid(cell[^1])))
            return cell;

        string trimmed = Encoding.UTF8.GetString(cell).Trim().Trim(Invisible).Trim();
        return Encoding.UTF8.GetBytes(trimmed);
    }

    private void Append(ReadOnlySpan<byte> cell)
    {
        int start = cellStarts[^1];
        long end = (long)start + cell.Length;
        Check(OpenWidth + 1, Limits.Columns, "columns");
        Check(cellStarts.Count, Limits.Cells, "cells");
        Check(end, Limits.UnpackedBytes, "bytes of text");

        if (end > bytes.Length)
            Array.Resize(ref bytes, (int)Math.Min(Limits.UnpackedBytes, 2 * end));
        cell.CopyTo(bytes.AsSpan(start));
        cellStarts.Add((int)end);
    }

    private static InputException TooLarge(string name, long limit, string what) =>
        new(
            name,
            $"the table has more than the limit of {Exact(limit)} {what}. "
                + "Keep only the rows and columns that you need, or tabulate the rows."
        );
}
