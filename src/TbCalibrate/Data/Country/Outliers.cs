using MathNet.Numerics.Statistics;

namespace TbCalibrate.Data;

/// <summary>
/// Finds the years whose figures stand apart from those on both sides of them. A step or a trend is no outlier, as
/// each of its figures is like those on one side.
/// </summary>
/// <param name="Gap">How far a figure lies above another, in units of the least gap that counts.</param>
internal sealed record Outliers(Outliers.Measure Gap)
{
    /// <summary>A gap counts only if it is also so many times what chance gives.</summary>
    private const double Deviations = 4;

    private const double LeastFactor = 1.5;
    private const double LeastGapInShare = 0.25;

    /// <summary>A figure is set against its neighbour and the median of so many years, on each side.</summary>
    private const int YearsOnASide = 3;

    private const int LeastYears = 4;

    internal delegate double Measure(int year, double figure, double other);

    /// <summary>Whether the first and the last year, which have only one side, can be outliers.</summary>
    public bool JudgesEnds { get; init; } = true;

    /// <summary>For figures that are counts once each is multiplied by its year's scale.</summary>
    public static Outliers OfRates(Func<int, double> scale) =>
        new(
            (year, figure, other) =>
            {
                const double HalfCount = 0.5;
                double count = figure * scale(year) + HalfCount;
                double otherCount = other * scale(year) + HalfCount;
                double ofFactor = Math.Abs(Math.Log(count / otherCount)) / Math.Log(LeastFactor);
                double ofChance = Math.Abs(count - otherCount) / (Deviations * Math.Sqrt(count + otherCount));
                return Math.Sign(figure - other) * Math.Min(ofFactor, ofChance);
            }
        );

    /// <summary>For shares of so many people in each year.</summary>
    public static Outliers OfShares(Func<int, double> people) =>
        new(
            (year, figure, other) =>
            {
                double mean = (figure + other) / 2;
                double chance = Math.Sqrt(mean * (1 - mean) / people(year));
                return (figure - other) / Math.Max(LeastGapInShare, Deviations * chance);
            }
        );

    /// <summary>The worst is taken out first, so that it cannot make its neighbours look odd.</summary>
    public List<int> In(SortedDictionary<int, double> figures)
    {
        List<KeyValuePair<int, double>> left = [.. figures];
        List<int> years = [];
        while (left.Count >= LeastYears)
        {
            int worst = Enumerable.Range(0, left.Count).MaxBy(index => Oddness(left, index));
            if (!(Oddness(left, worst) > 1))
                break;
            years.Add(left[worst].Key);
            left.RemoveAt(worst);
        }
        return [.. years.Order()];
    }

    private double Oddness(List<KeyValuePair<int, double>> figures, int index)
    {
        (int year, double figure) = figures[index];
        double[] before = [.. figures.Take(index).TakeLast(YearsOnASide).Reverse().Select(each => each.Value)];
        double[] after = [.. figures.Skip(index + 1).Take(YearsOnASide).Select(each => each.Value)];
        double[][] sides = Array.FindAll([before, after], side => side.Length > 0);
        if (sides.Length < 2 && !JudgesEnds)
            return 0;

        double[] gaps =
        [
            .. sides.SelectMany(side => new[] { side[0], side.Median() }).Select(other => Gap(year, figure, other)),
        ];
        return Math.Max(gaps.Min(), -gaps.Max());
    }
}
