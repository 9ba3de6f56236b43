using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Xml;
using ExcelDataReader;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Reads the sheets of an xlsx or xls file, which is known by its first bytes and not by its name.</summary>
internal static class Workbook
{
    private const string Unreadable =
        "this is not a workbook that can be read: it is damaged, has a password, or is another kind of archive. "
        + "Save it again as xlsx or CSV.";

    private static readonly DateOnly DayZeroOf1904System = new(1904, 1, 1);

    private static ReadOnlySpan<byte> XlsxSignature => [(byte)'P', (byte)'K', 3, 4];

    private static ReadOnlySpan<byte> XlsSignature => [0xD0, 0xCF, 0x11, 0xE0];

    /// <summary>In [MS-XLS], a Date1904 record that is set, and the start of the record that follows it.</summary>
    private static ReadOnlySpan<byte> XlsDate1904 => [0x22, 0, 2, 0, 1, 0, 0x0E, 0, 2, 0];

    public static bool Is(InputFile file) =>
        file.Bytes.Span.StartsWith(XlsxSignature) || file.Bytes.Span.StartsWith(XlsSignature);

    /// <summary>The named sheet, or else every visible one that has cells.</summary>
    public static List<(string Name, Grid Cells)> Read(InputFile file, string? wanted)
    {
        try
        {
            TextDecoder.RegisterCodePages();
            return file.Bytes.Span.StartsWith(XlsxSignature) ? ReadXlsx(file, wanted) : ReadXls(file, wanted);
        }
        catch (Exception error) when (error is not InputException)
        {
            // ExcelDataReader reports a damaged file by whatever exception the damage happens to cause.
            throw new InputException(file.Name, Unreadable);
        }
    }

    private static List<(string Name, Grid Cells)> ReadXlsx(InputFile file, string? wanted)
    {
        using var archive = new ZipArchive(OpenStream(file), ZipArchiveMode.Read);
        if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.UnpackedBytes)
            throw TooLarge(file);

        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(OpenStream(file));
        List<(string Name, Grid Cells)> sheets = ReadSheets(reader, file, wanted, CountsFrom1904(archive));
        sheets.ForEach(sheet => UnsavedFormulas.Doubt(archive, sheet.Name, sheet.Cells));
        return sheets;
    }

    private static List<(string Name, Grid Cells)> ReadXls(InputFile file, string? wanted)
    {
        CompoundFile.CheckChains(file.Bytes.Span);
        using IExcelDataReader reader = ExcelReaderFactory.CreateBinaryReader(OpenStream(file));
        return ReadSheets(reader, file, wanted, countsFrom1904: file.Bytes.Span.IndexOf(XlsDate1904) >= 0);
    }

    private static MemoryStream OpenStream(InputFile file)
    {
        if (!MemoryMarshal.TryGetArray(file.Bytes, out ArraySegment<byte> bytes) || bytes.Array is null)
            return new MemoryStream(file.Bytes.ToArray(), writable: false);

        return new MemoryStream(bytes.Array, bytes.Offset, bytes.Count, writable: false);
    }

    /// <summary>ExcelDataReader converts dates, but one that has lost its format needs the system too.</summary>
    private static bool CountsFrom1904(ZipArchive archive)
    {
        if (archive.GetEntry("xl/workbook.xml") is not { } entry)
            return false;

        using Stream stream = entry.Open();
        using var xml = XmlReader.Create(stream);
        while (xml.Read())
        {
            if (xml.LocalName == "workbookPr")
                return xml.GetAttribute("date1904") is "1" or "true";
        }
        return false;
    }

    private static List<(string Name, Grid Cells)> ReadSheets(
        IExcelDataReader reader,
        InputFile file,
        string? wanted,
        bool countsFrom1904
    )
    {
        List<(string Name, Grid Cells)> sheets = [];
        List<string> names = [];
        do
        {
            names.Add(reader.Name);
            if (!IsWanted(reader, wanted))
                continue;

            var grid = new Grid($"{file.Name}, sheet {Quote(reader.Name)}")
            {
                SerialDayZero = countsFrom1904 ? DayZeroOf1904System : Grid.UsualDayZero,
            };
            new SheetReader(reader, grid).Read();
            sheets.Add((reader.Name, grid));
        } while (reader.NextResult());

        if (wanted is not null && sheets.Count == 0)
            throw new InputException(file.Name, $"there is no sheet {Quote(wanted)}. {Suggest(wanted, names)}");

        return sheets.FindAll(sheet => sheet.Cells.RowCount > 0);
    }

    private static bool IsWanted(IExcelDataReader sheet, string? wanted)
    {
        if (wanted is null)
            return sheet.VisibleState == "visible";

        return sheet.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase);
    }

    private static InputException TooLarge(InputFile file) =>
        new(
            file.Name,
            $"the workbook unpacks to more than the limit of {Limits.InMegabytes(Limits.UnpackedBytes)}. "
                + "Save the sheet that you need as CSV."
        );
}
