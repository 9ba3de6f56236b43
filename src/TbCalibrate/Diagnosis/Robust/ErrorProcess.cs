namespace TbCalibrate.Diagnosis;

/// <summary>One account of how errors of variance 1 arise: an AR(1) drift, plus independent noise.</summary>
/// <param name="Persistence">The drift's correlation from one observation to the next.</param>
/// <param name="NoiseShare">The share of the variance that is independent noise.</param>
/// <param name="PriorWeight">Its weight before the data are seen.</param>
internal sealed record ErrorProcess(double Persistence, double NoiseShare, double PriorWeight)
{
    /// <summary>Drifts without noise lie at the middles of this many equal cells of arcsin ρ, from 0 to 1.</summary>
    private const int Cells = 20;
    private const double CellWidth = Math.PI / 2 / Cells;

    /// <summary>The weight of independent errors, where all the drifts without noise have 1.</summary>
    private const double WeightOfIndependence = 0.5;

    /// <summary>
    /// The drifts under noise have a weight of 1 in a series of this length, and it grows as the length's square. In a
    /// short series a drift without noise can pass for them, and in a long one it cannot.
    /// </summary>
    private const double EvenLength = 75;
    private const double LeastWeightUnderNoise = 0.2;
    private const double LongestWeighted = 120;

    /// <summary>The times in which a drift under noise fades by a factor of e, in spans of the series.</summary>
    private static readonly double[] SlowDrifts = [0.1, 0.3, 1];

    /// <summary>The noise's share of the scatter that such a series shows about its own mean.</summary>
    private static readonly double[] SharesOfScatter = [0.4, 0.7, 0.88, 0.97];

    /// <summary>The correlation of each error with the next.</summary>
    public double Autocorrelation => (1 - NoiseShare) * Persistence;

    /// <summary>All that are weighed for a series of so many times, whose span is so many typical gaps.</summary>
    public static IEnumerable<ErrorProcess> All(int times, double span) =>
        WithoutNoise().Concat(UnderNoise(times, span));

    /// <summary>The autocorrelation that lies a share of the way across the cell with this middle.</summary>
    public static double WithinCell(double middle, double share) =>
        Math.Max(0, Math.Sin(Math.Asin(middle) + (share - 0.5) * CellWidth));

    /// <summary>A trend that is fitted soaks up long streaks, so they are given up to twice the weight.</summary>
    private static IEnumerable<ErrorProcess> WithoutNoise()
    {
        const double SumOfWeights = 1.5 * Cells;
        for (int cell = 0; cell < Cells; cell++)
        {
            double persistence = Math.Sin((cell + 0.5) * CellWidth);
            double weight = (1 + persistence * persistence) / SumOfWeights;
            yield return new(persistence, NoiseShare: 0, cell == 0 ? weight + WeightOfIndependence : weight);
        }
    }

    private static IEnumerable<ErrorProcess> UnderNoise(int times, double span)
    {
        double total = Math.Max(LeastWeightUnderNoise, Math.Pow(Math.Min(times, LongestWeighted) / EvenLength, 2));
        double weight = total / (SlowDrifts.Length * SharesOfScatter.Length);
        foreach (double fading in SlowDrifts)
        {
            // The rest of the drift's variance moves the mean of the whole series, and so does not show.
            double shown = 1 - 2 * fading * (1 - fading * (1 - Math.Exp(-1 / fading)));
            foreach (double share in SharesOfScatter)
            {
                double noiseOverDrift = shown * share / (1 - share);
                yield return new(Math.Exp(-1 / (fading * span)), noiseOverDrift / (1 + noiseOverDrift), weight);
            }
        }
    }
}
