using TbCalibrate.Likelihoods;

namespace TbCalibrate.Models.Providers;

/// <summary>What a problem's data show of the providers, which gives the model its shape and its starts.</summary>
internal sealed class ProviderEvidence(IEnumerable<ProviderTally> tallies)
{
    private readonly ProviderTally[] tallies = [.. tallies];

    public bool IsEmpty => tallies.Length == 0;

    public string[] Types => [.. All.Select(type => type.Name).Distinct()];

    public bool HasDays => tallies.Any(tally => tally.HasDays);

    public int LongestJourney => tallies.Select(tally => tally.LongestJourney).DefaultIfEmpty().Max();

    private IEnumerable<TypeTally> All => tallies.SelectMany(tally => tally.Types);

    /// <summary>A count for one type or, with none named, for all together.</summary>
    public double Sum(string? type, Func<TypeTally, double> count) =>
        All.Where(each => type is null || each.Name == type).Sum(count);

    /// <summary>The visits to a type that came next after one type or, with none named, after any.</summary>
    public double Moves(string? after, string to) =>
        (
            from tally in tallies
            from origin in tally.Types
            where after is null || origin.Name == after
            from move in tally.Types.Zip(origin.Next)
            where move.First.Name == to
            select move.Second
        ).Sum();
}
