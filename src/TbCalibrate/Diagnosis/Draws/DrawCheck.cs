using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>Holds a fit's draws against its reported intervals, and says why they are rough if they are.</summary>
internal static class DrawCheck
{
    public const string Sketched =
        "The data set no limit on some value, or allow a second optimum, and the draws only sketch that.";

    public const string OffTheRidge =
        "The likelihood has a curved ridge that the draws could not follow, so their intervals may be far off.";

    public const string OutOfTime = "The time ran out before the draws could follow the shape of the likelihood.";

    public const string Unchecked = "The fit had no intervals to make the draws from, or to check them against.";

    /// <summary>An end may miss the reported one by this share of the interval's width.</summary>
    private const double GreatestMiss = 0.25;

    /// <summary>Each may need a run of the model for every draw.</summary>
    private const int MostQuantities = 12;

    /// <summary>Null if the draws agree with every interval.</summary>
    public static string? Fault(
        FittedProblem fitted,
        StoredDraws draws,
        double[][] values,
        Func<string, ConfidenceInterval?> robustOf
    )
    {
        // Without a table, the parameters have their intervals by construction.
        int parameters = fitted.Fit.Parameters.Count;
        int first = draws.Table is null ? parameters : 0;
        List<Reported> tested = [];
        foreach (
            (Profile profile, Node node) in fitted
                .Profiles.Zip(fitted.ProfiledNodes)
                .Take(first..(parameters + MostQuantities))
        )
        {
            if (profile.Lower.Status != EndStatus.Skipped)
                tested.Add(
                    new(profile.Name, node, robustOf(profile.Name) ?? new(profile.Lower.Value, profile.Upper.Value))
                );
        }
        if (fitted.Profiles.Any(profile => robustOf(profile.Name) is not null))
            tested.AddRange(FirstFittedValue(fitted));

        double[][] drawn = DrawnValues.Of(
            fitted.Problem,
            [.. tested.Select(each => each.Node)],
            values,
            fitted.Options
        );
        string[] missed =
        [
            .. tested
                .Where((each, k) => each.IsMissedBy(new Sample(drawn[k]).Interval(draws.Level)))
                .Select(each => each.Name),
        ];
        if (missed.Length == 0)
            return null;
        return $"For {List(missed, most: 4)}, the draws miss an end of the reported interval by over a quarter of its "
            + "width.";
    }

    /// <summary>
    /// Robust draws can have every parameter's interval and still miss the level of the curve. Its first value shows
    /// that, and takes the shortest run.
    /// </summary>
    private static IEnumerable<Reported> FirstFittedValue(FittedProblem fitted)
    {
        if (TimeSeries.AllOf(fitted.Objective) is not [{ Set.Nodes: [{ } node, ..] }, ..])
            yield break;
        if (RobustFit.For(fitted)?.Band([node]) is { } band)
            yield return new("the first fitted value", node, new(band.Lower[0], band.Upper[0]));
    }

    private sealed record Reported(string Name, Node Node, ConfidenceInterval Ends)
    {
        public bool IsMissedBy((double Lower, double Upper) drawn)
        {
            double? allowed = GreatestMiss * (Ends.Upper - Ends.Lower);
            return Math.Abs(drawn.Lower - Ends.Lower ?? 0) > allowed
                || Math.Abs(drawn.Upper - Ends.Upper ?? 0) > allowed;
        }
    }
}
