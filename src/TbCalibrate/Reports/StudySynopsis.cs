namespace TbCalibrate.Reports;

/// <summary>Each kind of study in brief, as the terminal shows it.</summary>
internal static class StudySynopsis
{
    public static void Write(Comparison result, Synopsis synopsis)
    {
        synopsis.Line(ComparisonReport.Summary(result));
        synopsis.Table(ComparisonReport.Criteria(result));
        synopsis.Table(ComparisonReport.Tests(result));
        synopsis.Lines(["", .. result.Notes]);
    }

    public static void Write(CoverageResult coverage, Synopsis synopsis)
    {
        synopsis.Heading(coverage.Title);
        synopsis.Line(CoverageReport.Summary(coverage));
        synopsis.Table(CoverageReport.Coverage(coverage));
        synopsis.Lines(["", .. coverage.Notes]);
    }

    public static void Write(BatchResult batch, Synopsis synopsis)
    {
        synopsis.Table(BatchReport.Groups(batch, mostNames: 2));
        synopsis.Lines(["", BatchReport.Summary(batch), .. BatchReport.Notes(batch)]);
    }

    public static void Write(SensitivityResult result, Synopsis synopsis)
    {
        synopsis.Line(SensitivityReport.Summary(result));
        synopsis.Table(SensitivityReport.Influences(result));
        synopsis.Lines(["", .. result.Notes]);
    }

    public static void Write(ValidationResult result, Synopsis synopsis)
    {
        foreach ((string paper, string title) in result.Papers)
        {
            synopsis.Heading(title);
            List<ClaimSummary> groups = [.. result.Groups.Where(group => group.Paper == paper)];
            foreach (ClaimSummary group in groups)
            {
                synopsis.Line($"{group.Name}. {group.Note}".TrimEnd());
                synopsis.Table(ValidationReport.Claims(group.Claims, inFull: false));
                synopsis.Line();
            }
            if (groups.Count > 1)
            {
                synopsis.Table(ValidationReport.Groups(groups));
                synopsis.Line();
            }
        }
        synopsis.Lines([.. result.Notes, ValidationReport.Tally(result)]);
    }
}
