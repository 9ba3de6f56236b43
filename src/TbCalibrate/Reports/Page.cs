using System.Net;
using System.Security.Cryptography;
using System.Text;
using TbCalibrate.Results;

namespace TbCalibrate.Reports;

/// <summary>A chart with its caption, and the name of its own file.</summary>
internal sealed record Figure(string Name, Chart Chart, string Caption)
{
    private const int LongestFileName = 60;

    public string FileName
    {
        get
        {
            IEnumerable<char> safe = Name.Take(LongestFileName)
                .Select(character => char.IsAsciiLetterOrDigit(character) ? char.ToLowerInvariant(character) : ' ');
            return Wording.Identifier(string.Concat(safe)).Replace('_', '-');
        }
    }
}

/// <summary>
/// One HTML file that needs no other, and no network. All text passes through <see cref="Encode"/>.
/// </summary>
internal sealed class Page
{
    /// <summary>Stands where a chart will go. No text can hold it, as encoding replaces control characters.</summary>
    private const char ChartMark = '\0';

    private const int LongestOption = 29;

    private readonly StringBuilder body = new();
    private readonly OrderedDictionary<string, Figure> figures = [];
    private readonly string title;
    private bool hasSortableTable;

    public Page(string title, string kind)
    {
        this.title = title;
        AddLine($"<h1>{Encode(title)}</h1>");
        Paragraph($"{kind} · TbCalibrate {Provenance.CurrentVersion}", "kind");
    }

    public static string Encode(string text) => WebUtility.HtmlEncode(Wording.Printable(text));

    public void Heading(string text) => AddLine($"<h2>{Encode(text)}</h2>");

    public void Subheading(string text) => AddLine($"<h3>{Encode(text)}</h3>");

    public void Paragraph(string text, string style = "") => AddLine($"<p{ClassOf(style)}>{EncodeProse(text)}</p>");

    public void Notes(IEnumerable<string>? notes)
    {
        foreach (string note in notes ?? [])
            Paragraph(note, "small");
    }

    public void Warning(string heading, string text) =>
        AddLine($"<div class=\"warning\"><b>{Encode(heading)}</b>{EncodeProse(text)}</div>");

    public void Table(TextTable table)
    {
        if (table.Rows.Count == 0)
            return;

        body.Append("<div class=\"scroll\"><table><thead>");
        AddRow(table, "th", [.. table.Columns.Select(column => column.Header)]);
        AddLine("</thead><tbody>");
        foreach (string[] row in table.Rows)
            AddRow(table, "td", row);
        AddLine("</tbody></table></div>");
    }

    /// <summary>A long table, which the reader opens by its caption.</summary>
    public void Folded(string caption, TextTable table)
    {
        AddLine($"<details><summary>{Encode(caption)}</summary>");
        Table(table);
        AddLine("</details>");
    }

    /// <summary>At most one on a page. It brings the page's only script, which the policy allows by its hash.</summary>
    public void SortableTable(IEnumerable<string> headers, IEnumerable<SortableCell[]> rows)
    {
        hasSortableTable = true;
        AddLine(Reports.SortableTable.ToHtml(headers, rows));
        AddLine($"<script>{ReadResource(Reports.SortableTable.Script)}</script>");
    }

    public void Figures(IEnumerable<Figure> shown, bool compact = false)
    {
        List<Figure> all = [.. shown];
        if (all.Count == 0)
            return;

        AddLine($"<div{ClassOf(compact ? "figures compact" : "figures")}>");
        foreach (Figure figure in all)
        {
            figures[UnusedFileName(figure.FileName)] = figure;
            AddLine($"<figure>{ChartMark}<figcaption>{Encode(figure.Caption)}</figcaption></figure>");
        }
        AddLine("</div>");
    }

    /// <summary>Adds the page as NAME.html, and each chart as charts/NAME-CHART.svg in place of earlier ones.</summary>
    public ResultFiles AddTo(ResultFiles files, string name, FitOptions? options = null)
    {
        string[] charts = (options ?? new()).Map("Drawing", figures.Count, Draw);
        files.Files[name + ".html"] = ToHtml(charts);
        foreach ((string chartName, string svg) in figures.Keys.Zip(charts))
            files.Files[$"charts/{name}-{chartName}.svg"] = svg;
        files.Outdates.Add($"charts/{name}-*.svg");
        return files;
    }

    private static string ClassOf(string style) => style.Length > 0 ? $" class=\"{style}\"" : "";

    private static string StyleOf(Align align) =>
        align switch
        {
            Align.Number => "number",
            Align.Prose => "prose",
            Align.Label => "label",
            Align.Name => "name",
            _ => "",
        };

    private static string EncodeProse(string text) => string.Join(' ', text.Split(' ').Select(EncodeWord));

    /// <summary>An option such as --free must not be broken at its hyphens.</summary>
    private static string EncodeWord(string word)
    {
        bool isOption = word.Length <= LongestOption && word.Contains("--", StringComparison.Ordinal);
        return isOption ? $"<span class=\"whole\">{Encode(word)}</span>" : Encode(word);
    }

    public static string ReadResource(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private void AddLine(string html) => body.Append(html).Append('\n');

    private void AddRow(TextTable table, string tag, string[] cells)
    {
        IEnumerable<string> html = cells.Zip(table.Columns, (cell, column) =>
            $"<{tag}{ClassOf(StyleOf(column.Align))}>{Encode(cell)}</{tag}>"
        );
        AddLine($"<tr>{string.Concat(html)}</tr>");
    }

    private string UnusedFileName(string name) =>
        figures.ContainsKey(name) ? $"{name}-{Wording.Exact(figures.Count)}" : name;

    private string Draw(int index)
    {
        Figure figure = figures.GetAt(index).Value;
        return figure.Chart.ToSvg(id: $"c{Wording.Exact(index)}-", figure.Caption);
    }

    private string ToHtml(string[] charts)
    {
        var html = new StringBuilder(Head());
        string[] betweenCharts = body.ToString().Split(ChartMark);
        for (int i = 0; i < charts.Length; i++)
            html.Append(betweenCharts[i]).Append(charts[i]);
        return html.Append(betweenCharts[^1]).Append("</main></body></html>\n").ToString();
    }

    private string Head()
    {
        string policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
        string styles = ReadResource("page.css");
        if (hasSortableTable)
        {
            byte[] script = Encoding.UTF8.GetBytes(ReadResource(Reports.SortableTable.Script));
            policy += $"; script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(script))}'";
            styles += ReadResource("sortable-table.css");
        }
        return $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <link rel="icon" href="data:,">
            <title>{Encode(title)}</title>
            <style>
            {styles}</style></head>
            <body><main>

            """;
    }
}
