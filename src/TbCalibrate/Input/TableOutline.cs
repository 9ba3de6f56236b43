using System.Text.Json;
using System.Text.Json.Serialization;

namespace TbCalibrate.Input;

/// <summary>A table's columns and the roles that a model can give them: what a form needs to offer a choice.</summary>
public sealed record TableOutline
{
    [JsonConstructor]
    internal TableOutline() { }

    /// <summary>Every header, once the table is upright.</summary>
    [JsonInclude]
    public IReadOnlyList<string> Headers { get; internal init; } = [];

    /// <summary>Each role that this kind of table can have, whether or not a column was found for it.</summary>
    [JsonInclude]
    public IReadOnlyList<RoleChoice> Roles { get; internal init; } = [];

    /// <summary>The table's cells; null if the data came from no table.</summary>
    [JsonIgnore]
    public TableSample? Sample { get; internal init; }

    /// <summary>The outline as <c>tbcal read</c> gives it.</summary>
    public string ToJson() => JsonSerializer.Serialize(this, OutlineJson.Default.TableOutline);
}

/// <summary>A role, the column that has it, and those that could. <see cref="Option.Column"/> chooses one.</summary>
public sealed record RoleChoice
{
    [JsonConstructor]
    internal RoleChoice() { }

    /// <summary>Its name, such as "delay".</summary>
    [JsonInclude]
    public string Role { get; internal init; } = "";

    /// <summary>The header that was chosen; null if none was.</summary>
    [JsonInclude]
    public string? Column { get; internal init; }

    /// <summary>What that choice rests on.</summary>
    [JsonInclude]
    public ReadingGrade? Grade { get; internal init; }

    /// <summary>What its numbers were taken to be in, if they have a unit.</summary>
    [JsonInclude]
    public string? Unit { get; internal init; }

    /// <summary>What the unit rests on.</summary>
    [JsonInclude]
    public ReadingGrade? UnitGrade { get; internal init; }

    /// <summary>If it has a unit, the value of <see cref="Option.Unit"/> that states it, and then others.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Units { get; internal init; } = [];

    /// <summary>The headers of all columns whose cells suit the role, likeliest first.</summary>
    [JsonInclude]
    public IReadOnlyList<string> Candidates { get; internal init; } = [];
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull
)]
[JsonSerializable(typeof(TableOutline))]
internal sealed partial class OutlineJson : JsonSerializerContext;
