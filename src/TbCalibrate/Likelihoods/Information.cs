using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TbCalibrate.Numerics;

namespace TbCalibrate.Likelihoods;

/// <summary>Collects the expected information as Σ weight · ∇q ∇qᵀ.</summary>
/// <remarks>
/// A likelihood names each q as it goes, so the matrix costs no further model runs. A dual number holds the derivatives
/// by a few parameters, its lanes, so the likelihood is run in passes, and must give the same terms in each.
/// </remarks>
internal sealed class Information(int parameters)
{
    private const int FirstCapacity = 64;

    private readonly int passes = (parameters + Dual.Lanes - 1) / Dual.Lanes;

    /// <summary>For each term, its derivatives from each pass.</summary>
    private Vector256<double>[] slopes = [];
    private double[] weights = [];
    private int pass;
    private int terms;

    public void BeginPass(int index)
    {
        pass = index;
        terms = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add<T>(double weight, T quantity)
        where T : struct, IScalar<T>
    {
        if (quantity is not Dual dual)
            return;
        if (terms == weights.Length)
            Grow();

        weights[terms] = double.IsFinite(weight) ? weight : 0;
        slopes[terms * passes + pass] = dual.Slopes;
        terms++;
    }

    /// <summary>Fills a row-major matrix.</summary>
    public void CopyTo(Span<double> matrix)
    {
        Span<Vector256<double>> tile = stackalloc Vector256<double>[Dual.Lanes];
        for (int rowPass = 0; rowPass < passes; rowPass++)
        {
            for (int columnPass = 0; columnPass <= rowPass; columnPass++)
            {
                SumOverTerms(rowPass, columnPass, tile);
                CopyTile(tile, rowPass * Dual.Lanes, columnPass * Dual.Lanes, matrix);
            }
        }
    }

    /// <summary>The elements in the rows that one pass had as its lanes, and the columns that another had.</summary>
    private void SumOverTerms(int rowPass, int columnPass, Span<Vector256<double>> tile)
    {
        Vector256<double> first = Vector256<double>.Zero;
        Vector256<double> second = Vector256<double>.Zero;
        Vector256<double> third = Vector256<double>.Zero;
        Vector256<double> fourth = Vector256<double>.Zero;
        for (int term = 0; term < terms; term++)
        {
            Vector256<double> rows = weights[term] * slopes[term * passes + rowPass];
            Vector256<double> columns = slopes[term * passes + columnPass];
            first += Vector256.Shuffle(rows, Vector256.Create(0L)) * columns;
            second += Vector256.Shuffle(rows, Vector256.Create(1L)) * columns;
            third += Vector256.Shuffle(rows, Vector256.Create(2L)) * columns;
            fourth += Vector256.Shuffle(rows, Vector256.Create(3L)) * columns;
        }
        (tile[0], tile[1], tile[2], tile[3]) = (first, second, third, fourth);
    }

    private void CopyTile(ReadOnlySpan<Vector256<double>> tile, int firstRow, int firstColumn, Span<double> matrix)
    {
        for (int row = firstRow; row < Math.Min(parameters, firstRow + Dual.Lanes); row++)
        {
            for (int column = firstColumn; column <= Math.Min(row, firstColumn + Dual.Lanes - 1); column++)
            {
                double element = tile[row - firstRow][column - firstColumn];
                matrix[row * parameters + column] = element;
                matrix[column * parameters + row] = element;
            }
        }
    }

    private void Grow()
    {
        Array.Resize(ref weights, Math.Max(FirstCapacity, 2 * terms));
        Array.Resize(ref slopes, weights.Length * passes);
    }
}
