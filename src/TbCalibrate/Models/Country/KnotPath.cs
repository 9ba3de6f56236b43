using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;

namespace TbCalibrate.Models.Country;

/// <summary>A positive factor that follows straight lines between the logs of its knots.</summary>
internal sealed class KnotPath<T>
    where T : struct, IScalar<T>
{
    private readonly Knot[] knots;
    private readonly double[] years;
    private readonly T[] logs;
    private int next;

    /// <param name="knots">The knots, in any order.</param>
    /// <param name="yearOfOne">A year after them all in which the factor is 1.</param>
    public KnotPath(IEnumerable<Knot> knots, int? yearOfOne = null)
    {
        this.knots = [.. knots.OrderBy(knot => knot.Year)];
        IEnumerable<double> ofKnots = this.knots.Select(knot => (double)knot.Year);
        years = yearOfOne is { } last ? [.. ofKnots, last] : [.. ofKnots.DefaultIfEmpty(0)];
        logs = new T[years.Length];
    }

    public void Load(ReadOnlySpan<T> values)
    {
        // A knot of 0 is allowed, and its logarithm must not poison its neighbours.
        const double Least = 1e-300;
        for (int i = 0; i < knots.Length; i++)
            logs[i] = Log(Max(values.Value(knots[i].Parameter), Least));
    }

    public T At(int year) => Exp(Polyline.At<T>(years, logs, year, ref next));
}
