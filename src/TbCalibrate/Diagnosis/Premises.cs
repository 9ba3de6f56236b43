using TbCalibrate.Formulas;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>A fixed value on which a figure rests.</summary>
/// <param name="Name">The parameter's name.</param>
/// <param name="Place">The place whose value it is; null if it is only assumed.</param>
internal sealed record Premise(string Name, string? Place);

/// <summary>
/// Finds the figures that rest on a default which was measured in another place. <see cref="Assumptions"/> finds the
/// assumed values that matter, but only by the intervals, so without those every assumed value counts here.
/// </summary>
internal static class Premises
{
    /// <summary>
    /// By the name of each estimate and derived quantity. All that the fit moves rests on what the fit itself does.
    /// </summary>
    public static Dictionary<string, Premise[]> Of(FittedProblem fitted)
    {
        Problem problem = fitted.Problem;
        bool hasIntervals = fitted.Profiles.Any(profile => profile.Lower.Status != EndStatus.Skipped);
        ProblemParameter[] held =
        [
            .. problem.Parameters.Where(each => IsBorrowed(each) || (!hasIntervals && IsAssumed(each))),
        ];
        if (held.Length == 0)
            return [];

        Node[] ofData = [.. problem.Data.SelectMany(set => set.Nodes)];
        DerivedValue[] derived = [.. problem.Derived.Where(each => each.InFits)];
        double[][] slopes = problem.Jacobian(
            [.. ofData, .. derived.Select(each => each.Node)],
            fitted.Values,
            [.. held.Select(parameter => parameter.Index)],
            [.. held.Select(parameter => parameter.Value)]
        );
        double[] sizes = problem.Evaluate([.. derived.Select(each => each.Node)], fitted.Values);
        bool[] movesFit = [.. held.Select((_, j) => slopes.Take(ofData.Length).Any(row => row[j] != 0))];
        Premise[] Those(Func<int, bool> matters) =>
            [
                .. held.Where((_, j) => matters(j))
                    .Select(each => new Premise(each.Name, IsBorrowed(each) ? each.Definition.Place : null)),
            ];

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

    private static bool IsAssumed(ProblemParameter parameter) =>
        parameter is { IsFixed: true, IsSolvedFor: false, Range: not null, Source: ValueSources.Assumed };

    private static bool IsBorrowed(ProblemParameter parameter) =>
        parameter is { IsFixed: true, IsSolvedFor: false, Definition.Place: not null }
        && parameter.Given?.Value is null;
}
