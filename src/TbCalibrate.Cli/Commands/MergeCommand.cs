namespace TbCalibrate.Cli.Commands;

internal sealed class MergeCommand()
    : ShardedVerb(
        "merge",
        "Join the shards of a batch or a coverage study into the result of a single run.",
        "merge shards --out results/countries"
    )
{
    private static readonly Operand Shards = new("DIR|SHARD.json", "The shards' files, or folders that hold them.")
    {
        IsRepeatable = true,
    };

    protected override IEnumerable<Operand> Operands => [Shards];

    protected override IEnumerable<Option> Options => [Option.Out, Option.Json];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        string[] paths = given.Texts(Shards);
        bool staysInPlace = !given.Options.Has(Option.Out) && paths.Length == 1 && Directory.Exists(paths[0]);
        string folder = staysInPlace ? paths[0] : given.Folder("merged");
        return Finish(Calibration.Merge(paths), folder, given, terminal);
    }
}
