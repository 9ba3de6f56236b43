namespace TbCalibrate.Reports;

/// <summary>Says so where the profile interval is sure of a sign, and the robust one is not or barely.</summary>
internal static class SignOfEffect
{
    /// <summary>An end that is nearer to 0 than this share of the estimate has barely left it out.</summary>
    private const double Barely = 0.25;

    public static double NoEffect(Estimate estimate) =>
        estimate.Role is EstimateRole.Ratio or EstimateRole.OddsRatio ? 1 : 0;

    public static bool IsDisputed(Estimate estimate)
    {
        if (estimate.Reported is not { IsRobust: true } robust)
            return false;

        double none = NoEffect(estimate);
        return (estimate.Upper < none && robust.Upper > none) || (estimate.Lower > none && robust.Lower < none);
    }

    /// <summary>A sentence to follow the one that gives the figure; null if there is nothing to add.</summary>
    /// <param name="fit">The result.</param>
    /// <param name="estimate">The figure.</param>
    /// <param name="finding">What the profile interval alone would say, as a clause.</param>
    public static string? Remark(FitResult fit, Estimate estimate, string finding)
    {
        bool runsInTime = fit.Details?.Tables.Any(table => table.Source is { IsTimeSeries: true }) ?? false;
        if (!IsDisputed(estimate))
        {
            return runsInTime && IsNarrowlySettled(estimate)
                ? "Only a slow drift in the errors, a little larger than that interval allows for, could explain the "
                    + "data otherwise."
                : null;
        }

        return runsInTime
            ? $"If the errors are independent, {finding}. Only a slow drift in them could explain the data otherwise, "
                + "but these data cannot rule one out, and the robust interval allows for it."
            : $"If the patients are independent and count alike, {finding}. The robust interval allows for their "
                + "weights or clusters, and leaves the direction open.";
    }

    private static bool IsNarrowlySettled(Estimate estimate)
    {
        double? nearEnd = estimate.Value < 0 ? estimate.Robust?.Upper : estimate.Robust?.Lower;
        return estimate.Minimum < 0 && nearEnd / estimate.Value is > 0 and < Barely;
    }
}
