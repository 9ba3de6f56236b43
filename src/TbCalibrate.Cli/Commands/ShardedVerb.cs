using TbCalibrate.Studies;

namespace TbCalibrate.Cli.Commands;

/// <summary>
/// A command whose work can be split. A single run is one shard of one, and so ends in the same code as a merge.
/// </summary>
internal abstract class ShardedVerb(string name, string summary, params string[] examples)
    : Verb(name, summary, examples)
{
    protected static Shard ShardOf(Arguments given) =>
        given.Options.Text(Option.Shard) is { } text ? Shard.Parse(text) : Shard.Whole;

    protected static int Finish(ShardResult found, string folder, Arguments given, Terminal terminal)
    {
        if (given.Options.Has(Option.Shard))
        {
            string path = found.Write(folder);
            if (given.WantsJson)
                terminal.Raw(found.Batch?.ToJson() ?? found.Coverage!.ToJson());
            terminal.Tell($"Wrote {path}. When every shard is done, run tbcal merge on their folders.");
            return App.Done;
        }

        Deliver(found.Batch is { } batch ? Report.Of(batch) : Report.Of(found.Coverage!), folder, given, terminal);
        return found.Batch?.Fits.Any(fit => fit.Converged) == false ? App.NoResult : App.Done;
    }
}
