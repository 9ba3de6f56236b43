namespace TbCalibrate.Cli.Commands;

internal sealed class SurveyCommand()
    : Verb(
        "survey",
        "From a table of patients to a paper's tables: each delay, by group, and its risk factors.",
        "survey patients.xlsx",
        "survey patients.dta --covariate sex --covariate hiv --cluster clinic --long-delay 30",
        "survey patients.csv --column onset=cough_began --column diagnosis=xpert_date"
    )
{
    private static readonly Operand Patients = new(
        "FILE",
        "A CSV, Excel, Stata or SPSS file with a row for each patient, or a problem file."
    );

    protected override IEnumerable<Operand> Operands => [Patients];

    protected override IEnumerable<Option> Options =>
        [.. ProblemTarget.OptionsOfFit, Option.Intervals, Option.TimeLimit, Option.Bootstrap, Option.Calibrate];

    public static int Run(
        CalibrationProblem problem,
        string folder,
        Arguments given,
        Terminal terminal,
        CancellationToken stop
    )
    {
        // Ctrl-C ends the work as a time limit does, and keeps what is known.
        FitOptions options = given.Fitting(terminal, CancellationToken.None) with { Finish = stop };
        SurveyResult survey = problem.Survey(options);
        Report report = Report.Of(survey, options);

        string page = report.WriteTo(folder);
        Show(report, given, terminal);
        foreach (FitWarning warning in given.WantsJson ? survey.Warnings : [])
            terminal.Warning(warning);
        terminal.Tell($"Wrote {page}, with tables.docx, tables.xlsx and the other files beside it.");

        if (stop.IsCancellationRequested && !survey.IsComplete)
            return App.Interrupted;
        return survey.Converged ? App.Done : App.NoResult;
    }

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        string path = given.Text(Patients)!;
        CalibrationProblem problem = CalibrationProblem.FromSurvey(path).With(given.Options);
        return Run(problem, given.Folder(Arguments.NameOf(path)), given, terminal, stop);
    }
}
