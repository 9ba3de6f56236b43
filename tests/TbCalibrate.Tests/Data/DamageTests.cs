using System.Text;
using CsCheck;
using TbCalibrate.Problems;

namespace TbCalibrate.Tests.Data;

/// <summary>A damaged file gives a result or an error for the user, and nothing else.</summary>
public class DamageTests : Sandbox
{
    private const int UsualCases = 120;

    /// <summary>Text that means something to one of the readers.</summary>
    private static readonly string[] Junk =
    [
        "",
        .. ",;\n\"\0-.0+[]{}='#\té(".Select(character => character.ToString()),
        .. "1e999 NA 99999999999 Total nan inf null 2001 -1".Split(' '),
    ];

    private static readonly Gen<int> Places = Gen.Int[0, 1 << 20];

    private static readonly Gen<Edit> Insertions = Gen.Select(
        Places,
        Gen.Frequency((5, Gen.Int[0, 3]), (1, Gen.Int[0, 400])),
        Gen.Int[0, Junk.Length - 1],
        (place, cut, junk) => new Edit(place, cut, Encoding.UTF8.GetBytes(Junk[junk]))
    );

    private static readonly Gen<Edit> ChangedBytes = Gen.Select(Places, Gen.Byte, (place, value) =>
        new Edit(place, Cut: 1, [value])
    );

    private static readonly Gen<Edit[]> Edits = Gen.Frequency((5, Insertions), (3, ChangedBytes)).Array[1, 4];

    private static int Cases =>
        int.TryParse(Environment.GetEnvironmentVariable("TBCAL_CASES"), out int cases) ? cases : UsualCases;

    [Theory]
    [InlineData("pathway", "data/visits-vellore-2018.csv")]
    [InlineData("pathway", "data/days-by-doctors-kampala-2015.csv")]
    [InlineData("pathway", "tests/TbCalibrate.Tests/Data/visits-patna.xls")]
    [InlineData("transmission", "data/netherlands.csv")]
    [InlineData("delay", "data/symptom-duration-south-africa.csv")]
    [InlineData("delay-studies", "data/patient-delay-studies-ethiopia.csv")]
    public void Tables(string model, string file) =>
        Survives(File.ReadAllBytes(Project(file)), "t.dat", path => Load(model, path));

    [Theory]
    [InlineData("dots", ",cases,,population,\nage,2001,2002,2001,2002\n0-14,1,2,\"1,000\",900\n15+,3,4,2000,2100\n")]
    [InlineData("transmission", "year,sex,rate,low,high\n2001,all,5,1,9\n2002,all,4,0,8\n2002,M,4,1,8\n")]
    [InlineData("transmission", "year,cases,population,note\n2001,5,900,\"a\nb\"\n2002,4,\",\"\n2003,3,\",ok\n")]
    [InlineData("delay", "onset,diagnosis,censored\n01/02/2020,25/02/2020,0\n3 Mar 2021,2021-04-01,1\n")]
    public void Other_layouts(string model, string table) =>
        Survives(Encoding.UTF8.GetBytes(table), "t.dat", path => Load(model, path));

    [Fact]
    public void Workbooks()
    {
        string[] lines = ["doctors,patients", "1,30", "2,21"];
        byte[] book = Xlsx.Of(("Data", lines.Select(line => line.Split(','))));

        Survives(book, "t.xlsx", path => Load("pathway", path));
    }

    [Theory]
    [InlineData("netherlands-custom.toml")]
    [InlineData("netherlands-dots-paper.toml")]
    [InlineData("better-test.toml")]
    [InlineData("regions/africa.toml")]
    [InlineData("better-test.parameters.json")]
    [InlineData("netherlands-custom.parameters.json")]
    public void Problem_and_parameter_files(string file)
    {
        string text = File.ReadAllText(Project($"fits/{file}"))
            .Replace("\"../", "\"builtin:", StringComparison.Ordinal)
            .Replace("\"south-", "\"builtin:fits/south-", StringComparison.Ordinal);
        Survives(Encoding.UTF8.GetBytes(text), "p" + Path.GetExtension(file), path => Calibration.Simulate(path));
    }

    [Fact]
    public void Whole_commands()
    {
        string soundFit = Project("tests/formats/1/fit.json");
        ForAll(Edits, Cases / 5, edits =>
        {
            string table = Write("t.csv", Damage(File.ReadAllBytes(Project("data/visits-patna-2017.csv")), edits));
            string fit = Write("fit.json", Damage(File.ReadAllBytes(soundFit), edits));

            HasNoInternalError("fit", "pathway", table, "--starts", "2");
            HasNoInternalError("export", fit);
            HasNoInternalError("compare", fit, soundFit);
            HasNoInternalError("simulate", fit);
        });
    }

    [Theory]
    [InlineData("a = ", "[")]
    [InlineData("a = ", "{b=")]
    [InlineData("", "a.")]
    public void Deep_nesting(string opening, string piece)
    {
        string text = opening + string.Concat(Enumerable.Repeat(piece, 200_000)) + "a = 1";

        Refuses("p.toml", "fit", Write("p.toml", text));
    }

    private static void Load(string model, string path) =>
        Problem.Load(new ProblemSpec(model, "") { Data = [new DataSpec(path, path, "")] });

    private static byte[] Damage(byte[] bytes, Edit[] edits)
    {
        foreach (Edit edit in edits)
        {
            int start = edit.Place % (bytes.Length + 1);
            int end = Math.Min(bytes.Length, start + edit.Cut);
            bytes = [.. bytes[..start], .. edit.Inserted, .. bytes[end..]];
        }
        return bytes;
    }

    private void HasNoInternalError(params string[] command) =>
        DoesNotSay("inside tbcal", Run([.. command, "--out", Out]).Errors);

    private void Survives(byte[] bytes, string name, Action<string> read)
    {
        read(Write(name, bytes));
        ForAll(Edits, Cases, edits =>
        {
            Exception error = Record.Exception(() => read(Write(name, Damage(bytes, edits))));
            Assert.True(error is null or InputException, error?.ToString());
        });
    }

    /// <summary>Cuts some bytes from a place, which wraps round the file, and puts others there.</summary>
    private sealed record Edit(int Place, int Cut, byte[] Inserted);
}
