using CsvHelper;

namespace TbCalibrate.Results;

/// <summary>
/// Writes tables. Text that a spreadsheet would run as a formula gets a leading apostrophe; numbers stay numbers.
/// </summary>
internal static class Csv
{
    public static string Write(IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows, char separator = ',')
    {
        using var text = new StringWriter();
        using (CsvWriter writer = CsvWriter.Create(text, new() { Separator = separator, NewLine = "\n" }))
        {
            foreach (IEnumerable<object?> row in rows.Prepend(header))
            {
                foreach (object? cell in row)
                    writer.WriteField(Format(cell));
                writer.EndRecord();
            }
        }
        return text.ToString();
    }

    private static string Format(object? cell) =>
        cell switch
        {
            null => "",
            double number => FormatNumber(number),
            int whole => Wording.Exact(whole),
            bool flag => flag ? "true" : "false",
            EndStatus status => status.ToString().ToLowerInvariant(),
            Verbatim own => own.Text,
            _ => FormatText((string)cell),
        };

    /// <summary>Adding zero turns −0 into 0.</summary>
    private static string FormatNumber(double number) => double.IsFinite(number) ? Wording.Exact(number + 0.0) : "";

    private static string FormatText(string cell)
    {
        string text = Wording.Printable(cell);
        bool looksLikeFormula = text.TrimStart() is ['=' or '+' or '-' or '@', ..];
        return looksLikeFormula ? "'" + text : text;
    }

    /// <summary>Text of the program's own for another program, such as "-0.5;0.1", which is written as it is.</summary>
    public sealed record Verbatim(string Text);
}
