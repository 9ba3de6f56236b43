using System.Runtime.InteropServices;
using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;

namespace TbCalibrate.Problems;

/// <summary>
/// A stand-in for a costly problem near a fit. Each of the model's values m becomes m̂ + J (z − ẑ) or, where it must
/// stay positive, m̂ exp(J (z − ẑ) / m̂), for the parameters z on their search scales. Its refits agree with the
/// problem's own to first order, and run no model.
/// </summary>
internal static class TangentProblem
{
    /// <summary>The stand-in at a point of the search, or the objective itself if it has no slopes there.</summary>
    public static ProblemObjective Of(ProblemObjective objective, SearchSpace space, double[] point)
    {
        Problem problem = objective.Problem;
        Node[] nodes = [.. problem.Data.SelectMany(set => set.Nodes)];
        double[] values = objective.Complete(space.ToValues(point));
        double[] fitted = problem.Evaluate(nodes, values);
        double[][] jacobian = problem.Jacobian(nodes, values, problem.Free, space.Slopes(point));
        if (!jacobian.Append(fitted).All(slopes => slopes.All(double.IsFinite)))
            return objective;

        bool[] allowsAnySign = [.. problem.Data.SelectMany(set => set.Nodes.Select(_ => set.AllowsAnySign))];
        Node tangents = Node.Call(
            new Tangents(space.Scales, point, fitted, jacobian, allowsAnySign),
            [.. problem.Free.Select(Node.Input)]
        );
        List<DataSet> data = [];
        int row = 0;
        foreach (DataSet set in problem.Data)
        {
            // Other likelihoods take the parameters of a distribution, which are cheap and have ranges of their own.
            Node[] results = [.. Enumerable.Range(row, set.Nodes.Length).Select(tangents.Result)];
            data.Add(set.Likelihood is SeriesLikelihood ? set with { Nodes = results } : set);
            row += results.Length;
        }
        return objective with { Problem = new Problem(problem, data), IsStandIn = true };
    }

    /// <summary>The model's values as one product of a matrix and the moves of the parameters.</summary>
    private sealed record Tangents(
        Scale[] Scales,
        double[] Point,
        double[] Fitted,
        double[][] Jacobian,
        bool[] AllowsAnySign
    ) : ICall
    {
        public IRoutine<T> Create<T>(int[] results)
            where T : struct, IScalar<T> => new TangentRun<T>(this, results);
    }

    private sealed class TangentRun<T>(Tangents tangents, int[] rows) : IMultiPassRoutine<T>
        where T : struct, IScalar<T>
    {
        private readonly double[] moves = new double[tangents.Point.Length];

        /// <summary>Each result's value, and its slope in J (z − ẑ).</summary>
        private readonly (double Value, double Slope)[] found = new (double, double)[rows.Length];

        /// <summary>The moves that have derivatives in one pass, which are seldom more than its lanes.</summary>
        private readonly List<(int Column, T Move)> active = [];

        public string? Trouble => null;

        public void Run(ReadOnlySpan<T> inputs, Span<T> results) => Run(1, inputs, results);

        public void Run(int passes, ReadOnlySpan<T> inputs, Span<T> results)
        {
            for (int j = 0; j < moves.Length; j++)
                moves[j] = tangents.Scales[j].ToSearch(inputs[j].Value) - tangents.Point[j];
            for (int i = 0; i < rows.Length; i++)
                found[i] = ValueOf(rows[i]);
            for (int pass = 0; pass < passes; pass++)
                Differentiate(inputs.Slice(pass * moves.Length, moves.Length), results[(pass * rows.Length)..]);
        }

        private (double Value, double Slope) ValueOf(int row)
        {
            double fitted = tangents.Fitted[row];
            double change = Vectors.Dot(tangents.Jacobian[row], moves);
            if (tangents.AllowsAnySign[row] || fitted <= 0)
                return (fitted + change, 1);

            double factor = Math.Exp(change / fitted);
            return (fitted * factor, factor);
        }

        private void Differentiate(ReadOnlySpan<T> inputs, Span<T> results)
        {
            active.Clear();
            for (int j = 0; j < inputs.Length; j++)
            {
                if (!Dual.From(inputs[j]).IsConstant)
                    active.Add((j, 1 / tangents.Scales[j].Slope(tangents.Point[j] + moves[j]) * inputs[j]));
            }

            for (int i = 0; i < rows.Length; i++)
            {
                double[] slopes = tangents.Jacobian[rows[i]];
                T change = 0;
                foreach (ref readonly (int Column, T Move) each in CollectionsMarshal.AsSpan(active))
                    change += slopes[each.Column] * each.Move;
                results[i] = T.Chain(change, found[i].Value, found[i].Slope);
            }
        }
    }
}
