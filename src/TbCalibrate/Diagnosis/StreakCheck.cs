using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>Asks whether each residual of a series in time resembles the one before.</summary>
internal sealed class StreakCheck
{
    private const int FewestPairs = 6;

    /// <summary>
    /// Residuals with less variance than this leave the intervals wide enough, however they correlate.
    /// </summary>
    private const double HarmlessVariance = 0.3;

    private readonly FittedProblem fitted;
    private readonly List<Finding> findings = [];

    public StreakCheck(FittedProblem fitted)
    {
        this.fitted = fitted;
        foreach (TimeSeries series in TimeSeries.AllOf(fitted.Objective))
        {
            if (Measure(series) is { } finding)
                findings.Add(finding);
        }
    }

    /// <summary>Roughly how many times too large streaks make a difference in log-likelihood; 1 without them.</summary>
    public double Inflation => Streaks.Select(finding => finding.Inflation).DefaultIfEmpty(1).Max();

    private IEnumerable<Finding> Streaks => findings.Where(finding => finding.IsStreaky);

    /// <summary>
    /// The lag-1 correlation of a data set's residuals; null if it is no series in time, or too short.
    /// </summary>
    public double? CorrelationOf(int set) => findings.Find(finding => finding.Series.Index == set)?.Correlation;

    public IEnumerable<FitWarning> Warnings()
    {
        Finding[] streaks = [.. Streaks];
        if (streaks.Length == 0)
            return [];

        string remedy = fitted.Problem.ModelsSerialErrors ? "" : "Report the robust intervals, which allow for this. ";
        string finding = $"The residuals run in streaks: their lag-1 correlation is {List(streaks.Select(Describe))}. ";
        string message =
            finding
            + "The observations are not independent, so the profile intervals and the standard errors are too narrow, "
            + $"perhaps by a factor of {Number(Math.Sqrt(Inflation), 2)}. {remedy}"
            + "Streaks can also mean that the model misses part of the trend: "
            + "look at the residuals, and try freeing another parameter or fitting fewer years.";
        return
        [
            new(FitWarning.AutocorrelatedResiduals, message)
            {
                Brief = remedy.Length > 0 ? (Message)(finding + remedy.TrimEnd()) : null,
            },
        ];
    }

    private string Describe(Finding finding)
    {
        string correlation = Number(finding.Correlation, 2);
        return fitted.Problem.Data.Count > 1 ? $"{correlation} in {finding.Series.Set.Name}" : correlation;
    }

    private Finding? Measure(TimeSeries series)
    {
        double[] residuals = series.Likelihood.Residuals(fitted.Fits[series.Index]);
        Neighbour[] neighbours = (series.Likelihood.Series with { Strands = series.Strands() }).Neighbours();
        int[] followers = [.. Enumerable.Range(0, neighbours.Length).Where(i => neighbours[i].Exists)];
        double variance = residuals.PopulationVariance();
        if (followers.Length < FewestPairs || !(variance > 0))
            return null;

        IEnumerable<double> later = followers.Select(i => residuals[i]);
        IEnumerable<double> earlier = followers.Select(i => residuals[neighbours[i].Before]);
        return new(series, Correlation.Pearson(later, earlier), followers.Length, variance);
    }

    private sealed record Finding(TimeSeries Series, double Correlation, int Pairs, double Variance)
    {
        /// <summary>Without streaks, the correlation is about normal with the variance 1 / pairs.</summary>
        public bool IsStreaky =>
            Correlation > Normal.InvCDF(0, 1, 1 - DataChecks.Alarm) / Math.Sqrt(Pairs) && Variance > HarmlessVariance;

        /// <summary>The factor on the variance of a mean, for AR(1) errors.</summary>
        public double Inflation => Math.Min(Pairs, (1 + Correlation) / (1 - Correlation));
    }
}
