using TbCalibrate.Results;
using TbCalibrate.Studies;

namespace TbCalibrate;

/// <summary>What one part of a batch or a coverage study found or, once merged, what all of them did.</summary>
public sealed class ShardResult
{
    private readonly ShardFile found;

    internal ShardResult(ShardFile found) => this.found = found;

    /// <summary>The fits, if the study is a batch.</summary>
    public BatchResult? Batch => found.Batch;

    /// <summary>The coverage, if that is the study.</summary>
    public CoverageResult? Coverage => found.Coverage is { } study ? CoverageResult.Of(study) : null;

    /// <summary>How many groups of a batch were found already fitted from the same inputs.</summary>
    public int Reused { get; internal init; }

    /// <summary>Stores it for <see cref="Calibration.Merge"/>.</summary>
    /// <returns>The path of the file.</returns>
    public string Write(string folder)
    {
        string name = new Shard(found.Shard, found.Of).FileName;
        new ResultFiles { Files = { [name] = StudyJson.Write(found) } }.WriteTo(folder);
        return Path.Combine(folder, name);
    }

    internal static ShardResult Join(List<ShardFile> shards)
    {
        ShardFile whole = shards[0] with { Shard = 1, Of = 1 };
        if (whole.Batch is { } batch)
            return new(
                whole with
                {
                    Batch = batch with { Fits = ShardFile.Interleave(shards, shard => shard.Batch!.Fits) },
                }
            );

        var replicates = ShardFile.Interleave(shards, shard => shard.Coverage!.Replicates);
        return new(whole with { Coverage = whole.Coverage! with { Replicates = replicates } });
    }
}
