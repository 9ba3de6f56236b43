using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>A fit in brief, as the terminal shows it.</summary>
internal static class FitSynopsis
{
    public static void Write(FitResult fit, Synopsis synopsis)
    {
        synopsis.Heading(FitTitle.Of(fit));
        // A model may bring thirty known values, which are in its report and would bury the rest here.
        synopsis.Lines(fit.Data.Where(set => !set.IsKnowledge || set.Rows == 1).Select(set => set.Describe()));
        synopsis.Lines(fit.Notes);
        if (!fit.Converged)
            return;

        synopsis.Line();
        synopsis.Line(Findings.Of(fit));
        synopsis.Table(Tables.Estimates("Parameter", Tables.FreeParameters(fit), fit.Level));
        synopsis.Table(Tables.Estimates("Derived", fit.Derived, fit.Level));
        foreach (TextTable groups in PooledSection.ShortTables(fit))
            synopsis.Table(groups);
        synopsis.Table(RiskFactorTables.Ratios(fit));
        synopsis.Table(RiskFactorTables.OddsRatios(fit));
        synopsis.Line();
        if (fit.Estimated.Any(each => each.Value.Robust is not null))
            synopsis.Line(Tables.WhichInterval);
        AddFixedValues(fit, synopsis);
        synopsis.Line(MethodsText.Search(fit));
        OwnReport.For(fit)?.AddTo(synopsis, fit);
        if (fit.Holdout is { } holdout)
        {
            synopsis.Table(Tables.Forecasts(holdout));
            synopsis.Line(holdout.Describe());
        }
    }

    private static void AddFixedValues(FitResult fit, Synopsis synopsis)
    {
        foreach (var ofOneSource in Tables.FixedParameters(fit).GroupBy(each => each.Value.Source))
        {
            IEnumerable<string> values = ofOneSource.Select(each => $"{each.Key} {Number(each.Value.Value)}");
            synopsis.Line($"Fixed ({ofOneSource.Key}): {string.Join(", ", values)}.");
        }
    }
}
