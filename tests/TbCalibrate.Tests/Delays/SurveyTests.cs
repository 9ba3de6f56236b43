using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace TbCalibrate.Tests.Delays;

/// <summary>The answers are R's.</summary>
public class SurveyTests : DelaySandbox
{
    private const string Quick = "--intervals none --starts 2 --visits none";

    [Theory]
    [InlineData("tests/TbCalibrate.Tests/Delays/Cases/survey.csv")]
    [InlineData("tests/TbCalibrate.Tests/Data/Typed/survey.dta")]
    [InlineData("tests/TbCalibrate.Tests/Data/Typed/survey.sav")]
    public void The_delays_and_ratios_are_the_same_from_each_kind_of_file(string file)
    {
        SurveyResult survey = Survey(Project(file), $"--covariate sex+hiv+residence {Quick}");
        FitResult patient = survey.Delays["patient"];

        Assert.Equal(["patient", "system", "total"], survey.Delays.Keys);
        Has(survey.Summaries["patient"].Observed, 22, 12, 38, 34.133, zeros: 0);
        Has(survey.Summaries["system"].Observed, 12, 2, 29, 19.351, zeros: 70);
        Has(survey.Summaries["total"].Observed, 41, 23, 68, 53.484, zeros: 0);
        Assert.Equal(369, patient.Observations);
        Close(1.30376, patient.Parameters["sex.male.ratio"].Value, 1e-4);
        Close(0.72515, patient.Parameters["hiv.positive.ratio"].Value, 1e-4);
        Close(0.85035, patient.Parameters["residence.urban.ratio"].Value, 1e-4);

        ObservedDelays men = survey.Characteristics.Single(each => each.Column == "sex").Levels[1].Delays["patient"];
        Assert.Equal((186, 15, 26, 42.75), (men.N, men.Q1, men.Median, men.Q3));
        Assert.Equal(30, survey.Characteristics.Single(each => each.Column == "hiv").Missing);
    }

    [Fact]
    public void The_command_writes_what_is_handed_in()
    {
        const string Options = "--covariate sex+hiv+residence --cluster clinic --long-delay 30 --starts 2";
        JsonNode json = Json(["survey", Case("survey"), .. Words(Options)]);
        string methods = File.ReadAllText(Path.Combine(Out, "methods.txt"));
        using ZipArchive document = ZipFile.OpenRead(Path.Combine(Out, "tables.docx"));
        using var text = new StreamReader(document.GetEntry("word/document.xml").Open());

        // Before any correction for the number of clinics, R's sandwich gives 0.576 to 1.255.
        JsonNode urban = json["delays"]["patient"]["parameters"]["residence.urban.ratio"]["robust"];
        Assert.InRange((double)urban["lower"], 0.52, 0.576);
        Assert.InRange((double)urban["upper"], 1.255, 1.38);
        Close(2.44862, json["providers"]["derived"]["mean_visits"]["estimate"]);
        Says("1.30 (1.08 to 1.58)", text.ReadToEnd());
        Says("Patient delay was the time from the onset of symptoms to the first visit", methods);
        Says("accelerated failure time", methods);
        Says("clustering by clinic (20 clusters)", methods);
        Assert.All(["survey.html", "tables.xlsx", "total/parameters.json", "providers/report.html"], name =>
            Assert.True(File.Exists(Path.Combine(Out, name)), name)
        );
        Assert.NotEmpty(Directory.GetFiles(Path.Combine(Out, "figures"), "*.png"));
        Assert.True(Follows("survey", json));
        Assert.True(Follows("fit", json["delays"]["patient"]));
        Assert.Equal(
            File.ReadAllText(Path.Combine(Out, "survey.json")),
            SurveyResult.Read(Path.Combine(Out, "survey.json")).ToJson()
        );
    }

    [Fact]
    public void Each_delay_is_an_ordinary_fit()
    {
        FitResult ofSurvey = Survey(Case("survey"), Quick).Delays["system"];

        const string Dates = "--column start_date=first_visit_date --column end_date=diagnosis_date";
        FitResult alone = FitDelays(Case("survey"), $"{Dates} --set distribution=gamma --intervals none");

        Assert.Equal("gamma", ofSurvey.Data[0].Likelihood);
        Close(alone.LogLikelihood, ofSurvey.LogLikelihood, 1e-10);
    }

    [Fact]
    public void The_fitted_median_of_a_pooled_survey_allows_for_its_groups()
    {
        const string Options = "--column patient_delay=delay";
        CalibrationProblem pooled = Stated(Case("unused-districts"), Options).Pool("district", "median");

        Estimate median = pooled.Survey(new() { Starts = 2, Intervals = ["median"] }).Summaries["patient"].Median;

        Assert.Equal(
            FitDelays(Case("unused-districts"), "--cluster district").Parameters["median"].Robust.Lower.Value,
            median.Robust.Lower.Value,
            1e-3
        );
    }

    [Fact]
    public void A_problem_file_states_a_survey_for_either_verb()
    {
        Patients("patient_delay,system_delay,sex", (i, days) => $"{days},{3 + i % 17},{(i % 2 == 0 ? "f" : "m")}");
        string problem = Write("p.toml", "model = 'survey'\ndata = [{ file = 'patients.csv', covariates = ['sex'] }]");

        JsonNode bySurvey = Json("survey", problem, "--intervals", "none");
        JsonNode byFit = Json("fit", problem, "--intervals", "none");

        Assert.True(JsonNode.DeepEquals(bySurvey, byFit));
        double Mean(string delay) => (double)bySurvey["summaries"][delay]["observed"]["mean"];
        Close(Mean("patient") + Mean("system"), Mean("total"), 1e-12);
        Assert.Throws<InputException>(() => CalibrationProblem.FromFile(problem).Fit());
    }

    [Fact]
    public void Who_was_left_out_is_counted_by_the_reason()
    {
        string Onset(int i) =>
            i switch
            {
                < 3 => "",
                < 5 => Date(900),
                _ => Date(i),
            };
        string file = Patients("cough_began,date_of_diagnosis,rx_start", (i, days) =>
            $"{Onset(i)},{Date(i + days)},{Date(i + days + i % 6)}"
        );

        SurveyResult survey = Survey(file, Quick);

        Assert.Equal(["total", "treatment"], survey.Delays.Keys);
        Assert.Equal(
            [("with no \"cough_began\"", 3), ("with \"date_of_diagnosis\" before \"cough_began\"", 2)],
            survey.Summaries["total"].LeftOut.Select(rows => (rows.Reason, rows.Rows))
        );
        Assert.Equal((115, 120), (survey.Summaries["total"].Rows, survey.Summaries["treatment"].Rows));
        Assert.Contains(survey.Warnings, warning => warning.Code == "rows-skipped");
    }

    [Fact]
    public void A_study_that_ends_on_a_day_cuts_off_the_first_step_by_its_diagnosis()
    {
        const string Lognormal = "--set distribution=lognormal --intervals none";
        int[] first = Days(600, seed: 2);
        int[] second = Days(600, seed: 3);
        int[] seen = [.. Enumerable.Range(0, 600).Where(i => i % 200 + first[i] + second[i] <= 200)];
        string Table(string header, Func<int, string> row) =>
            Write("t.csv", $"{header}\n{string.Join('\n', seen.Select(row))}");
        string Dates(int i) => $"{Date(i % 200)},{Date(i % 200 + first[i])},{Date(i % 200 + first[i] + second[i])}";

        SurveyResult survey = Survey(
            Table("onset,first_visit,diagnosis", Dates),
            $"--study-end {Date(200)} {Lognormal} --starts 2"
        );
        FitResult patient = FitDelays(Table("delay,limit", i => $"{first[i]},{200 - i % 200 - second[i]}"), Lognormal);
        FitResult system = FitDelays(Table("delay,limit", i => $"{second[i]},{200 - i % 200 - first[i]}"), Lognormal);

        Close(patient.LogLikelihood, survey.Delays["patient"].LogLikelihood, 1e-9);
        Close(system.LogLikelihood, survey.Delays["system"].LogLikelihood, 1e-9);
        Assert.True(survey.Summaries["patient"].Observed.Truncated);
    }

    [Theory]
    [InlineData("id,cough\n1,20\n2,30\n", "no delay was found|onset=HEADER")]
    [InlineData("onset,dx_smear,dx_xpert\n2024-01-01,2024-02-01,2024-02-03\n", "diagnosis=dx_smear|diagnosis=dx_xpert")]
    public void A_table_that_leaves_its_delays_in_doubt_is_refused(string table, string message) =>
        Refuses(message, "survey", Write("t.csv", table));

    private static bool Follows(string schema, JsonNode result)
    {
        string text = File.ReadAllText(Project($"docs/schemas/{schema}.schema.json"));
        return JsonSchema.FromText(text).Evaluate(JsonSerializer.SerializeToElement(result)).IsValid;
    }

    private static void Has(ObservedDelays observed, double median, double q1, double q3, double mean, double zeros)
    {
        Assert.Equal(
            (399, median, q1, q3, zeros),
            (observed.N, observed.Median, observed.Q1, observed.Q3, observed.Zeros)
        );
        Close(mean, observed.Mean, 1e-4);
    }

    /// <summary>By the library, which draws nothing.</summary>
    private static SurveyResult Survey(string file, string options) =>
        Stated(file, options).Survey(new FitOptions().With(Given(options)));

    private static CalibrationProblem Stated(string file, string options) =>
        CalibrationProblem.FromSurvey(file).With(Given(options));

    private static OptionValues Given(string options)
    {
        var given = new OptionValues();
        foreach (string[] pair in options.Split(' ').Chunk(2))
            given.Add(Option.Named(pair[0]), pair[1]);
        return given;
    }
}
