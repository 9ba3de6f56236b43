using System.Text.Json.Nodes;
using CsCheck;

namespace TbCalibrate.Tests.Data;

/// <summary>Every row and every column of a table ends as used, or as left out for a stated reason.</summary>
public class LedgerTests : TableTest
{
    private const int Cases = 60;

    private static readonly string[] OddCells = ["", "NA", "999", "many", "-4"];

    /// <summary>A cell is a number from 1 to 40, or sometimes missing or unreadable.</summary>
    private static readonly Gen<string> Cell = Gen.Int[1 - OddCells.Length, 40]
        .Select(number => number > 0 ? Text($"{number}") : OddCells[-number]);

    [Fact]
    public void The_rows_and_columns_of_a_series_add_up()
    {
        string[] areas = ["East", "West"];
        string[] sexes = ["M", "F"];
        string[] labels =
        [
            .. from area in areas
            from year in Enumerable.Range(2001, 6)
            from sex in sexes
            select $"{area},{year},{sex}",
        ];

        ForAll(Gen.Select(Cell.Array[labels.Length], Gen.Int[0, 2]), Cases, sample =>
        {
            (string[] cells, int margins) = sample;
            cells[0] = cells[1] = "7";
            string[] rows = [.. labels.Zip(cells, (label, cell) => $"{label},{cell},checked")];
            JsonNode account = Balance(
                "transmission",
                "area,year,sex,cases,remark",
                rows,
                margins,
                "--where area=East --years 2001-2005 --population 1e5"
            );

            // A year counts only if both its sexes do. The east's first five years are the first ten rows.
            int[][] wholeYears = [.. cells.Take(10).Select(ValueOf).Chunk(2).Where(year => !year.Contains(0))];
            Assert.Equal(2 * wholeYears.Length, (int)account["rows"]);
            Assert.Equal(wholeYears.Sum(year => year.Sum()), SumOf(account, "cases"));
        });
    }

    [Theory]
    [InlineData("pathway", "doctors")]
    [InlineData("delay", "delay")]
    public void The_rows_and_columns_of_a_list_of_patients_add_up(string model, string header) =>
        ForAll(Gen.Select(Cell.Array[10, 40], Gen.Int[0, 2]), Cases, sample =>
        {
            (string[] cells, int margins) = sample;
            cells[0] = cells[1] = "7";
            string[] rows = [.. cells.Select((cell, i) => $"P{i},{cell},{(i % 3 == 2 ? "B" : "A")},seen")];
            JsonNode account = Balance(model, $"id,{header},clinic,remark", rows, margins, "--where clinic=A");

            int patients = cells.Where((cell, i) => i % 3 != 2 && ValueOf(cell) > 0).Count();
            Assert.Equal(patients, (int)account["rows"]);
            Assert.Equal(patients, SumOf(account, "patients"));
        });

    [Fact]
    public void The_rows_and_columns_of_a_table_of_studies_add_up() =>
        ForAll(Gen.Select(Cell.Array[4, 12], Gen.Int[0, 2]), Cases, sample =>
        {
            (string[] cells, int margins) = sample;
            cells[0] = "7";
            string[] rows = [.. cells.Select((cell, i) => $"Study {i},{50 + i},{cell},0.5,90,journal")];
            JsonNode account = Balance("delay-studies", "study,n,median,q1,q3,remark", rows, margins, "");
            Assert.Equal(cells.Count(cell => ValueOf(cell) > 0), (int)account["rows"]);
        });

    [Fact]
    public void A_fit_says_what_it_read_and_what_it_left_out()
    {
        const string Table = "Survey\nVisits,Count,By\n1,30,AB\n2,21,AB\n,3,CD\n3,9,CD\n4,4,CD\nTotal,67,\n";
        Outcome outcome = Run("fit", "pathway", Write("t.csv", Table), "--verbose", "--out", Out);
        Says("4 rows, as patients with the poisson likelihood.", outcome.Output);
        Says("Columns: doctors = \"Visits\", patients = \"Count\".", outcome.Output);
        Says("1 row above the header (line 1), 1 row with totals (line 8) and", outcome.Output);
        Says("1 row with a missing value (line 5). Unused columns: \"By\".", outcome.Output);
        Says("[rows-skipped]", outcome.Errors);

        Assert.Equal(["By"], FitResult.Read(Path.Combine(Out, "fit.json")).Data[0].UnusedColumns);
        Says("Unused columns", File.ReadAllText(Path.Combine(Out, "report.html")));
    }

    [Fact]
    public void Each_bad_row_is_named_when_it_is_skipped()
    {
        Outcome outcome = Read("pathway", "doctors\n1\n1\nlots\n2\n0\n", "--skip-bad-rows");
        Tells("line 4, column \"doctors\": \"lots\" is not|line 6, column \"doctors\": \"0\" is fewer", outcome);
        Tells("[rows-skipped]|2 rows that cannot be read", outcome);
    }

    [Fact]
    public void The_options_are_keys_of_a_problem_file_too()
    {
        Write("t.csv", "year,cases,population\n2001,50,100\n2002,nil,100\n2003,999,100\n2004,?!,100\n");
        string problem = Write(
            "p.toml",
            """
            model = "transmission"
            [[data]]
            file = "t.csv"
            units = { population = "thousands" }
            missing = [999]
            zero = ["nil"]
            skip_bad_rows = true
            """
        );
        Assert.Equal("year,cases,population\n2001,50,100000\n2002,0,100000\n", Run("read", problem).Output);
    }

    [Fact]
    public void Several_data_sets_are_printed_as_one_table()
    {
        Outcome outcome = Read("pathway", "sex,doctors,n\nF,1,5\nM,1,7\n", $"--group sex --out \"{Out}\"");
        Assert.StartsWith("data_set,doctors,patients\nF.patients,1,5\n", outcome.Output, StringComparison.Ordinal);
        Assert.Equal(outcome.Output, File.ReadAllText(Path.Combine(Out, "read.csv")));
    }

    [Theory]
    [InlineData("pathway", "visits-vellore-2018")]
    [InlineData("transmission", "netherlands")]
    [InlineData("delay", "symptom-duration-south-africa")]
    public void The_tidy_table_reads_as_itself(string model, string sample)
    {
        string tidy = Run("read", model, Project($"data/{sample}.csv")).Output;
        Assert.Equal(tidy, Read(model, tidy).Output);
    }

    /// <summary>A cell's number, or 0 if it gives none.</summary>
    private static int ValueOf(string cell) => int.TryParse(cell, out int value) && value is > 0 and < 999 ? value : 0;

    private static double SumOf(JsonNode account, string header) =>
        account["table"].AsArray().Sum(row => (double)row[header]);

    private static int RowsIn(JsonNode entries) => entries.AsArray().Sum(entry => (int)entry["rows"]);

    /// <summary>Reads rows between some titles and as many notes, and asserts that the account balances.</summary>
    private JsonNode Balance(string model, string header, string[] rows, int margins, string options)
    {
        string[] lines =
        [
            .. Enumerable.Repeat("A survey", margins),
            header,
            .. rows,
            .. Enumerable.Repeat("Source: made up", margins),
        ];
        JsonNode account = Account(model, string.Join('\n', lines), options + " --missing 999 --skip-bad-rows");
        Assert.Equal(
            lines.Length - 1,
            (int)account["rows"] + RowsIn(account["skipped"]) + RowsIn(account["not_chosen"])
        );

        JsonNode[] headers =
        [
            .. account["columns"].AsObject().Select(role => role.Value),
            .. account["also_read"].AsArray(),
            .. account["unused_columns"].AsArray(),
        ];
        IEnumerable<string> names = headers.Select(name => (string)name).Where(name => name != "100000");
        Assert.Equal(header.Split(',').Order(), names.Order());
        return account;
    }
}
