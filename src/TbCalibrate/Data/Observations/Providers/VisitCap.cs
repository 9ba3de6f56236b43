using TbCalibrate.Likelihoods;

namespace TbCalibrate.Data;

/// <summary>The most visits that a survey could record for a patient; null where there was no limit.</summary>
internal readonly record struct VisitCap(int? Most)
{
    /// <summary>A cap is suspected where the chance that all the longest journeys ended is less than this.</summary>
    private const double LeastChanceOfEnding = 1e-3;

    /// <summary>Fewer patients at the longest journey could end at an unlikely provider by chance.</summary>
    private const int LeastPatientsAtCap = 4;

    /// <summary>The user has not said, so the data are judged.</summary>
    public static VisitCap Unknown { get; } = new(null) { IsUnknown = true };

    public bool IsUnknown { get; private init; }

    /// <summary>
    /// The length of the longest journeys, if too many stop there. The chances of diagnosis at the earlier visits say
    /// how many of those patients should have gone on.
    /// </summary>
    public static int? Suspected(string[] types, Journey[] journeys)
    {
        int longest = journeys.Max(journey => journey.Visits.Length);
        Journey[] atCap = Array.FindAll(journeys, journey => journey.Visits.Length == longest);
        if (longest < 2 || atCap.Sum(journey => journey.Patients) < LeastPatientsAtCap)
            return null;

        var earlier = new ProviderTally(types, journeys.Select(journey => journey.Within(longest)));
        double LogChance(Journey journey) =>
            journey.Visits[^1].Type is { } last && earlier.Types[last] is { Visits: > 0 } type
                ? journey.Patients * Math.Log((type.Diagnosed + 1) / (type.Visits + 1))
                : 0;

        return atCap.Sum(LogChance) < Math.Log(LeastChanceOfEnding) ? longest : null;
    }
}
