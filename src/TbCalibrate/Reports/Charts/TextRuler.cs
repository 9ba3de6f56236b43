using OxyPlot;

namespace TbCalibrate.Reports;

/// <summary>
/// Measures text for OxyPlot's layout. The reader's font is unknown, so widths are generous:
/// a clipped label is worse than a gap.
/// </summary>
internal sealed class TextRuler : RenderContextBase
{
    private const double LineHeightInEms = 1.15;

    /// <summary>Chinese, Japanese and Korean characters, which come after this one, are square.</summary>
    private const char LastNarrowCharacter = '\u2E80';

    public override int ClipCount => 0;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(fontSize * WidthInEms(text ?? ""), LineHeightInEms * fontSize);

    public static double WidthInEms(string text) => text.Sum(WidthInEms);

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    ) => throw new NotSupportedException();

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    ) => throw new NotSupportedException();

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
    ) => throw new NotSupportedException();

    public override void PushClip(OxyRect clippingRectangle) => throw new NotSupportedException();

    public override void PopClip() => throw new NotSupportedException();

    private static double WidthInEms(char character) =>
        character switch
        {
            > LastNarrowCharacter or 'm' or 'w' or 'M' or 'W' or '%' => 1,
            _ when char.IsUpper(character) => 0.75,
            'i' or 'l' or 't' or 'f' or 'r' or '.' or ',' or ' ' or '-' => 0.38,
            _ => 0.61,
        };
}
