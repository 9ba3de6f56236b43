using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>
/// The parts of a fit's report that are about delays: their curve, and the ratios of their risk factors.
/// </summary>
internal static class DelaySections
{
    /// <summary>An estimate with more points than this is drawn as a line.</summary>
    private const int MostPoints = 40;

    public static void AddRiskFactors(Page page, FitResult fit)
    {
        if (fit.RiskFactors.Count == 0)
            return;

        page.Heading("Risk factors");
        page.Paragraph($"{RiskFactorTables.Explanation(fit)} The figures are also in {FitFiles.RiskFactors}.");
        page.Table(RiskFactorTables.Ratios(fit));
        if (RiskFactorTables.LongDelay(fit) is not null)
        {
            page.Paragraph(RiskFactorTables.ExplanationOfOdds(fit));
            page.Table(RiskFactorTables.OddsRatios(fit));
        }

        if (Forest(fit) is { } forest)
            page.Figures([forest]);
    }

    public static IEnumerable<Figure> Curves(FitDetails details) =>
        details.DelayCurves.Select(curve => Curve(curve, isOneOfSeveral: details.DelayCurves.Count > 1));

    public static Figure? Forest(FitResult fit)
    {
        static bool IsDrawn(RiskFactorRow row) => row.Ratio is { IsDetermined: true, Fixed: false, Value: > 0 };

        ForestRow[] lines = [.. RiskFactorTable.Rows(fit).Where(IsDrawn).Select(ForestLine)];
        if (lines.Length == 0)
            return null;

        return new Figure(
            "ratios",
            RowCharts.Forest("Ratio of delay", lines, rule: 1, allowLog: true),
            $"Ratios of delay against each reference, with {Percent(fit.Level)} intervals. "
                + "Those to the right of 1 wait longer."
        );
    }

    /// <summary>A ratio for one year of age would be a dot beside the others, so it is drawn for ten.</summary>
    private static ForestRow ForestLine(RiskFactorRow row)
    {
        const int LeastStepsInSpan = 2;
        double units = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(row.Factor.Span / LeastStepsInSpan))));
        double? Scaled(double? ratio) => ratio > 0 ? Math.Pow(ratio.Value, units) : null;

        string what =
            units > 1
                ? $"{row.Level} each {Count(units, row.Factor.Unit ?? "unit")}".TrimStart()
                : RiskFactorTables.LevelText(row);
        string name = $"{row.Factor.Name}: {what}";
        (double? lower, double? upper) = RiskFactorRow.Ends(row.Ratio);
        return new ForestRow(name, Math.Pow(row.Ratio!.Value, units), Scaled(lower), Scaled(upper));
    }

    private static Figure Curve(DelayCurve curve, bool isOneOfSeveral)
    {
        var chart = new Chart(
            Axes.Over("Days", curve.Observed.Select(point => point.Days), allowLog: true),
            Axes.Over("Still waiting, %", [0, 100], grid: true)
        );
        const string Observed = "observed";
        if (curve.Observed.Length > MostPoints)
            chart.Line(InPercent(curve.Observed), Chart.Black, Observed);
        else
            chart.Points(InPercent(curve.Observed), Chart.Black, Observed);
        chart.Line(InPercent(curve.Fitted), Chart.Blue, "fitted");

        string whose = isOneOfSeveral ? $" in {curve.Name}" : "";
        string caption =
            $"Patients still waiting{whose}: the fitted {DelayFindings.Family(curve.Distribution)} curve over "
            + $"Turnbull's estimate, which assumes no distribution and allows for censoring and "
            + $"truncation.{Condition(curve)}";
        return new Figure("waiting " + curve.Name, chart, caption);
    }

    private static IEnumerable<(double Days, double Percent)> InPercent((double Days, double Waiting)[] points) =>
        points.Select(point => (point.Days, 100 * point.Waiting));

    private static string Condition(DelayCurve curve)
    {
        if (curve.LeavesOutSameDay)
            return " Both are for the patients whose delay was not 0.";
        if (curve.Seen.IsAll)
            return "";

        List<string> limits = [];
        if (curve.Seen.Low > 0)
            limits.Add($"over {Number(curve.Seen.Low)}");
        if (!curve.Seen.HasNoEnd)
            limits.Add($"under {Number(curve.Seen.High)}");
        return $" Both are for delays {List(limits)} days, as no others could be recorded.";
    }
}
