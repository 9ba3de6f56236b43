using System.Text.Json;
using System.Text.Json.Nodes;

namespace TbCalibrate.Cli.Calls;

/// <summary>What a package asks for. docs/reference/r-and-python.md has the format.</summary>
internal sealed record Request(string Command, JsonNode[] Operands, JsonObject Options, Dialect Dialect)
{
    private const int Format = 1;
    private const int LeastWidth = 40;
    private const int UsualWidth = 100;

    /// <summary>The width of the caller's console.</summary>
    public int Width { get; private init; }

    /// <summary>Whether it only asks which options the command takes.</summary>
    public bool AsksForOptions { get; private init; }

    public static Request Read(string path)
    {
        try
        {
            return Parse(JsonNode.Parse(File.ReadAllBytes(path)) as JsonObject ?? throw new JsonException());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: the request cannot be read. Check the path.");
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InputException(
                $"{path}: this is not a request that this tbcal reads. Use a package of the program's own version."
            );
        }
    }

    private static Request Parse(JsonObject json)
    {
        if ((int?)json["format"] != Format)
            throw new JsonException();

        JsonNode[] operands = [.. (json["operands"]?.AsArray() ?? []).OfType<JsonNode>()];
        Dialect dialect = (string?)json["language"] == "r" ? new RDialect() : new PythonDialect();
        return new((string?)json["command"] ?? "", operands, json["options"]?.AsObject() ?? [], dialect)
        {
            Width = Math.Max(LeastWidth, (int?)json["width"] ?? UsualWidth),
            AsksForOptions = (bool?)json["describe"] ?? false,
        };
    }
}
