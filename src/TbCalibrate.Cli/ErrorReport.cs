using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace TbCalibrate.Cli;

/// <summary>Whatever was thrown, as the command tells of it: in words, or as JSON.</summary>
internal static class ErrorReport
{
    private static readonly JsonWriterOptions Style = new()
    {
        Indented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Describe(Exception error) =>
        error switch
        {
            CalibrationException known => known.Describe(remedy => remedy.Text),
            OperationCanceledException => "Stopped. Earlier results are as they were.",
            OutOfMemoryException => "The machine ran out of memory. Use fewer rows, replicates or --threads.",
            _ => $"Something went wrong inside tbcal ({error.GetType().Name}: {error.Message}). "
                + "Please report it, with the command and its files.",
        };

    public static string ToJson(Exception error)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, Style))
        {
            json.WriteStartObject();
            json.WriteStartObject("error");
            json.WriteString("message", Describe(error));
            if (error is CalibrationException known)
                WriteParts(json, known);
            json.WriteEndObject();
            json.WriteEndObject();
        }
        return Encoding.UTF8.GetString(bytes.ToArray()) + "\n";
    }

    private static void WriteParts(Utf8JsonWriter json, CalibrationException error)
    {
        WriteIfKnown(json, "file", error.File);
        if (error.Line is { } line)
            json.WriteNumber("line", line);
        WriteIfKnown(json, "column", error.Column);
        WriteIfKnown(json, "option", error.Option?.Key);
        if (error is InputException { Outline: { } outline })
        {
            json.WritePropertyName("outline");
            json.WriteRawValue(outline.ToJson());
        }
        if (error.Remedies.Count == 0)
            return;

        json.WriteStartArray("remedies");
        foreach (Remedy remedy in error.Remedies)
            Write(json, remedy);
        json.WriteEndArray();
    }

    private static void Write(Utf8JsonWriter json, Remedy remedy)
    {
        json.WriteStartObject();
        json.WriteString("text", remedy.Text);
        json.WriteStartArray("options");
        foreach (OptionValue option in remedy.Options)
        {
            json.WriteStartObject();
            json.WriteString("key", option.Key);
            WriteIfKnown(json, "value", option.Value);
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteBoolean("complete", remedy.IsComplete);
        json.WriteEndObject();
    }

    private static void WriteIfKnown(Utf8JsonWriter json, string key, string? value)
    {
        if (value is not null)
            json.WriteString(key, value);
    }
}
