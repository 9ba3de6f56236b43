namespace TbCalibrate.Data;

/// <summary>Takes a table's cells only when they are asked for.</summary>
internal sealed class SampledTable(Table table, int[]? firstRows) : TableSample
{
    public const int MostFirstRows = 30;

    public override IReadOnlyList<TableRow> FirstRows =>
        [.. (firstRows ?? table.Rows).Take(MostFirstRows).Select(RowOf)];

    public override IReadOnlyList<TableRow> RowsAt(IEnumerable<int> lines)
    {
        HashSet<int> wanted = [.. lines];
        return [.. table.Rows.Union(table.Totals).Where(row => wanted.Contains(table.Grid.Line(row))).Select(RowOf)];
    }

    public override IEnumerable<string> ValuesOf(string header) =>
        Array.Find(table.Columns, each => each.Name == header) is { } column
            ? table.Rows.Select(row => table.Text(row, column)).Where(text => text.Length > 0).Distinct()
            : [];

    private TableRow RowOf(int row) =>
        new(table.Grid.Line(row), Array.ConvertAll(table.Columns, column => table.Text(row, column)));
}
