using OxyPlot;
using OxyPlot.Axes;

namespace TbCalibrate.Reports;

/// <summary>Axes whose range and ticks are chosen here, so that they are readable whatever the values.</summary>
internal static class Axes
{
    private const int UsualTicks = 6;
    private const int LongestTitle = 44;
    private const int LongestTitleOfSmallChart = 40;
    private const int LongestNameBeside = 30;
    private const int LongestNameBelow = 12;
    private const int MostNamesBelow = 20;

    /// <summary>Larger values would overflow the arithmetic of the layout.</summary>
    private const double LargestDrawn = 1e150;

    /// <summary>An axis over the values: logarithmic if that is allowed and they span a decade.</summary>
    public static Axis Over(
        string title,
        IEnumerable<double> values,
        bool allowLog = false,
        bool grid = false,
        int ticks = UsualTicks
    )
    {
        double[] known = [.. values.Where(value => Math.Abs(value) < LargestDrawn).DefaultIfEmpty(0)];
        double least = known.Min();
        double most = known.Max();
        bool logarithmic = allowLog && least > 0 && most >= 10 * least;

        Ticks chosen = logarithmic
            ? Ticks.Logarithmic(least, most, ticks)
            : Ticks.Linear(least, most, ticks, whole: known.All(double.IsInteger));
        Axis axis = logarithmic ? new TickedLogarithmicAxis(chosen.Places) : new TickedLinearAxis(chosen.Places);
        axis.Minimum = chosen.Low;
        axis.Maximum = chosen.High;
        axis.LabelFormatter = chosen.Format;
        axis.Title = Chart.Label(title, ticks < UsualTicks ? LongestTitleOfSmallChart : LongestTitle);
        axis.AxisTitleDistance = 8;
        axis.ClipTitle = false;
        axis.MajorGridlineStyle = grid ? LineStyle.Solid : LineStyle.None;
        axis.MajorGridlineColor = OxyColor.Parse("#E9ECEF");
        return axis;
    }

    /// <summary>Named places 0, 1, 2 and so on: down the side from the top, or along the bottom.</summary>
    public static Axis Named(string? title, IReadOnlyList<string> names, bool downwards)
    {
        int every = downwards ? 1 : 1 + names.Count / (MostNamesBelow + 1);
        int longestName = downwards ? LongestNameBeside : LongestNameBelow;
        List<double> places = [.. Enumerable.Range(0, names.Count).Where(i => i % every == 0)];
        return new TickedLinearAxis(places)
        {
            Title = title is null ? null : Chart.Label(title, LongestTitle),
            Minimum = -0.6,
            Maximum = names.Count - 0.4,
            StartPosition = downwards ? 1 : 0,
            EndPosition = downwards ? 0 : 1,
            Angle = !downwards && WouldOverlap(names, every) ? -45 : 0,
            LabelFormatter = place => Chart.Label(names[(int)Math.Round(place)], longestName),
        };
    }

    /// <summary>An axis that runs downwards from 0, with names at places of their own.</summary>
    public static Axis Marked(IReadOnlyList<(double Place, string Name)> marks, double length) =>
        new TickedLinearAxis([.. marks.Select(mark => mark.Place)])
        {
            Minimum = 0,
            Maximum = length,
            StartPosition = 1,
            EndPosition = 0,
            TickStyle = TickStyle.None,
            LabelFormatter = place => Chart.Label(marks.First(mark => mark.Place == place).Name, LongestNameBeside),
        };

    private static bool WouldOverlap(IReadOnlyList<string> names, int every)
    {
        const double CharacterWidth = 7.5;
        const double GapInCharacters = 0.6;
        const double AxisWidth = 410;
        int longest = Math.Min(LongestNameBelow, names.Select(name => name.Length).DefaultIfEmpty().Max());
        return (longest + GapInCharacters) * CharacterWidth * names.Count / every > AxisWidth;
    }

    private sealed class TickedLinearAxis(List<double> places) : LinearAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            majorLabelValues = places;
            majorTickValues = places;
            minorTickValues = [];
        }
    }

    private sealed class TickedLogarithmicAxis(List<double> places) : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            majorLabelValues = places;
            majorTickValues = places;
            minorTickValues = [];
        }
    }
}
