namespace TbCalibrate.Reports;

/// <summary>An estimate and its intervals in words, all rounded alike.</summary>
internal sealed class EstimateText
{
    /// <summary>A value with no unit in this range may well be a year, which is written without a separator.</summary>
    private const double EarliestYear = 1800;
    private const double LatestYear = 2200;

    private readonly Estimate estimate;
    private readonly Func<double, double> convert;
    private readonly Func<double, string> format;

    private EstimateText(Estimate estimate, Func<double, double> convert, Func<double, string> format)
    {
        this.estimate = estimate;
        this.convert = convert;
        this.format = format;
    }

    public string Value => estimate.IsDetermined ? Show(estimate.Value) : "not determined";

    /// <summary>The interval to report. Empty if none was worked out.</summary>
    public string Leading => Robust ?? (IsProfiled ? ProfileInProse : "");

    public string Profile
    {
        get
        {
            if (!IsProfiled)
                return estimate.Fixed ? "" : "skipped";
            return Between(End(estimate.Lower, estimate.LowerStatus), End(estimate.Upper, estimate.UpperStatus)) + Gaps;
        }
    }

    public string? Robust =>
        estimate.Reported is { IsRobust: true } robust
            ? Between(RobustEnd(robust.Lower, estimate.LowerStatus), RobustEnd(robust.Upper, estimate.UpperStatus))
            : null;

    public string? Bootstrap => estimate.Bootstrap is { } bootstrap ? Plain(bootstrap) : null;

    public string? Calibrated =>
        estimate.Calibrated is { } ends
            ? Between(End(ends.Lower, ends.LowerStatus), End(ends.Upper, ends.UpperStatus))
            : null;

    private bool IsProfiled =>
        !estimate.Fixed && (estimate.LowerStatus != EndStatus.Skipped || estimate.UpperStatus != EndStatus.Skipped);

    /// <summary>In a sentence the interval stands in brackets already, so a bound is not marked by more.</summary>
    private string ProfileInProse => Profile.Replace(" (bound)", "", StringComparison.Ordinal);

    private string Gaps
    {
        get
        {
            IEnumerable<string> gaps = estimate.Gaps.Select(gap => Between(Show(gap.From), Show(gap.To)));
            return estimate.Gaps.Count == 0 ? "" : $", but not {Wording.List(gaps, "or")}";
        }
    }

    /// <summary>With digits to spare, for someone who will copy the numbers from a terminal.</summary>
    public static EstimateText InFull(Estimate estimate)
    {
        int digits = Estimate.DigitsToTellApart(estimate.Lower, estimate.Upper);
        return new(estimate, value => value, value => Wording.Number(value, digits));
    }

    public static EstimateText Rounded(Estimate estimate) => Converted(estimate, value => value, suffix: "");

    /// <summary>Rounded in another unit. The conversion must keep the order of values, or reverse it.</summary>
    public static EstimateText Converted(Estimate estimate, Func<double, double> convert, string suffix)
    {
        (double? lower, double? upper) = LeadingEnds(estimate);
        double? first = lower is { } low ? convert(low) : null;
        double? second = upper is { } high ? convert(high) : null;
        Precision precision = Precision.Of(convert(estimate.Value), first, second);
        precision.Separators = !MayBeYear(estimate);
        return new(estimate, convert, value => precision.Format(value) + suffix);
    }

    public static (double? Lower, double? Upper) LeadingEnds(Estimate estimate) =>
        (estimate.Reported?.Lower, estimate.Reported?.Upper);

    private static bool MayBeYear(Estimate estimate) =>
        estimate.Unit is null or "year" && estimate.Value is > EarliestYear and < LatestYear;

    private string Show(double value) => format(convert(value));

    private string Between(string lower, string upper)
    {
        bool isReversed = convert(1) < convert(0);
        return isReversed ? $"{upper} to {lower}" : $"{lower} to {upper}";
    }

    private string Plain(ConfidenceInterval interval) =>
        Between(OpenOrShown(interval.Lower), OpenOrShown(interval.Upper));

    /// <summary>A robust end is unknown, and not open, where the profile's was not found.</summary>
    private string RobustEnd(double? end, EndStatus? ofProfile) =>
        ofProfile == EndStatus.Failed ? End(null, ofProfile) : OpenOrShown(end);

    private string OpenOrShown(double? end) => end is { } value ? Show(value) : "no limit";

    private string End(double? value, EndStatus? status) => Estimate.DescribeEnd(value, status, Show);
}
