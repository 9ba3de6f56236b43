namespace TbCalibrate.Reports;

/// <summary>How a column is set. Prose may wrap, and a narrow terminal may drop it.</summary>
public enum Align
{
    /// <summary>To the left, on one line.</summary>
    Text,

    /// <summary>To the right.</summary>
    Number,

    /// <summary>Sentences.</summary>
    Prose,

    /// <summary>A few words that a page may wrap.</summary>
    Label,

    /// <summary>An identifier, which a page sets as code.</summary>
    Name,
}

/// <summary>A table of plain text, which the terminal and the page each lay out in their own way.</summary>
public sealed record TextTable(IReadOnlyList<(string Header, Align Align)> Columns, IReadOnlyList<string[]> Rows)
{
    /// <summary>A table with a row for each item. A column that no row fills is left out.</summary>
    internal static TextTable Of<T>(
        IEnumerable<T> items,
        params (string Header, Align Align, Func<T, string?> Cell)[] columns
    )
    {
        List<T> all = [.. items];
        var filled = columns.Where(column => all.Exists(item => !string.IsNullOrEmpty(column.Cell(item)))).ToList();

        string[] RowOf(T item) => [.. filled.Select(column => Wording.Printable(column.Cell(item) ?? ""))];

        return new([.. filled.Select(column => (column.Header, column.Align))], [.. all.Select(RowOf)]);
    }
}
