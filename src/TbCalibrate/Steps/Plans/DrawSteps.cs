using System.Text;
using System.Text.Json.Nodes;
using TbCalibrate.Data;
using TbCalibrate.Diagnosis;
using TbCalibrate.Formulas;
using TbCalibrate.Problems;
using TbCalibrate.Results;

namespace TbCalibrate.Steps;

/// <summary>Puts a fit's draws into its result, and takes a result up again as a problem.</summary>
internal static class DrawSteps
{
    private const string PooledApart =
        "Each pooled group's value is drawn from its own interval, apart from those of the others and from their "
        + "centre.";

    public static FitResult AddDraws(FitResult result, FittedProblem fitted)
    {
        if (fitted.Problem.Free.Length == 0)
            return result;

        Dictionary<string, Estimate> estimates = result.Estimated.DistinctBy(each => each.Key).ToDictionary();
        ConfidenceInterval? Robust(string name) =>
            estimates.GetValueOrDefault(name) is { Robust: not null, Reported: { } ends }
                ? new(ends.Lower, ends.Upper)
                : null;
        StoredDraws draws = ParameterDraws.Of(fitted, Robust).Stored;
        Marginal[] groups = [.. PooledGroups(result)];
        if (groups.Length > 0)
            draws = draws with { Marginals = [.. draws.Marginals, .. groups], Rough = draws.Rough ?? PooledApart };

        JsonObject json = draws.ToJson();
        if (RangesOfPlans(fitted.Problem) is { Count: > 0 } ranges)
            json[StoredDraws.RangesKey] = ranges;
        return result with { Draws = Json.ToElement(json) };
    }

    /// <summary>A ratio whose denominator may be 0 can be as large as any number, with either sign.</summary>
    public static FitResult OpenRatios(FitResult result, FittedProblem fitted)
    {
        ILookup<Node, string> names = fitted.Problem.Derived.ToLookup(each => each.Node, each => each.Name);
        bool MayBeZero(string name) =>
            result.Derived.GetValueOrDefault(name)?.Reported is { Lower: null or <= 0, Upper: null or >= 0 };
        HashSet<string> open =
        [
            .. fitted
                .Problem.Derived.Where(each => each.Definition.Name == Appraisal.RatioName && each.Node.Op == Op.Divide)
                .Where(each => names[each.Node.Operands[1]].Any(MayBeZero))
                .Select(each => each.Name),
        ];

        Estimate Open(Estimate estimate) =>
            estimate with
            {
                Lower = null,
                Upper = null,
                LowerStatus = EndStatus.Unbounded,
                UpperStatus = EndStatus.Unbounded,
                StandardError = null,
                Gaps = [],
                Robust = estimate.Robust is null ? null : new(null, null),
            };
        return open.Count == 0 ? result : result.WithEstimates((name, each) => open.Contains(name) ? Open(each) : each);
    }

    /// <summary>A problem with its values: as it is if it needs no fit, and otherwise as its fit stores it.</summary>
    /// <exception cref="NoFitException">The fit did not converge.</exception>
    public static ProblemSpec Fitted(ProblemSpec spec, FitOptions options)
    {
        if (!spec.HasObservations)
            return spec;
        FitResult fit = Fitter.Run(Problem.Load(spec), options with { Intervals = ["parameters"] }, details: false);
        return AsProblem(fit) with { File = spec.File, Place = spec.Place };
    }

    /// <exception cref="NoFitException">The fit did not converge.</exception>
    public static ProblemSpec AsProblem(FitResult fit)
    {
        if (!fit.Converged)
            throw new NoFitException(fit.Warnings.Count > 0 ? fit.Warnings[0].Message : "The fit did not converge.");
        if (fit.Problem is null)
            throw new InputException("A fit of a function of your own has no model to run. Give a fit of a model.");
        return ProblemFile.Read(new InputFile(FitFiles.Parameters, Encoding.UTF8.GetBytes(ParameterFile.Write(fit))));
    }

    private static IEnumerable<Marginal> PooledGroups(FitResult result) =>
        from each in result.Parameters
        let estimate = each.Value
        where estimate is { Source: ValueSources.Pooled, Lower: not null, Upper: not null }
        select new Marginal(each.Key, estimate.Value, estimate.Lower!.Value, estimate.Upper!.Value)
        {
            Minimum = estimate.Lower > 0 ? 0 : double.NegativeInfinity,
        };

    /// <summary>A value that the data depend on is left out, as drawing it with no refit would undo the fit.</summary>
    private static JsonObject RangesOfPlans(Problem problem)
    {
        HashSet<int> fittedWith = [.. problem.Blocks(null).SelectMany(block => block.Inputs)];
        JsonObject ranges = [];
        foreach (ProblemParameter parameter in problem.Parameters.Where(each => !fittedWith.Contains(each.Index)))
        {
            if (parameter is { IsFixed: true, Given.Range: var (low, high) })
                ranges[parameter.Name] = Documents.ToJson(new[] { low, high });
        }
        return ranges;
    }

    public static DrawTable Table(ProblemSpec spec, DrawOptions options)
    {
        FitOptions.Require(Option.Draws, options.Draws ?? 1, 1, JointDraws.MostDraws);
        Problem problem = Problem.Load(Fitted(spec, options.ForWork()), toFit: false);
        const string Nothing = "Nothing in it was estimated or has a range, so there is nothing to draw. Give a fit.";
        JointDraws draws = options.DrawsOf(problem)
            ?? throw new InputException(spec.Place, JointDraws.WhyNone(problem) ?? Nothing);
        return new(problem, draws);
    }
}
