using System.Globalization;
using System.Text;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace TbCalibrate.Reports;

/// <summary>The few kinds of mark that the pages use, drawn by OxyPlot as SVG or PNG.</summary>
/// <remarks>A colour is a place in the palette, so that curves can be numbered, or one of two neutral ones.</remarks>
internal sealed class Chart
{
    public const int Blue = 0;
    public const int Orange = 1;
    public const int Grey = -1;
    public const int Black = -2;

    /// <summary>More points than this cannot be told apart, and only swell the file.</summary>
    private const int MostPoints = 1500;

    private const int FontSize = 13;
    private const int LongestLegendEntry = 26;
    private const int HeightOfLegendEntry = 7;
    private const int HeightOfAxis = 45;
    private const byte BandOpacity = 45;
    private const byte GreyBarOpacity = 110;
    private const byte BarOpacity = 220;

    /// <summary>A diamond must be this much larger than a circle to look as large.</summary>
    private const double DiamondAllowance = 1.5;

    /// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart.</summary>
    private static readonly string[] Palette =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#000000",
    ];

    private static readonly LineStyle[] Dashes =
    [
        LineStyle.Solid,
        LineStyle.Dash,
        LineStyle.DashDot,
        LineStyle.Dot,
        LineStyle.LongDash,
    ];

    private readonly PlotModel model = new()
    {
        Culture = CultureInfo.InvariantCulture,
        DefaultFont = "Helvetica, Arial, sans-serif",
        DefaultFontSize = FontSize,
        Background = OxyColors.White,
        Padding = new(left: 8, top: 10, right: 22, bottom: 6),
        PlotAreaBorderThickness = new(left: 1, top: 0, right: 0, bottom: 1),
        PlotAreaBorderColor = Colour(Grey),
    };

    private readonly int width;
    private int height;

    public Chart(Axis x, Axis y, int width = 480, int height = 300)
    {
        this.width = width;
        this.height = height;
        x.Position = AxisPosition.Bottom;
        y.Position = AxisPosition.Left;
        model.Axes.Add(x);
        model.Axes.Add(y);
    }

    /// <summary>Text that fits a chart. Braces go, as OxyPlot reads "_{" and "^{" as sub- and superscripts.</summary>
    public static string Label(string text, int most)
    {
        if (text.Length > most)
            text = string.Concat(text.EnumerateRunes().Take(most - 1)) + "…";
        return Wording.Printable(text).Replace('{', '(').Replace('}', ')');
    }

    public Chart Line(IEnumerable<(double X, double Y)> points, int colour, string? name = null, int dash = 0)
    {
        var line = new LineSeries
        {
            Color = Colour(colour),
            StrokeThickness = 2,
            LineStyle = Dashes[dash % Dashes.Length],
        };
        line.Points.AddRange(Thin(points));
        return Add(line, name);
    }

    public Chart Band(IEnumerable<(double X, double Low, double High)> points, int colour)
    {
        var known = points.Where(point => double.IsFinite(point.Low + point.High)).ToList();
        if (known.Count == 0)
            return this;

        var area = new AreaSeries
        {
            Fill = OxyColor.FromAColor(BandOpacity, Colour(colour)),
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            StrokeThickness = 0,
        };
        area.Points.AddRange(Thin(known.Select(point => (point.X, point.Low))));
        area.Points2.AddRange(Thin(known.Select(point => (point.X, point.High))));
        return Add(area, name: null);
    }

    /// <summary>Orange points are diamonds, so that they differ from the others in print too.</summary>
    public Chart Points(IEnumerable<(double X, double Y)> points, int colour, string? name = null, double size = 3)
    {
        bool diamonds = colour == Orange;
        var scatter = new ScatterSeries
        {
            MarkerType = diamonds ? MarkerType.Diamond : MarkerType.Circle,
            MarkerFill = Colour(colour),
            MarkerSize = diamonds ? size + DiamondAllowance : size,
        };
        scatter.Points.AddRange(Thin(points).Select(point => new ScatterPoint(point.X, point.Y)));
        return Add(scatter, name);
    }

    public Chart Squares(IEnumerable<(double X, double Y, double Size)> squares, int colour)
    {
        var scatter = new ScatterSeries { MarkerType = MarkerType.Square, MarkerFill = Colour(colour) };
        scatter.Points.AddRange(squares.Select(square => new ScatterPoint(square.X, square.Y, square.Size)));
        return Add(scatter, name: null);
    }

    /// <summary>Straight strokes, such as intervals.</summary>
    public Chart Strokes(IEnumerable<(double X0, double Y0, double X1, double Y1)> strokes, int colour, int dash = 0)
    {
        var line = new LineSeries
        {
            Color = Colour(colour),
            StrokeThickness = 1.5,
            LineStyle = Dashes[dash],
        };
        foreach (var stroke in strokes.Where(AreFinite))
            line.Points.AddRange([new(stroke.X0, stroke.Y0), new(stroke.X1, stroke.Y1), DataPoint.Undefined]);
        return Add(line, name: null);
    }

    public Chart Bars(IEnumerable<(double X0, double Y0, double X1, double Y1)> bars, int colour, string? name = null)
    {
        var rectangles = new RectangleBarSeries
        {
            FillColor = OxyColor.FromAColor(colour == Grey ? GreyBarOpacity : BarOpacity, Colour(colour)),
            StrokeThickness = 0,
            LabelFormatString = null,
        };
        foreach (var bar in bars.Where(AreFinite))
            rectangles.Items.Add(new(bar.X0, bar.Y0, bar.X1, bar.Y1));
        return Add(rectangles, name);
    }

    public Chart Shape(IEnumerable<(double X, double Y)> corners, int colour)
    {
        var shape = new PolygonAnnotation { Fill = Colour(colour), StrokeThickness = 0 };
        shape.Points.AddRange(corners.Select(corner => new DataPoint(corner.X, corner.Y)));
        model.Annotations.Add(shape);
        return this;
    }

    /// <summary>Adds a column of text to the right of the chart, as the labels of an axis without a line.</summary>
    public Chart Beside(Axis column)
    {
        column.Position = AxisPosition.Right;
        column.PositionTier = model.Axes.Count(axis => axis.Position == AxisPosition.Right);
        column.TickStyle = TickStyle.None;
        model.Axes.Add(column);
        model.AxisTierDistance = FontSize;
        return this;
    }

    /// <summary>Repeats the scale above a chart that is taller than a screen.</summary>
    public Chart Topped(Axis copy)
    {
        copy.Position = AxisPosition.Top;
        copy.MajorGridlineStyle = LineStyle.None;
        model.Axes.Add(copy);
        height += HeightOfAxis;
        return this;
    }

    /// <summary>A dashed line across the chart, at a value of x or of y.</summary>
    public Chart Rule(double? x = null, double? y = null)
    {
        var rule = new LineAnnotation
        {
            Type = x is null ? LineAnnotationType.Horizontal : LineAnnotationType.Vertical,
            X = x ?? 0,
            Y = y ?? 0,
            Color = Colour(Grey),
            LineStyle = LineStyle.Dash,
        };
        model.Annotations.Add(rule);
        return this;
    }

    /// <summary>
    /// SVG that scales with its box. <paramref name="id"/> keeps its names apart from those of other charts on a page.
    /// </summary>
    public string ToSvg(string id, string description)
    {
        string exported = SvgExporter.ExportToString(model, width, height, isDocument: false, new TextRuler());
        int openingTag = exported.IndexOf("<svg", StringComparison.Ordinal);
        int content = exported.IndexOf('>', openingTag) + 1;
        string viewBox = $"0 0 {Wording.Exact(width)} {Wording.Exact(height)}";

        return new StringBuilder($"<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{viewBox}\" role=\"img\">")
            .Append("<title>" + Page.Encode(description) + "</title>")
            .Append(exported.AsSpan(content))
            .Replace("<clipPath id=\"", "<clipPath id=\"" + id)
            .Replace("clip-path=\"url(#", "clip-path=\"url(#" + id)
            .Replace("\r", "")
            .Append('\n')
            .ToString();
    }

    /// <summary>The chart for print: at its usual width, 16 cm at 300 dots an inch.</summary>
    public Picture ToPng()
    {
        var canvas = new PrintCanvas(width, height);
        IPlotModel plot = model;
        plot.Update(updateData: true);
        plot.Render(canvas, new OxyRect(0, 0, width, height));
        if (model.GetLastPlotException() is { } fault)
            throw new InvalidOperationException("A chart could not be drawn.", fault);
        return canvas.ToPicture();
    }

    private static OxyColor Colour(int colour) =>
        colour switch
        {
            Grey => OxyColor.Parse("#707880"),
            Black => OxyColor.Parse("#1A1A1A"),
            _ => OxyColor.Parse(Palette[colour % Palette.Length]),
        };

    private static bool AreFinite((double X0, double Y0, double X1, double Y1) corners) =>
        double.IsFinite(corners.X0 + corners.Y0 + corners.X1 + corners.Y1);

    private static List<DataPoint> Thin(IEnumerable<(double X, double Y)> points)
    {
        var known = points.Where(point => double.IsFinite(point.X + point.Y)).ToList();
        int every = 1 + known.Count / MostPoints;
        return [.. known.Where((_, i) => i % every == 0).Select(point => new DataPoint(point.X, point.Y))];
    }

    private static Legend NewLegend() =>
        new()
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendFontSize = FontSize,
            LegendPadding = 2,
            LegendMargin = 4,
            LegendSymbolLength = 24,
            LegendItemSpacing = 16,
        };

    /// <summary>A series with a name gets an entry in the legend.</summary>
    private Chart Add(Series series, string? name)
    {
        model.Series.Add(series);
        if (name is null)
            return this;

        series.Title = Label(name, LongestLegendEntry);
        if (model.Legends.Count == 0)
            model.Legends.Add(NewLegend());
        height += HeightOfLegendEntry;
        return this;
    }
}
