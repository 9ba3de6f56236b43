namespace TbCalibrate.Inference;

/// <summary>A derived quantity to profile, with the limits that it has by its nature.</summary>
internal sealed record Quantity(
    string Name,
    int Index,
    double Lower = double.NegativeInfinity,
    double Upper = double.PositiveInfinity
);

/// <summary>How one side of a profile ended.</summary>
/// <param name="Status">What the end is.</param>
/// <param name="Value">The end, where it is finite and known.</param>
/// <param name="Last">The refit at the end, or else the furthest that the data allow.</param>
/// <param name="Trouble">Why the end was not found.</param>
internal sealed record ProfileSide(EndStatus Status, double? Value, ProfilePoint Last, string? Trouble = null);

/// <summary>The profile of a parameter or a derived quantity.</summary>
internal sealed record Profile(
    string Name,
    Scale Scale,
    double Estimate,
    double? StandardError,
    ProfileSide Lower,
    ProfileSide Upper
)
{
    /// <summary>The stretches between the ends that the data reject, in order.</summary>
    public IReadOnlyList<Gap> Gaps { get; init; } = [];

    /// <summary>The curve, in order: values, each with twice the fall in log-likelihood there.</summary>
    public IReadOnlyList<(double Value, double Deviance)> Curve { get; init; } = [];

    /// <summary>Whether values well away from the estimate fit as well, though the interval may be finite.</summary>
    public bool IsFlat { get; init; }

    public IEnumerable<ProfileSide> Ends => [Lower, Upper];

    /// <summary>Whether the data allow every value that it can take.</summary>
    public bool RejectsNothing =>
        Gaps.Count == 0 && Ends.All(end => end.Status is EndStatus.Bound or EndStatus.Unbounded);

    public ProfileSide Side(int side) => side < 0 ? Lower : Upper;

    /// <summary>Whether the data allow all values on a side, as far as the limit of what TB can be.</summary>
    public bool EndsAtLimit(int side) => Side(side).Status == EndStatus.Bound && Scale.Parameter.HasLimit(side);
}
