using System.Text;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// Finds the quotation marks that do not quote. To a CSV parser, a ditto mark or a stray quotation mark opens a cell
/// that runs to the next one, and the rows between vanish into it.
/// </summary>
internal sealed class QuotationMarks
{
    public const string NeverClosed = "a quotation mark is opened and never closed. Close or remove it.";

    private const byte Mark = (byte)'"';
    private const int MostLinesInCell = 20;
    private const int NotFound = -1;

    private readonly ReadOnlyMemory<byte> text;
    private readonly char separator;
    private readonly string fileName;

    /// <summary>The number of cells in the line above the first mark that stands alone.</summary>
    private int? tableWidth;

    private QuotationMarks(ReadOnlyMemory<byte> text, char separator, string fileName)
    {
        this.text = text;
        this.separator = separator;
        this.fileName = fileName;
    }

    private ReadOnlySpan<byte> Text => text.Span;

    private static ReadOnlySpan<byte> LineEnds => "\r\n"u8;

    /// <summary>Refuses stray marks, and returns the text with each ditto mark as a sign that quotes nothing.</summary>
    public static ReadOnlyMemory<byte> Check(ReadOnlyMemory<byte> text, char separator, string fileName)
    {
        List<int> dittos = new QuotationMarks(text, separator, fileName).FindDittos();
        if (dittos.Count == 0)
            return text;

        using var mended = new MemoryStream();
        int copied = 0;
        foreach (int ditto in dittos)
        {
            mended.Write(text.Span[copied..ditto]);
            mended.Write(Dittos.Sign);
            copied = ditto + 1;
        }
        mended.Write(text.Span[copied..]);
        return mended.ToArray();
    }

    private List<int> FindDittos()
    {
        List<int> dittos = [];
        int mark = NextMark(0);
        while (mark != NotFound)
        {
            int last = mark;
            if (StartsCell(mark))
            {
                int closing = ClosingMark(mark);
                if (IsDitto(mark, closing))
                    dittos.Add(mark);
                else
                    last = CheckQuotedCell(mark, closing);
            }
            mark = NextMark(last + 1);
        }
        return dittos;
    }

    private bool IsDitto(int mark, int closing)
    {
        if (!EndsCell(mark))
            return false;

        tableWidth ??= CellsOfLineAbove(mark).Count;
        if (CellsOfLine(mark).Count != tableWidth)
            return false;

        // A quoted note may begin with a line break, and then it closes properly and holds no rows.
        bool opensNote =
            closing != NotFound && EndsCell(closing) && closing > LineEnd(mark) && !HoldsRows(mark, closing);
        return !opensNote;
    }

    /// <summary>Returns the place of the closing mark.</summary>
    private int CheckQuotedCell(int opening, int closing)
    {
        if (closing == NotFound)
            throw Error(opening, NeverClosed);

        ReadOnlySpan<byte> cell = Text[opening..closing];
        if (!cell.ContainsAny(LineEnds))
            return closing;
        if (cell.Count((byte)'\n') > MostLinesInCell)
            throw Error(opening, TooManyLines());
        if (HoldsRows(opening, closing))
            throw Error(opening, SwallowsRows(LineNumber(closing)));

        return closing;
    }

    /// <summary>Whether a later line of a quoted cell is laid out like the line on which the cell opens.</summary>
    private bool HoldsRows(int opening, int closing)
    {
        List<string> first = CellsOfLine(opening);
        List<int> numeric = [.. Enumerable.Range(0, first.Count).Where(i => IsNumber(first[i]))];
        if (numeric.Count == 0)
            return false;

        int widthAbove = CellsOfLineAbove(opening).Count;
        for (int at = LineEnd(opening) + 1; at <= closing; at = LineEnd(at) + 1)
        {
            List<string> cells = CellsOfLine(at);
            int shared = numeric.Count(i => i < cells.Count && IsNumber(cells[i]));
            bool isAsWide = cells.Count == first.Count || cells.Count == widthAbove;
            if (isAsWide && 2 * shared > numeric.Count)
                return true;
        }
        return false;
    }

    private static bool IsNumber(string cell) => Numbers.LooksNumeric(cell.Trim().Trim('"'));

    private int NextMark(int from)
    {
        int offset = Text[from..].IndexOf(Mark);
        return offset < 0 ? NotFound : from + offset;
    }

    /// <summary>Within a quoted cell, a doubled mark stands for the mark itself.</summary>
    private int ClosingMark(int opening)
    {
        int mark = NextMark(opening + 1);
        while (mark != NotFound && Text[(mark + 1)..].StartsWith(Mark))
            mark = NextMark(mark + 2);
        return mark;
    }

    private bool StartsCell(int mark)
    {
        ReadOnlySpan<byte> before = Text[..mark];
        if (Separators.TrimsCells(separator))
            before = before.TrimEnd(" \t"u8);
        return before.IsEmpty || IsBoundary(before[^1]);
    }

    private bool EndsCell(int mark)
    {
        ReadOnlySpan<byte> after = Text[(mark + 1)..];
        if (Separators.TrimsCells(separator))
            after = after.TrimStart(" \t"u8);
        return after.IsEmpty || IsBoundary(after[0]);
    }

    private bool IsBoundary(byte character) => character == separator || LineEnds.Contains(character);

    private int LineStart(int at) => Text[..at].LastIndexOfAny(LineEnds) + 1;

    private int LineEnd(int at)
    {
        int offset = Text[at..].IndexOfAny(LineEnds);
        return offset < 0 ? text.Length : at + offset;
    }

    /// <summary>A line with an odd number of marks may be part of a quoted cell, and is passed over.</summary>
    private List<string> CellsOfLineAbove(int at)
    {
        for (int passed = 0; passed <= MostLinesInCell; passed++)
        {
            at = Text[..LineStart(at)].TrimEnd(LineEnds).Length;
            if (at == 0)
                return [];
            if (int.IsEvenInteger(Text[LineStart(at)..at].Count(Mark)))
                break;
        }
        return CellsOfLine(at);
    }

    /// <summary>A line's cells, where a mark quotes only if it has text after it and closes on the same line.</summary>
    private List<string> CellsOfLine(int at)
    {
        int end = LineEnd(at);
        int cellStart = LineStart(at);
        List<string> cells = [];
        for (int i = cellStart; i <= end; i++)
        {
            if (i == end || Text[i] == separator)
            {
                cells.Add(Encoding.UTF8.GetString(Text[cellStart..i]));
                cellStart = i + 1;
            }
            else if (Text[i] == Mark && StartsCell(i) && !EndsCell(i))
            {
                int closing = ClosingMark(i);
                if (closing != NotFound && closing < end)
                    i = closing;
            }
        }

        if (separator == ' ')
            cells.RemoveAll(cell => cell.Length == 0);
        return cells;
    }

    private int LineNumber(int at) => 1 + Math.Max(Text[..at].Count((byte)'\n'), Text[..at].Count((byte)'\r'));

    private InputException Error(int at, string problem) => new(Place.In(fileName).AtLine(LineNumber(at)), problem);

    private static string TooManyLines() =>
        $"a quoted cell runs over more than {Exact(MostLinesInCell)} lines, and would swallow their rows. "
        + "Remove the stray quotation mark.";

    private static string SwallowsRows(int lastLine) =>
        $"a quotation mark opens a cell that runs to line {Exact(lastLine)}, and would swallow the rows on the way. "
        + "Remove the stray quotation mark, or put the cell's text on one line.";
}
