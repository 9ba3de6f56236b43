namespace TbCalibrate.Cli.Commands;

internal sealed class CoverageCommand()
    : ShardedVerb(
        "coverage",
        "Measure how often a fit's intervals hold the truth, by simulation.",
        "coverage fits/kampala.toml --replicates 1000",
        "coverage fits/netherlands.toml --replicates 1000 --truth results/netherlands-ar1/fit.json"
    )
{
    private const int UsualReplicates = 1000;

    protected override IEnumerable<Operand> Operands => [ProblemTarget.Target, ProblemTarget.Data];

    protected override IEnumerable<Option> Options =>
        [Option.Replicates, Option.Truth, Option.Calibrate, Option.Shard, .. ProblemTarget.OptionsOfFit];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        CalibrationProblem problem = ProblemTarget.Read(given, needsData: true);
        string folder = ProblemTarget.Folder(given);
        string? truth = given.Options.Text(Option.Truth) is { } path ? Arguments.FitFile(path) : null;
        int replicates = given.Options.Whole(Option.Replicates) ?? UsualReplicates;
        ShardResult found = problem.CoverageShard(replicates, ShardOf(given), given.Fitting(terminal, stop), truth);
        return Finish(found, folder, given, terminal);
    }
}
