using System.Globalization;
using System.Text.RegularExpressions;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;
using static TbCalibrate.Reports.Manuscript;

namespace TbCalibrate.Reports;

/// <summary>A workbook with a sheet for each table. A cell is a number or a text, and never a formula.</summary>
internal sealed partial class ExcelFile(Spreadsheet book)
{
    private const int LongestSheetName = 27;
    private const int LongestCell = 32_767;
    private const int WidestColumn = 60;
    private const int Margin = 3;

    /// <summary>The caption and the headers, which stay in view.</summary>
    private const int RowsAbove = 2;

    private readonly HashSet<string> sheetNames = new(StringComparer.OrdinalIgnoreCase) { "History" };

    public static byte[] Of(IReadOnlyList<TablePart> tables)
    {
        // Writing to memory never waits.
        var package = new MemoryStream();
        Write(tables, package).GetAwaiter().GetResult();
        return OfficePackage.Timeless(package);
    }

    private static async Task Write(IReadOnlyList<TablePart> tables, Stream package)
    {
        var options = new SpreadCheetahOptions { DocumentProperties = null, WriteCellReferenceAttributes = true };
        await using Spreadsheet book = await Spreadsheet.CreateNewAsync(package, options);
        var file = new ExcelFile(book);
        foreach (TablePart table in tables)
            await file.AddSheet(table);
        await book.FinishAsync();
    }

    private async Task AddSheet(TablePart part)
    {
        TextTable table = part.Table;
        var layout = new WorksheetOptions { FrozenRows = RowsAbove };
        for (int i = 0; i < table.Columns.Count; i++)
        {
            int longest = table.Rows.Select(row => row[i].Length).Append(table.Columns[i].Header.Length).Max();
            layout.Column(i + 1).Width = Math.Min(WidestColumn, longest + Margin);
        }
        await book.StartWorksheetAsync(UnusedSheetName(part.Name), layout);

        await AddRow([TextCell($"{part.Number} {part.Caption}", new Style { Font = { Bold = true } })]);
        await AddRow(table.Columns.Select(column => HeaderCell(column.Header, column.Align)));
        foreach (string[] row in table.Rows)
            await AddRow(row.Zip(table.Columns, (cell, column) => BodyCell(cell, column.Align)));
        await AddRow([]);
        foreach (string note in part.Notes)
            await AddRow([TextCell(note, new Style { Font = { Italic = true } })]);
    }

    private ValueTask AddRow(IEnumerable<Cell> cells) => book.AddRowAsync(cells.ToArray());

    private Cell HeaderCell(string header, Align align)
    {
        Style style = StyleOf(align);
        style.Font.Bold = true;
        style.Border.Bottom.BorderStyle = BorderStyle.Thin;
        return TextCell(header, style);
    }

    /// <summary>A number shows the digits that the table gave it.</summary>
    private Cell BodyCell(string text, Align align)
    {
        Style style = StyleOf(align);
        if (align != Align.Number || NumberPattern().Match(text) is not { Success: true } number)
            return TextCell(text, style);

        string whole = text.Contains(',', StringComparison.Ordinal) ? "#,##0" : "0";
        int places = number.Groups["decimals"].Length;
        string decimals = places > 0 ? "." + new string('0', places) : "";
        string exponent = number.Groups["exponent"].Success ? "E+00" : "";
        string percent = number.Groups["percent"].Value;
        style.Format = NumberFormat.Custom(whole + decimals + exponent + percent);

        string digits = percent.Length > 0 ? text[..^1] + "e-2" : text;
        double value = double.Parse(digits, NumberStyles.Any, CultureInfo.InvariantCulture);
        return new Cell(value, book.AddStyle(style));
    }

    /// <summary>Formatted as text too, so that "=1+1" stays text when someone edits its cell.</summary>
    private Cell TextCell(string text, Style style)
    {
        if (text.Length == 0)
            return new Cell((string?)null, book.AddStyle(style));
        if (text[0] is '=' or '+' or '-' or '@')
            style.Format = NumberFormat.Standard(StandardNumberFormat.Text);
        return new Cell(text[..Math.Min(text.Length, LongestCell)], book.AddStyle(style));
    }

    private static Style StyleOf(Align align) =>
        new()
        {
            Alignment =
            {
                Horizontal = align == Align.Number ? HorizontalAlignment.Right : HorizontalAlignment.Left,
                Vertical = VerticalAlignment.Top,
                WrapText = align is Align.Prose or Align.Label,
            },
        };

    private string UnusedSheetName(string name)
    {
        IEnumerable<char> allowed = name.Take(LongestSheetName).Select(each => char.IsLetterOrDigit(each) ? each : ' ');
        string plain = string.Concat(allowed).Trim() is { Length: > 0 } letters ? letters : "Table";
        string unused = plain;
        for (int copy = 2; !sheetNames.Add(unused); copy++)
            unused = $"{plain} {Wording.Exact(copy)}";
        return unused;
    }

    [GeneratedRegex(
        @"^-?(?:0|[1-9][0-9]{0,14}|[1-9][0-9]{0,2}(?:,[0-9]{3}){1,4})(?:\.(?<decimals>[0-9]{1,20}))?"
            + "(?:(?<exponent>[eE][-+]?[0-9]{1,2})|(?<percent>%))?$"
    )]
    private static partial Regex NumberPattern();
}
