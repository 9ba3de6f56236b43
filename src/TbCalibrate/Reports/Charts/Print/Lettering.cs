using System.Collections.Concurrent;
using System.Globalization;
using System.Numerics;
using System.Text;
using SixLabors.Fonts;
using SixLabors.Fonts.Unicode;

namespace TbCalibrate.Reports;

/// <summary>
/// The outlines of a line of text. Liberation Sans is built in, and has the Latin, Greek, Cyrillic and Hebrew letters.
/// Any other is taken from the first installed font that has it.
/// </summary>
internal sealed class Lettering : IGlyphRenderer
{
    private const string FontFile = "LiberationSans-Regular.ttf";
    private const int StepsInCurve = 6;

    private static readonly Lazy<FontFamily> BuiltIn = new(LoadBuiltIn);
    private static readonly ConcurrentDictionary<Rune, FontFamily?> Installed = new();

    private readonly List<List<Vector2>> outlines = [];

    private Vector2 Last => outlines[^1][^1];

    /// <summary>The outlines from the top left corner of the line, and its width and height.</summary>
    public static (List<List<Vector2>> Outlines, Vector2 Size) Of(string text, float size)
    {
        TextOptions options = OptionsFor(text, size);
        var lettering = new Lettering();
        TextRenderer.RenderTextTo(lettering, text, options);
        return (lettering.outlines, Measure(text, options));
    }

    public static Vector2 Measure(string text, float size) => Measure(text, OptionsFor(text, size));

    public void MoveTo(Vector2 point) => outlines.Add([point]);

    public void LineTo(Vector2 point) => outlines[^1].Add(point);

    public void QuadraticBezierTo(Vector2 secondControlPoint, Vector2 point) =>
        CubicBezierTo((Last + 2 * secondControlPoint) / 3, (point + 2 * secondControlPoint) / 3, point);

    public void CubicBezierTo(Vector2 secondControlPoint, Vector2 thirdControlPoint, Vector2 point)
    {
        Vector2 start = Last;
        for (int step = 1; step <= StepsInCurve; step++)
        {
            float done = (float)step / StepsInCurve;
            float left = 1 - done;
            Vector2 pull = 3 * left * done * (left * secondControlPoint + done * thirdControlPoint);
            LineTo(left * left * left * start + pull + done * done * done * point);
        }
    }

    public bool BeginGlyph(in FontRectangle bounds, in GlyphRendererParameters parameters) => true;

    public TextDecorations EnabledDecorations() => TextDecorations.None;

    public void BeginText(in FontRectangle bounds) { }

    public void BeginFigure() { }

    public void EndFigure() { }

    public void EndGlyph() { }

    public void EndText() { }

    public void SetDecoration(TextDecorations textDecorations, Vector2 start, Vector2 end, float thickness) { }

    private static Vector2 Measure(string text, TextOptions options)
    {
        FontRectangle advance = TextMeasurer.MeasureAdvance(text, options);
        return new(advance.Width, advance.Height);
    }

    private static TextOptions OptionsFor(string text, float size)
    {
        IEnumerable<Rune> lacking = text.EnumerateRunes().Where(letter => !Has(BuiltIn.Value, letter));
        IEnumerable<FontFamily?> others = lacking.Select(letter => Installed.GetOrAdd(letter, FindInstalled));
        return new TextOptions(BuiltIn.Value.CreateFont(size))
        {
            FallbackFontFamilies = [.. others.OfType<FontFamily>().Distinct()],
            ColorFontSupport = ColorFontSupport.None,
        };
    }

    private static FontFamily LoadBuiltIn()
    {
        using Stream file = typeof(Lettering).Assembly.GetManifestResourceStream(FontFile)!;
        return new FontCollection().Add(file, CultureInfo.InvariantCulture);
    }

    private static FontFamily? FindInstalled(Rune letter)
    {
        foreach (FontFamily family in SystemFonts.Families.OrderBy(family => family.Name, StringComparer.Ordinal))
        {
            try
            {
                if (Has(family, letter))
                    return family;
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                // An installed font may be damaged or of a kind that the library does not know. The next may serve.
            }
        }
        return null;
    }

    private static bool Has(FontFamily family, Rune letter) =>
        family.CreateFont(1).TryGetGlyphs(new CodePoint(letter.Value), out IReadOnlyList<Glyph>? glyphs)
        && glyphs.Any(glyph => glyph.GlyphMetrics.GlyphType != GlyphType.Fallback);
}
