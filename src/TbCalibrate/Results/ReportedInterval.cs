using System.Text.Json.Serialization;

namespace TbCalibrate;

/// <summary>The interval of an estimate that the report quotes.</summary>
public sealed record ReportedInterval
{
    [JsonConstructor]
    internal ReportedInterval(double? lower, double? upper, string kind)
    {
        Lower = lower;
        Upper = upper;
        Kind = kind;
    }

    /// <summary>The lower end; null where no limit is known on that side.</summary>
    public double? Lower { get; }

    /// <summary>The upper end; null where no limit is known on that side.</summary>
    public double? Upper { get; }

    /// <summary>Which of the estimate's intervals it is: "robust", "profile", or "draws" for a band's.</summary>
    public string Kind { get; }

    internal bool IsRobust => Kind == "robust";

    /// <summary>The robust interval of a nuisance parameter is so wide that it tells nothing.</summary>
    internal static ReportedInterval? Of(Estimate estimate)
    {
        if (estimate is { Robust: { } robust, Role: not EstimateRole.Nuisance })
            return new(robust.Lower, robust.Upper, "robust");

        bool isSkipped = estimate is { LowerStatus: EndStatus.Skipped, UpperStatus: EndStatus.Skipped };
        return estimate.Fixed || isSkipped ? null : new(estimate.Lower, estimate.Upper, "profile");
    }
}
