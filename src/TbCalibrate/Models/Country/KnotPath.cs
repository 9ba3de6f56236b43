using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;

namespace TbCalibrate.Models.Country;

/// <summary>A value that follows straight lines between its knots, or for a factor between their logs.</summary>
internal sealed class KnotPath<T>
    where T : struct, IScalar<T>
{
    private readonly Knot[] knots;
    private readonly double[] years;
    private readonly T[] heights;
    private readonly bool isFactor;
    private int next;

    /// <param name="knots">The knots, in any order.</param>
    /// <param name="isFactor">Whether the lines are between the logs.</param>
    /// <param name="yearOfOne">A year after them all in which the factor is 1.</param>
    public KnotPath(IEnumerable<Knot> knots, bool isFactor, int? yearOfOne = null)
    {
        this.isFactor = isFactor;
        this.knots = [.. knots.OrderBy(knot => knot.Year)];
        IEnumerable<double> ofKnots = this.knots.Select(knot => (double)knot.Year);
        years = yearOfOne is { } last ? [.. ofKnots, last] : [.. ofKnots.DefaultIfEmpty(0)];
        heights = new T[years.Length];
    }

    public void Load(ReadOnlySpan<T> values)
    {
        // A knot of 0 is allowed, and its logarithm must not poison its neighbours.
        const double Least = 1e-300;
        for (int i = 0; i < knots.Length; i++)
        {
            T value = values.Value(knots[i].Parameter);
            heights[i] = isFactor ? Log(Max(value, Least)) : value;
        }
    }

    public T At(int year)
    {
        T value = Polyline.At<T>(years, heights, year, ref next);
        return isFactor ? Exp(value) : value;
    }
}
