namespace TbCalibrate.Data;

/// <summary>A series with its years, fiscal years, quarters or months across the top.</summary>
internal sealed class PeriodsAcross : ITableLayout
{
    /// <summary>Four-digit numbers further apart than this are counts, and not years.</summary>
    private const int LongestStepInYears = 10;

    private const int FewestDatedColumns = 4;

    public Table? Read(Grid grid, ExpectedHeaders expected)
    {
        if (!expected.AreOfSeries || FindRowOfPeriods(grid, expected) is not { } periodRow)
            return null;

        HeaderRows header = HeaderAround(grid, periodRow);
        Table printed = UprightLayout.Under(grid, header);

        // Panels each begin with their labels. Years alone that come again are of another measure.
        Table? unfolded = printed.Columns[0].Names.Any(IsPeriod) ? null : SideBySide.Unfold(printed);
        Table wide = DashProof.Apply(RepeatedLabels.Fill(unfolded ?? printed), TimeAxis.Across);
        List<PeriodColumn> periods = [];
        foreach (Column column in wide.Columns)
        {
            if (PeriodColumnOf(column, periodsAreOnTop: header.Bottom > periodRow) is { } period)
                periods.Add(period);
        }
        return periods.Count == 0 ? null : new WideSeries(wide, ShareRemarks(periods), expected).ToUpright();
    }

    public static bool IsPeriod(string text) => Label(text) is not null;

    /// <summary>A year's cases may be headed 2021*, and its population 2021. They make one row.</summary>
    private static List<PeriodColumn> ShareRemarks(List<PeriodColumn> periods)
    {
        ILookup<string, string> remarked = periods
            .Select(period => period.Label)
            .Distinct()
            .Where(label => YearRemark.Bare(label) != label)
            .ToLookup(YearRemark.Bare);
        return periods.ConvertAll(period =>
            remarked[period.Label].ToList() is [var only] ? period with { Label = only } : period
        );
    }

    /// <summary>The label of a period in a form that the calendar reads; null if the text is none.</summary>
    private static string? Label(string text)
    {
        if (IsDate(text) || (YearRemark.Bare(text) is var bare && bare != text && IsPeriod(bare)))
            return text;
        if (Periods.Year(text) is { } year)
            return Wording.Exact(year);
        return Periods.FiscalStart(text) is not null || Periods.Part(text) is not null ? text : null;
    }

    private static bool IsDate(string text) =>
        !text.All(char.IsDigit)
        && (Dates.Parse(text, dayFirst: true) ?? Dates.Parse(text, dayFirst: false)) is not null;

    /// <summary>Under two header rows a column's names are the two together, the lower, and the upper.</summary>
    private static PeriodColumn? PeriodColumnOf(Column column, bool periodsAreOnTop)
    {
        if (column.Names is not [_, var lower, var upper])
            return Label(column.Name) is { } only ? new(column, only, Heading: null) : null;
        if (Label(periodsAreOnTop ? upper : lower) is not { } label)
            return null;
        return new(column, label, Heading: periodsAreOnTop ? lower : upper);
    }

    /// <summary>What the numbers measure may be named in a row above the periods, or in one below.</summary>
    private static HeaderRows HeaderAround(Grid grid, int periodRow)
    {
        int firstPeriod = Array.FindIndex(grid.Row(periodRow), cell => Label(cell) is not null);
        bool hasRowBelow = periodRow + 2 < grid.RowCount && !Comments.Is(grid, periodRow + 1);
        if (hasRowBelow && HasWordsOnly(grid.Row(periodRow + 1).Skip(firstPeriod)))
            return new(periodRow, periodRow + 1);

        int above = periodRow - 1;
        bool hasHeadings =
            above >= 0 && firstPeriod > 0 && !Comments.Is(grid, above) && !grid.Bytes(above, firstPeriod).IsEmpty;
        return new(hasHeadings ? above : periodRow, periodRow);
    }

    private static bool HasWordsOnly(IEnumerable<string> cells)
    {
        string[] filled = [.. cells.Where(cell => !Numbers.IsMissing(cell))];
        return filled.Length > 1 && filled.All(cell => !char.IsDigit(cell[0]) && !Numbers.LooksNumeric(cell));
    }

    private static int? FindRowOfPeriods(Grid grid, ExpectedHeaders expected)
    {
        for (int row = 0; row < Math.Min(grid.RowCount - 1, HeaderRows.Within); row++)
        {
            if (Comments.Is(grid, row))
                continue;

            string[] cells = [.. grid.Row(row).Where(cell => cell.Length > 0)];
            if (ListsYears(cells) || ListsOtherPeriods(cells))
                return row;
            if (cells.Count(Numbers.LooksNumeric) > 1 || IsUprightHeader(cells, grid.Row(row + 1), expected))
                break;
        }
        return null;
    }

    private static bool ListsYears(string[] cells)
    {
        int[] years = [.. cells.Select(Periods.Year).OfType<int>()];
        int[] distinct = [.. years.Distinct()];
        return distinct.Length >= 2
            && years.Length >= cells.Count(Numbers.LooksNumeric)
            && Math.Abs(distinct[1] - distinct[0]) <= LongestStepInYears;
    }

    /// <summary>A row of data may have two dates, or a date and a month, but has numbers beside them.</summary>
    private static bool ListsOtherPeriods(string[] cells)
    {
        if (cells.Any(cell => Numbers.LooksNumeric(cell) && Label(cell) is null))
            return false;
        return cells.Count(cell => Periods.FiscalStart(cell) is not null) >= 2
            || cells.Count(cell => IsDate(cell) || Periods.Part(cell) is not null) >= FewestDatedColumns;
    }

    private static bool IsUprightHeader(string[] cells, string[] nextRow, ExpectedHeaders expected) =>
        cells.All(cell => Periods.Year(cell) is null)
        && cells.Any(cell => Role.Year.Rank(cell) is not null)
        && cells.Count(expected.Contains) > 1
        && !nextRow.Skip(1).All(cell => Periods.Year(cell) is not null);
}
