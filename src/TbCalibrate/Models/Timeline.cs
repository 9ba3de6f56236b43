namespace TbCalibrate.Models;

/// <summary>The times at which a run stops: its start, the times asked for, and the breaks of its schedules.</summary>
internal sealed class Timeline
{
    private readonly double[] stops;
    private readonly bool[] breaks;

    public Timeline(double start, IEnumerable<double> wanted, IEnumerable<double> breakTimes)
    {
        double[] times = [start, .. wanted];
        double last = times.Max();
        HashSet<double> inside = [.. breakTimes.Where(time => time > start && time < last)];
        stops = [.. times.Concat(inside).Distinct().Order()];
        breaks = [.. stops.Select(inside.Contains)];
    }

    public int Count => stops.Length;

    public double Start => stops[0];

    public double End => stops[^1];

    public double this[int stop] => stops[stop];

    /// <summary>The number of the stop at this very time. It is negative if there is none.</summary>
    public int StopAt(double time) => Array.BinarySearch(stops, time);

    public bool HasSameStopsAs(Timeline other) => stops.AsSpan().SequenceEqual(other.stops);

    /// <summary>Whether the equations jump or bend at a stop.</summary>
    public bool IsBreak(int stop) => breaks[stop];

    public void MarkBreak(int stop) => breaks[stop] = true;

    /// <summary>The distance between the stops on either side of a time.</summary>
    public double SpacingAt(double time)
    {
        int found = StopAt(time);
        int next = Math.Clamp(found >= 0 ? found + 1 : ~found, 1, Count - 1);
        return stops[next] - stops[next - 1];
    }
}
