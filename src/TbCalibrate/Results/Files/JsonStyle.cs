using System.Collections;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using TbCalibrate.Data;
using TbCalibrate.Problems;

namespace TbCalibrate.Results;

/// <summary>
/// The style of every JSON result: the same bytes on every platform, and null for a number that is not finite.
/// </summary>
internal sealed class JsonStyle(IJsonTypeInfoResolver types)
{
    private const string RootPath = "$.";

    private readonly JsonSerializerOptions options = new()
    {
        TypeInfoResolver = types
            .WithAddedModifier(KeepOpenEnds)
            .WithAddedModifier(LeaveOutEmptyLists)
            .WithAddedModifier(RequireConstructorArguments),
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new NumberConverter(), new GapConverter() },
    };

    public JsonTypeInfo<T> TypeInfo<T>() => (JsonTypeInfo<T>)options.GetTypeInfo(typeof(T));

    public string Write<T>(T value) => JsonSerializer.Serialize(value, TypeInfo<T>()) + "\n";

    /// <summary>Reads a result. <paramref name="what"/> is the kind of file expected, for the error message.</summary>
    public T Read<T>(string path, string what)
    {
        JsonElement root = Documents.ParseJson(InputFile.Open(path));
        if (root.ValueKind == JsonValueKind.Object && root.TryGetProperty("format", out JsonElement format))
            Documents.CheckFormat(Documents.FromJson(format, path, "format"));
        if (HasNullItem(root))
            throw WrongFile(path, what, jsonPath: null);

        try
        {
            return root.Deserialize(TypeInfo<T>()) ?? throw WrongFile(path, what, jsonPath: null);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            throw WrongFile(path, what, (error as JsonException)?.Path);
        }
    }

    private static InputException WrongFile(string path, string what, string? jsonPath)
    {
        bool namesKey = jsonPath is not null && jsonPath.Length > RootPath.Length;
        Place place = namesKey ? Place.In(path).Then(Wording.Quote(jsonPath![RootPath.Length..])) : path;
        return new(place, $"this is not {what}, or it has been changed. Give that file, or write it again.");
    }

    /// <summary>The serializer does not check the items of collections for null; only numbers may be.</summary>
    private static bool HasNullItem(JsonElement element) =>
        element.ValueKind == JsonValueKind.Object && element.EnumerateObject().Any(HasNullItem);

    private static bool HasNullItem(JsonProperty member)
    {
        if (member.Value.ValueKind == JsonValueKind.Array)
            return member.Value.EnumerateArray().Any(item => IsNull(item) || HasNullItem(item));

        bool holdsEstimates = member.Name is "parameters" or "derived";
        return holdsEstimates
            && member.Value.ValueKind == JsonValueKind.Object
            && member.Value.EnumerateObject().Any(estimate => IsNull(estimate.Value));
    }

    private static bool IsNull(JsonElement element) => element.ValueKind == JsonValueKind.Null;

    /// <summary>An open end is written as null, where other nulls are left out.</summary>
    private static void KeepOpenEnds(JsonTypeInfo type)
    {
        foreach (JsonPropertyInfo property in type.Properties)
        {
            if (property.Name is "lower" or "upper" or "standard_error")
                property.ShouldSerialize = (owner, _) => owner is not Estimate { Fixed: true };
        }
    }

    /// <summary>Lists that few results have are written only where there is something in them.</summary>
    private static void LeaveOutEmptyLists(JsonTypeInfo type)
    {
        foreach (JsonPropertyInfo property in type.Properties)
        {
            if (property.Name is "gaps" or "knowledge" or "remedies" or "rivals" or "projections" or "risk_factors")
                property.ShouldSerialize = (_, list) => list is IEnumerable items && items.GetEnumerator().MoveNext();
            if (property.Name is "unused_columns" or "not_chosen" or "decisions")
                property.ShouldSerialize = (_, list) => list is not INotRecorded;
        }
    }

    private static void RequireConstructorArguments(JsonTypeInfo type)
    {
        foreach (JsonPropertyInfo property in type.Properties)
        {
            if (property.AssociatedParameter is not { IsMemberInitializer: false, IsNullable: false })
                continue;

            // The serializer wants a setter on whatever is required, though the constructor takes the value.
            property.Set ??= (_, _) => { };
            property.IsRequired = true;
        }
    }

    private sealed class NumberConverter : JsonConverter<double>
    {
        public override bool HandleNull => true;

        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            // Adding zero turns −0 into 0.
            if (double.IsFinite(value))
                writer.WriteNumberValue(value + 0.0);
            else
                writer.WriteNullValue();
        }
    }

    /// <summary>A gap is written as <c>[from, to]</c>.</summary>
    private sealed class GapConverter : JsonConverter<Gap>
    {
        public override Gap Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var ends = JsonElement.ParseValue(ref reader);
            if (ends.ValueKind != JsonValueKind.Array || ends.GetArrayLength() != 2)
                throw new JsonException();
            return new(ends[0].GetDouble(), ends[1].GetDouble());
        }

        public override void Write(Utf8JsonWriter writer, Gap value, JsonSerializerOptions options)
        {
            writer.WriteStartArray();
            writer.WriteNumberValue(value.From);
            writer.WriteNumberValue(value.To);
            writer.WriteEndArray();
        }
    }
}
