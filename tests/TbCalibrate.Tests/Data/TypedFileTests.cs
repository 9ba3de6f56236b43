using System.Buffers.Binary;
using TbCalibrate.Data;

namespace TbCalibrate.Tests.Data;

/// <summary>
/// Stata and SPSS files of made-up data. tests/peers/typed_files.R wrote most, and pandas the big-endian ones.
/// </summary>
public class TypedFileTests : Sandbox
{
    private const int UsualCases = 400;

    private static readonly string Files = Project("tests/TbCalibrate.Tests/Data/Typed");

    private static readonly string[] Expected =
    [
        "1|0.1|north|2024-02-29|male|2024-03-01 08:30:15|negative",
        "-2|-1234.567||1959-12-31|female|1959-12-31 23:59:59|positive",
        "100000||a, b||3||",
        "|3|south|1960-01-01||2024-03-02|",
    ];

    public static TheoryData<string> All => [.. Directory.GetFiles(Files).Select(Path.GetFileName).Order()];

    [Theory]
    [InlineData("stata-8.dta")]
    [InlineData("stata-10.dta")]
    [InlineData("stata-12.dta")]
    [InlineData("stata-13.dta")]
    [InlineData("stata-14.dta")]
    [InlineData("stata-15.dta")]
    [InlineData("spss-plain.sav")]
    [InlineData("spss-codes.sav")]
    [InlineData("spss-zlib.zsav")]
    public void Every_format_gives_the_same_cells(string file)
    {
        Table table = Read(file);

        Assert.Equal(Expected, Rows(table));
        Assert.Equal("sex", table.Named("Sex of patient").Name);
    }

    [Fact]
    public void The_format_that_Rs_foreign_package_writes_is_read() =>
        Assert.Equal(["1|0.1|north|23435", "100000||a, b|", "|3|south|0"], Rows(Read("stata-7.dta")));

    [Theory]
    [InlineData("big-endian-10.dta")]
    [InlineData("big-endian-14.dta")]
    public void Byte_order_small_types_and_accents(string file) =>
        Assert.Equal(["Bogotá|-127|-32767|0.1|mâle", "Orléans|100|32740||female"], Rows(Read(file)));

    [Fact]
    public void An_encoding_that_was_guessed_is_noted_and_can_be_given()
    {
        Says("--encoding", Assert.Single(Read("big-endian-10.dta").Grid.Notes).ToString());
        Says("Bogotб", Rows(Read("big-endian-10.dta", new() { Encoding = "windows-1251" }))[0]);
    }

    [Fact]
    public void Long_strings_are_whole()
    {
        string story = string.Join(' ', Enumerable.Repeat("Hà Nội", 300));

        Assert.Equal([story + "|1", "short|2"], Rows(Read("long.dta")));
        Assert.Equal([story + "|1|Chest", "short|2|not-asked"], Rows(Read("long.sav")));
    }

    [Fact]
    public void Periods_are_named() =>
        Assert.Equal(["2024-03|2024Q2|2024-01-08|2024", "1959-12|1959Q4|1959-12-24|1959"], Rows(Read("periods.dta")));

    [Fact]
    public void A_labelled_code_is_never_fitted_as_a_number()
    {
        string file = Path.Combine(Files, "questions.dta");
        Refuses("row 11|cannot recall|--missing q2=999", "read", "delay", file);

        string[] options = ["--missing", "999", "--where", "Residence=1"];
        Assert.Equal(
            Run("read", "delay", Write("same.csv", "delay_weeks\n0\n2\n4\n6\n8\n")).Output,
            Run(["read", "delay", file, .. options]).Output
        );
    }

    [Fact]
    public void Labels_give_roles_and_units() =>
        Says("2003,470,1020500", Run("read", "transmission", Path.Combine(Files, "counts.sav")).Output);

    [Fact]
    public void Weights_that_SPSS_applies_are_not_passed_over_in_silence()
    {
        const int WeightSlotAt = 76;
        byte[] bytes = File.ReadAllBytes(Path.Combine(Files, "spss-plain.sav"));
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(WeightSlotAt), 1);
        string[] options = ["--column", "delay=amount", "--skip-bad-rows"];

        Says("--column weight=id", Run(["read", "delay", Write("w.sav", bytes), .. options]).Errors);
    }

    [Fact]
    public void A_survey_reads_the_same_from_Stata_and_SPSS() =>
        Assert.Equal(Rows(Read("survey.dta")), Rows(Read("survey.sav")));

    [Theory]
    [InlineData("stata-14.dta")]
    [InlineData("spss-plain.sav")]
    [InlineData("spss-codes.sav")]
    [InlineData("spss-zlib.zsav")]
    public void A_file_that_is_cut_short_is_refused(string file)
    {
        byte[] bytes = File.ReadAllBytes(Path.Combine(Files, file));
        string[] whole = Rows(Read(bytes));
        for (int length = 11; length < bytes.Length; length += 7)
        {
            Exception error = Record.Exception(() => Assert.Equal(whole, Rows(Read(bytes[..length]))));
            Assert.True(error is null or InputException, error?.ToString());
        }
        Refuses("is damaged|save it again", "read", "delay", Write("half.dat", bytes[..(bytes.Length / 2)]));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Damage_gives_a_table_or_a_refusal_in_bounded_memory(string file)
    {
        byte[] sound = File.ReadAllBytes(Path.Combine(Files, file));
        int cases = int.TryParse(Environment.GetEnvironmentVariable("TBCAL_CASES"), out int asked) ? asked : UsualCases;
        cases = sound.Length > 20_000 ? cases / 20 : cases;
        for (int seed = 0; seed < cases; seed++)
        {
            byte[] damaged = Damage(sound, new Random(seed));
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception error = Record.Exception(() => Read(damaged));
            long taken = GC.GetAllocatedBytesForCurrentThread() - before;

            Assert.True(error is null or InputException, $"Seed {seed}: {error}");
            Assert.True(taken < 2_000_000 + 200L * sound.Length, $"Seed {seed} took {taken} bytes");
        }
    }

    /// <summary>Most of a file's counts and lengths are near its start, so half of the damage falls there.</summary>
    private static byte[] Damage(byte[] sound, Random random)
    {
        int[] extremes = [0, 1, -1, -2, 255, 256, 32_768, 65_535, 1 << 24, int.MaxValue, int.MinValue];
        byte[] bytes = [.. sound];
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            int at = random.Next(Math.Min(bytes.Length - 4, random.Next(2) == 0 ? 700 : int.MaxValue));
            int kind = random.Next(8);
            if (kind < 4)
                bytes[at] = (byte)random.Next(256);
            else if (kind < 7)
                BinaryPrimitives.WriteInt32LittleEndian(
                    bytes.AsSpan(kind == 4 ? at : at & ~3),
                    random.GetItems(extremes, 1)[0]
                );
            else
                bytes = [.. bytes[..at], .. bytes[(at + random.Next(1, 4))..]];
        }
        return bytes;
    }

    private static Table Read(string file, ReadOptions options = null) =>
        Read(File.ReadAllBytes(Path.Combine(Files, file)), options);

    private static Table Read(byte[] bytes, ReadOptions options = null)
    {
        var reader = new TableReader();
        reader.Add(new InputFile("t", bytes));
        return reader.Select("t", "", options ?? new(), []).Table;
    }

    private static string[] Rows(Table table) => [.. table.Rows.Select(row => string.Join('|', table.Grid.Row(row)))];
}
