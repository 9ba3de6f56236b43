namespace TbCalibrate.Problems;

/// <summary>The values that one quantity takes over some draws. Those that are NaN are left out.</summary>
internal sealed class Sample(IEnumerable<double> values)
{
    private readonly double[] sorted = [.. values.Where(value => !double.IsNaN(value)).Order()];

    public int Count => sorted.Length;

    /// <summary>Each value stands in the middle of its share of the distribution. NaN if there are none.</summary>
    public double Quantile(double probability)
    {
        if (sorted.Length == 0)
            return double.NaN;
        double place = Math.Clamp(probability * sorted.Length - 0.5, 0, sorted.Length - 1);
        double before = sorted[(int)place];
        double after = sorted[(int)Math.Ceiling(place)];
        if (double.IsInfinity(before) || double.IsInfinity(after))
            return double.IsInfinity(before) ? before : after;
        return before + (place - (int)place) * (after - before);
    }

    /// <summary>The central interval that holds a share of the values.</summary>
    public (double Lower, double Upper) Interval(double level) =>
        (Quantile((1 - level) / 2), Quantile((1 + level) / 2));
}
