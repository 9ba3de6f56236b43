namespace TbCalibrate.Data;

/// <summary>A column that holds one period. <paramref name="Heading"/> is its name in another header row.</summary>
internal sealed record PeriodColumn(Column Column, string Label, string? Heading);

/// <summary>
/// Turns a table with a column for each period into one with a row for each.
/// What a number measures is named over its period, at the start of its row, or nowhere.
/// </summary>
internal sealed class WideSeries
{
    private const string UnnamedMeasure = "value";

    private readonly Table wide;
    private readonly List<PeriodColumn> periods;

    /// <summary>The column that names each row's measure, such as cases or population, if one does.</summary>
    private readonly Column? measures;

    /// <summary>The columns that say what a row is about, such as its place or its sex.</summary>
    private readonly Column[] keys;

    /// <summary>The column that gives each measure its own unit, if one does.</summary>
    private readonly Column? units;

    private readonly Grid upright;

    public WideSeries(Table wide, List<PeriodColumn> periods, ExpectedHeaders expected)
    {
        this.wide = wide;
        this.periods = periods;

        Column[] labels = [.. wide.Columns.Where(IsLabel)];
        bool headingsNameMeasures =
            periods[0].Heading is { } heading
            && expected.Contains(heading)
            && SeriesColumns.Value.Rank(heading) is null;
        if (!headingsNameMeasures)
            measures = Array.Find(labels, column => wide.Index(column).Keys.Any(expected.Contains));
        keys = Array.FindAll(labels, IsKey);
        units = Array.Find(labels, column => Role.Unit.Rank(column) is not null && IsDetail(column));

        upright = wide.Grid.EmptyCopy();
        upright.Notes.Add("The years run across the top.");
        if (wide.Columns.FirstOrDefault(LabelsAnotherPanel) is { } between)
        {
            upright.Doubts.Add(
                $"{Wording.Quote(between.Name)} has labels of its own between the years, and the figures to its right "
                    + $"were read as those of the first labels. Put the second table below the first."
            );
        }
    }

    public Table ToUpright()
    {
        List<string> names = [.. wide.Rows.SelectMany(row => periods.Select(each => MeasureOf(row, each))).Distinct()];
        string[] headers = [.. keys.Select(LowerName), Role.Year.Name, .. names];

        // A row of totals has its label where the others name their measure, and so belongs to none.
        int[] totals = measures is null ? wide.Totals : [];
        AddRows(wide.Rows, names);
        int dataRows = upright.RowCount;
        AddRows(totals, names);

        return new(upright, [.. headers.Select((name, i) => new Column(i, [name]))], [.. Enumerable.Range(0, dataRows)])
        {
            Totals = [.. Enumerable.Range(dataRows, upright.RowCount - dataRows)],
            Margins = wide.Margins with
            {
                Lines = [.. wide.Margins.Lines, .. wide.Totals.Except(totals).Select(TotalsLine)],
                Columns = [.. LeftBehind()],
            },
        };
    }

    private static string LowerName(Column column) => column.Names[column.Names.Length > 1 ? 1 : 0];

    private (int, RowReason) TotalsLine(int row) => (wide.Grid.Line(row), RowReason.WithTotals);

    /// <summary>Labels stand before the periods or, in a table written from right to left, after them.</summary>
    private bool IsLabel(Column column)
    {
        if (column.Index < periods[0].Column.Index)
            return true;
        return column.Index > periods[^1].Column.Index
            && periods[0].Column == wide.Columns[0]
            && !wide.IsNumeric(column);
    }

    private bool LabelsAnotherPanel(Column column) =>
        column.Index > periods[0].Column.Index
        && column.Index < periods[^1].Column.Index
        && keys.Any(key =>
            Headers.Key(LowerName(key)) == Headers.Key(LowerName(column))
            && wide.Rows.Any(row => wide.Text(row, key) != wide.Text(row, column))
        );

    private bool IsKey(Column column) => column != measures && Role.Year.Rank(column.Name) is null && !IsDetail(column);

    /// <summary>Whether a column, such as a unit or a code, only describes the measure.</summary>
    private bool IsDetail(Column column)
    {
        if (measures is null || column == measures || wide.Index(column).Count == 1)
            return false;
        return wide.Index(measures).Values.All(rows => rows.DistinctBy(row => wide.Text(row, column)).Count() == 1);
    }

    private IEnumerable<UnusedColumn> LeftBehind()
    {
        HashSet<Column?> read = [.. keys, .. periods.Select(period => period.Column), measures, units];
        foreach (Column column in wide.Columns.Where(column => !read.Contains(column)))
            yield return new(column.Name, Headers.IsTotal(column.Name) ? "holds totals" : "is not a period");
    }

    private string MeasureOf(int row, PeriodColumn period)
    {
        if (measures is null)
            return period.Heading ?? UnnamedMeasure;

        string name = wide.Text(row, measures);
        string unit = units is null ? "" : wide.Text(row, units);
        return unit.Length > 0 ? $"{name} ({unit})" : name;
    }

    private void AddRows(int[] rows, List<string> names)
    {
        foreach (IGrouping<string, int> subject in rows.GroupBy(KeyOf))
        {
            foreach (IGrouping<string, PeriodColumn> period in periods.GroupBy(each => each.Label))
            {
                ILookup<string, Cell> cells = subject
                    .SelectMany(row => period.Select(column => new Cell(row, column)))
                    .ToLookup(cell => MeasureOf(cell.Row, cell.Period));
                AddPeriod(subject.First(), period.Key, names, cells);
            }
        }
    }

    private string KeyOf(int row) => string.Join('\n', keys.Select(key => wide.Text(row, key)));

    /// <summary>One row, or more where a measure is given twice, so that the repeat is seen and not lost.</summary>
    private void AddPeriod(int firstRow, string label, List<string> names, ILookup<string, Cell> cells)
    {
        int repeats = cells.Max(same => same.Count());
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            foreach (Column key in keys)
                upright.Add(wide.Grid.Bytes(firstRow, key.Index));
            upright.Add(label);
            foreach (string name in names)
            {
                Cell? cell = cells[name].ElementAtOrDefault(repeat);
                upright.Add(cell is null ? [] : wide.Grid.Bytes(cell.Row, cell.Period.Column.Index));
            }
            upright.EndRow(wide.Grid.Line(firstRow));
        }
    }

    private sealed record Cell(int Row, PeriodColumn Period);
}
