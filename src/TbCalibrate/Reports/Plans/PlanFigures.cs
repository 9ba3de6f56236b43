namespace TbCalibrate.Reports;

/// <summary>The charts of plans. Each plan keeps its colour in all of them.</summary>
internal static class PlanFigures
{
    private const int MostPlansDrawn = 12;

    /// <summary>Null where no plan has both a cost and an effect.</summary>
    public static Figure? Plane(Decision decision)
    {
        (int Index, PlanAppraisal Item)[] known =
        [
            .. decision.Plans.Index().Take(MostPlansDrawn).Where(each => each.Item.Standing != Standing.Unknown),
        ];
        if (known.Length < 2)
            return null;

        var money = MoneyUnit.Of(decision);
        (double unit, string title) = (money.Size, money.Titled("Further cost"));
        var chart = new Chart(
            Axes.Over("DALYs averted", known.SelectMany(each => Reach(each.Item.DalysAverted)), ticks: 4),
            Axes.Over(title, known.SelectMany(each => Reach(each.Item.Cost)).Select(cost => cost / unit), grid: true)
        );
        (double, double) PointOf(PlanAppraisal plan) => (plan.DalysAverted.Estimate, plan.Cost.Estimate / unit);

        chart.Line(
            decision.Frontier.Select(name => PointOf(decision.Plans.First(plan => plan.Name == name))),
            Chart.Grey,
            dash: 1
        );
        foreach ((int colour, PlanAppraisal plan) in known)
        {
            (double x, double y) = PointOf(plan);
            (double, double, double, double)[] cross =
            [
                (plan.DalysAverted.Lower ?? x, y, plan.DalysAverted.Upper ?? x, y),
                (x, plan.Cost.Lower / unit ?? y, x, plan.Cost.Upper / unit ?? y),
            ];
            chart.Strokes(cross, colour).Points([(x, y)], colour, plan.Name, size: 5);
        }
        return new("frontier", chart, "What each plan buys and costs. The dashed line joins the efficient plans.");
    }

    public static Figure? Acceptability(Decision decision)
    {
        if (decision.Acceptability is not { } curves)
            return null;

        string worth = decision.Currency is null ? "Worth of a DALY" : $"Worth of a DALY, {decision.Currency}";
        var chart = new Chart(
            Axes.Over(worth, curves.Thresholds),
            Axes.Over("Chance that it is best, %", [0, 100], grid: true)
        );
        foreach ((int colour, PlanAppraisal plan) in decision.Plans.Index())
        {
            if (curves.Chances.GetValueOrDefault(plan.Name) is { } chances && chances.Max() > 0)
                chart.Line(
                    curves.Thresholds.Zip(chances, (x, chance) => (x, 100 * chance)),
                    colour,
                    plan.Name,
                    dash: colour
                );
        }
        if (decision.Threshold is { } threshold)
            chart.Rule(x: threshold);
        return new(
            "acceptability",
            chart,
            "How the choice depends on what a DALY is worth. A plan that is never best is left out."
        );
    }

    public static Figure Course(PlanOutcomes outcomes, string figure)
    {
        Band usual = outcomes.Plans[0].Yearly[figure];
        double[] years = [.. outcomes.Years.Select(year => (double)year)];
        Band[] bands = [.. outcomes.Plans.Take(MostPlansDrawn).Select(plan => plan.Yearly[figure])];
        IEnumerable<double> values = [0, .. usual.Upper, .. bands.SelectMany(band => band.Estimate)];

        var chart = new Chart(Axes.Over("Year", years), Axes.Over(outcomes.Labels[figure], values, grid: true));
        chart.Band(years.Select((year, i) => (year, usual.Lower[i], usual.Upper[i])), colour: 0);
        foreach ((int colour, Band band) in bands.Index())
            chart.Line(years.Zip(band.Estimate), colour, outcomes.Plans[colour].Name, dash: colour);
        return new(figure, chart, $"{outcomes.Labels[figure]} in each year. Any band is that of no change.");
    }

    public static Figure Effort(ReachResult result)
    {
        var chart = new Chart(
            Axes.Over(result.Needed.Label ?? result.Vary, result.Curve.Select(point => point.Value), ticks: 4),
            Axes.Over(result.Formula, result.Curve.Select(point => point.Outcome).Append(result.Target), grid: true)
        );
        chart.Line(result.Curve.Select(point => (point.Value, point.Outcome)), Chart.Blue).Rule(y: result.Target);
        return new("effort", chart, "What each value would bring, at the estimates. The dashed line is the target.");
    }

    private static double[] Reach(Uncertain figure) => [figure.Estimate, figure.Lower ?? 0, figure.Upper ?? 0];
}
