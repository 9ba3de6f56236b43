using MathNet.Numerics.RootFinding;

namespace TbCalibrate.Studies;

/// <summary>
/// Looks along the values of one parameter, in the direction of more effort, for the least that will do.
/// </summary>
internal sealed class EffortSearch
{
    private const int Halvings = 10;
    private const int Doublings = 24;
    private const int EvenSteps = 16;
    private const int MostIterations = 100;

    /// <param name="unchanged">The value with no change.</param>
    /// <param name="direction">+1 where a higher value is more effort, and −1 where a lower one is.</param>
    /// <param name="bounds">The values that the parameter can take.</param>
    /// <param name="unit">A usual size of a change.</param>
    public EffortSearch(double unchanged, int direction, (double Lower, double Upper) bounds, double unit)
    {
        IEnumerable<double> Towards(int side) =>
            Steps(side * ((side > 0 ? bounds.Upper : bounds.Lower) - unchanged), unit)
                .Select(step => Math.Clamp(unchanged + side * step, bounds.Lower, bounds.Upper));

        double[] back = [.. Towards(-direction).Reverse()];
        Values = [.. back, unchanged, .. Towards(direction)];
        Unchanged = back.Length;
        Direction = direction;
    }

    /// <summary>The values to try, in order of effort.</summary>
    public double[] Values { get; }

    /// <summary>The place among them of no change.</summary>
    public int Unchanged { get; }

    public int Direction { get; }

    /// <summary>The least value whose surplus is 0 or more; infinite, towards more effort, if there is none.</summary>
    /// <param name="surplus">By how much a value beats the target. NaN does not meet it.</param>
    /// <param name="start">The place to look from.</param>
    /// <param name="accuracy">As a share of the last step.</param>
    /// <param name="tryEach">Whether to try each value in turn, and not to stride, which trusts the trend.</param>
    public double Least(Func<double, double> surplus, int start, double accuracy, bool tryEach)
    {
        bool isMet = surplus(Values[start]) >= 0;
        int way = isMet ? -1 : 1;
        int end = isMet ? 0 : Values.Length - 1;
        for (int place = start, stride = 1; place != end; stride *= tryEach ? 1 : 2)
        {
            int next = Math.Clamp(place + way * stride, 0, Values.Length - 1);
            double there = surplus(Values[next]);
            if (double.IsNaN(there) && stride > 1)
                return Least(surplus, place, accuracy, tryEach: true);
            if (double.IsNaN(there))
                return isMet ? Values[place] : Direction * double.PositiveInfinity;
            if (there >= 0 != isMet)
                return Crossing(surplus, Values[place], Values[next], accuracy);
            place = next;
        }
        return isMet ? Values[0] : Direction * double.PositiveInfinity;
    }

    private static double Crossing(Func<double, double> surplus, double a, double b, double accuracy)
    {
        // Brent's method also stops on the size of the function, so both axes are scaled to about 1.
        double size = Math.Max(Math.Abs(surplus(a)), Math.Abs(surplus(b)));
        double Scaled(double share) => surplus(a + share * (b - a)) / size;
        Brent.TryFindRoot(Scaled, 0, 1, accuracy, MostIterations, out double root);
        return a + Math.Clamp(root, 0, 1) * (b - a);
    }

    /// <summary>Ever longer steps, that end on the bound if there is one.</summary>
    private static IEnumerable<double> Steps(double room, double unit)
    {
        IEnumerable<double> doubling = Enumerable
            .Range(-Halvings, Halvings + Doublings)
            .Select(k => Math.ScaleB(unit, k));
        if (double.IsInfinity(room))
            return doubling;
        IEnumerable<double> even = Enumerable.Range(1, room > 0 ? EvenSteps : 0).Select(k => room * k / EvenSteps);
        return doubling.Where(step => step < room / EvenSteps).Concat(even);
    }
}
