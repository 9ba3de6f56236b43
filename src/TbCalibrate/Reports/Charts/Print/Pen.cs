using System.Numerics;

namespace TbCalibrate.Reports;

/// <summary>Turns a line into the outlines that it inks. They all turn the same way, so overlaps are joined.</summary>
/// <param name="thickness">In pixels.</param>
/// <param name="dashes">The lengths of ink and of gap in turn, in thicknesses; null for a solid line.</param>
internal sealed class Pen(float thickness, double[]? dashes)
{
    private const int SidesOfJoint = 12;

    /// <summary>A longer stretch runs far off the page, and is not worth cutting into dashes.</summary>
    private const float LongestDashedStretch = 1e5f;

    public IEnumerable<Vector2[]> Outlines(IReadOnlyList<Vector2> points)
    {
        if (dashes is { Length: > 0 })
            return Dashed(points, dashes).Select(dash => Stretch(dash.From, dash.To));

        IEnumerable<Vector2[]> joints = points.Skip(1).SkipLast(1).Select(Joint);
        return points.Zip(points.Skip(1), Stretch).Concat(joints);
    }

    private IEnumerable<(Vector2 From, Vector2 To)> Dashed(IReadOnlyList<Vector2> points, double[] pattern)
    {
        int part = 0;
        float leftOfPart = (float)pattern[0] * thickness;
        foreach ((Vector2 from, Vector2 to) in points.Zip(points.Skip(1)))
        {
            float length = Math.Min(Vector2.Distance(from, to), LongestDashedStretch);
            Vector2 direction = Vector2.Normalize(to - from);
            for (double done = 0; done < length; )
            {
                float step = (float)Math.Min(leftOfPart, length - done);
                if (part % 2 == 0)
                    yield return (from + direction * (float)done, from + direction * (float)(done + step));

                done = step < leftOfPart ? length : done + step;
                leftOfPart -= step;
                if (leftOfPart <= 0)
                    leftOfPart = (float)pattern[++part % pattern.Length] * thickness;
            }
        }
    }

    private Vector2[] Stretch(Vector2 from, Vector2 to)
    {
        if (from == to)
            return [];
        Vector2 along = Vector2.Normalize(to - from) * thickness / 2;
        var across = new Vector2(-along.Y, along.X);
        return [from - across, to - across, to + across, from + across];
    }

    private Vector2[] Joint(Vector2 centre)
    {
        Vector2 Corner(int index)
        {
            (float sine, float cosine) = MathF.SinCos(MathF.Tau * index / SidesOfJoint);
            return centre + new Vector2(cosine, sine) * thickness / 2;
        }

        return [.. Enumerable.Range(0, SidesOfJoint).Select(Corner)];
    }
}
