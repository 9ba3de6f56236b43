using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>The Hessian of <see cref="Curvature"/> from one gradient along each axis, or from fewer.</summary>
/// <remarks>
/// It begins with the axes that the data determine least. A model bends little over a standard error that is short, so
/// the Hessian soon agrees with the information. Where slopes are costly, that then stands for the rest.
/// </remarks>
internal static class SparingHessian
{
    /// <summary>In standard errors. A difference on one side has an error in proportion to its step.</summary>
    private const double Step = 1e-5;

    /// <summary>An axis agrees with the information if no element of its row differs by more than this.</summary>
    private const double Agreement = 0.03;

    private const int AgreeingAxesToStop = 2;

    /// <summary>A larger difference may come of the solver's taking other steps, so the other side is tried.</summary>
    private const double Suspect = 2;

    /// <summary>So it is along a longer axis than this, where the model may bend too much for one side to do.</summary>
    private const double LongAxis = 2;

    /// <summary>AᵀHA, or null where a point beside the optimum is undefined or the time has run out.</summary>
    public static double[]? Along(
        List<double[]> axes,
        double[] point,
        double[] gradient,
        SearchCost cost,
        SearchSpace space
    )
    {
        double[]? RowOnSide(int a, int side)
        {
            double step = side * Step / Math.Max(1, Vectors.Norm(axes[a]));
            double[] moved = [.. point.Select((z, i) => z + step * axes[a][i])];
            var there = new double[point.Length];
            if (cost.MustStop || !moved.SequenceEqual(space.Box.Clamp(moved)))
                return null;
            if (!double.IsFinite(cost.Derivatives(moved, there, [])))
                return null;

            double[] change = [.. there.Select((slope, i) => (slope - gradient[i]) / step)];
            return [.. axes.Select(axis => Vectors.Dot(change, axis))];
        }

        int count = axes.Count;
        double[] hessian = [.. Enumerable.Range(0, count * count).Select(k => k % (count + 1) == 0 ? 1.0 : 0)];
        for (int a = 0, agreeing = 0; a < count && agreeing < AgreeingAxesToStop; a++)
        {
            double[]? row = RowOnSide(a, Sides.Upper);
            if (Excess(row, a) > Suspect || Vectors.Norm(axes[a]) > LongAxis)
                row = MostLikely(row, RowOnSide(a, Sides.Lower), a);
            if (row is null)
                return null;

            for (int b = a; b < count; b++)
                hessian[a * count + b] = hessian[b * count + a] = row[b];
            agreeing = space.Effort.HasCostlySlopes && Excess(row, a) < Agreement ? agreeing + 1 : 0;
        }
        return hessian;
    }

    /// <summary>A bend cancels in the mean of the two sides, and a jump spoils one side alone.</summary>
    private static double[]? MostLikely(double[]? above, double[]? below, int a)
    {
        if (above is null || below is null)
            return above ?? below;

        double[][] rows =
        [
            [.. above.Zip(below, (x, y) => (x + y) / 2)],
            above,
            below,
        ];
        return rows.MinBy(row => Excess(row, a));
    }

    /// <summary>The most by which a row differs from the identity's, from its diagonal on.</summary>
    private static double Excess(double[]? row, int a) =>
        row?[a..].Select((element, k) => Math.Abs(element - (k == 0 ? 1 : 0))).Max() ?? double.PositiveInfinity;
}
