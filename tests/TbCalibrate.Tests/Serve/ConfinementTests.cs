namespace TbCalibrate.Tests.Serve;

public class ConfinementTests : Sandbox
{
    private const string Visits = "doctors,patients\n1,30\n2,21\n3,9\n4,4\n";

    public ConfinementTests()
    {
        Directory.CreateDirectory(At("job"));
        Directory.CreateDirectory(At("job-2"));
        Write("job/visits.csv", Visits);
        Write("job/cases.csv", "year,cases\n2000,50\n2001,45\n2002,43\n2003,38\n2004,36\n");
        Write("job-2/visits.csv", Visits);
        Write("private.csv", Visits);
        Write("private.toml", "model = 'pathway'");
    }

    [Theory]
    [InlineData("model = 'pathway'\ndata = [{ file = '../private.csv' }]")]
    [InlineData("model = 'pathway'\ndata = [{ file = '..\\private.csv' }]")]
    [InlineData("model = 'pathway'\ndata = [{ file = 'FOLDER/private.csv' }]")]
    [InlineData("model = 'pathway'\ndata = [{ file = 'none/../../private.csv' }]")]
    [InlineData("model = 'pathway'\ndata = [{ file = '../job-2/visits.csv' }]")]
    [InlineData("model = 'pathway'\ndata = [{ file = '../privat.csv' }]")]
    [InlineData("model = 'pathway'\ndata = [{ file = '-' }]")]
    [InlineData("model = 'country'\ndata = [{ file = '..' }]")]
    [InlineData("model = 'transmission'\ndata = [{ file = 'cases.csv', population = '../private.csv#people' }]")]
    [InlineData("model = 'transmission'\ntargets = '../private.csv'")]
    [InlineData("base = '../private.toml'")]
    [InlineData("parts.a = '../private.toml'")]
    public void A_problem_cannot_name_a_file_outside(string problem)
    {
        Write("job/problem.toml", problem.Replace("FOLDER", Folder));

        var error = Assert.Throws<InputException>(() =>
            Calibration.Within(At("job"), () => Calibration.Fit("problem.toml"))
        );

        Says("outside the folder", error.Message);
        Assert.DoesNotContain("Did you mean", error.Message);
    }

    [Fact]
    public void Nor_can_a_claims_file()
    {
        Write("job/claims.toml", "paper = 'a'\nclaims = []\nproblems.a = '../private.toml'");

        var error = Assert.Throws<InputException>(() =>
            Calibration.Within(At("job"), () => Calibration.Validate("claims.toml"))
        );

        Says("outside the folder", error.Message);
    }

    [Fact]
    public void A_link_is_not_followed()
    {
        File.CreateSymbolicLink(At("job/link.csv"), At("private.csv"));
        Directory.CreateSymbolicLink(At("job/linked"), At("job-2"));

        Says("outside the folder", Assert.Throws<InputException>(() => RowsOf("link.csv")).Message);
        Says("outside the folder", Assert.Throws<InputException>(() => RowsOf("linked/visits.csv")).Message);
    }

    [Fact]
    public void Paths_lead_from_the_folder_until_the_work_ends()
    {
        Assert.Equal(4, RowsOf("visits.csv"));
        Says("Did you mean \"visits.csv\"", Assert.Throws<InputException>(() => RowsOf("visit.csv")).Message);
        Assert.Equal(4, CalibrationProblem.FromModel("pathway").WithDataFile(At("private.csv")).Read().Data[0].Rows);
    }

    /// <summary>A new way to the disk would pass the confinement by.</summary>
    [Theory]
    [InlineData("Data")]
    [InlineData("Models")]
    [InlineData("Problems")]
    [InlineData("Studies/Validation")]
    public void What_reads_a_problem_reaches_the_disk_in_one_way(string layer)
    {
        string[] ways =
        [
            "File.Exists",
            "File.Read",
            "File.Open",
            "Directory.",
            "new FileStream",
            "new FileInfo",
            "new DirectoryInfo",
            "Path.Exists",
        ];
        IEnumerable<string> others =
            from file in Directory.GetFiles(Project("src/TbCalibrate/" + layer), "*.cs", SearchOption.AllDirectories)
            where Path.GetFileName(file) != "Disk.cs"
            from line in File.ReadLines(file)
            where ways.Any(way => line.Contains(' ' + way) || line.Contains('(' + way) || line.Contains('!' + way))
            where !line.Contains("Disk.Locate(")
            select $"{Path.GetFileName(file)}: {line}";

        Assert.Empty(others);
    }

    /// <summary>A token that can be cancelled moves the reading to another thread.</summary>
    private int RowsOf(string file)
    {
        using var stop = new CancellationTokenSource();
        CalibrationProblem problem = CalibrationProblem.FromModel("pathway").WithDataFile(file);
        return Calibration.Within(At("job"), () => problem.Read(stop.Token)).Data[0].Rows;
    }
}
