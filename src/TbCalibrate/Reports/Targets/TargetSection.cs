using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>Which targets a fit hit, as a sentence, a table and one chart.</summary>
internal static class TargetSection
{
    /// <summary>The bounds lie at -1 and 1. A value further out than this is drawn at the edge.</summary>
    private const double Edge = 3;

    private const double HalfBar = 0.3;
    private const double MarkerSize = 4;

    public static void AddTo(Page page, FitResult fit)
    {
        if (fit.Targets is not { } targets)
            return;

        page.Heading("Targets");
        page.Paragraph($"{Hits(targets)} It was fitted to them, so a hit is no test of the model.");
        page.Figures([Figure(targets)]);
        page.Table(Table(targets));
    }

    public static void AddTo(Synopsis synopsis, FitResult fit)
    {
        if (fit.Targets is { } targets)
            synopsis.Table(Table(targets));
    }

    public static string Hits(IReadOnlyList<Target> targets) =>
        $"The fit is inside the bounds of {Exact(targets.Count(target => target.Hit))} of "
        + $"{Count(targets.Count, "target")}.";

    private static TextTable Table(IReadOnlyList<Target> targets) =>
        TextTable.Of(
            targets,
            ("Target", Align.Name, target => target.Name),
            ("Estimate", Align.Number, target => Number(target.Estimate)),
            ("Bounds", Align.Text, target => $"{Number(target.Lower)} to {Number(target.Upper)}"),
            ("Fitted", Align.Number, target => Number(target.Fitted)),
            ("Result", Align.Text, target => target.Hit ? "hit"
                : target.Fitted < target.Lower ? "below"
                : "above")
        );

    /// <summary>Targets differ in their units, so each is scaled to have the same bounds.</summary>
    private static Figure Figure(IReadOnlyList<Target> targets)
    {
        static double Place(Target target, double value) =>
            Math.Clamp(2 * (value - target.Lower) / (target.Upper - target.Lower) - 1, -Edge, Edge);

        (double, double)[] Marks(bool hit) =>
            [
                .. targets
                    .Index()
                    .Where(row => row.Item.Hit == hit)
                    .Select(row => (Place(row.Item, row.Item.Fitted), (double)row.Index)),
            ];

        string[] names = [.. targets.Select(target => target.Name)];
        double[] shown = [-1.5, 1.5, .. targets.Select(target => Place(target, target.Fitted))];
        Chart chart = RowCharts
            .Frame("Bounds at -1 and 1", names, shown)
            .Bars(targets.Select((_, i) => (-1.0, i - HalfBar, 1.0, i + HalfBar)), Chart.Grey, "bounds")
            .Strokes(
                targets.Select(
                    (each, i) => (Place(each, each.Estimate), i - HalfBar, Place(each, each.Estimate), i + HalfBar)
                ),
                Chart.Black
            );
        if (Marks(hit: true) is { Length: > 0 } hits)
            chart.Points(hits, Chart.Blue, "hit", MarkerSize);
        if (Marks(hit: false) is { Length: > 0 } misses)
            chart.Points(misses, Chart.Orange, "missed", MarkerSize);

        string caption =
            $"Each fitted value beside its target's bounds. The stroke is the target's estimate. "
            + $"A value beyond {Exact(Edge)} is drawn there.";
        return new("targets", chart, caption);
    }
}
