using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>
/// A fit as the terminal shows it: the findings, the warnings that bear on them, the tables, and last how it was made.
/// </summary>
internal static class FitSynopsis
{
    private const int MostColumnsNamed = 8;

    public static void Write(FitResult fit, Synopsis synopsis)
    {
        synopsis.Heading(FitTitle.Of(fit));
        if (!fit.Converged)
        {
            // How the data were read is often the reason.
            synopsis.Lines(Ledger(fit));
            synopsis.Lines(fit.Notes);
            synopsis.Warnings(fit.Warnings);
            return;
        }

        synopsis.Line();
        synopsis.Line(Findings.Of(fit));
        ILookup<bool, FitWarning> byIsAnswered = fit.Warnings.ToLookup(warning => IsAnswered(fit, warning));
        if (byIsAnswered[false].Any())
            synopsis.Line();
        synopsis.Warnings(byIsAnswered[false]);

        AddTables(fit, synopsis);
        synopsis.Line();
        synopsis.Warnings(byIsAnswered[true]);
        synopsis.Lines(fit.Notes);
        if (synopsis.IsFull)
            AddWorkings(fit, synopsis);
        else
            AddWorkingsInBrief(fit, synopsis);
    }

    private static bool HasRobust(FitResult fit) => fit.Estimated.Any(each => each.Value.Robust is not null);

    /// <summary>Whether it is about the profile intervals, where the findings quote robust ones.</summary>
    private static bool IsAnswered(FitResult fit, FitWarning warning) =>
        warning.Code is FitWarning.AutocorrelatedResiduals or FitWarning.ApproximateInterval && HasRobust(fit);

    private static void AddTables(FitResult fit, Synopsis synopsis)
    {
        AddParameters(fit, synopsis);
        synopsis.Table(Tables.Estimates("Derived", fit.Derived, fit.Level));
        TargetSection.AddTo(synopsis, fit);
        foreach (TextTable groups in PooledSection.ShortTables(fit))
            synopsis.Table(groups);
        synopsis.Table(RiskFactorTables.Ratios(fit));
        synopsis.Table(RiskFactorTables.OddsRatios(fit));
        OwnReport.For(fit)?.AddTo(synopsis, fit);
        if (fit.Holdout is { } holdout)
        {
            synopsis.Table(Tables.Forecasts(holdout));
            synopsis.Line(holdout.Describe());
        }
    }

    private static void AddParameters(FitResult fit, Synopsis synopsis)
    {
        const int MostNuisances = 8;
        var free = Tables.FreeParameters(fit).ToList();
        var minor = free.FindAll(each => each.Value is { Role: EstimateRole.Nuisance, Reported: null });
        bool areMany = minor.Count > MostNuisances && !synopsis.IsFull;
        synopsis.Table(Tables.Estimates("Parameter", areMany ? free.Except(minor) : free, fit.Level));
        if (areMany)
            synopsis.Line($"The report has {Exact(minor.Count)} more, from {minor[0].Key} to {minor[^1].Key}.");
    }

    /// <summary>A model may bring thirty known values, which are in its report and would bury the rest here.</summary>
    private static IEnumerable<string> Ledger(FitResult fit) =>
        fit.Data.Where(set => !set.IsKnowledge || set.Rows == 1).Select(set => set.Describe());

    private static void AddWorkings(FitResult fit, Synopsis synopsis)
    {
        synopsis.Lines(Ledger(fit));
        if (HasRobust(fit))
            synopsis.Line(Tables.WhichInterval);
        foreach (var ofOneSource in Tables.FixedParameters(fit).GroupBy(each => each.Value.Source))
        {
            IEnumerable<string> values = ofOneSource.Select(each => $"{each.Key} {Number(each.Value.Value)}");
            synopsis.Line($"Fixed ({ofOneSource.Key}): {string.Join(", ", values)}.");
        }
        synopsis.Line(MethodsText.Search(fit));
    }

    private static void AddWorkingsInBrief(FitResult fit, Synopsis synopsis)
    {
        string more = Option.Verbose.Flag;
        string[] files = [.. fit.Data.Where(set => set.File is not null).GroupBy(set => set.File!).Select(Reading)];
        if (files.Length > 0)
            synopsis.Line($"Read {string.Join("; ", files)}. {more} accounts for every row and column.");

        int fixedValues = Tables.FixedParameters(fit).Count();
        string held = fixedValues > 0 ? $" The fit holds {Count(fixedValues, "value")} fixed; {more} lists them." : "";
        synopsis.Line(MethodsText.Search(fit) + held);
    }

    /// <summary>Groups divide the rows among them, and data sets of different outputs share them.</summary>
    private static string Reading(IGrouping<string, DataReport> ofFile)
    {
        IEnumerable<string> uses = ofFile
            .GroupBy(set => set.Observes)
            .Select(sets => $"{Count(sets.Sum(set => set.Rows), "row")} as {sets.Key}");
        IEnumerable<string> columns = ofFile
            .SelectMany(set => set.Columns)
            .Select(DataReport.DescribeColumn)
            .Distinct();
        int skipped = ofFile.Max(set => set.Skipped.Sum(rows => rows.Rows));
        string losses = skipped > 0 ? $", skipping {Count(skipped, "row")}" : "";
        return $"{ofFile.Key}: {List(uses, most: MostColumnsNamed)} ({List(columns, most: MostColumnsNamed)}){losses}";
    }
}
