using System.Text.Json.Serialization;

namespace TbCalibrate;

/// <summary>What part an estimate plays in a result.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<EstimateRole>))]
public enum EstimateRole
{
    /// <summary>It describes the disease, the patients or the programme.</summary>
    [JsonStringEnumMemberName("model")]
    Model,

    /// <summary>It only describes how the data scatter or were recorded, and a report never leads with it.</summary>
    [JsonStringEnumMemberName("nuisance")]
    Nuisance,

    /// <summary>The factor by which a risk factor changes a delay. At 1 it has no effect.</summary>
    [JsonStringEnumMemberName("ratio")]
    Ratio,

    /// <summary>The factor by which a risk factor changes the odds of a long delay.</summary>
    [JsonStringEnumMemberName("odds-ratio")]
    OddsRatio,

    /// <summary>How far pooled groups differ. At 0 they are alike.</summary>
    [JsonStringEnumMemberName("spread")]
    Spread,

    /// <summary>The difference between two groups that were fitted side by side.</summary>
    [JsonStringEnumMemberName("difference")]
    Difference,
}
