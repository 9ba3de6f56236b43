namespace TbCalibrate.Cli.Commands;

internal sealed class SimulateCommand()
    : Verb(
        "simulate",
        "Run a model, a problem file or a parameter file, with its scenarios.",
        "simulate transmission --fix cure=0.8",
        "simulate results/netherlands/parameters.json --years 1950-2030",
        "simulate results/viet-nam/parameters.json --scenarios fits/viet-nam-plan.toml"
    )
{
    /// <summary>What a command takes that runs plans over draws.</summary>
    public static IEnumerable<Option> OptionsOfPlans =>
        [Option.Scenarios, Option.Fix, Option.Set, Option.Range, Option.Draws, Option.Seed, Option.Threads];

    protected override IEnumerable<Operand> Operands => [ProblemTarget.Target];

    protected override IEnumerable<Option> Options => [.. OptionsOfPlans, Option.Years, Option.Out, Option.Json];

    /// <summary>The problem that the operand names, with any file of scenarios laid over it.</summary>
    public static CalibrationProblem Planned(Arguments given)
    {
        CalibrationProblem stated = ProblemTarget.Stated(given, needsData: false);
        return given.Options.Text(Option.Scenarios) is { } path ? stated.WithScenarios(path) : stated;
    }

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        // Here the years are the span to run, and choose no rows.
        OptionValues changes = given.Options.Without(Option.Years);
        CalibrationProblem problem = Planned(given).With(changes);
        Report report = Report.Of(
            problem.SimulateWith(given.Drawing(terminal, stop), given.Options.Span(Option.Years))
        );
        Deliver(report, ProblemTarget.Folder(given), given, terminal);
        return App.Done;
    }
}
