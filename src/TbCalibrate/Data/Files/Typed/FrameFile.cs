using System.Text;
using System.Text.Json;

namespace TbCalibrate.Data;

/// <summary>
/// A data frame of R or pandas, as their packages hand it over. docs/reference/r-and-python.md has the format.
/// </summary>
internal sealed class FrameFile : ITypedFile
{
    private readonly List<Variable> variables = [];
    private readonly List<Datum[]> columns = [];

    public FrameFile(InputFile file)
    {
        try
        {
            using var document = JsonDocument.Parse(file.Bytes);
            foreach (JsonElement column in document.RootElement.GetProperty("columns").EnumerateArray())
                Add(column);
        }
        catch (Exception error)
            when (error is JsonException or FormatException or KeyNotFoundException or InvalidOperationException)
        {
            throw new InvalidDataException("it is not a list of columns, each with a name and values", error);
        }
        if (columns.Exists(column => column.Length != columns[0].Length))
            throw new InvalidDataException("its columns differ in length");
    }

    public IReadOnlyList<Variable> Variables => variables;

    public DateOnly DayZero => new(1970, 1, 1);

    public Encoding? Encoding => Encoding.UTF8;

    public Variable? Weight => null;

    public static bool Is(InputFile file) => file.Bytes.Span.StartsWith("{\"data_frame\":"u8);

    public IEnumerable<Datum[]> Rows() =>
        Enumerable.Range(0, columns[0].Length).Select(row => columns.ConvertAll(column => column[row]).ToArray());

    private static Datum ToDatum(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Number => new(value.GetDouble()),
            JsonValueKind.Null => new(double.NaN),
            JsonValueKind.True or JsonValueKind.False => Datum.Of(Encoding.UTF8.GetBytes(value.GetRawText())),
            _ => Datum.Of(Bytes(value)),
        };

    private static ReadOnlyMemory<byte> Bytes(JsonElement text) => Encoding.UTF8.GetBytes(text.GetString() ?? "");

    private static JsonElement[] ListIn(JsonElement column, string key) =>
        column.TryGetProperty(key, out JsonElement list) ? [.. list.EnumerateArray()] : [];

    private void Add(JsonElement column)
    {
        IEnumerable<Datum> codes = ListIn(column, "codes").Select(ToDatum);
        columns.Add([.. column.GetProperty("values").EnumerateArray().Select(ToDatum)]);
        variables.Add(
            new()
            {
                Name = Bytes(column.GetProperty("name")),
                Label = column.TryGetProperty("label", out JsonElement label) ? Bytes(label) : default,
                ValueLabels = [.. codes.Zip(ListIn(column, "code_labels").Select(Bytes))],
                Levels = [.. ListIn(column, "levels").Select(Bytes)],
            }
        );
    }
}
