using System.CommandLine.Parsing;
using System.Text.Json.Nodes;

namespace TbCalibrate.Tests.Data;

/// <summary>Tables that were once misread. They are made up, and the right values are from R or by hand.</summary>
public class ReadingCaseTests : TableTest
{
    private const string People = "--population 1e6";

    [Theory]
    [InlineData("part-year-label.csv", "", "8120 7960 7710 7590")]
    [InlineData("part-year-flag.csv", "--skip-years 2016,2018", "1210 1175 1130 1104")]
    [InlineData("two-panels-years-across.csv", People + " --where District=Birch", "1620 1590 1550")]
    [InlineData("two-panels-years-across.csv", People + " --where District=Oak", "4900 4700 4650")]
    [InlineData("markdown-years-across.md", People + " --where District=Birch", "1620 1590 1550")]
    [InlineData("years-inside-headers.csv", People + " --where Province=Coast", "7300 7210 7050")]
    [InlineData("blank-corner.csv", People, "3630 3528 3415")]
    [InlineData("year-dot-quarter.csv", "--column year=year_q", "853 763 855 757")]
    public void A_series_is_read_rightly(string file, string options, string cases) =>
        Assert.Equal(cases, Cells(ReadCase("transmission", file, options), "cases"));

    [Theory]
    [InlineData(
        "transmission",
        "part-year-label.csv",
        "",
        "[rows-skipped]|a part of a year, \"2023 (January to June)\""
    )]
    [InlineData("transmission", "part-year-flag.csv", "", "[unused-column]|--skip-years 2016,2018")]
    [InlineData("delay", "unread-entry.csv", "", "[unused-column]|--column entry=days_at_enrolment")]
    [InlineData(
        "delay",
        "weeks-without-unit.csv",
        "--column delay=cough_dur",
        "warning|days are unlikely|--unit delay=weeks"
    )]
    [InlineData("country", "formula.xlsx", "", "[implausible-data]|3 formulas (D9, D10 and D11)")]
    public void A_doubt_names_its_cause(string model, string file, string options, string words) =>
        Tells(words, ReadCase(model, file, options));

    [Theory]
    [InlineData("delay", "hiv-status.csv", "", "median", 38.15)]
    [InlineData("delay", "unread-entry.csv", "--column entry=days_at_enrolment", "median", 27.42)]
    [InlineData("delay-studies", "three-delays.csv", "", "median", 22.7)]
    public void The_fit_is_right(string model, string file, string options, string name, double right) =>
        Close(right, Fit([model, Case(file), .. Split(options), "--intervals", "none"]).Parameters[name].Value, 2.5e-3);

    [Fact]
    public void A_quarter_after_a_point_is_a_quarter_in_a_custom_model() =>
        Close(0.006208, Fit(Case("year-dot-quarter.toml")).Parameters["rate"].Value, 1e-4);

    [Fact]
    public void A_symptom_is_not_suspected_of_censoring() =>
        DoesNotSay("warning", ReadCase("delay", "symptom-column.csv", "").Errors);

    [Theory]
    [InlineData("")]
    [InlineData("#people")]
    public void The_population_may_be_on_another_sheet(string sheet)
    {
        const string File = "population-on-other-sheet.xlsx";
        Outcome outcome = Run(
            "read",
            "transmission",
            Case(File),
            "--sheet",
            "notifications",
            "--population",
            Case(File) + sheet,
            "--json"
        );
        Assert.EndsWith(
            "1100000 1091000 1082000 1073000 1064000",
            Cells(outcome, "population"),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("2023 (Jan-Jun)")]
    [InlineData("2023 (Q1-Q3)")]
    [InlineData("2023 up to 30 September")]
    [InlineData("Jan-Aug 2023")]
    [InlineData("2023 [H1]")]
    [InlineData("2023 (9 months)")]
    [InlineData("2023 YTD")]
    [InlineData("2023 (projected)")]
    public void A_year_unlike_the_others_is_left_out_however_the_table_runs(string label)
    {
        foreach (
            string table in (string[])
                [$"year,cases\n2021,500\n2022,490\n{label},400\n", $"place,2021,2022,{label}\nA,500,490,400\n"]
        )
        {
            Outcome outcome = Read("transmission", table, People + " --json");
            Assert.Equal("500 490", Cells(outcome, "cases"));
            Tells($"[rows-skipped]|{label}", outcome);
        }
    }

    [Theory]
    [InlineData("2023 (provisional)", "", "Note: A label such as \"2023 (provisional)\"")]
    [InlineData("2023 (as of March 2024)", "", "Note: A label such as")]
    [InlineData("2023 (enero a junio)", "", "[implausible-data]|--skip-years 2023")]
    [InlineData("2023*", "* To the end of August\n", "[implausible-data]|--skip-years 2023")]
    [InlineData("2023*", "* Revised\n", "Note: \"2023*\"|Revised")]
    public void Other_words_beside_a_year_are_remarked_on(string label, string footnote, string words)
    {
        Outcome outcome = Read(
            "transmission",
            $"year,cases\n2021,500\n2022,490\n{label},400\n{footnote}",
            People + " --json"
        );
        Assert.Equal("500 490 400", Cells(outcome, "cases"));
        Tells(words, outcome);
    }

    [Fact]
    public void Panels_of_unequal_length_may_stand_between_a_title_and_a_source()
    {
        const string Table = """
            **Cases by district**

            | District | 2022 | 2023 |     | District | 2022 | 2023 |
            | -------- | ---- | ---- | --- | -------- | ---- | ---- |
            | Alder    | 1300 | 1270 |     | Oak      | 4900 | 4700 |
            | Birch    | 1620 | 1590 |     |          |      |      |

            **Source: the register**
            """;
        Assert.Equal("7820 7560", Cells(Read("transmission", Table, People + " --sum all --json"), "cases"));
    }

    [Theory]
    [InlineData("when,cases,pop_2010,pop_2020", "--column year=when --column population=pop_2010")]
    [InlineData("when,cases,pop_2010,pop_2020", "--column population=pop_2010")]
    public void Years_in_the_headers_of_an_upright_table_do_not_turn_it(string header, string options) =>
        Assert.Equal(
            "2001,30,9000 2002,30,9000 2003,30,9000",
            Tidy("transmission", Lines(header, 2001, 2003, year => $"{year},30,9000,9500"), options)
        );

    [Fact]
    public void A_survey_may_be_of_some_months_but_is_not_a_target() =>
        Assert.Equal(
            "2007,300",
            Tidy("transmission", "year,prevalence\n2007 (March to July),300\n2025 (target),150\n")
        );

    [Fact]
    public void Panels_under_one_heading_are_unfolded_and_others_are_doubted()
    {
        const string Panels = "District,2021,2022,,District,2021,2022\nAlder,130,127,,Oak,490,470\n";
        Assert.Equal(
            "490 470",
            Cells(
                Read("transmission", "Place,Values,,,,,\n" + Panels, People + " --where District=Oak --json"),
                "cases"
            )
        );
        Tells("labels of its own", Read("transmission", ",Cases,,,,Other,\n" + Panels, People));
    }

    [Fact]
    public void A_total_delay_is_never_the_patients_beside_the_systems()
    {
        const string Table = "study,n,System median (IQR),Total median (IQR)\nA,100,20 (10-39),60 (40-90)\n";
        Tells("[ambiguous-column]|--column \"median=Total median (IQR)\"", Read("delay-studies", Table));
        Assert.Equal(
            ["study", "patients", "median", "q1", "q3"],
            Account("delay-studies", Table, "--column \"median=Total median (IQR)\"")["columns"]
                .AsObject()
                .Select(role => role.Key)
        );
    }

    [Fact]
    public void A_pivot_table_names_each_year_once_above_its_subtotal()
    {
        string table = Lines("Year,Sex,Cases", 2015, 2017, year => $"{year},Female,40\n,Male,60\n{year} Total,,100");
        Assert.Equal("100 100 100", Cells(Read("transmission", table, People + " --json"), "cases"));
    }

    [Fact]
    public void Figures_worked_out_under_a_numbered_list_are_not_patients()
    {
        string list = Lines("No,Name,Age,Delay", 1, 20, i => $"{i},P{i},{20 + i},{15 + i % 9}");
        Tells("Used: 20 rows", Read("delay", list + ",,,\n,Moyenne,,19\n,Le plus long,,23\n"));
    }

    [Fact]
    public void Dates_under_unknown_headers_are_offered_as_a_pair() =>
        Tells(
            "--column start_date=debut --column end_date=fin",
            Read("delay", Lines("naissance,debut,fin", 1, 9, i => $"1980-01-0{i},2024-01-0{i},2024-02-1{i}"))
        );

    [Fact]
    public void A_column_of_labels_called_period_is_not_the_time()
    {
        string table = Lines("period,year_q,cases", 0, 7, i => $"before,{2010 + i / 4}.{1 + i % 4},100");
        Assert.Equal("400 400", Cells(Read("transmission", table, People + " --json"), "cases"));
    }

    [Fact]
    public void Years_that_were_never_published_are_no_loss_but_a_gap_is()
    {
        DoesNotSay("warning", Read("transmission", "place,1998,1999,2000,2001,2002\nA,,,50.5,48.5,\n").Errors);
        Tells("[rows-skipped]", Read("transmission", "place,1998,1999,2000,2001,2002\nA,,52.5,,48.5,\n"));
    }

    [Fact]
    public void The_bounds_in_a_custom_table_give_the_errors()
    {
        // The errors are 1 and 2, so the weighted mean is 12 with a standard error of 2 / √5.
        Write("t.csv", "year,value,low,high\n2001,10,8.04,11.96\n2002,20,16.08,23.92\n");
        string problem = Write(
            "p.toml",
            "format = 1\nmodel = 'custom'\nparameters.m = { start = 5 }\n[[data]]\nfile = 't.csv'\nobserves = 'm'\n"
        );
        Estimate mean = Fit(problem).Parameters["m"];
        Close(12, mean.Value, 1e-6);
        Close(2 / Math.Sqrt(5), mean.StandardError.Value, 1e-4);
    }

    [Theory]
    [InlineData("", "20")]
    [InlineData("--column \"median=Total median\"", "60")]
    public void A_median_keeps_its_own_quartiles(string options, string median)
    {
        const string Table = """
            study,n,Total median,Total q1,Total q3,Patient median,Patient q1,Patient q3
            A,100,60,40,90,20,10,39
            """;
        JsonNode account = Account("delay-studies", Table, options);
        Assert.Equal(median, account["table"][0]["median"].ToString());
        Assert.Equal(((string)account["columns"]["median"]).Replace("median", "q1"), (string)account["columns"]["q1"]);
    }

    private static string Case(string file) => Project($"tests/TbCalibrate.Tests/Data/Cases/{file}");

    private static IEnumerable<string> Split(string options) => CommandLineParser.SplitCommandLine(options);

    private static Outcome ReadCase(string model, string file, string options) =>
        Run(["read", model, Case(file), .. Split(options), "--json"]);

    private static string Cells(Outcome outcome, string column) =>
        string.Join(' ', outcome.Json["data"][0]["table"].AsArray().Select(row => row[column]));
}
