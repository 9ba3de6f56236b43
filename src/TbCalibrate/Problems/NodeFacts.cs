using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;

namespace TbCalibrate.Problems;

/// <summary>
/// What the graph tells of a quantity before it is worked out: its range, and the time that it speaks of.
/// </summary>
internal static class NodeFacts
{
    /// <summary>The range of each node. <paramref name="values"/> are those of all parameters.</summary>
    public static ValueRange[] RangesOf(this Problem problem, IReadOnlyList<Node> nodes, double[] values)
    {
        HashSet<string> counted = [.. problem.Data.Where(TakesNoNegatives).Select(set => set.Observations.Output.Name)];
        ValueRange OfResult(Node result)
        {
            if (result.Operands[0].Target is not ModelCall call)
                return ValueRange.Any;
            ValueRange declared = call.RangeOf(result.Index);
            bool isCounted = declared == ValueRange.Any && counted.Contains(call.RequestOf(result.Index).Name);
            return isCounted ? ValueRange.NotNegative : declared;
        }

        Dictionary<Node, ValueRange> ranges = [];
        foreach (Node node in Node.InOrder(nodes))
        {
            ranges[node] = node.Op switch
            {
                Op.Constant => ValueRange.Between(node.Value, node.Value),
                Op.Input => RangeOf(problem.Parameters[node.Index], values),
                Op.Call => ValueRange.Any,
                Op.Result => OfResult(node),
                _ => Apply(node.Op, ranges[node.Operands[0]], ranges[node.Operands[^1]]),
            };
        }
        return [.. nodes.Select(node => ranges[node])];
    }

    /// <summary>The latest time at which a quantity asks anything of a model; null if it asks at none.</summary>
    public static double? LatestTime(Node quantity) =>
        Node.InOrder([quantity])
            .Where(node => node.Op == Op.Result)
            .Max(result => (result.Operands[0].Target as ModelCall)?.TimeOf(result.Index));

    /// <summary>
    /// A formula that is fitted as counts, or on the log scale, stands for something that is never negative.
    /// </summary>
    private static bool TakesNoNegatives(DataSet set) =>
        !set.IsKnowledge
        && set.Likelihood is SeriesLikelihood { Kind: { IsForCounts: true } or { IsOnLogScale: true } };

    private static ValueRange RangeOf(ProblemParameter parameter, double[] values) =>
        parameter.IsFree
            ? new(parameter.Lower, parameter.Upper)
            : ValueRange.Between(values[parameter.Index], values[parameter.Index]);

    private static ValueRange Apply(Op op, ValueRange a, ValueRange b) =>
        op switch
        {
            Op.Add => a + b,
            Op.Subtract => a + -b,
            Op.Multiply => a * b,
            Op.Divide => a * b.Reciprocal(),
            Op.Negate => -a,
            Op.Exp => new(Math.Exp(a.Low), Math.Exp(a.High)),
            Op.Sqrt or Op.Abs => ValueRange.NotNegative,
            Op.Power when a.Low >= 0 => ValueRange.NotNegative,
            Op.Min => new(Math.Min(a.Low, b.Low), Math.Min(a.High, b.High)),
            Op.Max => new(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)),
            Op.When => new(Math.Min(0, b.Low), Math.Max(0, b.High)),
            _ => ValueRange.Any,
        };
}
