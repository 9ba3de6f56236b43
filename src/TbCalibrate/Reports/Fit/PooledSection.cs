using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using TbCalibrate.Problems;
using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>What a report says of pooled groups: the centre, the spread, and each group before and after.</summary>
internal static class PooledSection
{
    private const int MostRowsInTerminal = 20;
    private const int MostRowsOnPage = 200;

    /// <summary>More groups than this are drawn without their names.</summary>
    private const int MostNamedInChart = 30;

    private const int MostIntervalsInChart = 150;

    /// <summary>How far apart, in rows, a group's two values are drawn.</summary>
    private const double PairOffset = 0.17;

    public static bool Applies(FitResult fit) => Parameters(fit).Count > 0;

    public static IEnumerable<Estimate> Centres(FitResult fit) =>
        Parameters(fit).Select(each => fit.Parameters[each.Name]);

    public static IEnumerable<string> Findings(FitResult fit, FittedSentences sentences)
    {
        foreach (PooledValues pooled in Parameters(fit).Where(each => fit.Parameters[each.Name].IsDetermined))
        {
            string label = Labels.InSentence(fit, pooled.Name);
            string groups = Precision.Separate(Count(pooled.Groups.Count, "group"));
            string centre = FieldWords.Amount(fit.Parameters[pooled.Name]);
            string clause = $"Across {groups} by {pooled.Column}, the typical {label} was {centre}";
            yield return sentences.Of(clause, fit.Parameters[pooled.Name]);
            yield return Variation(fit, pooled);
        }
    }

    public static IEnumerable<Figure> GroupFigures(FitResult fit) =>
        Parameters(fit).Select(pooled => BeforeAndAfter(fit, pooled));

    public static IEnumerable<Figure> FitFigures(FitDetails details) =>
        details.Tables.Where(table => table.IsPooled).Select(AgainstFit);

    public static void AddTo(Page page, FitResult fit)
    {
        foreach (PooledValues pooled in Parameters(fit))
        {
            page.Heading($"{Labels.Of(fit, pooled.Name)}, by {pooled.Column}");
            page.Paragraph(
                "A group's own data give the first figure. Pooling draws it towards the centre, most of all in a "
                    + $"small group, and gives the figure to report. {PooledValues.FileName} has every group."
            );
            page.Table(Table(pooled, pooled.Column, MostRowsOnPage));
        }
    }

    public static IEnumerable<TextTable> ShortTables(FitResult fit) =>
        Parameters(fit).Select(pooled => Table(pooled, $"{pooled.Name} by {pooled.Column}", MostRowsInTerminal));

    public static string? Methods(FitResult fit)
    {
        if (!Applies(fit))
            return null;

        IEnumerable<string> labels = Parameters(fit).Select(pooled => Labels.InSentence(fit, pooled.Name));
        return $"The groups' values of {List(labels)} were taken as normal random effects, on the scale given with "
            + "the spread, and integrated out by adaptive quadrature. Each group's value is its conditional mode, "
            + "and its interval allows for the uncertainty of the spread and of the shared parameters.";
    }

    private static IReadOnlyList<PooledValues> Parameters(FitResult fit) => fit.Details?.Pooled ?? [];

    private static string Variation(FitResult fit, PooledValues pooled)
    {
        Estimate spread = fit.Parameters[pooled.Name + PooledParameter.SpreadSuffix];
        string verdict = Verdict(spread);
        Estimate newGroup = pooled.NewGroup;
        if (newGroup.Lower is null || newGroup.Upper is null)
            return $"{verdict}.";

        string range =
            newGroup.Unit == ParameterDefinition.Proportion
                ? EstimateText.Converted(newGroup, share => 100 * share, "%").Leading
                : $"{EstimateText.Rounded(newGroup).Leading} {newGroup.Unit}".TrimEnd();
        return $"{verdict}: in a new one, expect {range}.";
    }

    private static string Verdict(Estimate spread)
    {
        if (spread.Fixed)
            return "The spread between groups was fixed";
        if (spread.Value == 0)
            return "The groups differ no more than chance would make them";
        if (spread.LowerStatus == EndStatus.Found)
            return "The groups differ by more than chance";
        return spread.LowerStatus == EndStatus.Bound
            ? "These data cannot tell whether the groups truly differ"
            : "The groups were allowed to differ";
    }

    /// <summary>A long table keeps the lowest and the highest groups.</summary>
    private static TextTable Table(PooledValues pooled, string heading, int mostRows)
    {
        List<GroupValue> groups = InOrder(pooled);
        int leftOut = Math.Max(0, groups.Count - mostRows);
        groups.RemoveRange(Math.Min(groups.Count, mostRows / 2), leftOut);
        TextTable table = TextTable.Of(
            groups,
            (heading, Align.Text, group => group.Label),
            ("Observations", Align.Number, group => Precision.Separate(Number(group.Observations, digits: 7))),
            ("From its own data", Align.Text, group => group.Alone is { } alone ? Show(alone) : "cannot tell"),
            ("Pooled", Align.Text, group => Show(group.Pooled))
        );
        if (leftOut == 0)
            return table;

        List<string[]> rows = [.. table.Rows];
        rows.Insert(mostRows / 2, [$"({Exact(leftOut)} more)", "", "", $"in {PooledValues.FileName}"]);
        return table with { Rows = rows };
    }

    private static string Show(Estimate estimate) =>
        estimate.IsDetermined ? Precision.WithInterval(estimate.Value, estimate.Lower, estimate.Upper) : "cannot tell";

    private static List<GroupValue> InOrder(PooledValues pooled) =>
        [.. pooled.Groups.OrderBy(group => group.Pooled.Value).ThenBy(group => group.Alone?.Value)];

    private static Figure BeforeAndAfter(FitResult fit, PooledValues pooled)
    {
        List<GroupValue> groups = InOrder(pooled);
        Estimate centre = fit.Parameters[pooled.Name];
        string title = Labels.Of(fit, pooled.Name) + (centre.Unit is null ? "" : $", {centre.Unit}");
        IEnumerable<double?> shown = groups.SelectMany(group =>
            new[] { group.Alone?.Value, group.Pooled.Value, group.Pooled.Lower, group.Pooled.Upper }
        );
        double[] values = [.. shown.OfType<double>()];

        bool isNamed = groups.Count <= MostNamedInChart;
        Chart chart = isNamed
            ? NamedChart(groups, title, values, pooled.IsPositive).Rule(x: centre.Value)
            : RankedChart(groups, title, values, pooled.IsPositive).Rule(y: centre.Value);
        string caption =
            $"Each {pooled.Column} before and after pooling. The bars are {Percent(fit.Level)} intervals of the "
            + "pooled values, and the dashed line is the centre.";
        return new("groups " + pooled.Name, chart, caption);
    }

    private static Chart NamedChart(List<GroupValue> groups, string title, double[] values, bool allowLog) =>
        RowCharts
            .Frame(title, [.. groups.Select(group => group.Label)], values, allowLog)
            .Strokes(
                groups.Select((group, i) => (Lower(group), i + PairOffset, Upper(group), i + PairOffset)),
                Chart.Blue
            )
            .Points(groups.Select((group, i) => (Alone(group), i - PairOffset)), Chart.Orange, "from its own data")
            .Points(groups.Select((group, i) => (group.Pooled.Value, i + PairOffset)), Chart.Blue, "pooled");

    /// <summary>The intervals of very many groups would merge, so only evenly chosen ones are drawn.</summary>
    private static Chart RankedChart(List<GroupValue> groups, string title, double[] values, bool allowLog)
    {
        const double SmallPoint = 2;
        (double Rank, GroupValue Group)[] ranked = [.. groups.Select((group, i) => (i + 1.0, group))];
        int every = 1 + (groups.Count - 1) / MostIntervalsInChart;
        var withInterval = ranked.Where((_, i) => i % every == 0);
        return new Chart(
            Axes.Over("Groups, in order", [0, groups.Count]),
            Axes.Over(title, values, allowLog, grid: true)
        )
            .Strokes(
                withInterval.Select(each => (each.Rank, Lower(each.Group), each.Rank, Upper(each.Group))),
                Chart.Grey
            )
            .Points(
                ranked.Select(each => (each.Rank, Alone(each.Group))),
                Chart.Orange,
                "from its own data",
                SmallPoint
            )
            .Points(ranked.Select(each => (each.Rank, each.Group.Pooled.Value)), Chart.Blue, "pooled", SmallPoint);
    }

    private static double Alone(GroupValue group) => group.Alone?.Value ?? double.NaN;

    private static double Lower(GroupValue group) => group.Pooled.Lower ?? double.NaN;

    private static double Upper(GroupValue group) => group.Pooled.Upper ?? double.NaN;

    private static Figure AgainstFit(FittedTable table)
    {
        FittedRow[] rows = [.. table.Rows.OrderBy(row => row.Fitted)];
        double[] values =
        [
            .. rows.SelectMany(row => new[] { row.Observed, row.Fitted }).Where(double.IsFinite).DefaultIfEmpty(),
        ];
        Chart chart = new Chart(
            Axes.Over($"Fitted {table.Unit}", values, allowLog: true),
            Axes.Over($"Observed {table.Unit}", values, allowLog: true, grid: true)
        )
            .Line([(values.Min(), values.Min()), (values.Max(), values.Max())], Chart.Grey)
            .Points(rows.Select(row => (row.Fitted, row.Observed)), Chart.Black, size: 2);
        string caption =
            $"{table.Label}: each group's observations against its own fit. They should straddle the line.";
        return new("fit " + table.Name, chart, caption);
    }
}
