using System.Security;
using System.Text;
using static TbCalibrate.Reports.Manuscript;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>
/// A manuscript as a Word document on A4. All text passes through <see cref="Run"/>.
/// A table that needs the width gets a page that lies on its side.
/// </summary>
internal static class WordFile
{
    /// <summary>Lengths on the page are in twentieths of a point.</summary>
    private const int ShortSide = 11_906;
    private const int LongSide = 16_838;
    private const int Margin = 1_304;
    private const int RoomForCaption = 1_200;
    private const int Inch = 1_440;

    /// <summary>Pictures are measured in English metric units.</summary>
    private const int MetricUnitsInInch = 914_400;

    private const string Declaration = """<?xml version="1.0" encoding="UTF-8" standalone="yes"?>""";
    private const string Schemas = "http://schemas.openxmlformats.org";
    private const string Relations = Schemas + "/officeDocument/2006/relationships";
    private const string WordType = "application/vnd.openxmlformats-officedocument.wordprocessingml";

    private const string ContentTypes = $"""
        <Types xmlns="{Schemas}/package/2006/content-types">
        <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
        <Default Extension="png" ContentType="image/png"/>
        <Default Extension="xml" ContentType="application/xml"/>
        <Override PartName="/word/document.xml" ContentType="{WordType}.document.main+xml"/>
        <Override PartName="/word/styles.xml" ContentType="{WordType}.styles+xml"/>
        <Override PartName="/word/settings.xml" ContentType="{WordType}.settings+xml"/>
        </Types>
        """;

    /// <summary>Without this, Word opens the document in its mode for old files.</summary>
    private const string Settings = $"""
        <w:settings xmlns:w="{Schemas}/wordprocessingml/2006/main"><w:compat>
        <w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/>
        </w:compat></w:settings>
        """;

    private static readonly Sheet Upright = new(ShortSide - 2 * Margin, LongSide - 2 * Margin);
    private static readonly Sheet OnItsSide = new(Upright.Height, Upright.Width);

    /// <param name="manuscript">What to write.</param>
    /// <param name="pictures">Its figures, in order.</param>
    public static byte[] Of(Manuscript manuscript, IReadOnlyList<Picture> pictures)
    {
        string[] media = [.. pictures.Select((_, i) => $"media/figure{Exact(i + 1)}.png")];
        string links = Links([
            ("styles", "styles", "styles.xml"),
            ("settings", "settings", "settings.xml"),
            .. media.Select((path, i) => ($"figure{Exact(i + 1)}", "image", path)),
        ]);
        return OfficePackage.Of([
            ("[Content_Types].xml", Xml(ContentTypes)),
            ("_rels/.rels", Xml(Links([("document", "officeDocument", "word/document.xml")]))),
            ("word/document.xml", Xml(Document(manuscript, pictures))),
            ("word/_rels/document.xml.rels", Xml(links)),
            ("word/styles.xml", Xml(Page.ReadResource("word-styles.xml"))),
            ("word/settings.xml", Xml(Settings)),
            .. media.Zip(pictures, (path, picture) => ("word/" + path, picture.Png)),
        ]);
    }

    public static string Paragraph(string style, string runs, string properties = "") =>
        $"""<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{runs}</w:p>""";

    public static string Run(string text, bool bold = false)
    {
        string weight = bold ? "<w:rPr><w:b/></w:rPr>" : "";
        return $"""<w:r>{weight}<w:t xml:space="preserve">{SecurityElement.Escape(text)}</w:t></w:r>""";
    }

    private static string Document(Manuscript manuscript, IReadOnlyList<Picture> pictures)
    {
        var body = new StringBuilder(Paragraph("Title", Run(manuscript.Title)));
        Sheet sheet = Upright;
        foreach (Part part in manuscript.Parts)
        {
            bool isWide = part is TablePart table && !new WordTable(table.Table).Fits(Upright.Width);
            Sheet needed = isWide ? OnItsSide : Upright;

            // A section's last paragraph carries the shape of its pages.
            if (needed != sheet)
                body.Append(Paragraph("Normal", runs: "", sheet.ToXml()));
            sheet = needed;
            body.Append(PartXml(part, pictures, sheet)).Append('\n');
        }
        return $"""
            <w:document xmlns:w="{Schemas}/wordprocessingml/2006/main" xmlns:r="{Relations}"
             xmlns:wp="{Schemas}/drawingml/2006/wordprocessingDrawing" xmlns:a="{Schemas}/drawingml/2006/main"
             xmlns:pic="{Schemas}/drawingml/2006/picture"><w:body>
            {body}{sheet.ToXml()}</w:body></w:document>
            """;
    }

    private static string PartXml(Part part, IReadOnlyList<Picture> pictures, Sheet sheet) =>
        part switch
        {
            HeadingPart heading => Paragraph("Heading1", Run(heading.Text)),
            ParagraphPart paragraph => Paragraph("Normal", Run(paragraph.Text)),
            TablePart table => TableXml(table, sheet),
            FigurePart figure => FigureXml(figure, pictures[figure.Number - 1], sheet),
            _ => throw new ArgumentOutOfRangeException(nameof(part)),
        };

    /// <summary>A paragraph must follow a table, so one with no notes gets an empty one.</summary>
    private static string TableXml(TablePart part, Sheet sheet) =>
        Paragraph("Caption", Run(part.Number + " ", bold: true) + Run(part.Caption), "<w:keepNext/>")
        + new WordTable(part.Table).ToXml(sheet.Width)
        + string.Concat(part.Notes.DefaultIfEmpty("").Select(note => Paragraph("TableNote", Run(note))));

    private static string FigureXml(FigurePart part, Picture picture, Sheet sheet)
    {
        double toFitWidth = sheet.Width / (Inch * picture.WidthInInches);
        double toFitHeight = (sheet.Height - RoomForCaption) / (Inch * picture.HeightInInches);
        double unitsInInch = MetricUnitsInInch * Math.Min(1, Math.Min(toFitWidth, toFitHeight));
        string width = Exact(Math.Round(picture.WidthInInches * unitsInInch));
        string height = Exact(Math.Round(picture.HeightInInches * unitsInInch));
        string number = Exact(part.Number);
        string drawing = $"""
            <w:r><w:drawing><wp:inline><wp:extent cx="{width}" cy="{height}"/>
            <wp:docPr id="{number}" name="Figure {number}" descr="{SecurityElement.Escape(part.Figure.Caption)}"/>
            <a:graphic><a:graphicData uri="{Schemas}/drawingml/2006/picture"><pic:pic>
            <pic:nvPicPr><pic:cNvPr id="{number}" name="Figure {number}"/><pic:cNvPicPr/></pic:nvPicPr>
            <pic:blipFill><a:blip r:embed="figure{number}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>
            <pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="{width}" cy="{height}"/></a:xfrm>
            <a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>
            </pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>
            """;
        return Paragraph("Figure", drawing)
            + Paragraph("Caption", Run($"Figure {number}. ", bold: true) + Run(part.Figure.Caption));
    }

    private static string Links(IEnumerable<(string Id, string Kind, string Target)> links)
    {
        IEnumerable<string> each = links.Select(link =>
            $"""<Relationship Id="{link.Id}" Type="{Relations}/{link.Kind}" Target="{link.Target}"/>"""
        );
        return $"""<Relationships xmlns="{Schemas}/package/2006/relationships">{string.Concat(each)}</Relationships>""";
    }

    private static byte[] Xml(string text) => Encoding.UTF8.GetBytes(Declaration + text);

    /// <summary>A page, by the size of the part within its margins.</summary>
    private readonly record struct Sheet(int Width, int Height)
    {
        public string ToXml()
        {
            string size = $"""w:w="{Exact(Width + 2 * Margin)}" w:h="{Exact(Height + 2 * Margin)}" """;
            string margin = Exact(Margin);
            return $"""
                <w:sectPr><w:pgSz {size} w:orient="{(Width > Height ? "landscape" : "portrait")}"/>
                <w:pgMar w:top="{margin}" w:right="{margin}" w:bottom="{margin}" w:left="{margin}"
                 w:header="0" w:footer="0" w:gutter="0"/></w:sectPr>
                """;
        }
    }
}
