namespace TbCalibrate.Likelihoods;

/// <summary>What some journeys show of one type of provider. Every count is weighted.</summary>
internal sealed class TypeTally(string name, int types)
{
    public string Name => name;

    /// <summary>The patients who went here first.</summary>
    public double Starts { get; set; }

    public double Diagnosed { get; set; }

    public double Undiagnosed { get; set; }

    /// <summary>By type, the next visits of the undiagnosed.</summary>
    public double[] Next { get; } = new double[types];

    /// <summary>How often each number of days passed before the next visit.</summary>
    public SortedDictionary<double, double> Waits { get; } = [];

    public double Visits => Diagnosed + Undiagnosed;

    public double WaitCount => Waits.Values.Sum();

    public double TotalDays => Waits.Sum(wait => wait.Key * wait.Value);
}

/// <summary>All that the chain of providers needs to know of some journeys.</summary>
internal sealed class ProviderTally
{
    public ProviderTally(IReadOnlyList<string> types, IEnumerable<Journey> journeys)
    {
        Types = [.. types.Select(name => new TypeTally(name, types.Count))];
        foreach (Journey journey in journeys)
            Add(journey);
    }

    public TypeTally[] Types { get; }

    public double Patients { get; private set; }

    public int LongestJourney { get; private set; }

    public bool HasDays => Types.Any(type => type.Waits.Count > 0);

    /// <summary>A visit whose provider is unknown adds nothing, and those round it add what they can.</summary>
    private void Add(Journey journey)
    {
        Visit[] visits = journey.Visits;
        double size = journey.Size;
        Patients += size;
        LongestJourney = Math.Max(LongestJourney, visits.Length);
        if (visits[0].Type is { } first)
            Types[first].Starts += size;

        for (int i = 0; i < journey.Settled; i++)
        {
            if (visits[i].Type is not { } known)
                continue;
            TypeTally type = Types[known];
            if (i == visits.Length - 1)
            {
                type.Diagnosed += size;
                continue;
            }

            type.Undiagnosed += size;
            if (visits[i + 1].Type is { } next)
                type.Next[next] += size;
            if (visits[i].Days is { } days)
                type.Waits[days] = type.Waits.GetValueOrDefault(days) + size;
        }
    }
}
