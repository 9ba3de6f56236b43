using TbCalibrate.Problems;

namespace TbCalibrate;

/// <summary>What the intervals of a result were made from.</summary>
/// <param name="Count">The number of draws.</param>
/// <param name="Level">The share of the draws that an interval holds.</param>
/// <param name="Estimated">The parameters that were drawn as a fit found them.</param>
/// <param name="Ranges">The assumed values that were drawn, each with the two ends of its range.</param>
/// <param name="Rough">Why the intervals may differ from those of a refit; null if no reason is known.</param>
public sealed record DrawsUsed(
    int Count,
    double Level,
    IReadOnlyList<string> Estimated,
    IReadOnlyDictionary<string, IReadOnlyList<double>> Ranges,
    string? Rough
)
{
    internal static DrawsUsed Of(JointDraws draws)
    {
        OrderedDictionary<string, IReadOnlyList<double>> ranges = [];
        foreach (ProblemParameter parameter in draws.Ranged)
        {
            (double low, double high) = JointDraws.RangeOf(parameter)!.Value;
            ranges[parameter.Name] = [low, high];
        }
        return new(
            draws.Values.Length,
            draws.Level,
            [.. draws.Estimated.Select(each => each.Name)],
            ranges,
            draws.Rough
        );
    }
}
