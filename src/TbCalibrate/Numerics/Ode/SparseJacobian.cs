namespace TbCalibrate.Numerics;

/// <summary>A Jacobian as the slopes of a pattern, in which each value on the way comes before its uses.</summary>
internal sealed class SparseJacobian(JacobianPattern pattern)
{
    /// <summary>The power method takes this many rounds to settle, and as many again to measure the growth.</summary>
    private const int Rounds = 6;

    private readonly double[] direction = new double[pattern.Unknowns];
    private readonly double[] image = new double[pattern.States];
    private double[]? rowsOnTheWay;

    public double[] Slopes { get; } = new double[pattern.Slopes.Length];

    /// <summary>Fills the whole matrix, row by row.</summary>
    public void CopyTo(Span<double> matrix)
    {
        int states = pattern.States;
        rowsOnTheWay ??= new double[(pattern.Unknowns - states) * states];
        Array.Clear(rowsOnTheWay);
        matrix.Clear();
        for (int k = 0; k < Slopes.Length; k++)
        {
            (int row, int column) = pattern.Slopes[k];
            Span<double> target = row < states ? matrix.Slice(row * states, states) : RowOnTheWay(row);
            if (column < states)
            {
                target[column] += Slopes[k];
                continue;
            }

            Span<double> source = RowOnTheWay(column);
            for (int j = 0; j < states; j++)
                target[j] += Slopes[k] * source[j];
        }
    }

    /// <summary>About the largest eigenvalue in size, by the power method, which never forms the matrix.</summary>
    public double LargestEigenvalue()
    {
        // Multiples of the golden ratio follow no pattern that a model's strata could share.
        const double GoldenRatio = 0.6180339887498949;
        for (int i = 0; i < pattern.States; i++)
            direction[i] = (i + 1) * GoldenRatio % 1 - 0.5;

        double logGrowth = 0;
        for (int round = 0; round < 2 * Rounds; round++)
        {
            double growth = Multiply();
            if (!(growth > 0))
                return 0;
            if (round >= Rounds)
                logGrowth += Math.Log(growth);
        }
        return Math.Exp(logGrowth / Rounds);
    }

    private Span<double> RowOnTheWay(int unknown) =>
        rowsOnTheWay.AsSpan((unknown - pattern.States) * pattern.States, pattern.States);

    /// <summary>Multiplies the direction by the matrix. It returns the length, and scales that to 1.</summary>
    private double Multiply()
    {
        Array.Clear(image);
        direction.AsSpan(pattern.States).Clear();
        for (int k = 0; k < Slopes.Length; k++)
        {
            (int row, int column) = pattern.Slopes[k];
            (row < pattern.States ? image : direction)[row] += Slopes[k] * direction[column];
        }

        double length = Vectors.Norm(image);
        for (int i = 0; i < image.Length; i++)
            direction[i] = image[i] / length;
        return length;
    }
}
