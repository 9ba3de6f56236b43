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

    public const string OffTheRidge = "The likelihood has a curved ridge that the draws could not follow.";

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
        (Profile Profile, Node Node)[] tested =
        [
            .. fitted
                .Profiles.Zip(fitted.ProfiledNodes)
                .Take(first..(parameters + MostQuantities))
                .Where(each => each.First.Lower.Status != EndStatus.Skipped),
        ];
        double[][] drawn = DrawnValues.Of(
            fitted.Problem,
            [.. tested.Select(each => each.Node)],
            values,
            fitted.Options
        );

        List<string> missed = [];
        foreach (((Profile profile, _), double[] sample) in tested.Zip(drawn))
        {
            ConfidenceInterval reported = robustOf(profile.Name) ?? new(profile.Lower.Value, profile.Upper.Value);
            (double lower, double upper) = new Sample(sample).Interval(draws.Level);
            double allowed = GreatestMiss * (reported.Upper - reported.Lower) ?? double.NaN;
            if (Math.Abs(lower - reported.Lower ?? 0) > allowed || Math.Abs(upper - reported.Upper ?? 0) > allowed)
                missed.Add(profile.Name);
        }
        return missed.Count == 0
            ? null
            : $"For {List(missed, most: 4)}, the draws miss an end of the reported interval by over a quarter of its "
                + $"width.";
    }
}
