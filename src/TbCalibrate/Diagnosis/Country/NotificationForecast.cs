using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using TbCalibrate.Formulas;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// Forecasts a country's notification rate. It starts from the latest level, damps the trend, and widens with time.
/// </summary>
/// <remarks>
/// The log of the rate h years ahead is Student's t about
///   level + w · own · H + (1 − w) · (k · model + (1 − k) · usual · H),   H = φ + φ² + ... + φ^h.
/// Here own is the series' recent trend, model the fitted model's change in h years, and usual a trend common to
/// countries. The weight w falls as the series gets noisier. The constants were learnt from backtests on WHO's
/// notifications; tests/country.py holds the same formula, and scores it with each country left out.
/// </remarks>
internal sealed class NotificationForecast
{
    /// <summary>Each year's change counts this share of the next year's.</summary>
    private const double Memory = 0.7;

    /// <summary>The median of so many changes is what a change is judged against.</summary>
    private const int ChangesInMedian = 7;

    /// <summary>A change counts as no further than this many times the noise from that median.</summary>
    private const double GreatestSurprise = 2;

    /// <summary>The noise of a typical country, which makes up for the years that a short series lacks.</summary>
    private const double UsualNoise = 0.05;
    private const double LeastNoise = 0.005;

    /// <summary>At this noise, the series' own trend has half of its greatest weight.</summary>
    private const double HalvingNoise = 0.07;
    private const double GreatestOwnWeight = 0.85;
    private const double ModelWeight = 0.25;
    private const double UsualTrend = -0.045;
    private const double Damping = 0.9;

    /// <summary>In a very noisy series, this share of the last year's surprise is taken to pass.</summary>
    private const double PassingShare = 0.35;

    /// <summary>The scale of the errors: a walk in proportion to the noise, and a drift that no series shows.</summary>
    private const double WalkPerNoise = 0.65;
    private const double Drift = 0.03;
    private const double DegreesOfFreedom = 4;

    /// <summary>Added to each count, so that a year with no cases has a logarithm.</summary>
    private const double HalfCase = 0.5;

    private readonly int lastYear;
    private readonly double[] expected;

    /// <summary>Half a case, as a rate; 0 if the data are rates.</summary>
    private readonly double offset;

    /// <summary>The Poisson variance of the log of the last count, and of the one to come.</summary>
    private readonly double countVariance;

    private readonly double level;
    private readonly double noise;
    private readonly double ownTrend;
    private readonly double ownWeight;

    /// <param name="cases">What was observed.</param>
    /// <param name="expected">The model's notifications in the last year of data, and in each year after.</param>
    public NotificationForecast(NotifiedCases cases, double[] expected)
    {
        lastYear = cases.Years[^1];
        this.expected = expected;
        offset = cases.AreCounts ? HalfCase / cases.ScaleOf(lastYear) : 0;
        countVariance = cases.AreCounts ? 2 / (cases.Observed[^1] + HalfCase) : 0;

        double[] changes = YearlyChanges(cases);
        double median = changes.TakeLast(ChangesInMedian).Median();
        double[] weights = [.. changes.Select((_, i) => (1 - Memory) * Math.Pow(Memory, changes.Length - 1 - i))];
        double scatter = changes.Zip(weights, (change, weight) => weight * Math.Abs(change - median)).Sum();
        noise = LeastNoise + scatter + (1 - weights.Sum()) * UsualNoise;

        double limit = GreatestSurprise * noise;
        IEnumerable<double> tamed = changes.Select(change => Math.Clamp(change, median - limit, median + limit));
        ownTrend = tamed.Zip(weights, (change, weight) => weight * change).Sum() / weights.Sum();

        double steadiness = 1 / (1 + Math.Pow(noise / HalvingNoise, 2));
        ownWeight = GreatestOwnWeight * steadiness;
        level = Math.Log(cases.Rates[^1] + offset) - PassingShare * (1 - steadiness) * (changes[^1] - median);
    }

    /// <summary>The forecast of a problem of the country model, with its parameters at these values.</summary>
    public static NotificationForecast Of(Problem problem, double[] values, int yearsAhead)
    {
        NotifiedCases cases = problem.Country()!.Cases;
        Node Ask(int year) => problem.Root.Instance!.Ask(new("notifications", year), scenario: null);

        Node[] nodes = [.. Enumerable.Range(cases.Years[^1], yearsAhead + 1).Select(Ask)];
        return new(cases, problem.Evaluate(nodes, values));
    }

    /// <summary>The model's own rate per 100,000, of which this smoother takes only a little.</summary>
    public double OfModel(int year) => expected[year - lastYear];

    /// <summary>A quantile of the rate per 100,000.</summary>
    public double Quantile(int year, double probability)
    {
        double deviations = probability == 0.5 ? 0 : StudentT.InvCDF(0, 1, DegreesOfFreedom, probability);
        return Math.Max(0, Math.Exp(Centre(year) + deviations * Scale(year)) - offset);
    }

    public double LogDensity(int year, double rate) =>
        StudentT.PDFLn(Centre(year), Scale(year), DegreesOfFreedom, Math.Log(rate + offset)) - Math.Log(rate + offset);

    /// <summary>
    /// Once the pandemic is past, its dip and the rebound say nothing of the trend, and are stepped over.
    /// </summary>
    private double[] YearlyChanges(NotifiedCases cases)
    {
        var points = cases.Years.Zip(cases.Rates, (year, rate) => (Year: year, Log: Math.Log(rate + offset))).ToList();
        if (lastYear > NotifiedCases.PandemicYears[^1] && cases.Years[0] < NotifiedCases.PandemicYears[0])
            points.RemoveAll(point => NotifiedCases.PandemicYears.Contains(point.Year));
        return [.. points.Zip(points.Skip(1), (from, to) => (to.Log - from.Log) / (to.Year - from.Year))];
    }

    private double Centre(int year)
    {
        int ahead = year - lastYear;
        double dampedYears = Damping * (1 - Math.Pow(Damping, ahead)) / (1 - Damping);
        double otherChange =
            ModelWeight * Math.Log(expected[ahead] / expected[0]) + (1 - ModelWeight) * UsualTrend * dampedYears;
        return level + ownWeight * ownTrend * dampedYears + (1 - ownWeight) * otherChange;
    }

    private double Scale(int year)
    {
        int ahead = year - lastYear;
        return Math.Sqrt(ahead * Math.Pow(WalkPerNoise * noise, 2) + Math.Pow(Drift * ahead, 2) + countVariance);
    }
}
