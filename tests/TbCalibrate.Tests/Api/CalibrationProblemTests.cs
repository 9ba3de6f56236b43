using System.Collections.Concurrent;

namespace TbCalibrate.Tests.Api;

/// <summary>The library is held to the command, whose answers other tests hold to independent ones.</summary>
public class CalibrationProblemTests : Sandbox
{
    private static readonly ObservationTable TwoSites = new ObservationTable("sites")
        .WithText("site", ["A", "A", "A", "B", "B", "B"])
        .WithNumbers("doctors", [1, 2, 3, 1, 2, 3])
        .WithNumbers("patients", [30, 21, 9, 20, 25, 9]);

    private static CalibrationProblem Kampala => CalibrationProblem.FromFile(Project("fits/kampala.toml"));

    private static CalibrationProblem Sites => CalibrationProblem.FromModel("pathway").WithData(TwoSites);

    [Fact]
    public void A_report_has_the_files_that_the_command_writes()
    {
        Fit(Project("fits/kampala.toml"));

        string page = Report.Write(Kampala.Fit(), At("library"));

        Assert.Equal(At("library/report.html"), page);
        Assert.Equal(Contents(Out), Contents(At("library")));
    }

    [Fact]
    public void A_validation_is_the_commands()
    {
        Json("validate", "dye-2012");

        Report.Write(Calibration.Validate("dye-2012"), At("library"));

        Assert.Equal(Contents(Out), Contents(At("library")));
    }

    [Fact]
    public void A_sensitivity_analysis_is_the_commands()
    {
        Json(Words("sensitivity fits/kampala.toml --output person_days --samples 30"));

        Report.Write(Kampala.Sensitivity("person_days", samples: 30), At("library"));

        Assert.Equal(Contents(Out), Contents(At("library")));
    }

    [Fact]
    public void A_stored_fit_runs_alone()
    {
        FitResult fit = Calibration.Fit(Project("fits/kampala.toml"));

        fit.Write(Out);
        Simulation run = Calibration.Simulate(Path.Combine(Out, "parameters.json"));

        Close(fit.Derived["programme_share"].Value, run.Derived["programme_share"], 1e-9);
    }

    [Fact]
    public void A_span_of_a_files_simulation_does_not_move_its_start()
    {
        string file = Write("p.toml", "model = 'transmission'\nparameters = { contact_trend = -0.02 }");

        Simulation whole = Calibration.Simulate(file);
        Simulation part = Calibration.Simulate(file, (2020, 2030));

        Close(whole.Outputs["incidence"][20], part.Outputs["incidence"][0], 1e-6);
    }

    [Fact]
    public void Each_change_does_what_its_option_does()
    {
        CalibrationProblem changed = Kampala
            .Set("form", "logistic")
            .Fix("days_per_doctor", 10)
            .Range("days_per_doctor", 5, 15)
            .Free("failure")
            .Known("failure", 0.7, 0.6, 0.8);

        FitResult expected = Fit(
            Words(
                "fits/kampala.toml --set form=logistic --fix days_per_doctor=10 --range days_per_doctor=5,15 "
                    + "--free failure --known failure=0.7,0.6,0.8"
            )
        );
        Assert.Equal(expected.ToJson(), changed.Fit().ToJson());
    }

    [Fact]
    public void A_change_leaves_the_first_problem_as_it_was()
    {
        CalibrationProblem first = Kampala;

        first.Free("failure");

        Assert.True(first.Fit().Parameters["failure"].Fixed);
    }

    [Fact]
    public void Data_options_do_what_their_flags_do()
    {
        var options = new DataOptions
        {
            Observes = "mortality",
            Likelihood = "lognormal",
            Years = (1951, 1970),
        };
        CalibrationProblem problem = CalibrationProblem
            .FromModel("transmission")
            .WithDataFile(Project("data/netherlands.csv"), options);

        FitResult expected = Fit(
            Words("transmission data/netherlands.csv --observes mortality --likelihood lognormal --years 1951-1970")
        );
        Assert.Equal(expected.ToJson(), problem.Fit().ToJson());
    }

    [Fact]
    public void Dates_in_memory_are_read_as_a_file_of_them_is()
    {
        var onset = new DateOnly(2024, 1, 10);
        int[] waits = [3, 8, 14, 15, 21, 30, 44, 61, 90];
        ObservationTable table = new ObservationTable("patients")
            .WithDates("onset_date", waits.Select(_ => onset))
            .WithDates("diagnosis_date", waits.Select(onset.AddDays));
        IEnumerable<string> rows = waits.Select(wait => Text($"{onset:O},{onset.AddDays(wait):O}"));
        string file = Write("patients.csv", "onset_date,diagnosis_date\n" + string.Join('\n', rows));

        FitResult fit = CalibrationProblem.FromModel("delay").WithData(table).Fit();

        Assert.Equal(Fit("delay", file).LogLikelihood, fit.LogLikelihood);
    }

    [Fact]
    public void Groups_that_differ_in_everything_fit_as_a_batch_of_them_does()
    {
        CalibrationProblem constant = Sites.Set("form", "constant");

        FitResult together = constant.Group("site", "p_first").Fit();
        BatchResult apart = constant.Batch("site");

        Assert.Equal(apart.Fits.Sum(fit => fit.LogLikelihood), together.LogLikelihood, 1e-6);
        Assert.True(File.Exists(Report.Write(apart, Out)));
    }

    [Fact]
    public void Coverage_is_the_commands()
    {
        Run([.. Words("coverage fits/kampala.toml --replicates 5"), "--out", Out]);

        Report.Write(Kampala.Coverage(replicates: 5), At("library"));

        Assert.Equal(Contents(Out), Contents(At("library")));
    }

    [Fact]
    public void A_caller_reads_the_bootstrap_that_was_asked_for()
    {
        FitResult fit = Kampala.Fit(new() { Bootstrap = 20 });

        double[] draws = [.. fit.Bootstrap.Draws.Select(draw => draw["p_first"])];
        ConfidenceInterval interval = fit.Parameters["p_first"].Bootstrap;
        Assert.Equal(20 - fit.Bootstrap.Failed, draws.Length);
        Assert.InRange(interval.Lower.Value, draws.Min(), interval.Upper.Value);
        Assert.InRange(interval.Upper.Value, interval.Lower.Value, draws.Max());
    }

    [Fact]
    public void A_value_that_is_not_determined_is_null()
    {
        FitResult fit = CalibrationProblem.FromFile(Project("fits/kampala-2015.toml")).Free("failure").Fit();

        Assert.Null(fit.Parameters["cohort_size"].DeterminedValue);
        Assert.NotNull(fit.Parameters["failure"].DeterminedValue);
    }

    [Fact]
    public void A_caller_is_told_of_progress()
    {
        var progress = new RecordedProgress();

        Kampala.Fit(new() { Progress = progress });

        Assert.Contains(progress.Reports, report => report.Done == report.Total);
        Assert.All(progress.Reports, report => Assert.InRange(report.Done, 0, report.Total));
    }

    [Fact]
    public void An_error_names_the_librarys_options_and_no_flag()
    {
        string unknownName = Assert.Throws<InputException>(() => Kampala.Fix("failur", 0.5).Fit()).Message;
        string noStarts = Assert.Throws<InputException>(() => Kampala.Fit(new() { Starts = 0 })).Message;
        string repeatedRows = Assert.Throws<InputException>(() => Sites.Fit()).Message;

        Says("CalibrationProblem.Fix", unknownName);
        Says("FitOptions.Starts", noStarts);
        Says("DataOptions.Where", repeatedRows);
        DoesNotSay("--", unknownName + noStarts + repeatedRows);
    }

    [Fact]
    public void Columns_of_different_lengths_are_refused()
    {
        InputException error = Assert.Throws<InputException>(() => TwoSites.WithNumbers("year", [2020]));

        Says("\"year\" has 1 value, and \"site\" has 6", error.Message);
    }

    [Fact]
    public void A_stored_result_has_a_page_with_the_charts_that_its_tables_allow()
    {
        FitResult stored = Fit(Project("fits/kampala.toml"));
        string fitted = File.ReadAllText(Path.Combine(Out, "fitted.csv"));
        FitResult alone = FitResult.Read(Write("alone.json", stored.ToJson()));

        string page = File.ReadAllText(Report.Write(stored, Out));
        string bare = File.ReadAllText(Report.Write(alone, At("other")));

        Assert.All([page, bare], html => Says("Estimates", html));
        Assert.True(page.Split("<svg").Length > bare.Split("<svg").Length + 2);
        Assert.Equal(fitted, File.ReadAllText(Path.Combine(Out, "fitted.csv")));
    }

    [Fact]
    public void A_problem_from_text_takes_typed_options()
    {
        string text = File.ReadAllText(Project("fits/kampala.toml"));
        OptionValues given = new OptionValues().Add(Option.Free, "failure").Add(Option.Named("starts"), "3");

        FitResult fit = CalibrationProblem
            .FromText(text, Project("fits"))
            .With(given)
            .Fit(new FitOptions().With(given));

        Assert.Equal(
            Fit(Project("fits/kampala.toml"), "--free", "failure", "--starts", "3").LogLikelihood,
            fit.LogLikelihood
        );
    }

    private sealed class RecordedProgress : IProgress<FitProgress>
    {
        public ConcurrentQueue<FitProgress> Reports { get; } = [];

        public void Report(FitProgress value) => Reports.Enqueue(value);
    }
}
