using System.Numerics;
using OxyPlot;

namespace TbCalibrate.Reports;

/// <summary>What OxyPlot draws on to make a PNG. Its own exporters all need a native library.</summary>
internal sealed class PrintCanvas : ClippingRenderContext
{
    private const double DotsPerInch = 300;

    /// <summary>The pixels to each unit of a chart's layout.</summary>
    private const float UsualScale = 4;

    /// <summary>A chart with hundreds of rows is drawn more coarsely, so that its pixels fit in memory.</summary>
    private const double MostPixels = 30e6;

    private readonly float scale;
    private readonly Raster raster;
    private OxyRect clip;

    public PrintCanvas(int width, int height)
    {
        scale = (float)Math.Min(UsualScale, Math.Sqrt(MostPixels / width / height));
        raster = new((int)Math.Ceiling(width * scale), (int)Math.Ceiling(height * scale));
        clip = Whole;
        RendersToScreen = false;
    }

    private OxyRect Whole => new(0, 0, raster.Width, raster.Height);

    public Picture ToPicture() => Picture.Of(raster, DotsPerInch * scale / UsualScale);

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin
    )
    {
        if (stroke.IsVisible() && thickness > 0)
            raster.Fill(new Pen((float)thickness * scale, dashArray).Outlines(InPixels(points)), stroke, clip);
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin
    )
    {
        if (fill.IsVisible())
            raster.Fill([InPixels(points)], fill, clip);
        DrawLine([.. points, .. points.Take(2)], stroke, thickness, edgeRenderingMode, dashArray, lineJoin);
    }

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotation,
        HorizontalAlignment horizontalAlignment,
        VerticalAlignment verticalAlignment,
        OxySize? maxSize
    )
    {
        if (string.IsNullOrEmpty(text))
            return;

        (List<List<Vector2>> outlines, Vector2 size) = Lettering.Of(text, (float)fontSize * scale);

        // Each alignment counts -1, 0 and 1 from the left or the top.
        Vector2 anchor = size * new Vector2((int)horizontalAlignment + 1, (int)verticalAlignment + 1) / 2;
        Matrix3x2 placing =
            Matrix3x2.CreateTranslation(-anchor)
            * Matrix3x2.CreateRotation(float.DegreesToRadians((float)rotation))
            * Matrix3x2.CreateTranslation(InPixels(p));
        var placed = outlines.Select(outline => outline.ConvertAll(point => Vector2.Transform(point, placing)));
        raster.Fill(placed, fill, clip);
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        if (string.IsNullOrEmpty(text))
            return OxySize.Empty;
        Vector2 size = Lettering.Measure(text, (float)fontSize * scale) / scale;
        return new(size.X, size.Y);
    }

    protected override void SetClip(OxyRect clippingRectangle) =>
        clip = new(
            clippingRectangle.Left * scale,
            clippingRectangle.Top * scale,
            clippingRectangle.Width * scale,
            clippingRectangle.Height * scale
        );

    protected override void ResetClip() => clip = Whole;

    private Vector2[] InPixels(IList<ScreenPoint> points) =>
        [.. points.Select(InPixels).Where(point => float.IsFinite(point.X + point.Y))];

    private Vector2 InPixels(ScreenPoint point) => new Vector2((float)point.X, (float)point.Y) * scale;
}
