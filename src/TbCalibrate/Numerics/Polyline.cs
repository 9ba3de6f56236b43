namespace TbCalibrate.Numerics;

/// <summary>Straight lines between some points, and level outside them. Every series drives a model this way.</summary>
internal static class Polyline
{
    /// <summary>The value at a time. <paramref name="times"/> rise, and there is a value for each.</summary>
    public static T At<T>(ReadOnlySpan<double> times, ReadOnlySpan<T> values, double time)
        where T : struct, IScalar<T>
    {
        int next = 0;
        return At(times, values, time, ref next);
    }

    /// <summary>
    /// The same, looking from <paramref name="next"/>, the first point after the time last asked for.
    /// </summary>
    public static T At<T>(ReadOnlySpan<double> times, ReadOnlySpan<T> values, double time, ref int next)
        where T : struct, IScalar<T>
    {
        while (next < times.Length && times[next] <= time)
            next++;
        while (next > 0 && times[next - 1] > time)
            next--;
        if (next == 0)
            return values[0];
        if (next == times.Length)
            return values[next - 1];

        double share = (time - times[next - 1]) / (times[next] - times[next - 1]);
        return values[next - 1] + share * (values[next] - values[next - 1]);
    }
}

/// <summary>A <see cref="Polyline"/> through points that no parameter moves.</summary>
internal sealed class FixedPolyline(IEnumerable<double> times, IEnumerable<double> values)
{
    private readonly double[] times = [.. times];
    private readonly Real[] values = [.. values.Select(value => (Real)value)];

    public double At(double time) => Polyline.At<Real>(times, values, time).Value;
}
