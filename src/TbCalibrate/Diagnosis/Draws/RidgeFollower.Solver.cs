using MathNet.Numerics.LinearAlgebra;
using TbCalibrate.Numerics;

namespace TbCalibrate.Diagnosis;

// Solves the equations for one draw after another, on one thread.
internal sealed partial class RidgeFollower
{
    internal sealed class Solver(RidgeFollower ridge, Func<double[], (double[] Results, string? Trouble)> calculate)
    {
        private const int MostSteps = 60;
        private const int MostHalvings = 6;

        /// <summary>The longest step on a parameter's scale.</summary>
        private const double LongestStep = 2;

        /// <summary>A step may leave the miss at most this many times the least so far.</summary>
        private const double Growth = 4;

        /// <summary>A step stalls unless it leaves the miss under this share of the least so far.</summary>
        private const double Progress = 0.8;

        private const int MostStalls = 7;
        private const int MostRenewals = 2;

        /// <summary>A draw is on the ridge when it misses it by this share of its distance from the optimum.</summary>
        private const double Tolerance = 0.05;

        /// <summary>From within so many tolerances, one step reaches the ridge, and needs no run to show it.</summary>
        private const double NearFactor = 3;

        private readonly int size = ridge.size;

        /// <summary>The step that would take a first guess to the ridge; null where the model is undefined.</summary>
        public double[]? Miss(double[] guess, double[] step)
        {
            double[]? miss = Residual(guess, guess, Aims(step));
            if (miss is not null)
                Cholesky.Backward(ridge.factor, miss);
            return miss;
        }

        /// <summary>
        /// By Broyden's method, which takes the true slopes anew wherever it stalls. Null if it fails.
        /// </summary>
        public double[]? Solve(double[] guess, double[] step, double[]? start = null)
        {
            double[] aims = Aims(step);
            double tolerance = Tolerance * Math.Max(1, Vectors.Norm(aims));
            var inverse = new double[size * size];
            for (int i = 0; i < size; i++)
                inverse[i * size + i] = 1;

            double[] point = start ?? guess;
            double[]? residual = Residual(point, guess, aims);
            if (residual is not null && Vectors.Norm(residual) < NearFactor * tolerance)
            {
                Cholesky.Backward(ridge.factor, residual);
                return ridge.ToSearch([
                    .. point.Zip(residual, (z, miss) => z - Math.Clamp(miss, -LongestStep, LongestStep)),
                ]);
            }

            (double[] Point, double[]? Residual) best = (point, residual);
            int stalls = 0;
            int renewals = 0;
            for (int taken = 0; best.Residual is not null && taken < MostSteps; taken++)
            {
                if (Vectors.Norm(best.Residual) < tolerance)
                    return ridge.ToSearch(best.Point);
                if (residual is null || stalls >= MostStalls)
                {
                    if (renewals++ == MostRenewals)
                        break;
                    (point, residual, stalls) = (best.Point, best.Residual, 0);
                    inverse = InverseOfSlopes(point);
                }

                var move = new double[size];
                Vectors.Multiply(inverse, residual, move);
                (point, double[]? next) = Advance(point, move, guess, aims, Growth * Vectors.Norm(best.Residual));
                if (next is not null)
                    Update(inverse, move, [.. residual.Zip(next, (before, after) => before - after)]);
                residual = next;
                double share = next is null
                    ? double.PositiveInfinity
                    : Vectors.Norm(next) / Vectors.Norm(best.Residual);
                stalls = share < Progress ? 0 : stalls + 1;
                if (share < 1)
                    best = (point, next);
            }
            return null;
        }

        /// <summary>The inverse of the equations' true Jacobian at a point, in the coordinates of the factor.</summary>
        private double[] InverseOfSlopes(double[] point)
        {
            double[] inside = ridge.Clamp(point);
            double[] values = ridge.fitted.Objective.Complete(ridge.ToValues(inside));
            double[] expected = calculate(values).Results;
            double[] perStep = [.. ridge.axes.Zip(inside, (scale, z) => scale.Slope(z))];
            double[][] slopes = ridge.fitted.Problem.Jacobian(ridge.nodes, values, ridge.fitted.Problem.Free, perStep);

            var columns = new double[size][];
            for (int j = 0; j < size; j++)
            {
                bool isHeld = point[j] != inside[j];
                double[] column = columns[j] = new double[size];
                column[j] = isHeld ? ridge.information[j * size + j] : ridge.pulls[j];
                for (int k = 0; k < slopes.Length && !isHeld; k++)
                {
                    double slope = slopes[k][j] == 0 ? 0 : ridge.rows[k].Slope(expected[k]) * slopes[k][j];
                    for (int i = 0; i < size && slope != 0; i++)
                        column[i] += slope * ridge.rows[k].Slopes[i];
                }
                Cholesky.Forward(ridge.factor, column);
            }

            double[][] matrix = [.. columns.Select((_, i) => Array.ConvertAll(columns, column => column[i]))];
            foreach (double[] row in matrix)
                Cholesky.Forward(ridge.factor, row);
            return Matrix<double>.Build.DenseOfRowArrays(matrix).Inverse().ToRowMajorArray();
        }

        private double[] Aims(double[] step) => [.. ridge.rows.Select(row => Vectors.Dot(row.Slopes, step))];

        /// <summary>
        /// Takes a move back from a point, and shortens it in place until the miss there is under a ceiling.
        /// </summary>
        private (double[] Point, double[]? Residual) Advance(
            double[] from,
            double[] move,
            double[] guess,
            double[] aims,
            double ceiling
        )
        {
            double[] step = [.. move];
            Cholesky.Backward(ridge.factor, step);
            double share = Math.Min(1, LongestStep / step.Max(Math.Abs));
            for (int halving = 0; halving < MostHalvings; halving++, share /= 2)
            {
                double[] point = [.. from.Select((z, i) => z - share * step[i])];
                if (Residual(point, guess, aims) is not { } residual || Vectors.Norm(residual) > ceiling)
                    continue;
                for (int i = 0; i < size; i++)
                    move[i] *= share;
                return (point, residual);
            }
            return (from, null);
        }

        private void Update(double[] inverse, double[] move, double[] fall)
        {
            var predicted = new double[size];
            Vectors.Multiply(inverse, fall, predicted);
            double overlap = Vectors.Dot(move, predicted);
            if (!(Math.Abs(overlap) > 1e-3 * Vectors.Dot(move, move)))
                return;

            var across = new double[size];
            for (int i = 0; i < size; i++)
            {
                for (int j = 0; j < size; j++)
                    across[j] += move[i] * inverse[i * size + j];
            }
            for (int i = 0; i < size; i++)
            {
                double error = (move[i] - predicted[i]) / overlap;
                for (int j = 0; j < size; j++)
                    inverse[i * size + j] += error * across[j];
            }
        }

        /// <summary>How far a point lies beyond a bound stands for the force with which the bound holds it.</summary>
        private double[]? Residual(double[] point, double[] guess, double[] aims)
        {
            double[] inside = ridge.Clamp(point);
            double[] expected = calculate(ridge.fitted.Objective.Complete(ridge.ToValues(inside))).Results;

            var residual = new double[size];
            for (int i = 0; i < size; i++)
            {
                double held = ridge.information[i * size + i] * (point[i] - inside[i]);
                residual[i] = ridge.pulls[i] * (inside[i] - guess[i]) + held;
            }
            foreach ((int k, Row row) in ridge.rows.Index())
            {
                double miss = row.Change(expected[k]) - aims[k];
                for (int i = 0; i < size; i++)
                    residual[i] += miss * row.Slopes[i];
            }
            Cholesky.Forward(ridge.factor, residual);
            return Vectors.AreFinite(residual) ? residual : null;
        }
    }
}
