using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace TbCalibrate.Results;

/// <summary>Writes and reads fits, simulations and descriptions of models as JSON.</summary>
internal static class Json
{
    private static readonly JsonStyle Style = new(ResultJsonTypes.Default);

    private static bool isWarming;

    public static string Write<T>(T value) => Style.Write(value);

    /// <inheritdoc cref="JsonStyle.Read"/>
    public static T Read<T>(string path, string what) => Style.Read<T>(path, what);

    public static JsonNode? ToNode<T>(T value) => JsonSerializer.SerializeToNode(value, Style.TypeInfo<T>());

    public static JsonElement ToElement(JsonObject value) =>
        JsonSerializer.SerializeToElement(value, Style.TypeInfo<JsonObject>());

    /// <summary>
    /// Loading the hash library and the serializer takes as long as a small fit,
    /// so a spare core can do it while the data are read.
    /// </summary>
    public static void WarmUpOnce()
    {
        if (!Interlocked.Exchange(ref isWarming, true))
            new Thread(WarmUp) { IsBackground = true }.Start();
    }

    private static void WarmUp()
    {
        SHA256.HashData([]);
        Write(new FitResult());
    }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(FitResult))]
[JsonSerializable(typeof(Simulation))]
[JsonSerializable(typeof(JsonObject))]
[JsonSerializable(typeof(ModelListing))]
[JsonSerializable(typeof(ModelDescription))]
internal sealed partial class ResultJsonTypes : JsonSerializerContext;
