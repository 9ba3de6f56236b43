using System.Text.Json.Serialization;
using TbCalibrate.Results;

namespace TbCalibrate.Studies;

/// <summary>Writes and reads the results of studies as JSON.</summary>
internal static class StudyJson
{
    private static readonly JsonStyle Style = new(StudyJsonTypes.Default);

    public static string Write<T>(T value) => Style.Write(value);

    /// <inheritdoc cref="JsonStyle.Read"/>
    public static T Read<T>(string path, string what) => Style.Read<T>(path, what);
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Comparison))]
[JsonSerializable(typeof(CoverageResult))]
[JsonSerializable(typeof(SensitivityResult))]
[JsonSerializable(typeof(ValidationResult))]
[JsonSerializable(typeof(SurveyResult))]
[JsonSerializable(typeof(ReachResult))]
[JsonSerializable(typeof(BudgetResult))]
[JsonSerializable(typeof(BatchResult))]
[JsonSerializable(typeof(ShardFile))]
internal sealed partial class StudyJsonTypes : JsonSerializerContext;
