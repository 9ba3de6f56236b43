using CsCheck;

namespace TbCalibrate.Tests.Core;

/// <summary>A resumed batch equals a fresh one, whatever has changed.</summary>
public class ResumeTests : Sandbox
{
    private static readonly string[] Changes =
    [
        "--starts 3",
        "--seed 2",
        "--level 0.9",
        "--design-effect 2",
        "--unit delay=weeks",
        "--set distribution=gamma",
        "--fix sigma=1",
        "--known median=20,15,26",
        "--missing 10",
        "--intervals median",
        "--long-delay 30",
        "--heaping none",
    ];

    private static string[] Before => File.ReadAllLines(Project("tests/TbCalibrate.Tests/Core/resume-before.csv"));

    [Fact]
    public void Covariates_that_change_under_the_same_delays_are_fitted_again()
    {
        Batch(Before, "resumed");

        BatchResult after = Batch(
            File.ReadAllLines(Project("tests/TbCalibrate.Tests/Core/resume-after.csv")),
            "resumed"
        );

        Close(0.768, after["north"].Parameters.Single(each => each.Value.Role == EstimateRole.Ratio).Value.Value);
    }

    [Fact]
    public void Any_cell_may_change()
    {
        int columns = Before[0].Split(',').Length;
        Gen<int> row = Gen.Int[1, Before.Length - 1];
        ForAll(Gen.Select(row, row, Gen.Int[0, columns - 1]), 10, swap =>
        {
            string[][] cells = [.. Before.Select(line => line.Split(','))];
            (int first, int second, int column) = swap;
            (cells[first][column], cells[second][column]) = (cells[second][column], cells[first][column]);

            ResumesAsFresh([.. cells.Select(line => string.Join(',', line))]);
        });
    }

    [Fact]
    public void Any_option_may_change() => Assert.All(Changes, change => ResumesAsFresh(Before, change.Split(' ')));

    private void ResumesAsFresh(string[] lines, params string[] options)
    {
        string run = Path.GetRandomFileName();
        Batch(Before, run);

        Assert.Equal(Batch(lines, run + "-fresh", options).ToJson(), Batch(lines, run, options).ToJson());
    }

    private BatchResult Batch(string[] lines, string folder, params string[] options)
    {
        string table = Write("p.csv", string.Join('\n', lines));
        Outcome outcome = Run([
            "batch",
            "delay",
            table,
            "--by",
            "region",
            "--covariate",
            "hiv",
            .. options,
            "--out",
            At(folder),
        ]);
        Assert.True(outcome.Status == 0, outcome.Errors);
        return BatchResult.Read(At(Path.Combine(folder, "batch.json")));
    }
}
