using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;

namespace TbCalibrate.Data;

/// <summary>Reads text whose cells are parted by commas, semicolons, tabs, bars or spaces.</summary>
internal static partial class DelimitedText
{
    private static readonly Message GuessedEncoding =
        $"The file is not Unicode, and was read as Windows-1252. If names look wrong, give {Option.Encoding}.";

    public static Grid Read(InputFile file, string? encoding)
    {
        ReadOnlyMemory<byte> text = TextDecoder.ToUtf8(file, encoding, out bool guessed);
        char separator = Separators.Find(text);
        text = QuotationMarks.Check(text, separator, file.Name);

        var grid = new Grid(file.Name, text.Length) { Separator = separator };
        if (guessed)
            grid.Notes.Add(GuessedEncoding);

        CsvReaderOptions options = Separators.ReaderOptions(separator) with
        {
            TrackLineNumbers = true,
            OnMalformedRecord = record => RefuseOpenQuote(record, file.Name),
        };
        using CsvReader reader = CsvReader.Create(text, options);
        while (reader.Read())
        {
            if (!IsSeparatorHint(reader))
                AddRow(reader, separator, grid);
        }
        return grid;
    }

    private static void RefuseOpenQuote(CsvMalformedRecord record, string fileName)
    {
        if (record.Reason == CsvMalformedReason.UnterminatedQuote)
            throw new InputException(Place.In(fileName).AtLine((int)record.LineNumber), QuotationMarks.NeverClosed);
    }

    /// <summary>Excel takes a first line such as <c>sep=;</c> as an instruction.</summary>
    private static bool IsSeparatorHint(CsvReader reader) =>
        reader.LineNumber == 1 && reader.RawRecord.TrimStart((byte)'"').StartsWith("sep="u8);

    private static void AddRow(CsvReader reader, char separator, Grid grid)
    {
        for (int i = 0; i < reader.FieldCount; i++)
        {
            ReadOnlySpan<byte> cell = reader.GetSpan(i);
            bool isPadding = separator == ' ' && cell.IsEmpty;
            if (!isPadding)
                grid.AddTyped(IsFormulaError(cell) ? "NA"u8 : cell);
        }
        grid.EndRow((int)reader.LineNumber);
    }

    /// <summary>A formula that failed has no value in a workbook, so it has none in the CSV saved from it.</summary>
    private static bool IsFormulaError(ReadOnlySpan<byte> cell) =>
        cell.StartsWith((byte)'#') && FormulaError().IsMatch(Encoding.UTF8.GetString(cell));

    // Such as #DIV/0!, #NAME? and #N/A, in any of a spreadsheet's languages.
    [GeneratedRegex(@"^#(?:[¡¿]?\p{Lu}{3,8}(?:/0)?[!?]|N/[ADB]|NV)$")]
    private static partial Regex FormulaError();
}
