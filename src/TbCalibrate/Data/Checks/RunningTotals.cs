namespace TbCalibrate.Data;

/// <summary>Tells counts that are running totals, such as "year to date", by their shape.</summary>
internal static class RunningTotals
{
    private const int FewestValues = 4;

    /// <summary>Smaller counts rise in this way by chance.</summary>
    private const double LeastFirstCount = 20;

    /// <summary>Warns where the values rise throughout, and at first by about as much as the first value.</summary>
    public static void WarnIfSo(Selection selection, double[] values, string over)
    {
        if (values.Length < FewestValues || values[0] < LeastFirstCount)
            return;

        double[] steps = [.. values.Zip(values.Skip(1), (earlier, later) => later - earlier)];
        bool opensWithWholeSteps = steps.Take(FewestValues - 1).All(step => step >= values[0] / 2);
        if (opensWithWholeSteps && steps.All(step => step > 0))
            selection.WarnImplausible($"the figures rise over {over} as running totals do. Give each period's own.");
    }

    public static void WarnIfHeadedSo(Selection selection, Field counts)
    {
        if (Headers.IsCumulative(counts.Name))
            selection.WarnImplausible($"{Wording.Quote(counts.Name)} is a running total. Give each row's own figure.");
    }
}
