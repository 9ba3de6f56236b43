namespace TbCalibrate.Likelihoods;

/// <summary>A visit to a type of provider, and the days until the next visit. Either may be unknown.</summary>
internal readonly record struct Visit(int? Type, double? Days = null);

/// <summary>A patient's visits in order, up to the one that diagnosed.</summary>
internal sealed record Journey(Visit[] Visits)
{
    /// <summary>Whether the record stops at a cap, so that its last visit may not be the one that diagnosed.</summary>
    public bool IsCut { get; init; }

    /// <summary>The patients who made it, where a row stands for several.</summary>
    public double Patients { get; init; } = 1;

    /// <summary>The survey weight of each of them. The weights average 1.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>The place of its label among the <see cref="Clusters"/>, if there are any.</summary>
    public int Cluster { get; init; }

    public double Size => Patients * Weight;

    /// <summary>The visits whose outcome is known.</summary>
    public int Settled => IsCut ? Visits.Length - 1 : Visits.Length;

    /// <summary>The journey as a survey would record it that had room for so many visits.</summary>
    public Journey Within(int? cap) =>
        cap is { } most && Visits.Length >= most
            ? this with
            {
                Visits = [.. Visits[..(most - 1)], Visits[most - 1] with { Days = null }],
                IsCut = true,
            }
            : this;
}
