using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>The words by which result files say where a parameter's value comes from.</summary>
internal static class ValueSources
{
    public const string Estimated = "estimated";
    public const string Scheduled = "scheduled";
    public const string Tied = "tied";
    public const string Assumed = "assumed";
    public const string Given = "given";

    /// <summary>A group's value of a pooled parameter, which follows from the fit and was not searched for.</summary>
    public const string Pooled = "pooled";

    /// <summary>A pooled group's size, which follows from the total of its counts.</summary>
    public const string FromTotal = "from-total";

    /// <summary>An odds ratio, which comes from a regression of its own beside the fit.</summary>
    public const string Logistic = "logistic";

    /// <summary>A parameter that a fit would estimate, in a simulation that fitted nothing.</summary>
    public const string Start = "start";

    public static string OfDefault(Source source) =>
        source == Source.Neutral ? "default" : source.ToString().ToLowerInvariant();
}
