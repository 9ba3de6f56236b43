using System.Globalization;
using System.Text;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>A table that a program holds, in place of a file. It is read as a workbook's sheet would be.</summary>
internal sealed class MemoryTable
{
    /// <summary>
    /// Copies the cells: numbers, text, dates, flags, or null or NaN for no value.
    /// Messages number the rows of data from 1.
    /// </summary>
    public MemoryTable(string name, IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<object?>> rows)
    {
        Grid = new(name);
        foreach (string header in headers)
            Grid.Add(header);
        Grid.EndRow(0);
        if (Grid.RowCount == 0)
            throw new InputException(name, "the table has no headers. Name its columns.");

        int number = 0;
        foreach (IReadOnlyList<object?> row in rows)
            AddRow(row, ++number, headers.Count);
        File = new(name, Serialise(Grid));
    }

    public string Name => Grid.Name;

    public Grid Grid { get; }

    /// <summary>The cells as bytes, so that a result records their hash as it does a file's.</summary>
    public InputFile File { get; }

    private void AddRow(IReadOnlyList<object?> row, int number, int width)
    {
        Place place = Place.In(Name).AtLine(number, "row");
        if (row.Count != width)
        {
            throw new InputException(
                place,
                $"this row has {Count(row.Count, "cell")}, and there are {Count(width, "header")}. "
                    + "Give null for a cell with no value."
            );
        }

        bool isEmpty = row.All(cell => cell is null or "" or double.NaN or float.NaN);
        foreach (object? cell in row)
            Grid.Add(isEmpty ? "NA" : Text(cell, place));
        Grid.EndRow(number);
    }

    private static string Text(object? cell, Place place) =>
        cell switch
        {
            null or DBNull or double.NaN or float.NaN => "",
            string text => text,
            bool flag => flag ? "true" : "false",
            double.PositiveInfinity or float.PositiveInfinity => "inf",
            double.NegativeInfinity or float.NegativeInfinity => "-inf",
            double or float or decimal or int or long or short or byte or uint or ulong or ushort or sbyte =>
                Grid.NumberMark + Convert.ToString(cell, CultureInfo.InvariantCulture),
            DateOnly or DateTime or DateTimeOffset => IsoDate((IFormattable)cell),
            Enum or char => cell.ToString() ?? "",
            _ => throw new InputException(
                place,
                $"a cell holds a {cell.GetType().Name}. Give a number, a text, a date or null."
            ),
        };

    private static string IsoDate(IFormattable date) => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    private static byte[] Serialise(Grid grid)
    {
        var text = new StringBuilder();
        for (int row = 0; row < grid.RowCount; row++)
            text.AppendJoin('\u001F', grid.Row(row)).Append('\u001E');
        return Encoding.UTF8.GetBytes(text.ToString());
    }
}
