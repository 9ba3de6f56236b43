using TbCalibrate.Formulas;

namespace TbCalibrate.Models.Custom;

/// <summary>Finds conditions such as t == 6.5 in a rate. They hold for no length of time, and so never act.</summary>
internal static class InstantConditions
{
    private const string NeverActs =
        "the two sides are equal for an instant only, so in a rate this never acts. Write what happens in an instant "
        + "under [events], as in screening = { at = 6.5, from = \"I\", share = \"found\" }, "
        + "or give it a length of time, as in 6.5 < t < 6.6.";

    /// <param name="equalities">The model's == and !=, wherever they stand.</param>
    /// <param name="rates">Its rates of change.</param>
    /// <param name="time">The input that holds the time.</param>
    /// <param name="heldAt">The time at which a steady start holds t, where such a condition does act.</param>
    public static void Refuse(
        List<(Node Node, Formula Formula, int At)> equalities,
        Node[] rates,
        int time,
        double? heldAt
    )
    {
        if (equalities.Count == 0)
            return;

        HashSet<Node> inRates = [.. Node.InOrder(rates)];
        foreach ((Node condition, Formula formula, int at) in equalities.Where(each => inRates.Contains(each.Node)))
        {
            bool mayHoldAtStart =
                heldAt is { } start && condition.Operands.All(side => side.Op != Op.Constant || side.Value == start);
            if (!mayHoldAtStart && MovesSteadily(condition.Operands, time))
                throw formula.Error(at, NeverActs);
        }
    }

    /// <summary>Whether the time enters outside any floor(), and nothing else could keep the sides level.</summary>
    private static bool MovesSteadily(Node[] sides, int time)
    {
        HashSet<Node> moving = [];
        foreach (Node node in Node.InOrder(sides))
        {
            if (
                node.Op is Op.Min or Op.Max or Op.Abs or Op.Sign or Op.When or Op.Not
                || Arithmetic.IsComparison(node.Op)
            )
                return false;
            if (node.Op == Op.Input ? node.Index == time : node.Op != Op.Floor && node.Operands.Any(moving.Contains))
                moving.Add(node);
        }
        return sides.Any(moving.Contains);
    }
}
