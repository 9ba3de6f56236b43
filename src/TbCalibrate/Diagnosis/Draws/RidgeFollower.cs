using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>Moves a draw onto the ridge of the likelihood, however that curves.</summary>
/// <remarks>
/// Data fix the model's expected values, and those are nearly normal even where the parameters are not. So a linear
/// step δ is taken to mean the expected values Jδ, and the parameters x that give them are solved for:
/// Jᵀ (h(x) − Jδ) + D (x − x₀) = 0. Here h is the change of each expected value in standard deviations of its
/// observation, and the weak pull D towards the first guess x₀ settles whatever no series decides. This is the
/// "randomise, then optimise" of Bardsley and others. J is that of the optimum, so no further derivative is needed.
/// </remarks>
internal sealed class RidgeFollower
{
    /// <summary>The pull towards the first guess, as a share of the information in a parameter's interval.</summary>
    private const double Pull = 0.02;

    private const int MostSteps = 40;
    private const int MostHalvings = 6;

    /// <summary>The longest step on a search scale.</summary>
    private const double LongestStep = 1;

    /// <summary>
    /// A draw is on the ridge when it misses it by this share of the usual distance from the optimum.
    /// </summary>
    private const double Tolerance = 0.1;

    private readonly FittedProblem fitted;
    private readonly SearchSpace space;
    private readonly int size;
    private readonly Node[] nodes;
    private readonly Row[] rows;
    private readonly double[] pulls;

    /// <summary>JᵀJ + D, and its Cholesky factor, in whose coordinates the equations are nearly the identity.</summary>
    private readonly double[] information;
    private readonly double[] factor;

    private RidgeFollower(FittedProblem fitted, Node[] nodes, Row[] rows, double[] deviations)
    {
        this.fitted = fitted;
        this.nodes = nodes;
        this.rows = rows;
        space = fitted.Optimum.Space;
        size = space.Count;

        var squares = new Quadratic(size);
        foreach (Row row in rows)
            squares.AddSquare(0, row.Slopes);
        information = squares.Information;
        pulls = [.. deviations.Select(deviation => deviation > 0 ? Pull / (deviation * deviation) : 1)];
        for (int i = 0; i < size; i++)
            information[i * size + i] += pulls[i];
        factor = [.. information];
    }

    /// <summary>About how many multiplications a step takes, beside its run of the model.</summary>
    public long Work => (long)size * (rows.Length + 4 * size);

    /// <summary>Null where no series of observations pins the parameters.</summary>
    public static RidgeFollower? For(FittedProblem fitted, double[] deviations)
    {
        Problem problem = fitted.Problem;
        List<Node> nodes = [];
        List<(double Expected, double Weight, double Power)> scales = [];
        foreach ((DataSet set, Fitted fit) in problem.Data.Zip(problem.Expect(fitted.Values)))
        {
            if (set.Likelihood is not SeriesLikelihood series)
                continue;
            nodes.AddRange(set.Nodes.Select((_, i) => Expected(problem, set, i)));
            scales.AddRange(ScalesOf(series, fit));
        }
        if (nodes.Count == 0)
            return null;

        double[] slopes = [.. fitted.Optimum.Space.Scales.Zip(fitted.Optimum.Best.Point, (scale, z) => scale.Slope(z))];
        double[][] jacobian = problem.Jacobian(nodes, fitted.Values, problem.Free, slopes);
        Row ToRow((double Expected, double Weight, double Power) scale, double[] byParameter)
        {
            double[] weighted = [.. byParameter.Select((slope, i) => deviations[i] > 0 ? scale.Weight * slope : 0)];
            return new(scale.Expected, scale.Weight, scale.Power, weighted);
        }

        var follower = new RidgeFollower(fitted, [.. nodes], [.. scales.Zip(jacobian, ToRow)], deviations);
        return Cholesky.Factor(follower.factor, follower.size) ? follower : null;
    }

    /// <summary>For one thread.</summary>
    public Solver NewSolver() => new(this, fitted.Problem.Calculator(nodes));

    private static Node Expected(Problem problem, DataSet set, int i)
    {
        Node scaled = Node.Constant(set.Observations.Scale?[i] ?? 1) * set.Nodes[i];
        return set.Reporting is { } reporting ? scaled * problem.NodeOf(reporting) : scaled;
    }

    /// <summary>An observation's standard deviation is taken to go as a power of its expected value.</summary>
    private static IEnumerable<(double, double, double)> ScalesOf(SeriesLikelihood series, Fitted fit)
    {
        const double Nudge = 0.99;
        var nudged = new Fitted([.. fit.Expected.Select(value => Nudge * value)], fit.Noise);
        for (int i = 0; i < fit.Expected.Length; i++)
        {
            double weight = series.Error(fit, i).Slope;
            double power = Math.Log(weight / series.Error(nudged, i).Slope) / Math.Log(Nudge);
            bool isBent = fit.Expected[i] > 0 && double.IsFinite(power);
            yield return (fit.Expected[i], double.IsFinite(weight) ? weight : 0, isBent ? Math.Clamp(power, 0, 1) : 0);
        }
    }

    /// <summary>An observation: what the fit expects, one over its standard deviation, and the power above.</summary>
    private sealed record Row(double Expected, double Weight, double Power, double[] Slopes)
    {
        private const double Near = 1e-3;

        /// <summary>How far another expected value lies, on the scale on which the variance is constant.</summary>
        public double Change(double value)
        {
            if (Power < Near || Weight == 0)
                return Weight * (value - Expected);
            double ratio = value / Expected;
            double change = Power > 1 - Near ? Math.Log(ratio) : (Math.Pow(ratio, 1 - Power) - 1) / (1 - Power);
            return Weight * Expected * change;
        }
    }

    internal sealed class Solver(RidgeFollower ridge, Func<double[], (double[] Results, string? Trouble)> calculate)
    {
        private readonly int size = ridge.size;

        /// <summary>The step that would take a first guess to the ridge; null where the model is undefined.</summary>
        public double[]? Miss(double[] guess, double[] step)
        {
            double[]? miss = Residual(guess, guess, Aims(step));
            if (miss is not null)
                Cholesky.Backward(ridge.factor, miss);
            return miss;
        }

        /// <summary>By Broyden's method. Null if it fails.</summary>
        public double[]? Solve(double[] guess, double[] step)
        {
            double[] aims = Aims(step);
            double tolerance = Tolerance * Math.Max(1, Vectors.Norm(aims) / Math.Sqrt(size));
            var inverse = new double[size * size];
            for (int i = 0; i < size; i++)
                inverse[i * size + i] = 1;

            double[] point = guess;
            double[]? residual = Residual(point, guess, aims);
            for (int taken = 0; residual is not null && taken < MostSteps; taken++)
            {
                if (Vectors.Norm(residual) < tolerance)
                    return ridge.space.Box.Clamp(point);
                var move = new double[size];
                Vectors.Multiply(inverse, residual, move);
                (point, double[]? next) = Advance(point, move, guess, aims);
                if (next is not null)
                    Update(inverse, move, [.. residual.Zip(next, (before, after) => before - after)]);
                residual = next;
            }
            return null;
        }

        private double[] Aims(double[] step) => [.. ridge.rows.Select(row => Vectors.Dot(row.Slopes, step))];

        /// <summary>
        /// Takes a move back from a point, and shortens it in place until the model is defined there.
        /// </summary>
        private (double[] Point, double[]? Residual) Advance(
            double[] from,
            double[] move,
            double[] guess,
            double[] aims
        )
        {
            double[] step = [.. move];
            Cholesky.Backward(ridge.factor, step);
            double share = Math.Min(1, LongestStep / step.Max(Math.Abs));
            for (int halving = 0; halving < MostHalvings; halving++, share /= 2)
            {
                double[] point = [.. from.Select((z, i) => z - share * step[i])];
                if (Residual(point, guess, aims) is not { } residual)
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
            double[] inside = ridge.space.Box.Clamp([.. point]);
            double[] expected = calculate(ridge.fitted.Objective.Complete(ridge.space.ToValues(inside))).Results;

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
