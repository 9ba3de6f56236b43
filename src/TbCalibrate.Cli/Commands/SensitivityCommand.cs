namespace TbCalibrate.Cli.Commands;

internal sealed class SensitivityCommand()
    : Verb(
        "sensitivity",
        "Show which parameters move an output: one at a time, and all at once.",
        "sensitivity detection --output incidence",
        "sensitivity transmission --output \"better_cure.incidence(2050)\" --range cure=0.6,0.8"
    )
{
    protected override IEnumerable<Operand> Operands => [ProblemTarget.Target, ProblemTarget.Data];

    protected override IEnumerable<Option> Options =>
        [Option.Output, Option.Samples, Option.FromBaseline, Option.Scenarios, .. ProblemTarget.OptionsOfFit];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        CalibrationProblem problem = SimulateCommand.Planned(given).With(given.Options);
        string folder = ProblemTarget.Folder(given);
        SensitivityResult result = problem.Sensitivity(
            given.Options.Required(Option.Output),
            given.Options.Whole(Option.Samples) ?? CalibrationProblem.UsualSamples,
            given.Fitting(terminal, stop),
            given.Options.Has(Option.FromBaseline)
        );
        Deliver(Report.Of(result), folder, given, terminal);
        return App.Done;
    }
}
