using System.Text.RegularExpressions;

namespace TbCalibrate.Data;

/// <summary>The totals and notes that close a table, found from its last row upwards.</summary>
internal sealed partial class ClosingRows
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>A column of flags or of small numbers reaches a smaller sum by chance.</summary>
    private const double SmallestProvingSum = 5;

    private readonly Grid grid;
    private readonly int firstRow;
    private readonly Column[] columns;

    public ClosingRows(Grid grid, int firstRow, Column[] columns)
    {
        this.grid = grid;
        this.firstRow = firstRow;
        this.columns = columns;

        for (Start = grid.RowCount; Start - 1 > firstRow; Start--)
        {
            int row = Start - 1;
            if (IsSummary(row))
                Totals.Insert(0, row);
            else if (IsNote(row) || IsUnderList(row))
                Notes.Insert(0, row);
            else
                break;
        }
    }

    /// <summary>The row after the last that holds data.</summary>
    public int Start { get; }

    public List<int> Totals { get; } = [];

    public List<int> Notes { get; } = [];

    private static bool IsProse(string cell) =>
        cell.Any(char.IsLetter)
        && !Numbers.IsMissing(cell)
        && !char.IsDigit(cell[0])
        && !RangeInWords().IsMatch(cell)
        && Interval.ParseCount(cell) is null;

    private int FirstFilled(int row) => Array.FindIndex(grid.Row(row), cell => cell.Length > 0);

    private bool HoldsNumbers(int column) => Numbers.LooksNumeric(grid.Text(firstRow, column));

    private bool IsSummary(int row)
    {
        int column = FirstFilled(row);
        string label = grid.Text(row, column);
        if (label.Any(char.IsDigit))
            return column > columns[0].Index && HoldsNumbers(columns[0].Index) && AddsUp(row);

        // In a column of numbers any word stands out, and the sums can show what an unknown one means.
        bool isStatistic = Statistic().IsMatch(label);
        if (HoldsNumbers(column))
            return isStatistic || Headers.IsTotal(label) || (IsProse(label) && AddsUp(row));

        if (!isStatistic && !Headers.IsTotal(label))
            return false;
        return !OccursAbove(row, column) && (isStatistic || Headers.IsTotalWord(label) || AddsUp(row));
    }

    private bool OccursAbove(int row, int column)
    {
        for (int above = firstRow; above < row; above++)
        {
            if (grid.Bytes(above, column).SequenceEqual(grid.Bytes(row, column)))
                return true;
        }
        return false;
    }

    private bool AddsUp(int row) => columns.Any(column => IsSumOfColumn(row, column.Index));

    private bool IsSumOfColumn(int row, int column)
    {
        if (Numbers.Guess(grid.Text(row, column)) is not { } total || total < SmallestProvingSum)
            return false;

        double sum = 0;
        for (int above = firstRow; above < row; above++)
        {
            double part = Numbers.Guess(grid.Text(above, column)) ?? 0;
            sum += part;
            if (part == total || sum > total)
                return false;
        }
        return sum == total;
    }

    private bool IsNote(int row)
    {
        string[] cells = grid.Row(row);
        int column = FirstFilled(row);
        string opening = cells[column];
        bool standsAlone = cells.Count(cell => cell.Length > 0) == 1;
        if (
            NoteOpening().IsMatch(opening)
            || Comments.Is(grid, row)
            || (standsAlone && NumberedNote().IsMatch(opening))
        )
            return true;
        if (!IsProse(opening))
            return false;

        bool isSentence = opening.Contains(' ', StringComparison.Ordinal);
        if (standsAlone)
            return isSentence || columns.Length > 2 || FollowsGap(row);
        return isSentence && HoldsNumbers(column) && !cells.Skip(column + 1).Any(Numbers.LooksNumeric);
    }

    /// <summary>
    /// Whether a row is one of a few that stand apart under a numbered list, each with a label and one figure at most.
    /// In any language, they are what someone worked out from the list.
    /// </summary>
    private bool IsUnderList(int row)
    {
        const int MostRows = 10;
        int serial = columns[0].Index;
        bool IsLabelledFigure(int each) =>
            grid.Bytes(each, serial).IsEmpty
            && grid.Row(each).Count(cell => cell.Length > 0) < Math.Min(3, columns.Length - 1)
            && IsProse(grid.Text(each, FirstFilled(each)));

        if (grid.Text(firstRow, serial) != "1")
            return false;
        for (int top = row; top > Math.Max(firstRow + 1, row - MostRows) && IsLabelledFigure(top); top--)
        {
            if (FollowsGap(top))
                return true;
        }
        return false;
    }

    /// <summary>Whether an empty line precedes the row, in a table that does not have one between all rows.</summary>
    private bool FollowsGap(int row) =>
        grid.Line(row) > grid.Line(row - 1) + 1 && grid.Line(firstRow + 1) == grid.Line(firstRow) + 1;

    [GeneratedRegex(
        "^(?:mean|median|average|avg|mode|sd|st(?:d|andard)?[. "
            + "]*dev(?:iation)?|min(?:imum)?|max(?:imum)?|count|n)[:=]?$",
        AnyCase
    )]
    private static partial Regex Statistic();

    [GeneratedRegex(@"^[0-9]{1,2}\. \p{L}+ \p{L}+ ")]
    private static partial Regex NumberedNote();

    // A telling word; a footnote's sign; a database's count of rows; or a footnote's letter or number.
    [GeneratedRegex(
        @"^(?:(?:notes?|sources?|bron|footnotes?|copyright|exported|generated|downloaded|printed|last updated)\b"
            + @"|[*†‡©¹²³]|\([0-9]+ rows?|[0-9]+ rows?\b|(?:\(?[0-9a-z]\)|\[[0-9a-z]\]) \p{L})",
        AnyCase
    )]
    private static partial Regex NoteOpening();

    [GeneratedRegex(
        "^(?:[<>≥≤]|(?:more|less|fewer) than|over|under|above|below|at least|at most|up to) ?=? ?[0-9]",
        AnyCase
    )]
    private static partial Regex RangeInWords();
}
