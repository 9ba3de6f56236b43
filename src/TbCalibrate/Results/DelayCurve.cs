using TbCalibrate.Likelihoods;

namespace TbCalibrate.Results;

/// <summary>The share of a data set's patients still waiting on each day, with and without the fit.</summary>
/// <param name="Name">The data set.</param>
/// <param name="Distribution">The fitted family.</param>
/// <param name="Seen">From the earliest entry to the latest limit. Both curves are for the delays within it.</param>
/// <param name="Observed">Turnbull's estimate.</param>
/// <param name="Fitted">The fitted curve, averaged over the patients' covariates and pooled groups.</param>
internal sealed record DelayCurve(
    string Name,
    string Distribution,
    DaySpan Seen,
    (double Days, double Waiting)[] Observed,
    (double Days, double Waiting)[] Fitted
)
{
    public bool IsTruncated { get; init; }

    /// <summary>Whether both curves are for the patients whose delay did not end on the day.</summary>
    public bool LeavesOutSameDay { get; init; }
}
