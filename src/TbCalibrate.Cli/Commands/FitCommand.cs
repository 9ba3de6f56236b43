namespace TbCalibrate.Cli.Commands;

internal sealed class FitCommand()
    : Verb(
        "fit",
        "Fit a problem file, or a model to a data file.",
        "fit fits/kampala.toml",
        "fit transmission data/netherlands.csv --years 1951-1989 --free reactivation_rate",
        "fit country who-downloads --where iso3=VNM"
    )
{
    protected override IEnumerable<Operand> Operands => [ProblemTarget.Target, ProblemTarget.Data];

    protected override IEnumerable<Option> Options =>
        [
            .. ProblemTarget.OptionsOfFit,
            Option.Intervals,
            Option.TimeLimit,
            Option.Bootstrap,
            Option.Calibrate,
            Option.Holdout,
            Option.Verbose,
        ];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        // Ctrl-C ends the work as a time limit does, and keeps what is known.
        FitOptions options = given.Fitting(terminal, CancellationToken.None) with { Finish = stop };
        CalibrationProblem problem = ProblemTarget.Read(given, needsData: true);
        string folder = ProblemTarget.Folder(given);

        if (problem.IsSurvey)
            return SurveyCommand.Run(problem, folder, given, terminal, stop);

        FitResult fit = problem.Fit(options);
        Report report = Report.Of(fit, options);
        string whereStored = Store(fit, report, folder);

        Show(report, given, terminal);
        if (given.WantsJson)
            ShowWarnings(fit, terminal);
        terminal.Tell(whereStored);

        if (stop.IsCancellationRequested && !fit.IsComplete)
            return App.Interrupted;
        return fit.Converged ? App.Done : App.NoResult;
    }

    /// <summary>Writes the files unless a better result would be lost, and says what became of them.</summary>
    private static string Store(FitResult fit, Report report, string folder)
    {
        string destination = report.FolderFor(folder);
        if (!fit.Converged && File.Exists(Path.Combine(destination, "parameters.json")))
            return $"The earlier results in {destination} were kept. For a report of this failure, give another --out.";

        string? replaced = report.OtherResultIn(folder);
        report.WriteTo(folder);
        IEnumerable<string> besideCharts = report.FileNames.Where(file =>
            !file.Contains('/', StringComparison.Ordinal)
        );
        string wrote = $"Wrote {Wording.List(besideCharts)} to {destination}";
        if (replaced is not null)
            wrote = $"This replaced the result of another problem: {replaced}. To keep both, give --out. {wrote}";
        return destination == folder ? wrote : $"The complete results in {folder} were kept. {wrote}";
    }

    private static void ShowWarnings(FitResult fit, Terminal terminal)
    {
        foreach (FitWarning warning in fit.Warnings)
            terminal.Warning(warning);
    }
}
