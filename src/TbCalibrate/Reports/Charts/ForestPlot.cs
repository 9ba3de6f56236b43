using OxyPlot.Axes;
using TbCalibrate.Likelihoods;
using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>A meta-analysis: each study with its own interval and its weight, and the pooled row.</summary>
internal static class ForestPlot
{
    private const int Width = 640;
    private const int HeightOfFrame = 60;
    private const int HeightOfRow = 22;
    private const double LargestSquare = 4.5;
    private const double SmallestSquare = 1.5;
    private const double HalfDiamond = 0.35;

    public static IEnumerable<Figure> Of(FitResult fit) => fit.Details?.Forests.Select(forest => Of(forest, fit)) ?? [];

    private static Figure Of(StudyForest forest, FitResult fit)
    {
        Estimate? pooled = forest.Pooled is null ? null : fit.Parameters[forest.Pooled];
        ForestRow? summary = pooled is { IsDetermined: true } ? SummaryRow(pooled, forest) : null;
        List<ForestRow> rows =
        [
            .. forest.Studies.Select(study => new ForestRow(study.Name, study.Median, study.Low, study.High)),
        ];
        if (summary is not null)
            rows.Add(summary);

        Chart chart = Frame(forest, rows, fit.Level);
        double heaviest = forest.Studies.Max(study => study.Weight);
        chart.Squares(
            forest.Studies.Select(
                (study, i) =>
                    (
                        study.Median,
                        i + 1.0,
                        Math.Max(SmallestSquare, LargestSquare * Math.Sqrt(study.Weight / heaviest))
                    )
            ),
            Chart.Blue
        );
        chart.Strokes(forest.Studies.Select((study, i) => (study.Low, i + 1.0, study.High, i + 1.0)), Chart.Black);
        if (summary is not null)
            AddDiamond(chart, summary, place: rows.Count);
        return new($"forest {forest.Pooled ?? forest.DataSet}", chart, Caption(forest, pooled, fit.Level));
    }

    private static ForestRow SummaryRow(Estimate pooled, StudyForest forest)
    {
        (double? lower, double? upper) = EstimateText.LeadingEnds(pooled);
        string name = forest.HasCovariates ? "At the reference levels" : $"Pooled (I² = {ISquared(forest)})";
        return new(name, pooled.Value, lower > 0 ? lower : null, upper);
    }

    /// <summary>The first row holds the columns' headings.</summary>
    private static Chart Frame(StudyForest forest, List<ForestRow> rows, double level)
    {
        Axis Column(string heading, IEnumerable<string> cells) =>
            Axes.Named(null, [heading, .. cells], downwards: true);

        IEnumerable<double> ends = rows.SelectMany(row => new[] { row.Value, row.Low, row.High }).OfType<double>();
        var names = Column("Study", rows.Select(row => row.Name));
        names.TickStyle = TickStyle.None;
        var chart = new Chart(
            Axes.Over("Median delay, days", ends, allowLog: true, ticks: 4),
            names,
            Width,
            HeightOfFrame + HeightOfRow * (rows.Count + 1)
        );
        IEnumerable<string> intervals = rows.Select(row => Precision.WithInterval(row.Value, row.Low, row.High));
        chart.Beside(Column($"Days ({Percent(level)} interval)", intervals));
        if (forest.HasCovariates)
            return chart;

        IEnumerable<double> weights = forest.Studies.Select(study => study.Weight).Append(1).Take(rows.Count);
        return chart.Beside(Column("Weight", weights.Select(weight => Decimals(100 * weight, 1) + "%")));
    }

    private static void AddDiamond(Chart chart, ForestRow summary, double place)
    {
        double median = summary.Value;
        chart.Rule(x: median);
        if (summary is { Low: { } low, High: { } high })
            chart.Shape(
                [(low, place), (median, place - HalfDiamond), (high, place), (median, place + HalfDiamond)],
                Chart.Orange
            );
        else
            chart.Points([(median, place)], Chart.Orange);
    }

    private static string ISquared(StudyForest forest) => Decimals(100 * forest.ISquared, 0) + "%";

    private static string Caption(StudyForest forest, Estimate? pooled, double level)
    {
        const double SmallestPValue = 0.001;
        string caption =
            $"{pooled?.Label ?? "Median delay by study"}. Each study has its own {Percent(level)} interval, and a "
            + "square whose area is its weight under random effects. The diamond spans the fitted median's interval.";
        if (forest.Degrees == 0)
            return caption;

        double chance = Likelihood.ChiSquareTail(forest.Q, forest.Degrees);
        string pValue = chance < SmallestPValue ? $"< {Exact(SmallestPValue)}" : $"= {Number(chance, 2)}";
        string when = forest.HasCovariates ? ", before the covariates are allowed for" : "";
        return $"{caption} I² = {ISquared(forest)}, from Q = {Decimals(forest.Q, 1)} on "
            + $"{Count(forest.Degrees, "degree")} of freedom (p {pValue}){when}.";
    }
}
