using TbCalibrate.Data;

namespace TbCalibrate.Problems;

/// <summary>How values for a table's bands of age become one for a model's band.</summary>
internal enum Regrouping
{
    /// <summary>The bands must be the same.</summary>
    None,

    /// <summary>They are counts.</summary>
    Sum,

    /// <summary>Each year of age weighs the same.</summary>
    Mean,

    /// <summary>They are death rates, and each year of age weighs as the people who live to it.</summary>
    LifeTable,
}

/// <summary>The bands of age of a table, in order.</summary>
internal sealed class AgeRegrouping
{
    /// <summary>A mean takes a band that has no end to be this many years wide.</summary>
    private const int YearsOfOpenBand = 5;

    private const int OldestAge = 130;

    private readonly Interval[] bands;

    private AgeRegrouping(Interval[] bands) => this.bands = bands;

    /// <summary>Null unless the labels are bands with no gap or overlap. Lone ages each hold until the next.</summary>
    public static AgeRegrouping? Of(IReadOnlyList<string> labels)
    {
        Interval[] bands = [.. labels.Select(Interval.ParseAges).OfType<Interval>()];
        if (bands.Length < labels.Count || bands.Length == 0 || bands.Any(band => band.Low > OldestAge))
            return null;

        if (bands.All(band => band.Low == band.High || band.IsOpen))
        {
            double Next(Interval band) =>
                bands
                    .Select(each => each.Low)
                    .Where(low => low > band.Low)
                    .DefaultIfEmpty(double.PositiveInfinity)
                    .Min();
            bands = Array.ConvertAll(bands, band => band with { High = Next(band) - 1 });
        }

        var whole = new Interval(bands.Min(band => band.Low), bands.Max(band => band.High));
        return bands.Distinct().Count() == bands.Length && whole.IsTiledBy(bands) ? new(bands) : null;
    }

    /// <summary>Whether the table's bands make up a band exactly.</summary>
    public bool Tiles(Interval band) => band.IsTiledBy(bands.Where(band.Contains));

    public bool Covers(Interval band) =>
        bands.Min(each => each.Low) <= band.Low && band.High <= bands.Max(each => each.High);

    /// <summary>The value for a band, from one for each of the table's bands.</summary>
    public double Combine(Interval band, IReadOnlyList<double> values, Regrouping how)
    {
        if (how == Regrouping.Sum)
            return Enumerable.Range(0, bands.Length).Where(i => band.Contains(bands[i])).Sum(i => values[i]);

        double lastOfMean = Math.Max(band.Low, bands.Max(each => each.Low)) + YearsOfOpenBand - 1;
        double last = Math.Min(band.High, band.IsOpen && how == Regrouping.Mean ? lastOfMean : OldestAge);
        double alive = 1;
        double sum = 0;
        double years = 0;
        for (double age = band.Low; age <= last; age++)
        {
            double value = values[Array.FindIndex(bands, each => each.Contains(new(age, age)))];
            double surviving = how == Regrouping.LifeTable ? Math.Exp(-value) : 1;
            double lived = surviving < 1 ? alive * (1 - surviving) / value : alive;
            sum += lived * value;
            years += lived;
            alive *= surviving;
        }
        return sum / years;
    }
}
