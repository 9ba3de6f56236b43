using TbCalibrate.Results;
using TbCalibrate.Studies;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The files, tables and page of a validation.</summary>
internal static class ValidationReport
{
    public const string Name = "validation";

    /// <summary>Errors beyond this many per cent are drawn at the edge, so that they do not flatten the rest.</summary>
    private const double LargestErrorDrawn = 100;

    private static readonly string[] Glossary =
    [
        "A figure is reproduced if the model gives it to the printed precision or within 2%. It is within-range if it "
            + "is only inside the paper's own range, or on the stated side of a limit. It is arithmetic if no model "
            + "is behind it.",
        "A calibrated figure was used to set a value or choose a reading, so its agreement proves nothing. A figure "
            + "is not independent if it follows from the data or the reading that it is to test. A repeat computes "
            + "another claim's figure in a second way, and is not counted again.",
        "The error is computed / published − 1. A group's median is of the errors' sizes, and leaves out limits, "
            + "repeats, arithmetic and calibrated figures.",
    ];

    public static ResultFiles Files(ValidationResult result)
    {
        var files = new ResultFiles();
        files.Files[Name + ".json"] = StudyJson.Write(result);
        return ToPage(result).AddTo(files, Name);
    }

    /// <summary>"Of 4 published figures, 3 are reproduced and 1 differs."</summary>
    public static string Tally(ValidationResult result)
    {
        List<CheckedClaim> figures = result.Figures(paper: null);
        if (figures.Count == 0)
            return "There are no figures to check.";

        IEnumerable<string> parts = Verdicts
            .All.Where(verdict => result.Count(verdict) > 0)
            .Select(verdict => Phrase(verdict, result.Count(verdict)));
        string tally = $"Of {Count(figures.Count, "published figure")}, {List(parts)}.";

        List<CheckedClaim> reproduced = figures.FindAll(claim => claim.Verdict == Verdict.Reproduced);
        int independent = reproduced.Count(claim => claim.IsIndependent);
        if (independent == reproduced.Count)
            return tally;

        string tests = independent == 1 ? "is an independent test" : "are independent tests";
        return $"{tally} Of those reproduced, {Exact(independent)} {tests}.";
    }

    /// <summary>With <paramref name="inFull"/>, a claim is described in words and not by its id.</summary>
    public static TextTable Claims(IEnumerable<CheckedClaim> claims, bool inFull) =>
        TextTable.Of(
            claims,
            ("Claim", inFull ? Align.Prose : Align.Text, claim => inFull ? Describe(claim) : claim.Id),
            ("Published", Align.Number, claim => claim.Printed),
            ("Computed", Align.Number, claim => double.IsFinite(claim.Computed) ? Number(claim.Computed) : null),
            ("Error", Align.Number, claim => claim.IsLimit ? null : SignedPercent(claim.RelativeError)),
            ("Verdict", Align.Text, VerdictOf),
            ("Note", Align.Prose, NoteOf)
        );

    public static TextTable Groups(IEnumerable<ClaimSummary> groups) =>
        TextTable.Of(
            groups,
            ("Group", Align.Text, group => group.Name),
            ("Figures", Align.Number, group => Exact(group.Figures)),
            ("Compared", Align.Number, group => Exact(group.Compared)),
            ("Median error", Align.Number, group => group.Compared > 0 ? Percentage(group.MedianError) : null),
            ("Independent tests", Align.Number, group => Exact(group.Claims.Count(IsIndependentTest)))
        );

    public static string Mismatch(CheckedClaim claim) =>
        $"published {claim.Printed}, computed {Number(claim.Computed)}. "
        + (
            claim.HasRecord
                ? $"The verdict is {claim.Verdict.Word()}, and {claim.Recorded.Word()} is on record."
                : "They do not agree."
        );

    private static TextTable Papers(ValidationResult result)
    {
        List<(string, Align)> columns = [("Paper", Align.Prose)];
        columns.AddRange(Verdicts.All.Select(verdict => (verdict.Word(), Align.Number)));

        List<string[]> rows = [];
        foreach ((string paper, string title) in result.Papers)
            rows.Add([title, .. Verdicts.All.Select(verdict => Exact(result.Count(verdict, paper)))]);
        return new TextTable(columns, rows);
    }

    private static bool IsIndependentTest(CheckedClaim claim) =>
        claim.IsIndependent && claim.Repeats is null && claim.Verdict is not (Verdict.NeedsData or Verdict.Arithmetic);

    private static string Phrase(Verdict verdict, int count)
    {
        bool isOne = count == 1;
        string be = isOne ? "is" : "are";
        string predicate = verdict switch
        {
            Verdict.Reproduced => $"{be} reproduced",
            Verdict.WithinRange => $"{be} only within a range or a limit",
            Verdict.Arithmetic => $"{be} arithmetic",
            Verdict.Differs => isOne ? "differs" : "differ",
            Verdict.Calibrated => isOne ? "was used to calibrate" : "were used to calibrate",
            _ => isOne ? "needs data that are not available" : "need data that are not available",
        };
        return $"{Exact(count)} {predicate}";
    }

    private static string Describe(CheckedClaim claim) => claim.What.Length > 0 ? claim.What : claim.Id;

    private static string VerdictOf(CheckedClaim claim)
    {
        string verdict = claim.Verdict.Word();
        if (!claim.HasRecord)
            return claim.Agreement is { } agreement ? $"{verdict}: agrees {agreement}" : verdict;
        return claim.IsAsRecorded ? verdict : $"{verdict}, but {claim.Recorded.Word()} is on record";
    }

    private static string NoteOf(CheckedClaim claim)
    {
        if (claim.Repeats is not null)
            return $"A repeat, not counted. {claim.OwnNote}".TrimEnd();
        if (!claim.IsIndependent && claim.Recorded != Verdict.Calibrated)
            return $"Not independent. {claim.OwnNote}".TrimEnd();
        return claim.OwnNote;
    }

    private static string Percentage(double share) => Decimals(100 * share, Math.Abs(share) < 0.1 ? 1 : 0) + "%";

    private static string? SignedPercent(double share)
    {
        if (!double.IsFinite(share))
            return null;

        string size = Percentage(Math.Abs(share));
        if (size == Percentage(0))
            return size;
        return (share < 0 ? "-" : "+") + size;
    }

    private static Page ToPage(ValidationResult result)
    {
        var page = new Page("Published figures, recomputed", "A validation");
        page.Paragraph(Tally(result), "lead");
        foreach (CheckedClaim claim in result.Claims.Where(claim => !claim.IsAsRecorded))
            page.Warning($"{claim.Paper}: {claim.Id}", $"It was {Mismatch(claim)}");
        if (result.Papers.Count > 1)
            page.Table(Papers(result));
        page.Notes(Glossary);

        foreach (string paper in result.Papers.Keys)
            AddPaper(page, result, paper);

        if (result.Notes.Count > 0)
            page.Heading("About the models");
        page.Notes(result.Notes);
        return page;
    }

    private static void AddPaper(Page page, ValidationResult result, string paper)
    {
        List<ClaimSummary> groups = [.. result.Groups.Where(group => group.Paper == paper)];
        page.Heading(result.Papers[paper]);
        page.Table(Groups(groups));

        List<ClaimSummary> compared = groups.FindAll(group => group.Compared > 0);
        if (compared.Count > 1)
        {
            string caption = $"Each point is a figure. An error over {Exact(LargestErrorDrawn)}% is drawn at the edge.";
            page.Figures([new Figure(paper, ErrorChart(compared), caption)]);
        }

        foreach (ClaimSummary group in groups)
        {
            page.Subheading(group.Name);
            if (group.Note.Length > 0)
                page.Paragraph(group.Note);
            page.Table(Claims(group.Claims, inFull: true));
        }
    }

    private static Chart ErrorChart(List<ClaimSummary> groups)
    {
        List<(double Error, double Row)> agreeing = [];
        List<(double Error, double Row)> differing = [];
        foreach ((int row, ClaimSummary group) in groups.Index())
        {
            foreach (CheckedClaim claim in group.Claims.Where(claim => claim.MeasuresError))
            {
                double error = Math.Clamp(100 * claim.RelativeError, -LargestErrorDrawn, LargestErrorDrawn);
                (claim.Verdict == Verdict.Differs ? differing : agreeing).Add((error, row));
            }
        }

        IEnumerable<double> errors = agreeing.Concat(differing).Select(point => point.Error).Append(0);
        Chart chart = RowCharts.Frame(
            "Error, % of the published figure",
            [.. groups.Select(group => group.Name)],
            errors
        );
        if (agreeing.Count > 0)
            chart.Points(agreeing, Chart.Blue, "agrees");
        if (differing.Count > 0)
            chart.Points(differing, Chart.Orange, "differs");
        return chart.Rule(x: 0);
    }
}
