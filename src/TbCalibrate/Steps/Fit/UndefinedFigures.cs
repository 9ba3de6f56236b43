using TbCalibrate.Diagnosis;
using TbCalibrate.Problems;

namespace TbCalibrate.Steps;

/// <summary>Keeps what is not a number out of a usable result, though the likelihood itself is defined.</summary>
internal static class UndefinedFigures
{
    private const int MostNamed = 6;

    /// <summary>The result as a failure, if none of a model's own quantities has a value; otherwise null.</summary>
    public static FitResult? AsFailure(FitResult result, FittedProblem fitted)
    {
        bool CannotRun(Subproblem subproblem)
        {
            IEnumerable<string> own = (subproblem.Model?.Derived ?? []).Select(each => subproblem.Prefix + each.Name);
            Estimate[] reported = [.. own.Select(result.Derived.GetValueOrDefault).OfType<Estimate>()];
            return reported.Length > 1 && Array.TrueForAll(reported, estimate => double.IsNaN(estimate.Value));
        }
        if (!fitted.Problem.Root.All.Any(CannotRun))
            return null;

        const string Reason =
            "At the values that fit best, the model cannot be run, so none of its results has a value. Such values "
            + "are extreme, and usually come from data in the wrong unit. Check the data and any warnings about them.";
        return result.WithWarnings([new(FitWarning.NoFit, Reason)]) with
        {
            Outcome = FitStatus.Undefined,
            Derived = new Dictionary<string, Estimate>(),
            Covariance = null,
        };
    }

    /// <summary>Marks each derived quantity that has no value, and drops each curve with a hole in it.</summary>
    public static FitResult Remove(FitResult result)
    {
        OrderedDictionary<string, Estimate> derived = new(result.Derived);
        List<string> undefined = [.. derived.Where(each => double.IsNaN(each.Value.Value)).Select(each => each.Key)];
        foreach (string name in undefined)
            derived[name] = derived[name] with { Undetermined = true };

        List<Projection> projections = [];
        foreach (Projection projection in result.Projections)
        {
            ILookup<bool, ProjectedCurve> byIsWhole = projection.Curves.ToLookup(curve =>
                !curve.Usual.Estimate.Any(double.IsNaN)
            );
            undefined.AddRange(byIsWhole[false].Select(curve => $"the projection {Wording.Quote(curve.Scenario)}"));
            if (byIsWhole[true].Any())
                projections.Add(projection with { Curves = [.. byIsWhole[true]] });
        }
        if (undefined.Count == 0)
            return result;

        string message =
            $"At the estimates there is no value for {Wording.List(undefined, "or", MostNamed)}. A formula may divide "
            + "0 by 0 or take the log of a negative number, or the model may break down beyond the data.";
        return result.WithWarnings([new(FitWarning.ImpossibleValue, message)]) with
        {
            Derived = derived,
            Projections = projections,
        };
    }
}
