using TbCalibrate.Data;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Gives one account of how all the groups of a pool were read.</summary>
internal static class PooledObservations
{
    /// <summary>Each of a thousand groups could make a remark of its own.</summary>
    private const int MostNotes = 12;
    private const int MostWarningsOfAKind = 3;

    public static Observations Merge(PooledLikelihood likelihood)
    {
        Pool pool = likelihood.Pool;
        Observations[] all = [.. pool.Groups.SelectMany(group => group.Data).Select(set => set.Observations)];
        Reading reading = MergeReadings([.. all.Select(each => each.Reading)]);
        reading.Notes.Insert(0, Describe(pool));

        IEnumerable<FitWarning> warnings = all.SelectMany(each => each.Warnings).Distinct();
        return new(all[0].Output, likelihood, [], "observation", all[0].Unit)
        {
            IsCategorical = true,
            Reading = reading,
            Warnings = [.. warnings.GroupBy(each => each.Code).SelectMany(kind => kind.Take(MostWarningsOfAKind))],
            Files = [.. all.SelectMany(each => each.Files).Distinct()],
        };
    }

    private static string Describe(Pool pool) =>
        $"The rows are pooled in {Count(pool.Groups.Length, "group")} by {Quote(pool.Column)}. A value without a "
        + "group's name is that of a group at the centre, and not an average over all the rows.";

    private static Reading MergeReadings(Reading[] readings)
    {
        var merged = new Reading { Rows = readings.Sum(reading => reading.Rows) };
        foreach (Reading reading in readings)
            merged.TakeColumnsOf(reading);
        merged.UnusedColumns.AddRange(readings.SelectMany(each => each.UnusedColumns).DistinctBy(each => each.Header));
        merged.Notes.AddRange(readings.SelectMany(reading => reading.Notes).Distinct().Take(MostNotes));

        IEnumerable<Skipped> skipped = readings.SelectMany(reading => reading.Skipped);
        merged.Skipped.AddRange(skipped.GroupBy(each => each.Reason).Select(MergeSkipped));
        return merged;
    }

    /// <summary>Every group lists the table's titles and footnotes, and those are counted once.</summary>
    private static Skipped MergeSkipped(IEnumerable<Skipped> ofOneReason)
    {
        Skipped[] distinct = [.. ofOneReason.DistinctBy(each => string.Join(' ', each.Lines))];
        var merged = new Skipped(distinct[0].Reason);
        foreach (int line in distinct.SelectMany(each => each.Lines).Order())
            merged.Add(line);
        merged.AddUnlisted(distinct.Sum(each => each.Count) - merged.Count);
        return merged;
    }
}
