namespace TbCalibrate;

/// <summary>A reason not to take a result at face value.</summary>
/// <param name="Code">A fixed word for programs, such as <c>lack-of-fit</c>.</param>
/// <param name="Message">What it means and what to try.</param>
public sealed record FitWarning(string Code, string Message)
{
    internal const string LackOfFit = "lack-of-fit";
    internal const string AutocorrelatedResiduals = "autocorrelated-residuals";
    internal const string NotIdentifiable = "not-identifiable";
    internal const string AtBound = "at-bound";
    internal const string MultipleOptima = "multiple-optima";
    internal const string RowsSkipped = "rows-skipped";
    internal const string DependsOnAssumption = "depends-on-assumption";
    internal const string Saturated = "saturated";
    internal const string ModelledData = "modelled-data";
    internal const string IntervalFailed = "interval-failed";
    internal const string ApproximateInterval = "approximate-interval";
    internal const string ImpossibleValue = "impossible-value";
    internal const string NoFit = "no-fit";
    internal const string UnusedColumn = "unused-column";
    internal const string ImplausibleData = "implausible-data";
    internal const string ImplausibleEstimate = "implausible-estimate";
    internal const string NotificationsAsIncidence = "notifications-as-incidence";
    internal const string TruncatedData = "truncated-data";
    internal const string PoorForecast = "poor-forecast";
    internal const string Incomplete = "incomplete";
}
