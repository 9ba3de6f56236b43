using TbCalibrate.Data;

namespace TbCalibrate.Tests.Data;

/// <summary>A workbook gives the same fit as the CSV that someone would type from what it shows.</summary>
public class WorkbookTests : Sandbox
{
    private const string Cases = "year,cases,population\n2010,2000,1000000\n2011,1950,1000000\n2012,1830,1000000";

    [Theory]
    [InlineData("Treatment success (%)")]
    [InlineData("Treatment success")]
    public void A_per_cent_cell_is_the_share_that_it_shows(string header)
    {
        Sheet sheet = SheetOf($"year,{header}\n2010,0.81\n2011,0.83\n2012,0.865", column: 'B', format: "0%");

        FitResult fit = Fit("transmission", Book(sheet), "--observes", "treatment_success");

        Assert.InRange(fit.Parameters["cure"].Value, 0.83, 0.84);
    }

    [Theory]
    [InlineData("Population (thousands)", "#,##0,")]
    [InlineData("Population (millions)", "0.0,,")]
    [InlineData("Population", "#,##0,\"k\"")]
    [InlineData("Population", "#,##0")]
    public void A_population_shown_in_thousands_is_scaled_once(string header, string format)
    {
        Sheet sheet = SheetOf(Cases.Replace("population", header, StringComparison.Ordinal), column: 'C', format);

        FitsLike(Cases, "transmission", Book(sheet));
    }

    [Theory]
    [InlineData("0.0%", "Percent")]
    [InlineData("[Red]0%;-0%", "Percent")]
    [InlineData("0\"%\"", "None")]
    [InlineData("0\\%", "None")]
    [InlineData("#,##0.00_);(#,##0.00)", "None")]
    [InlineData("#,##0,;(#,##0,)", "Thousands")]
    [InlineData("0.0,,\" m\"", "Millions")]
    [InlineData("0\", about\"", "None")]
    public void Only_a_formats_own_codes_scale_a_number(string format, string scale) =>
        Assert.Equal(scale, NumberFormat.Parse(format).Scale.ToString());

    [Fact]
    public void A_unit_of_time_in_the_format_counts()
    {
        Sheet sheet = SheetOf("delay\n2\n3\n5\n9", column: 'A', format: "0 \"weeks\"");

        FitsLike("delay (weeks)\n2\n3\n5\n9", "delay", Book(sheet));
    }

    [Fact]
    public void A_merged_year_belongs_to_each_of_its_rows()
    {
        const string Table = """
            year,sex,cases,population
            2010,male,1200,510000
            ,female,800,490000
            2011,male,1170,510000
            ,female,780,490000
            2012,male,1100,510000
            ,female,730,490000
            """;
        Sheet sheet = SheetOf(Table) with { Merged = ["A2:A3", "A4:A5", "A6:A7"] };

        FitsLike(Cases, "transmission", Book(sheet));
    }

    [Fact]
    public void A_merged_population_belongs_to_each_of_its_rows()
    {
        Sheet sheet = SheetOf("year,cases,population\n2010,2000,1000000\n2011,1950\n2012,1830") with
        {
            Merged = ["C2:C4"],
        };

        FitsLike(Cases, "transmission", Book(sheet));
    }

    [Fact]
    public void A_merged_count_is_read_once_with_a_warning()
    {
        Sheet sheet = SheetOf("doctors,patients\n1,30\n2,21\n3,9\n4,9") with { Merged = ["B4:B5"] };

        Grid grid = GridOf(sheet);

        Assert.Equal(["9", ""], [grid.Text(3, 1), grid.Text(4, 1)]);
        Says("merged over several rows (B4)", Assert.Single(grid.Doubts).ToString());
    }

    [Fact]
    public void Hidden_rows_are_read_with_a_warning()
    {
        FitResult fit = FitsLike(Cases, "transmission", Book(SheetOf(Cases) with { HiddenRows = [3, 4] }));

        Says("2 hidden rows (3 and 4)", Message(fit, "implausible-data"));
    }

    [Fact]
    public void Hidden_columns_are_remarked_on()
    {
        Grid grid = GridOf(SheetOf(Cases) with { HiddenColumns = [2] });

        Says("1 hidden column (B)", Assert.Single(grid.Notes).ToString());
    }

    [Fact]
    public void A_plain_sheet_earns_no_remark()
    {
        Grid grid = GridOf(SheetOf(Cases));

        Assert.Empty(grid.Notes.Concat(grid.Doubts));
    }

    [Fact]
    public void Dates_that_lost_their_format_count_from_1904_like_the_others()
    {
        Sheet sheet = SheetOf("start_date,end_date\n42437,42468\n42401,42413\n42599,42619", 'B', "yyyy-mm-dd");
        string book = Write("t.xlsx", Xlsx.Of([sheet], from1904: true));

        FitsLike("delay\n31\n12\n20", "delay", book);
    }

    [Theory]
    [InlineData("#DIV/0!")]
    [InlineData("#WERT!")]
    [InlineData("#¡VALOR!")]
    public void A_failed_formula_is_a_missing_value_in_a_workbook_and_in_its_CSV(string error)
    {
        string table = $"{Cases}\n2013,{error},1000000";

        Assert.Contains("rows-skipped", Codes(FitsLike(Cases, "transmission", Book(SheetOf(table)))));
        Assert.Contains("rows-skipped", Codes(FitsLike(Cases, "transmission", Write("saved.csv", table))));
    }

    [Fact]
    public void A_failed_formula_alone_in_its_row_is_counted_as_skipped()
    {
        FitResult fit = FitsLike("delay\n10\n20\n35", "delay", Book(SheetOf("delay\n10\n#DIV/0!\n20\n35")));

        Says("1 row", Message(fit, "rows-skipped"));
    }

    private static Sheet SheetOf(string table) => new("Data", table.Split('\n').Select(line => line.Split(',')));

    private static Sheet SheetOf(string table, char column, string format) =>
        SheetOf(table) with
        {
            Format = address => address[0] == column ? format : null,
        };

    private static Grid GridOf(Sheet sheet) =>
        Workbook.Read(new InputFile("t.xlsx", Xlsx.Of([sheet], from1904: false)), wanted: null)[0].Cells;

    private string Book(Sheet sheet) => Write("t.xlsx", Xlsx.Of([sheet], from1904: false));

    private FitResult FitsLike(string typed, string model, string file)
    {
        FitResult expected = Fit(model, Write("typed.csv", typed), "--starts", "1");
        FitResult actual = Fit(model, file, "--starts", "1");
        Assert.Equal(expected.LogLikelihood, actual.LogLikelihood, 1e-6);
        Close(expected.Parameters.Values.First().Value, actual.Parameters.Values.First().Value, 1e-6);
        return actual;
    }
}
