namespace TbCalibrate.Cli.Commands;

internal sealed class BatchCommand()
    : ShardedVerb(
        "batch",
        "Fit each group of a column apart. Run it again to resume.",
        "batch transmission TB_burden_countries.csv --by iso3"
    )
{
    protected override IEnumerable<Operand> Operands => [ProblemTarget.Target, ProblemTarget.Data];

    protected override IEnumerable<Option> Options =>
        [
            Option.By,
            Option.Shard,
            .. ProblemTarget.OptionsOfFit,
            Option.Intervals,
            Option.Bootstrap,
            Option.Calibrate,
            Option.Holdout,
        ];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        CalibrationProblem problem = ProblemTarget.Read(given, needsData: true);
        string folder = ProblemTarget.Folder(given);
        string column = given.Options.Required(Option.By);
        ShardResult found = problem.BatchShard(column, ShardOf(given), given.Fitting(terminal, stop), folder);
        if (found.Reused > 0)
            terminal.Tell($"Reused {Wording.Count(found.Reused, "group")} already fitted from the same inputs.");
        return Finish(found, folder, given, terminal);
    }
}
