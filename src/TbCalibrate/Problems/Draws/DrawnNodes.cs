using TbCalibrate.Formulas;

namespace TbCalibrate.Problems;

/// <summary>Some nodes, worked out together at the stated values and over the draws, if there are any.</summary>
internal sealed class DrawnNodes
{
    private readonly Dictionary<Node, int> places = [];
    private readonly Dictionary<Node, Node[]> divisors = [];
    private readonly double[] estimates;
    private readonly double[][]? drawn;

    /// <param name="problem">The problem whose nodes they are.</param>
    /// <param name="draws">Null where nothing is uncertain.</param>
    /// <param name="nodes">Nodes that are known to divide by nothing that can be 0.</param>
    /// <param name="formulas">Any other nodes.</param>
    public DrawnNodes(Problem problem, JointDraws? draws, IEnumerable<Node> nodes, IEnumerable<Node> formulas)
    {
        Draws = draws;
        foreach (Node formula in formulas)
            divisors[formula] = DivisorsOf(formula);
        Node[] all = [.. nodes.Concat(divisors.Keys).Concat(divisors.Values.SelectMany(each => each)).Distinct()];
        foreach ((int place, Node node) in all.Index())
            places[node] = place;
        estimates = problem.Evaluate(all, problem.Values);
        drawn = draws?.Evaluate(all);
    }

    public JointDraws? Draws { get; }

    public double Estimate(Node node) => estimates[places[node]];

    /// <summary>The value in each draw. Without draws the stated values are the only one.</summary>
    public double[] Values(Node node) => drawn?[places[node]] ?? [Estimate(node)];

    /// <summary>Null with no draws, and for a ratio whose denominator may be 0, which can be anything.</summary>
    public (double Lower, double Upper)? Interval(Node node)
    {
        if (Draws is null || !double.IsFinite(Estimate(node)) || DividesByZero(node))
            return null;
        (double lower, double upper) = new Sample(Values(node)).Interval(Draws.Level);
        return double.IsFinite(upper - lower) ? (lower, upper) : null;
    }

    public bool DividesByZero(Node node) =>
        Draws is not null && divisors.GetValueOrDefault(node, []).Any(divisor => MayBeZero(divisor, Draws.Level));

    /// <summary>The share of the draws in which a node that has a value has none.</summary>
    public double ShareUndefined(Node node) =>
        double.IsFinite(Estimate(node)) ? Values(node).Average(value => double.IsNaN(value) ? 1.0 : 0) : 0;

    /// <summary>A division within a choice is taken to be guarded by it.</summary>
    private static Node[] DivisorsOf(Node formula)
    {
        HashSet<Node> seen = [formula];
        var waiting = new Stack<Node>([formula]);
        List<Node> found = [];
        while (waiting.TryPop(out Node? node))
        {
            if (node is { Op: Op.Divide, Operands: [_, { Op: not Op.Constant } divisor] })
                found.Add(divisor);
            if (node.Op is not (Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Negate))
                continue;
            foreach (Node operand in node.Operands.Where(seen.Add))
                waiting.Push(operand);
        }
        return [.. found];
    }

    private bool MayBeZero(Node node, double level) => new Sample(Values(node)).Interval(level) is (<= 0, >= 0);
}
