using System.Numerics;
using OxyPlot;

namespace TbCalibrate.Reports;

/// <summary>Pixels, white at first, on which outlines are filled with smooth edges.</summary>
internal sealed class Raster
{
    public const int BytesInPixel = 3;

    /// <summary>Each row of pixels is sampled along this many lines. Along a line, cover is exact.</summary>
    private const int LinesInRow = 4;

    private readonly byte[] pixels;

    /// <summary>How much of each pixel of the current row is covered.</summary>
    private readonly float[] cover;

    private readonly List<Crossing> crossings = [];

    public Raster(int width, int height)
    {
        Width = width;
        Height = height;
        pixels = new byte[width * height * BytesInPixel];
        cover = new float[width + 1];
        Array.Fill(pixels, byte.MaxValue);
    }

    public int Width { get; }

    public int Height { get; }

    public Span<byte> Row(int y) => pixels.AsSpan(y * Width * BytesInPixel, Width * BytesInPixel);

    /// <summary>Paints what the outlines wind round, so that those which turn the same way are joined.</summary>
    public void Fill(IEnumerable<IReadOnlyList<Vector2>> outlines, OxyColor colour, OxyRect clip)
    {
        clip = clip.Intersect(new OxyRect(0, 0, Width, Height));
        crossings.Clear();
        foreach (IReadOnlyList<Vector2> outline in outlines)
        {
            for (int i = 0; i < outline.Count; i++)
                AddCrossings(outline[i], outline[(i + 1) % outline.Count], clip);
        }
        crossings.Sort();

        int winding = 0;
        int left = Width;
        int right = 0;
        for (int i = 0; i + 1 < crossings.Count; i++)
        {
            Crossing here = crossings[i];
            Crossing next = crossings[i + 1];
            winding += here.Direction;
            if (winding != 0)
                Cover(here.X, next.X);
            left = Math.Min(left, (int)here.X);
            right = Math.Max(right, (int)(next.Row == here.Row ? next.X : here.X));

            if (next.Row == here.Row && i + 2 < crossings.Count)
                continue;
            Paint(here.Row, left, Math.Max(right, (int)here.X), colour);
            (left, right) = (Width, 0);
        }
    }

    private void AddCrossings(Vector2 from, Vector2 to, OxyRect clip)
    {
        double top = Math.Max(Math.Min(from.Y, to.Y), clip.Top);
        double bottom = Math.Min(Math.Max(from.Y, to.Y), clip.Bottom);
        if (!(top < bottom))
            return;

        double slope = ((double)to.X - from.X) / ((double)to.Y - from.Y);
        int end = (int)Math.Ceiling(bottom * LinesInRow - 0.5);
        for (int line = (int)Math.Ceiling(top * LinesInRow - 0.5); line < end; line++)
        {
            double x = from.X + slope * ((line + 0.5) / LinesInRow - from.Y);
            crossings.Add(new(line, (float)Math.Clamp(x, clip.Left, clip.Right), to.Y > from.Y ? 1 : -1));
        }
    }

    private void Cover(float from, float to)
    {
        for (int x = (int)from; x < to; x++)
            cover[x] += (Math.Min(to, x + 1) - Math.Max(from, x)) / LinesInRow;
    }

    private void Paint(int y, int left, int right, OxyColor colour)
    {
        Span<byte> row = Row(y);
        for (int x = left; x <= Math.Min(right, Width - 1); x++)
        {
            if (cover[x] == 0)
                continue;
            float opacity = Math.Min(1, cover[x]) * colour.A / byte.MaxValue;
            Span<byte> pixel = row.Slice(x * BytesInPixel, BytesInPixel);
            pixel[0] = Blend(pixel[0], colour.R, opacity);
            pixel[1] = Blend(pixel[1], colour.G, opacity);
            pixel[2] = Blend(pixel[2], colour.B, opacity);
            cover[x] = 0;
        }
    }

    private static byte Blend(byte under, byte over, float opacity) => (byte)(under + (over - under) * opacity + 0.5f);

    /// <summary>Where an edge crosses a line, downwards (1) or upwards (-1).</summary>
    private readonly record struct Crossing(int Line, float X, int Direction) : IComparable<Crossing>
    {
        public int Row => Line / LinesInRow;

        public int CompareTo(Crossing other) => Line != other.Line ? Line.CompareTo(other.Line) : X.CompareTo(other.X);
    }
}
