using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace TbCalibrate.Data;

/// <summary>
/// Finds the formulas of a workbook that have no value stored with them. A program that writes formulas leaves them
/// so until a spreadsheet has opened and saved the file, and they would pass for empty cells.
/// </summary>
internal static class UnsavedFormulas
{
    private const int MostListed = 5;

    public static void Doubt(ZipArchive archive, string sheet, Grid grid)
    {
        if (In(archive, sheet) is not { Count: > 0 } cells)
            return;

        grid.Doubts.Add(
            $"no value is stored for {Wording.Count(cells.Count, "formula")} "
                + $"({Wording.List(cells, most: MostListed)}), and such a cell was read as empty. Open the workbook "
                + $"in a spreadsheet and save it, which stores the values."
        );
    }

    /// <summary>The addresses of such cells in a sheet, such as D9.</summary>
    private static List<string> In(ZipArchive archive, string sheet)
    {
        List<string> cells = [];
        if (EntryOf(archive, sheet) is not { } entry || !MayHaveFormulas(entry))
            return cells;

        using Stream stream = entry.Open();
        using var xml = XmlReader.Create(stream);
        while (xml.Read())
        {
            if (xml is not { NodeType: XmlNodeType.Element, LocalName: "c", IsEmptyElement: false })
                continue;

            // A formula whose result is the empty text has that type, and an empty value.
            string? address = xml.GetAttribute("r");
            if (address is not null && xml.GetAttribute("t") is null or "n" && LacksItsValue(xml))
                cells.Add(address);
        }
        return cells;
    }

    /// <summary>Reads to the end of the cell.</summary>
    private static bool LacksItsValue(XmlReader xml)
    {
        int depth = xml.Depth;
        string part = "";
        bool hasFormula = false;
        bool hasValue = false;
        while (xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType == XmlNodeType.Element)
                part = xml.LocalName;
            hasFormula |= part == "f";
            hasValue |= part == "v" && xml.NodeType == XmlNodeType.Text;
        }
        return hasFormula && !hasValue;
    }

    /// <summary>A search of the bytes spares most sheets a second parsing.</summary>
    private static bool MayHaveFormulas(ZipArchiveEntry entry)
    {
        const int Overlap = 2;
        using Stream stream = entry.Open();
        byte[] buffer = new byte[1 << 16];
        int read;
        while ((read = stream.ReadAtLeast(buffer.AsSpan(Overlap), buffer.Length - Overlap, false)) > 0)
        {
            ReadOnlySpan<byte> bytes = buffer.AsSpan(0, Overlap + read);
            if (bytes.IndexOf("f>"u8) >= 0 || bytes.IndexOf("<f "u8) >= 0)
                return true;
            bytes[^Overlap..].CopyTo(buffer);
        }
        return false;
    }

    private static ZipArchiveEntry? EntryOf(ZipArchive archive, string sheet)
    {
        XElement? listed = Find(archive, "xl/workbook.xml", "name", sheet, "sheet");
        string? id = listed?.Attributes().FirstOrDefault(each => each.Name.LocalName == "id")?.Value;
        XElement? link = id is null ? null : Find(archive, "xl/_rels/workbook.xml.rels", "Id", id, "Relationship");
        if (link?.Attribute("Target")?.Value is not { } target)
            return null;
        return archive.GetEntry(target.StartsWith('/') ? target[1..] : "xl/" + target);
    }

    private static XElement? Find(ZipArchive archive, string part, string attribute, string value, string element)
    {
        if (archive.GetEntry(part) is not { } entry)
            return null;

        using Stream stream = entry.Open();
        using var xml = XmlReader.Create(stream);
        return XDocument
            .Load(xml)
            .Descendants()
            .FirstOrDefault(each => each.Name.LocalName == element && each.Attribute(attribute)?.Value == value);
    }
}
