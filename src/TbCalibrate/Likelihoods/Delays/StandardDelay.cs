using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TbCalibrate.Numerics;

namespace TbCalibrate.Likelihoods;

/// <summary>A log-probability with its derivatives by the location ln(scale) and by the shape, in one vector.</summary>
internal readonly record struct DelayTerm(Vector256<double> Lanes)
{
    public double Value => Lanes[0];

    public double ByLocation => Lanes[1];

    public double ByShape => Lanes[2];

    public static Vector256<double> Of(double value, double byLocation, double byShape) =>
        Vector256.Create(value, byLocation, byShape, 0);
}

/// <summary>
/// A family at one shape, as a function of w = ln(delay) − location. It gives <see cref="DelayTerm"/>s.
/// </summary>
/// <remarks>
/// Every patient's term comes from the same three curves in w: the two tails and the density. These are
/// tabulated, so that a gamma costs no more than a log-normal.
/// </remarks>
internal sealed class StandardDelay
{
    /// <summary>A piece's width, in standard deviations of w or less. It leaves errors of about 1e-12.</summary>
    private const double PieceWidth = 0.4;

    private const int LocationLane = 0;
    private const int ShapeLane = 1;

    /// <summary>Groups that share a shape ask for it one after another, and so share its tables.</summary>
    [ThreadStatic]
    private static StandardDelay? last;

    private readonly DelayDistribution<Dual> unit;
    private readonly TabulatedCurve lowerTail;
    private readonly TabulatedCurve upperTail;
    private readonly TabulatedCurve density;

    /// <summary>Roughly the median of w, beyond which the upper tail is the smaller.</summary>
    private readonly double middle;

    private readonly double width;

    private StandardDelay(DelayFamily family, double shape)
    {
        unit = new DelayDistribution<Dual>(family, Scale: 1, Dual.Variable(shape, ShapeLane));
        middle = family == DelayFamily.Gamma ? Math.Log(shape) : 0;

        double deviation = 1 / Math.Sqrt(unit.ScaleInformation);
        if (family == DelayFamily.Gamma)
            deviation = Math.Min(deviation, 1);

        // The logistic curve has poles at π / shape from the real line, which a piece must stay well short of.
        if (family == DelayFamily.Loglogistic)
            deviation = 1 / shape;

        width = PieceWidth * deviation;

        lowerTail = new TabulatedCurve(w => ToTerm(At(w).LogTail(1, Tail.Lower)), middle, width);
        upperTail = new TabulatedCurve(w => ToTerm(At(w).LogTail(1, Tail.Upper)), middle, width);
        density = new TabulatedCurve(w => ToTerm(At(w).LogDensity(1)), middle, width);
    }

    /// <summary>It is for the calling thread alone.</summary>
    public static StandardDelay Of(DelayFamily family, double shape)
    {
        if (last is null || last.unit.Family != family || last.unit.Shape.Value != shape)
            last = new StandardDelay(family, shape);
        return last;
    }

    /// <summary>ln P(low &lt; delay ≤ high) as a function of the location, which then needs no exp or log.</summary>
    public TabulatedCurve Tabulate(double low, double high)
    {
        double logLow = Math.Log(low);
        double logHigh = Math.Log(high);
        double centre = low > 0 ? logLow : Math.Min(logHigh, 0);
        return new TabulatedCurve(location => LogProbability(logLow, logHigh, location), centre - middle, width);
    }

    public Vector256<double> LogDensity(double logDelay, double location) =>
        density.At(logDelay - location) - DelayTerm.Of(logDelay, 0, 0);

    /// <summary>ln P(low &lt; delay ≤ high), from whichever tail is the smaller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> LogProbability(double logLow, double logHigh, double location)
    {
        double low = logLow - location;
        double high = logHigh - location;
        if (double.IsPositiveInfinity(high))
            return double.IsNegativeInfinity(low) ? Vector256<double>.Zero : upperTail.At(low);
        if (double.IsNegativeInfinity(low))
            return lowerTail.At(high);

        if (low > middle)
            return LogDifference(upperTail.At(low), upperTail.At(high));
        return LogDifference(lowerTail.At(high), lowerTail.At(low));
    }

    /// <summary>ln(exp(larger) − exp(smaller)) = larger + ln(1 − exp(−gap)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> LogDifference(Vector256<double> larger, Vector256<double> smaller)
    {
        Vector256<double> gap = larger - smaller;
        double kept = Scalar.Risk<Real>(new DelayTerm(gap).Value).Value;
        Vector256<double> slopes = kept < 1 ? gap * ((1 - kept) / kept) : Vector256<double>.Zero;
        return larger + slopes.WithElement(0, Math.Log(kept));
    }

    private static Vector256<double> ToTerm(Dual term) =>
        DelayTerm.Of(term.Value, term.Slopes[LocationLane], term.Slopes[ShapeLane]);

    /// <summary>The distribution under which a delay of 1 has the given w.</summary>
    private DelayDistribution<Dual> At(double w) => unit.Stretched(Dual.Variable(-w, LocationLane));
}
