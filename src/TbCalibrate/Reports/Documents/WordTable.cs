using System.Text;
using static TbCalibrate.Reports.WordFile;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>A table as journals set it: rules above and below the headers and at the foot, and no others.</summary>
internal sealed class WordTable(TextTable table)
{
    /// <summary>
    /// Widths are in twentieths of a point. The type is of 9 points, but Times is narrower than the ruler allows for.
    /// </summary>
    private const int Em = 150;

    private const int CellMargins = 180;
    private const int Indent = 90;
    private const int LeastWrapped = 8 * Em;
    private const int WidestUnbroken = 15 * Em;
    private const int WidestLine = 35 * Em;

    /// <summary>A table with more rows may break across pages.</summary>
    private const int MostRowsKeptTogether = 25;

    private const string RuleBelow = """<w:tcBorders><w:bottom w:val="single" w:sz="4"/></w:tcBorders>""";

    /// <summary>Widths are generous, so a table may be squeezed by this factor.</summary>
    private const double Squeeze = 1.08;

    /// <summary>Whether it can be set with no figure broken across lines.</summary>
    public bool Fits(int pageWidth) =>
        Enumerable.Range(0, table.Columns.Count).Sum(LeastWidthOf) <= Squeeze * pageWidth;

    public string ToXml(int pageWidth)
    {
        int[] widths = Widths(pageWidth);
        var xml = new StringBuilder("""<w:tbl><w:tblPr><w:tblStyle w:val="Journal"/>""");
        string whole = $"""<w:tblW w:w="{Exact(widths.Sum())}" w:type="dxa"/>""";
        xml.Append(whole).Append("""<w:tblLayout w:type="fixed"/></w:tblPr><w:tblGrid>""");
        xml.AppendJoin("", widths.Select(width => $"""<w:gridCol w:w="{Exact(width)}"/>"""));
        xml.Append("</w:tblGrid>");

        xml.Append(Row([.. table.Columns.Select(column => column.Header)], widths, isHeader: true));
        foreach (string[] row in table.Rows)
            xml.Append(Row(row, widths, isHeader: false));
        return xml.Append("</w:tbl>").ToString();
    }

    private string Row(string[] cells, int[] widths, bool isHeader)
    {
        string Cell(string text, int column)
        {
            string width = $"""<w:tcW w:w="{Exact(widths[column])}" w:type="dxa"/>""";
            string frame = isHeader ? RuleBelow + """<w:vAlign w:val="bottom"/>""" : "";
            string keep = isHeader || table.Rows.Count <= MostRowsKeptTogether ? "<w:keepNext/>" : "";
            string paragraph = Paragraph("TableText", Run(text, bold: isHeader), keep + Placing(column));
            return $"<w:tc><w:tcPr>{width}{frame}</w:tcPr>{paragraph}</w:tc>";
        }

        string repeated = isHeader ? "<w:tblHeader/>" : "";
        return $"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{string.Concat(cells.Select(Cell))}</w:tr>";
    }

    /// <summary>Text stands off from a number to its left, which lies against their common edge.</summary>
    private string Placing(int column)
    {
        if (table.Columns[column].Align == Align.Number)
            return """<w:jc w:val="right"/>""";
        return FollowsNumber(column) ? $"""<w:ind w:left="{Exact(Indent)}"/>""" : "";
    }

    private bool FollowsNumber(int column) => column > 0 && table.Columns[column - 1].Align == Align.Number;

    /// <summary>Each column gets its least width, and the rest of the page goes to those that would wrap.</summary>
    private int[] Widths(int pageWidth)
    {
        int[] least = [.. Enumerable.Range(0, table.Columns.Count).Select(LeastWidthOf)];
        int[] wanted = [.. least.Select((width, column) => Math.Max(width, UnwrappedWidthOf(column)))];
        if (wanted.Sum() <= pageWidth)
            return Scaled(wanted, pageWidth);
        if (least.Sum() >= pageWidth)
            return Scaled(least, pageWidth);

        double granted = (double)(pageWidth - least.Sum()) / (wanted.Sum() - least.Sum());
        return [.. least.Zip(wanted, (low, high) => low + (int)(granted * (high - low)))];
    }

    private static int[] Scaled(int[] widths, int total)
    {
        double factor = (double)total / widths.Sum();
        return [.. widths.Select(width => (int)(width * factor))];
    }

    /// <summary>Headers may wrap, and so may the cells of a column that has long ones.</summary>
    private int LeastWidthOf(int column)
    {
        string[] cells = [.. table.Rows.Select(row => row[column])];
        bool wraps = table.Columns[column].Align is Align.Prose or Align.Label || cells.Max(WidthOf) > WidestUnbroken;
        int widest = wraps
            ? Math.Max(cells.Max(WidestWord), Math.Min(cells.Max(WidthOf), LeastWrapped))
            : cells.Max(WidthOf);
        return Padded(
            column,
            Math.Min(WidestUnbroken, Math.Max(widest, InBold(WidestWord(table.Columns[column].Header))))
        );
    }

    private int UnwrappedWidthOf(int column)
    {
        int widest = Math.Max(
            table.Rows.Max(row => WidthOf(row[column])),
            InBold(WidthOf(table.Columns[column].Header))
        );
        return Padded(column, Math.Min(WidestLine, widest));
    }

    private int Padded(int column, int width) => width + CellMargins + (FollowsNumber(column) ? Indent : 0);

    private static int InBold(int width) => width + width / 8;

    private static int WidestWord(string text) => text.Split(' ').Max(WidthOf);

    private static int WidthOf(string text) => (int)(Em * TextRuler.WidthInEms(text));
}
