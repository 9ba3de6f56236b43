using System.Text;
using static TbCalibrate.Reports.WordFile;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>A table as journals set it: rules above and below the headers and at the foot, and no others.</summary>
internal sealed class WordTable(TextTable table)
{
    /// <summary>Widths are in twentieths of a point. This one is generous for the tables' font.</summary>
    private const int CharacterWidth = 92;

    private const int CellMargins = 170;

    /// <summary>A longer cell, in characters, is meant to wrap.</summary>
    private const int LongestUnbroken = 26;

    private const int LongestLine = 60;

    /// <summary>A table with more rows may break across pages.</summary>
    private const int MostRowsKeptTogether = 25;

    private const string RuleBelow = """<w:tcBorders><w:bottom w:val="single" w:sz="4"/></w:tcBorders>""";

    /// <summary>The width below which figures would be broken across lines.</summary>
    public int LeastWidth => Enumerable.Range(0, table.Columns.Count).Sum(LeastWidthOf);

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
        return FollowsNumber(column) ? $"""<w:ind w:left="{Exact(CharacterWidth)}"/>""" : "";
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

    private int LeastWidthOf(int column)
    {
        (string header, Align align) = table.Columns[column];
        bool wraps = align is Align.Prose or Align.Label;
        int longest = table.Rows.Max(row => wraps ? LongestWord(row[column]) : row[column].Length);
        longest += FollowsNumber(column) ? 1 : 0;

        // Headers are bold, and so a little wider.
        return WidthOf(Math.Min(LongestUnbroken, Math.Max(longest, LongestWord(header) + 1)));
    }

    private int UnwrappedWidthOf(int column)
    {
        int longest = Math.Max(table.Rows.Max(row => row[column].Length), table.Columns[column].Header.Length);
        return WidthOf(Math.Min(LongestLine, longest));
    }

    private static int LongestWord(string text) => text.Split(' ').Max(word => word.Length);

    private static int WidthOf(int characters) => characters * CharacterWidth + CellMargins;
}
