using System.Buffers.Binary;
using System.IO.Compression;
using System.Numerics;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;
using ExcelDataReader;
using OxyPlot;
using TbCalibrate.Data;
using TbCalibrate.Reports;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace TbCalibrate.Tests.Reports;

public class ManuscriptTests : Sandbox
{
    private const string Hostile = "=HYPERLINK(\"x\")<w:p>&'";

    [Fact]
    public void Both_files_meet_the_Office_schemas()
    {
        string folder = Written("out");
        using var document = WordprocessingDocument.Open(Path.Combine(folder, "tables.docx"), false);
        using var workbook = SpreadsheetDocument.Open(Path.Combine(folder, "tables.xlsx"), false);

        var validator = new OpenXmlValidator(FileFormatVersions.Office2019);
        Assert.Empty(validator.Validate(document).Select(error => error.Description));
        Assert.Empty(validator.Validate(workbook).Select(error => error.Description));

        Word.Body body = document.MainDocumentPart.Document.Body;
        Assert.Contains(Hostile, body.Descendants<Word.TableCell>().Select(cell => cell.InnerText));
        Assert.Equal([false, true, false], body.Descendants<Word.PageSize>().Select(page => page.Width > page.Height));
        Assert.Equal(2, document.MainDocumentPart.ImageParts.Count());
        Assert.All(workbook.WorkbookPart.WorksheetParts, sheet => DoesNotSay(":f>", sheet.Worksheet.OuterXml));
    }

    [Fact]
    public void The_workbook_has_numbers_as_numbers_and_labels_as_text()
    {
        TextDecoder.RegisterCodePages();
        using FileStream file = File.OpenRead(Path.Combine(Written("out"), "tables.xlsx"));
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(file);
        List<object[]> rows = [];
        while (reader.Read())
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)]);

        Assert.Equal(["007", 1234.0, 0.125, "1.30 (1.10 to 1.54)", 0.002], rows[2]);
        Assert.Equal([Hostile, -3.0, 0.07, "1 (reference)", "<0.001"], rows[3]);
        Assert.True(reader.NextResult());
        Assert.Equal("Risk factors 2", reader.Name);
    }

    [Fact]
    public void The_same_manuscript_gives_the_same_bytes_and_records_no_time()
    {
        string first = Written("first");
        string second = Written("second");

        Assert.All(Contents(first).Keys, name =>
            Assert.Equal(File.ReadAllBytes(Path.Combine(first, name)), File.ReadAllBytes(Path.Combine(second, name)))
        );
        foreach (string name in new[] { "tables.docx", "tables.xlsx" })
        {
            using ZipArchive zip = ZipFile.OpenRead(Path.Combine(first, name));
            Assert.All(zip.Entries, entry => Assert.Equal(1980, entry.LastWriteTime.Year));
            Assert.DoesNotContain(zip.Entries, entry => entry.Name == "core.xml");
        }
    }

    [Fact]
    public void A_chart_is_printed_at_300_dots_an_inch()
    {
        byte[] png = File.ReadAllBytes(Path.Combine(Written("out"), "figures", "tables-1-curve.png"));

        Assert.Equal(1920, BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16)));
        Assert.Equal(11811, BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(png.AsSpan().IndexOf("pHYs"u8) + 4)));
        Assert.Equal([0xAE, 0x42, 0x60, 0x82], png[^4..]);
    }

    [Fact]
    public void The_ink_of_a_shape_is_its_area()
    {
        Vector2[] triangle = [new(3.3f, 2.1f), new(57.9f, 11.4f), new(20.2f, 48.6f)];
        double area = (54.6 * 46.5 - 16.9 * 9.3) / 2;

        Close(area, Ink([triangle]), 0.002);
        Close(area, Ink([triangle, triangle]), 0.002);
        Close(
            60 * 60,
            Ink([
                [new(-9, -9), new(99, -9), new(99, 99), new(-9, 99)],
            ])
        );
        Close(48 * 2, Ink(new Pen(2, null).Outlines([new(5, 9), new(30, 9), new(53, 9)])), 0.002);
        Close(48 * 2 * 0.75, Ink(new Pen(2, [3, 1]).Outlines([new(5, 9), new(30, 9), new(53, 9)])), 0.002);
    }

    private static IEnumerable<T> Thrice<T>(IEnumerable<T> items) => [.. items, .. items, .. items];

    private static double Ink(IEnumerable<Vector2[]> outlines)
    {
        var raster = new Raster(60, 60);
        raster.Fill(outlines, OxyColors.Black, new OxyRect(0, 0, 60, 60));
        return Enumerable.Range(0, 60).Sum(y => raster.Row(y).ToArray().Sum(level => 1 - level / 255.0)) / 3;
    }

    private string Written(string folder)
    {
        var table = new TextTable(
            [
                ("Clinic", Align.Text),
                ("n", Align.Number),
                ("Share", Align.Number),
                ("Adjusted ratio of delay (95% interval)", Align.Text),
                ("p", Align.Number),
            ],
            [
                ["007", "1,234", "12.5%", "1.30 (1.10 to 1.54)", "0.002"],
                [Hostile, "-3", "7%", "1 (reference)", "<0.001"],
                ["Hà Nội\u0001", "", "", "", "1.5e-7"],
            ]
        );
        (double, double)[] curve = [.. Enumerable.Range(0, 60).Select(day => ((double)day, Math.Exp(-day / 20.0)))];
        Chart chart = new Chart(Axes.Over("Days", [0, 60]), Axes.Over("Still waiting", [0, 1], grid: true))
            .Band(curve.Select(point => (point.Item1, 0.8 * point.Item2, 1.2 * point.Item2)), Chart.Blue)
            .Line(curve, Chart.Blue, "fitted", dash: 1)
            .Points(curve.Where((_, i) => i % 7 == 0), Chart.Orange, "observed");
        ForestRow[] rows =
        [
            new("Hà Nội", 1.3, 1.1, 1.5),
            new("Київ", 0.7, 0.5, null),
            new("القاهرة 北京", 1, 0.8, 1.2),
        ];

        var manuscript = new Manuscript("A survey");
        manuscript.Heading("Methods");
        manuscript.Paragraph(Hostile);
        manuscript.Table("Risk factors", "Risk factors for delay.", table, "A note.");
        manuscript.Table("Risk/factors", "The same again.", table);
        manuscript.Table(
            "Wide",
            "Too wide for the page.",
            new(
                [.. Thrice(table.Columns)],
                [
                    [.. Thrice(table.Rows[0])],
                ]
            )
        );
        manuscript.Figure(new("curve", chart, Hostile));
        manuscript.Figure(new("ratios", RowCharts.Forest("Ratio", rows, rule: 1), "Ratios."));
        Directory.CreateDirectory(At($"{folder}/figures"));
        foreach ((string name, byte[] bytes) in manuscript.Files("tables"))
            Write($"{folder}/{name}", bytes);
        return At(folder);
    }
}
