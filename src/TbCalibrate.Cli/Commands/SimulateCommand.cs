namespace TbCalibrate.Cli.Commands;

internal sealed class SimulateCommand()
    : Verb(
        "simulate",
        "Run a model, a problem file or a parameter file, with its scenarios.",
        "simulate transmission --fix cure=0.8",
        "simulate results/netherlands/parameters.json --years 1950-2030"
    )
{
    protected override IEnumerable<Operand> Operands => [ProblemTarget.Target];

    protected override IEnumerable<Option> Options =>
        [Option.Fix, Option.Set, Option.Years, Option.Threads, Option.Out, Option.Json];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        // Here the years are the span to run, and choose no rows.
        OptionValues changes = given.Options.Without(Option.Years);
        CalibrationProblem problem = ProblemTarget.Stated(given, needsData: false).With(changes);
        Report report = Report.Of(problem.SimulateOver(given.Options.Span(Option.Years), stop));
        Deliver(report, ProblemTarget.Folder(given), given, terminal);
        return App.Done;
    }
}
