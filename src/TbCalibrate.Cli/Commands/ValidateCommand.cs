namespace TbCalibrate.Cli.Commands;

internal sealed class ValidateCommand()
    : Verb(
        "validate",
        "Recompute published figures, and show each beside the paper's.",
        "validate",
        "validate dye-2012",
        "validate my-claims.toml"
    )
{
    private static readonly Operand Paper = new(
        "PAPER|CLAIMS.toml",
        "dye-2012, dye-1998, dowdy-2009, arinaminpathy-2015, or a claims file. Default all four."
    )
    {
        IsOptional = true,
    };

    protected override IEnumerable<Operand> Operands => [Paper];

    protected override IEnumerable<Option> Options => [.. Option.Of(OptionScope.Search), Option.Out, Option.Json];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        string? which = given.Text(Paper);
        string folder = given.Folder(which is null ? "papers" : Arguments.NameOf(which));
        Report report = Report.Of(Calibration.Validate(which, given.Fitting(terminal, stop)));
        Deliver(report, folder, given, terminal);
        foreach (string failure in report.Failures)
            terminal.Error(failure);
        return report.Failures.Count == 0 ? App.Done : App.NoResult;
    }
}
