using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>The row of a grid that names its columns, or the two rows that do so together.</summary>
internal readonly record struct HeaderRows(int Top, int Bottom)
{
    /// <summary>The header is looked for in this many rows.</summary>
    public const int Within = 60;

    /// <summary>The search ends after this many rows of numbers.</summary>
    private const int EnoughRowsOfNumbers = 8;

    public static HeaderRows Find(Grid grid, ExpectedHeaders expected)
    {
        int header = FindMain(grid, expected);
        if (header + 2 < grid.RowCount && HasSubheadings(grid, header, expected))
            return new(header, header + 1);
        if (header > 0 && HasHeadingsAbove(grid, header))
            return new(header - 1, header);
        return new(header, header);
    }

    /// <summary>The columns that have a name or a cell, of the first <paramref name="width"/>.</summary>
    public Column[] Columns(Grid grid, int width)
    {
        List<Column> columns = [];
        string upper = "";
        for (int i = 0; i < width; i++)
        {
            upper = Top < Bottom ? UpperHeading(grid, i, upper) : "";
            if (upper.Length > 0 || HasCell(grid, i))
                columns.Add(new(i, Names(upper, grid.Text(Bottom, i).TrimStart('#', ' '), i)));
        }
        return [.. columns];
    }

    /// <summary>The row with the most known names; failing those, the widest row of names before numbers.</summary>
    private static int FindMain(Grid grid, ExpectedHeaders expected)
    {
        List<Candidate> candidates = [];
        int rowsOfNumbers = 0;
        for (int row = 0; row < Math.Min(grid.RowCount, Within) && rowsOfNumbers < EnoughRowsOfNumbers; row++)
        {
            string[] cells = [.. grid.Row(row).Where(cell => cell.Length > 0)];
            int known = cells.Count(expected.Contains);
            bool isCommentedHeader = known >= 2 && known == cells.Length;
            if (Comments.Is(grid, row) && !isCommentedHeader)
                continue;

            // A row of age bands may have nothing in its corner, as when R writes a matrix.
            bool mayHaveBands = known > 0 || cells.Distinct().Count(IsAgeBand) >= Math.Max(2, cells.Length - 2);
            int numbers = cells.Count(cell => Numbers.LooksNumeric(cell) && !(mayHaveBands && IsAgeBand(cell)));
            if (numbers == 0 || known > numbers || (known > 0 && EndsInAges(cells)))
                candidates.Add(new(row, known, cells.Length, known == 0 && HasNumbers(grid, row + 1)));
            else
                rowsOfNumbers++;
        }

        // A matrix by age may have no word in its corner.
        if (
            candidates.Count == 0
            && expected.Contains(Role.Age.Name)
            && grid.Row(0) is [_, _, ..] top
            && top.Skip(1).All(IsAgeBand)
        )
            return 0;
        if (candidates.Count == 0)
            throw new InputException(grid.Place(0), "there is no header row. Add a first line that names the columns.");
        return candidates.MaxBy(each => (each.Known, each.Cells, each.PrecedesNumbers, -each.Row)).Row;
    }

    private static bool IsAgeBand(string cell) => Interval.ParseAges(cell) is { } band && band.Low < band.High;

    /// <summary>A life table heads its columns with ages that rise from 0 to an open band: 0, 1, 5 and 100+.</summary>
    private static bool EndsInAges(string[] cells)
    {
        Interval?[] ages = [.. cells.SkipWhile(cell => cell != "0").Select(Interval.ParseAges)];
        bool rise = ages.Zip(ages.Skip(1)).All(pair => pair.First?.Low < pair.Second?.Low);
        return rise && ages is [_, .., { IsOpen: true }];
    }

    private static bool HasNumbers(Grid grid, int row) =>
        row < grid.RowCount && grid.Row(row).Any(Numbers.LooksNumeric);

    /// <summary>Whether the next row has units or subheadings: words, where the rows below have numbers.</summary>
    private static bool HasSubheadings(Grid grid, int header, ExpectedHeaders expected)
    {
        string[] next = grid.Row(header + 1);
        if (Comments.Is(grid, header + 1) || next.Any(IsValue) || !HasNumbers(grid, header + 2))
            return false;
        return next.Count(cell => !Numbers.IsMissing(cell)) > 1
            || next.Any(cell => IsUnit(cell) || expected.Contains(cell));
    }

    private static bool IsValue(string cell) =>
        char.IsDigit(Numbers.Tidy(cell).FirstOrDefault())
        || Numbers.LooksNumeric(cell)
        || Interval.ParseCount(cell) is not null;

    private static bool IsUnit(string cell) =>
        cell.StartsWith('(')
        || Headers.Per(cell) is not null
        || Headers.Days(cell) is not null
        || Headers.Multiplier(cell) > 1;

    /// <summary>Headings over groups of columns, unlike a title, do not all stand in the first cell.</summary>
    private static bool HasHeadingsAbove(Grid grid, int header)
    {
        int above = header - 1;
        if (grid.Line(above) != grid.Line(header) - 1 || Comments.Is(grid, above) || HasNumbers(grid, above))
            return false;

        int first = Array.FindIndex(grid.Row(header), cell => cell.Length > 0);
        bool isLabelledValue = grid.Text(above, first).Contains(':', StringComparison.Ordinal);
        return !isLabelledValue
            && grid.Width(above) >= grid.FilledWidth(header) - 1
            && grid.FilledWidth(above) > first + 1;
    }

    private static string[] Names(string upper, string lower, int index)
    {
        if (upper.Length == 0 && lower.Length == 0)
            return [$"column {Exact(index + 1)}"];
        if (lower.Length == 0)
            return [upper];
        if (upper.Length == 0 || upper == lower)
            return [lower];
        return [$"{upper} {lower}", lower, upper];
    }

    /// <summary>A heading that was merged over several columns stands in the first of them only.</summary>
    private string UpperHeading(Grid grid, int column, string headingToTheLeft)
    {
        string own = grid.Text(Top, column);
        if (own.Length > 0 || column == 0)
            return own;

        bool continuesGroup = !grid.Bytes(Bottom, column).IsEmpty && !grid.Bytes(Bottom, column - 1).IsEmpty;
        return continuesGroup ? headingToTheLeft : "";
    }

    private bool HasCell(Grid grid, int column)
    {
        for (int row = Bottom; row < grid.RowCount; row++)
        {
            if (!grid.Bytes(row, column).IsEmpty && (row == Bottom || !Comments.Is(grid, row)))
                return true;
        }
        return false;
    }

    private readonly record struct Candidate(int Row, int Known, int Cells, bool PrecedesNumbers);
}
