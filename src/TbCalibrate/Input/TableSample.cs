namespace TbCalibrate.Input;

/// <summary>A row of a table, once it is upright.</summary>
/// <param name="Line">Its line in the file. The rows that one line was turned into share it.</param>
/// <param name="Cells">Its text under each of <see cref="TableOutline.Headers"/>.</param>
public sealed record TableRow(int Line, IReadOnlyList<string> Cells);

/// <summary>Cells of a table, for a form to show. They may be private, so no result or message holds them.</summary>
public abstract class TableSample
{
    private protected TableSample() { }

    /// <summary>The first few rows that were used or, if the table could not be read, chosen.</summary>
    public abstract IReadOnlyList<TableRow> FirstRows { get; }

    /// <summary>The rows at some lines, such as those that were skipped. A title or a note is no row.</summary>
    public abstract IReadOnlyList<TableRow> RowsAt(IEnumerable<int> lines);

    /// <summary>The distinct values of a column, in the file's order; none if there is no such header.</summary>
    public abstract IEnumerable<string> ValuesOf(string header);
}
