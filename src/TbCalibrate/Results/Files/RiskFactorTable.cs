namespace TbCalibrate.Results;

/// <summary>A line of the table of risk factors.</summary>
/// <param name="Factor">The covariate.</param>
/// <param name="Source">The line's own figures; null for a reference level.</param>
/// <param name="Ratio">The ratio of delay; null for a reference level.</param>
/// <param name="OddsRatio">The odds ratio of a long delay, if there is one.</param>
internal sealed record RiskFactorRow(RiskFactor Factor, RiskRatio? Source, Estimate? Ratio, Estimate? OddsRatio)
{
    public bool IsFirstOfFactor { get; init; }

    /// <summary>Null for a number.</summary>
    public string? Level => Source is null ? Factor.Reference : Source.Level;

    /// <summary>The patients or studies.</summary>
    public double Count => Source?.Count ?? Factor.Count;

    public ObservedDelays? Observed => Source is null ? Factor.Observed : Source.Observed;

    /// <summary>With survey weights or clusters, the robust interval is the one to report.</summary>
    public static (double? Lower, double? Upper) Ends(Estimate? ratio) =>
        ratio?.Robust is { } robust ? (robust.Lower, robust.Upper) : (ratio?.Lower, ratio?.Upper);
}

/// <summary>The table of risk factors, with a line for each level as papers print it.</summary>
internal static class RiskFactorTable
{
    public static List<RiskFactorRow> Rows(FitResult fit)
    {
        List<RiskFactorRow> rows = [];
        foreach (RiskFactor factor in fit.RiskFactors)
        {
            int first = rows.Count;
            if (factor is { Ratios: [{ Level: not null }, ..], Interaction: null })
                rows.Add(new(factor, Source: null, Ratio: null, OddsRatio: null));

            foreach (RiskRatio ratio in factor.Ratios)
            {
                Estimate? odds = ratio.OddsRatio is null ? null : fit.Parameters[ratio.OddsRatio];
                rows.Add(new(factor, ratio, fit.Parameters[ratio.Parameter], odds));
            }
            rows[first] = rows[first] with { IsFirstOfFactor = true };
        }

        return rows;
    }

    public static Frame ToFrame(FitResult fit)
    {
        List<RiskFactorRow> rows = Rows(fit);
        List<(string Header, Func<RiskFactorRow, object?> Cell)> columns =
        [
            ("covariate", row => row.Factor.Name),
            ("level", row => row.Level),
            ("n", row => row.Count),
            .. WithEnds("ratio", "", row => row.Ratio),
            ("p_value", row => row.Source?.Test?.PValue),
            ("covariate_p_value", row => row.IsFirstOfFactor ? row.Factor.Test?.PValue : null),
        ];
        if (fit.Data.Any(set => set.Observed is not null))
        {
            columns.AddRange([
                ("median", row => row.Observed?.Median),
                ("q1", row => row.Observed?.Q1),
                ("q3", row => row.Observed?.Q3),
                .. WithEnds("crude_ratio", "crude_", row => row.Source?.Crude),
            ]);
        }

        if (rows.Exists(row => row.OddsRatio is not null))
        {
            columns.AddRange([
                ("long_delays", row => row.Observed?.LongDelays),
                .. WithEnds("odds_ratio", "odds_", row => row.OddsRatio),
                ("odds_p_value", row => row.Source?.OddsTest?.PValue),
                .. WithEnds("crude_odds_ratio", "crude_odds_", row => row.Source?.CrudeOddsRatio),
            ]);
        }

        return Frame.Of(rows, [.. columns]);
    }

    private static (string, Func<RiskFactorRow, object?>)[] WithEnds(
        string header,
        string prefixOfEnds,
        Func<RiskFactorRow, Estimate?> ratio
    ) =>
        [
            (header, row => row.Source is null ? 1.0 : ratio(row)?.DeterminedValue),
            (prefixOfEnds + "lower", row => RiskFactorRow.Ends(ratio(row)).Lower),
            (prefixOfEnds + "upper", row => RiskFactorRow.Ends(ratio(row)).Upper),
        ];
}
