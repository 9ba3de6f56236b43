using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The files, tables and page of a batch.</summary>
internal static class BatchReport
{
    public const string Name = "batch";

    private const int MostForests = 4;
    private const int MostRowsOfForest = 400;
    private const int MostNamesOnPage = 3;

    public static ResultFiles Files(BatchResult batch)
    {
        var files = new ResultFiles();
        files.Files["summary.csv"] = batch.ToCsv();
        files.Files[Name + ".json"] = batch.ToJson();
        return (OwnReport.For(batch.Fits[0])?.PageOf(batch) ?? ToPage(batch)).AddTo(files, Name);
    }

    public static string Summary(BatchResult batch)
    {
        var statuses = batch.Fits.CountBy(fit => fit.Status).OrderByDescending(status => status.Value);
        return $"{Count(batch.Fits.Count, "group")} by {batch.By}: {Tally(statuses)}.";
    }

    /// <summary>What holds for the groups alike, said once.</summary>
    public static List<string> Notes(BatchResult batch)
    {
        List<string> notes = [.. batch.Fits.SelectMany(SharedRemarks).Distinct()];
        var codes = batch
            .Fits.SelectMany(fit => fit.Warnings.Select(warning => warning.Code).Distinct())
            .Where(code => code != FitWarning.NoFit)
            .CountBy(code => code)
            .ToList();
        if (codes.Count > 0)
            notes.Add($"Groups with warnings: {Tally(codes)}. Each group's fit.json has them in full.");
        return notes;
    }

    public static TextTable Groups(BatchResult batch, int mostNames)
    {
        if (OwnReport.For(batch.Fits[0])?.TableOf(batch) is { } own)
            return own;

        List<(string, Align, Func<FitResult, string?>)> columns =
        [
            (batch.By, Align.Text, fit => fit.Group),
            ("Status", Align.Text, fit => fit.Status),
        ];
        foreach (string name in batch.Names.Take(mostNames))
            columns.Add((name, Align.Text, fit => EstimateText(fit, name)));
        columns.Add(("Warnings, or the reason", Align.Prose, Remark));
        return TextTable.Of(batch.Fits, [.. columns]);
    }

    public static string Remark(FitResult fit) => BatchResult.Reason(fit) ?? Exports.Codes(fit);

    private static string Tally(IEnumerable<KeyValuePair<string, int>> counts) =>
        List(counts.Select(each => $"{Exact(each.Value)} {each.Key}"));

    private static IEnumerable<string> SharedRemarks(FitResult fit) =>
        fit
            .Warnings.Where(warning => warning.Code == FitWarning.ModelledData)
            .Select(warning => warning.Message)
            .Concat(fit.Notes.Where(note => OwnReport.For(fit)?.IsOfOwnData(fit, note) != true));

    private static string? EstimateText(FitResult fit, string name) =>
        BatchResult.Find(fit, name) is { } found ? $"{found.ValueText} ({found.IntervalText})" : null;

    private static Page ToPage(BatchResult batch)
    {
        string? title = batch.Fits.Select(fit => fit.Title).FirstOrDefault(title => title is not null);
        var page = new Page(title ?? $"The {batch.Fits[0].Model} model, by {batch.By}", "A batch of fits");
        page.Paragraph(Summary(batch), "lead");
        page.Notes(Notes(batch));
        page.Heading("Estimates");
        page.Figures(batch.Names.Take(MostForests).Select(name => Forest(batch, name)));
        page.Heading("Groups");
        page.Table(Groups(batch, MostNamesOnPage));
        return page;
    }

    private static Figure Forest(BatchResult batch, string name)
    {
        List<ForestRow> rows = [];
        foreach (FitResult fit in batch.Fits)
        {
            if (BatchResult.Find(fit, name) is { Fixed: false, IsDetermined: true } found)
                rows.Add(new(fit.Group!, found.Value, found.Lower, found.Upper));
        }

        int every = 1 + rows.Count / MostRowsOfForest;
        List<ForestRow> drawn = [.. rows.OrderBy(row => row.Value).Where((_, i) => i % every == 0)];
        string thinning = every > 1 ? $"; one group in {Exact(every)} is drawn" : "";
        string caption =
            $"{name} in order, with {Percent(batch.Fits[0].Level)} intervals{thinning}. "
            + "A dashed interval is open, or runs past the edge.";
        return new(name, RowCharts.Forest(name, drawn, allowLog: true), caption);
    }
}
