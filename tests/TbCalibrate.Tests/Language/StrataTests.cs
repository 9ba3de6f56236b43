using TbCalibrate.Tests.Solver;

namespace TbCalibrate.Tests.Language;

public class StrataTests : Sandbox
{
    private const string Ages = """
        model = "custom"
        strata.age = { levels = ["0-4", "5-14", "15+"], shares = [1, 2, 7] }
        compartments = { I = 1000 }
        flows.cure = { from = "I", rate = "k" }

        """;

    private SolvedModel Solve(string toml) => new(Write("p.toml", toml));

    [Theory]
    [InlineData("s64", -2321.843)]
    [InlineData("s192", -2335.258)]
    public void A_scale_model_has_the_optimum_of_its_equations_written_out(string name, double logLikelihood)
    {
        string file = Project($"tests/scale/{name}.toml");
        FitResult fit = Fit(file, "--starts", "1", "--intervals", "none");

        Assert.Equal(logLikelihood, fit.LogLikelihood, 2e-3);
        Assert.All(["s64", "s192", "s768"], each =>
            Assert.InRange(new FileInfo(Project($"tests/scale/{each}.toml")).Length, 1, 8000)
        );
    }

    [Fact]
    public void The_narrowest_value_holds_and_a_selection_adds_its_strata()
    {
        SolvedModel model = Solve(
            Ages
                + """
                parameters = { k = 1, "k[0-14]" = 2, "k[age = 0-4]" = 3 }
                outputs.rate = "cure / I"
                derived = { young = "I[0-14](1)", old = "I[15-99](1)", mean = "rate[0-14](0)" }
                """
        );

        Close(100 * Math.Exp(-3) + 200 * Math.Exp(-2), model.Value("young"), 1e-6);
        Close(700 * Math.Exp(-1), model.Value("old"), 1e-6);
        Close((100 * 3 + 200 * 2) / 300.0, model.Value("mean"), 1e-12);
    }

    [Fact]
    public void People_age_at_one_over_the_width_of_their_band()
    {
        SolvedModel model = Solve(
            """
            model = "custom"
            strata.age = { levels = ["0-4", "5-14", "15+"], shares = [1, 0, 0], ageing = true }
            compartments.S = 1
            outputs.n = { formula = "S", by = "age" }
            """
        );

        Close(Math.Exp(-2), model.Value("n[0-4](10)"), 1e-6);
        Close(2 * (Math.Exp(-1) - Math.Exp(-2)), model.Value("n[5-14](10)"), 1e-6);
    }

    [Fact]
    public void A_matrix_from_a_file_has_its_columns_added_and_its_rows_averaged()
    {
        Write(
            "m.csv",
            "iso3,age,0-4,5-9,10-14,15+\nX,0-4,1,2,3,4\nX,5-9,1,1,1,1\nX,10-14,3,5,7,9\nX,15+,0,0,1,2\nY,0-4,9,9,9,9\n"
        );

        SolvedModel model = Solve(
            Ages
                + """
                parameters.k = 1
                mixing.contacts = { by = "age", file = "m.csv", where = { iso3 = "X" } }
                define.met = "mix(I, contacts)"
                derived = { child = "met[0-4](0)", pupil = "met[5-14](0)" }
                """
        );

        Close(1 * 100 + 5 * 200 + 4 * 700, model.Value("child"), 1e-12);
        Close(2 * 100 + 7 * 200 + 5 * 700, model.Value("pupil"), 1e-12);
    }

    [Theory]
    [InlineData("\"\",\"0-4\",\"5-14\",\"15+\"\n\"0-4\",0.4,0.4,0.4\n\"5-14\",1,2,3\n\"15+\",7,8,9\n")]
    [InlineData("person;15+;0-4;5-14\n5-14;3;1;2\n15+;9;7;8\n0-4;0,4;0,4;0,4\n")]
    public void A_matrix_is_read_by_its_labels(string table)
    {
        Write("m.csv", table);
        const string More = """
            parameters.k = 1
            mixing.contacts = { by = "age", file = "m.csv" }
            define.met = "mix(I, contacts)"
            derived.pupil = "met[5-14](0)"
            """;

        Close(100 + 2 * 200 + 3 * 700, Solve(Ages + More).Value("pupil"), 1e-12);
    }

    [Fact]
    public void Two_matrices_multiply()
    {
        SolvedModel model = Solve(
            Ages
                + """
                parameters.k = 1
                strata.sex = { levels = ["f", "m"], shares = [1, 3] }
                mixing.by_age = { by = "age", values = [[1, 2, 3], [0, 0, 1], [1, 0, 0]] }
                mixing.by_sex = { by = "sex", values = [[4, "k"], [0, 2]] }
                define.met = "mix(I, by_age, by_sex)"
                derived = { girl = "met[0-4, f](0)", man = "met[15+, m](0)" }
                """
        );

        Close((100 + 2 * 200 + 3 * 700) * (4 * 0.25 + 0.75), model.Value("girl"), 1e-12);
        Close(100 * 2 * 0.75, model.Value("man"), 1e-12);
    }

    [Fact]
    public void Tables_drive_a_model_and_its_parameter_file_runs_without_them()
    {
        Write("arrivals.csv", "year,sex,0-4,5-9,10-14,15+\n0,f,1,1,1,5\n0,m,1,1,1,5\n10,f,1,6,6,5\n10,m,1,6,6,5\n");
        Write("deaths.csv", "age,value\n0,0.1\n5,0.1\n15,0.1\n50+,0.1\n");
        Write("d.csv", "time,age,value\n5,0-14,400\n5,15+,500\n10,0-14,300\n10,15+,300\n");
        string problem = Write(
            "p.toml",
            Ages
                + """
                flows.arrival = { to = "I", people = "arrivals" }
                tables.arrivals = { file = "arrivals.csv", combine = "sum", over = "sex" }
                tables.deaths = { file = "deaths.csv", combine = "life-table" }
                define.k = "deaths * factor"
                parameters.factor = { start = 1, limits = [0, inf], label = "Factor on deaths", source = "assumed" }
                derived = { pupils = "arrival[5-14](5)", adults = "I[15+](5)" }
                data = [{ file = "d.csv", observes = "I", likelihood = "poisson" }]
                """
        );

        FitResult fit = Fit(problem);
        foreach (string table in Directory.GetFiles(Folder, "*.csv"))
            File.Delete(table);
        var stored = new SolvedModel(Path.Combine(Out, "parameters.json"));

        double k = 0.1 * fit.Parameters["factor"].Value;
        Close(14, stored.Value("pupils"), 1e-12);
        Close(10 / k + (700 - 10 / k) * Math.Exp(-5 * k), stored.Value("adults"), 1e-6);
        Assert.Equal("Factor on deaths", fit.Parameters["factor"].Label);
    }

    [Theory]
    [InlineData("time,age,value\n1,0-14,110\n1,15+,260\n2,0-14,40\n2,15+,95\n")]
    [InlineData("time,Age group,value\n1,under 15,110\n1,15-99,260\n2,under 15,40\n2,15-99,95\n")]
    [InlineData("time,0-14,15+\n1,110,260\n2,40,95\n")]
    public void One_table_holds_the_data_of_every_stratum_and_they_share_their_noise(string table)
    {
        Write("d.csv", table);
        const string More = """
            parameters.k = { start = 0.5, lower = 0 }
            data = [{ file = "d.csv", observes = "I", likelihood = "lognormal" }]
            """;

        FitResult fit = Fit(Write("p.toml", Ages + More));

        double Fall(double start, double at1, double at2) => Math.Log(start / at1) + 2 * Math.Log(start / at2);
        Close((Fall(300, 110, 40) + Fall(700, 260, 95)) / 10, fit.Parameters["k"].Value, 1e-5);
        Assert.Equal(["k", "I.sigma"], fit.Estimated.Select(each => each.Key));
    }

    [Theory]
    [InlineData("time,age,value\n1,all,9\n1,0-14,4\n1,15+,5\n2,0-14,3\n", "line 2|count twice")]
    [InlineData("time,age,value\n1,0-14,4\n1,,5\n2,0-14,3\n", "line 3|has no age")]
    [InlineData("time,age,value\n1,0-14,4\n1,unknown,5\n", "line 3|is not a level")]
    public void A_row_whose_people_are_in_doubt_is_refused(string table, string message)
    {
        Write("d.csv", table);
        const string More = "parameters.k = { start = 1 }\ndata = [{ file = 'd.csv', observes = 'I' }]";

        Refuses(message, "fit", Write("p.toml", Ages + More));
    }

    [Fact]
    public void A_stratum_of_years_that_are_left_out_needs_no_data()
    {
        Write("d.csv", "year,age,value\n2001,all,600\n2002,0-14,40\n2002,15+,95\n");
        const string More = """
            settings.start = 2000
            parameters.k = { start = 1 }
            data = [{ file = "d.csv", observes = "I", likelihood = "poisson", skip_years = [2001] }]
            """;

        Close(Math.Log(1000 / 135.0) / 2, Fit(Write("p.toml", Ages + More)).Parameters["k"].Value, 1e-5);
    }

    [Theory]
    [InlineData("year,sex,value\n0,f,1\n0,m,1\n1,f,2\n", "line 4|1 of the 2 values of sex")]
    [InlineData("year,sex,value\n0,f,1\n0,m,\n1,f,2\n1,m,2\n", "line 3|is no number")]
    [InlineData("year,sex,value\n0,f,1\n0,f,2\n", "line 3|an earlier row")]
    [InlineData("sex,0-9,10+\nf,1,2\nm,1,2\n", "line 2|do not make up the level 0-4")]
    public void A_table_is_never_added_up_in_part(string table, string message)
    {
        Write("k.csv", table);

        Refuses(
            message,
            "simulate",
            Write("p.toml", Ages + "tables.k = { file = 'k.csv', combine = 'sum', over = 'sex' }")
        );
    }

    [Fact]
    public void A_declaration_gives_a_parameter_for_each_stratum_with_its_knowledge()
    {
        const string More = """
            parameters.k = { by = ["0-14", "15+"], start = [1, 2], lower = 0, known = [[3, 2, 4], [5, 4, 6]] }
            """;

        FitResult fit = Fit(Write("p.toml", Ages + More));

        Matches(fit.Parameters["k[0-14]"], 3, 2, 4);
        Matches(fit.Parameters["k[15+]"], 5, 4, 6);
    }

    [Theory]
    [InlineData("parameters = { 'k[0-9]' = 1 }", "line 5|\"0-9\" is not made of whole levels of age")]
    [InlineData("parameters = { 'k[0-4]' = 1 }", "line 4|k has no value for 5-14")]
    [InlineData("parameters = { 'k[0-14]' = 1, 'k[5+]' = 2 }", "line 4|k[0-14] and k[5+] each hold for 5-14")]
    [InlineData("parameters.k = { by = 'age', value = [1, 2] }", "line 5|one each for 0-4, 5-14 and 15+")]
    [InlineData("parameters.k = { by = 'sex', value = 1 }", "line 5|\"sex\" is not a stratification")]
    [InlineData("parameters.k = { value = 2, limits = [0, 1] }", "line 5|k cannot be 2")]
    [InlineData("define.k = '0.001 * I'", "line 4|does not say of which age|mix(I / N)")]
    [InlineData("define.k = 'mix(I, contacts)'", "line 5|character 8|only mixing matrices and stratifications")]
    [InlineData("parameters = { k = 1, 'k[0-14]' = 1, 'k[15+]' = 2 }", "line 5|k would hold for nobody")]
    [InlineData("parameters.k = 1\nevents.x = { at = -1, from = 'I', share = 1 }", "line 6|before the run starts")]
    [InlineData(
        "settings.origin = '2020-01-01'\nstrata.b = { levels = ['0-1', '2+'], ageing = true }",
        "line 6|needs a time in years"
    )]
    [InlineData("define.k = 'kk'", "line 5|\"kk\" is not a known name")]
    [InlineData("define.k = 'all(cure)'", "cure is defined by itself")]
    [InlineData("parameters.k = { by = 'age', value = 1 }\noutputs.x = 'k * I'", "line 6|k differs by age|sum(k * I)")]
    [InlineData("parameters.k = 1\nflows.x = { from = 'J', rate = 1 }", "line 6|\"J\" is not a compartment")]
    [InlineData("parameters.k = 1\nflows.x = { to = 'I', rate = 1 }", "line 6|Give people instead")]
    [InlineData("parameters.k = 1\nflows.x = { from = 'I', to = 'I', rate = 1 }", "line 6|leads back")]
    [InlineData("parameters.k = 1\nflows.x = { from = 'I', rate = -1 }", "line 6|negative")]
    [InlineData("parameters.k = 1\nflows.I = { from = 'I', rate = 1 }", "line 6|already means something else")]
    [InlineData("parameters.k = 1\nstrata.hiv = ['no', 'yes']", "line 3|no hiv yet|shares = [1, 1]")]
    [InlineData("parameters.k = 1\nstrata.hiv = ['no', 'all']", "line 6|cannot be a level")]
    [InlineData("parameters.k = 1\nstrata.hiv = { levels = ['a', 'b'], ageing = true }", "line 6|not bands")]
    [InlineData(
        "parameters.k = 1\nstrata.hiv = { levels = ['a', 'b'], of = [] }\noutputs.x = 'I[a]'",
        "line 7|I is not divided by hiv|I[hiv=all]"
    )]
    public void A_fault_points_to_the_line_that_the_user_wrote(string more, string message) =>
        Refuses(message, "simulate", Write("p.toml", Ages + more));

    [Fact]
    public void A_file_on_a_stored_base_adds_an_event_and_parameters_by_stratum()
    {
        const string More = "parameters.k = { start = 1, known = [0.5, 0.4, 0.6], limits = [0, inf] }";
        Fit(Write("p.toml", Ages + More));

        SolvedModel model = Solve(
            """
            base = "out/parameters.json"
            parameters.found = { by = "age", value = [1, 0.5, 0], unit = "proportion" }
            events.round = { at = 1, from = "I", share = "found" }
            """
        );

        Close(800 * Math.Exp(-1), model.Value("I(2)"), 1e-5);
        Refuses("k cannot be -1", "simulate", At("p.toml"), "--fix", "k=-1");
    }

    [Fact]
    public void An_event_cannot_take_more_people_than_there_are()
    {
        SolvedModel model = Solve(Ages + "parameters.k = 1\nevents.x = { at = 1, from = 'I', share = 1.5 }");

        Says("more people", model.Trouble("I(2)"));
    }

    [Fact]
    public void An_option_sets_one_stratum_of_a_parameter()
    {
        string problem = Write("p.toml", Ages + "parameters.k = 0\nderived.left = 'I(1)'");

        Close(900 + 100 / Math.E, Json("simulate", problem, "--fix", "k[age=0-4]=1")["derived"]["left"], 1e-6);
    }

    [Fact]
    public void A_model_past_the_limit_is_refused_before_it_is_written_out()
    {
        string levels = string.Join(", ", Enumerable.Range(0, 100).Select(i => Text($"'l{i}'")));
        string strata = string.Concat("abcdef".Select(name => $"strata.{name} = [{levels}]\n"));

        Refuses("line 10|states, and the limit is 5000", "simulate", Write("p.toml", Ages + strata));
    }
}
