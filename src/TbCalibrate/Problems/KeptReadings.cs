using TbCalibrate.Inference;
using TbCalibrate.Numerics;

namespace TbCalibrate.Problems;

/// <summary>What a problem's blocks read from their tapes at one point, with the derivatives of every pass.</summary>
internal sealed class KeptReadings(BlockRun<Dual>[] runs) : IKeptSlopes
{
    private readonly Dual[][] byBlock = [.. runs.Select(run => new Dual[run.Passes * run.Readings.Length])];

    /// <summary>Takes the readings of the runs' last evaluation.</summary>
    public void Keep(BlockRun<Dual>[] from)
    {
        foreach ((BlockRun<Dual> run, Dual[] kept) in from.Zip(byBlock))
        {
            for (int pass = 0; pass < run.Passes; pass++)
            {
                run.Read(pass);
                run.Readings.CopyTo(kept.AsSpan(pass * run.Readings.Length));
            }
        }
    }

    /// <summary>Gives a run the values of another point, with the slopes of this one.</summary>
    /// <remarks>A count keeps the slopes of its logarithm, which change much less than its own.</remarks>
    public void Restore(int block, int pass, BlockRun<Real> values, BlockRun<Dual> run)
    {
        Span<Dual> readings = run.Readings;
        ReadOnlySpan<Real> now = values.Readings;
        ReadOnlySpan<Dual> kept = byBlock[block].AsSpan(pass * readings.Length, readings.Length);
        ReadOnlySpan<bool> isPositive = run.IsPositive;
        for (int i = 0; i < readings.Length; i++)
        {
            double growth = isPositive[i] && kept[i].Value > 0 ? now[i].Value / kept[i].Value : 1;
            readings[i] = new Dual(now[i].Value, kept[i].Slopes * growth);
        }
    }
}
