using TbCalibrate.Reports;
using TbCalibrate.Studies;

namespace TbCalibrate.Tests.Studies;

/// <summary>The built-in claims. They are computed once, as they need fits by age.</summary>
public class PaperTests
{
    private static readonly Lazy<ValidationResult> Result = new(() =>
        Validation.Run(null, new FitOptions { Starts = 1 })
    );

    private static string Manual => File.ReadAllText(Sandbox.Project("docs/evidence/papers.md"));

    [Fact]
    public void Every_claim_has_the_verdict_on_record()
    {
        Assert.Equal(4, Result.Value.Papers.Count);
        Assert.All(Result.Value.Claims, claim => Assert.True(claim.IsAsRecorded, $"{claim.Id} is {claim.Verdict}"));
    }

    [Fact]
    public void Every_claim_has_a_note_and_unless_it_needs_data_a_value()
    {
        Assert.All(Result.Value.Claims, claim => Assert.NotEmpty(claim.Note));
        Assert.All(Result.Value.Claims, claim =>
            Assert.True(claim.Verdict == Verdict.NeedsData || double.IsFinite(claim.Computed), claim.Id)
        );
    }

    [Fact]
    public void The_manual_has_each_papers_verdicts()
    {
        foreach (string paper in Result.Value.Papers.Keys)
        {
            IEnumerable<int> counts = Verdicts.All.Select(verdict => Result.Value.Count(verdict, paper));
            int independent = Result
                .Value.Figures(paper)
                .Count(claim => claim.Verdict == Verdict.Reproduced && claim.IsIndependent);

            Says(Text($"| `{paper}` | {string.Join(" | ", counts)} | {independent} |"), Manual);
        }
    }

    [Fact]
    public void The_manual_has_each_groups_median_error()
    {
        TextTable groups = ValidationReport.Groups(Result.Value.Groups.Where(group => group.Compared > 0));

        Assert.All(groups.Rows, row => Says($"| {string.Join(" | ", row)} |", Manual));
    }

    [Fact]
    public void The_regional_levels_of_1998_are_near_the_papers_and_marked_as_chosen()
    {
        ClaimSummary levels = Result.Value.Groups.Single(group => group.Name == "Regions: risk, prevalence, deaths");

        Assert.InRange(levels.MedianError, 0, 0.12);
        Assert.All(levels.Claims, claim => Assert.False(claim.IsIndependent));
    }
}
