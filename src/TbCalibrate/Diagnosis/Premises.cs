using TbCalibrate.Formulas;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>A fixed value on which a figure rests.</summary>
/// <param name="Name">The parameter's name.</param>
/// <param name="Place">The place whose value it is; null if it is only assumed.</param>
internal sealed record Premise(string Name, string? Place);

/// <summary>Finds the figures that rest on a default which was measured in another place.</summary>
internal static class Premises
{
    /// <summary>
    /// By the name of each estimate and derived quantity. All that the fit moves rests on what the fit itself does.
    /// </summary>
    public static Dictionary<string, Premise[]> Borrowed(FittedProblem fitted)
    {
        Problem problem = fitted.Problem;
        ProblemParameter[] borrowed = [.. problem.Parameters.Where(IsBorrowed)];
        if (borrowed.Length == 0)
            return [];

        Node[] ofData = [.. problem.Data.SelectMany(set => set.Nodes)];
        DerivedValue[] derived = [.. problem.Derived.Where(each => each.InFits)];
        double[][] slopes = problem.Jacobian(
            [.. ofData, .. derived.Select(each => each.Node)],
            fitted.Values,
            [.. borrowed.Select(parameter => parameter.Index)],
            [.. borrowed.Select(parameter => parameter.Value)]
        );
        double[] sizes = problem.Evaluate([.. derived.Select(each => each.Node)], fitted.Values);
        bool[] movesFit = [.. borrowed.Select((_, j) => slopes.Take(ofData.Length).Any(row => row[j] != 0))];
        Premise[] Those(Func<int, bool> matters) =>
            [.. borrowed.Where((_, j) => matters(j)).Select(each => new Premise(each.Name, each.Definition.Place))];

        Dictionary<string, Premise[]> found = [];
        foreach (ProblemParameter parameter in problem.Parameters.Where(each => each.IsFree && !each.IsOfData))
            found[parameter.Name] = Those(j => movesFit[j]);

        HashSet<string> estimated = [.. fitted.Quantities.Select(quantity => quantity.Name)];
        foreach ((int i, DerivedValue quantity) in derived.Index())
        {
            // A value that cancels, as in a ratio of two delays, leaves a slope of the size of rounding.
            const double RoundingShare = 1e-9;
            bool MovesItself(int j) => Math.Abs(slopes[ofData.Length + i][j]) > RoundingShare * Math.Abs(sizes[i]);
            found[quantity.Name] = Those(j => MovesItself(j) || (movesFit[j] && estimated.Contains(quantity.Name)));
        }
        return found;
    }

    private static bool IsBorrowed(ProblemParameter parameter) =>
        parameter is { IsFixed: true, Definition.Place: not null } && parameter.Given?.Value is null;
}
