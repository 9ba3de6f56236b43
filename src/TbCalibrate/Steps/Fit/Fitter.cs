using TbCalibrate.Diagnosis;
using TbCalibrate.Inference;
using TbCalibrate.Problems;
using TbCalibrate.Results;

namespace TbCalibrate.Steps;

/// <summary>One thing that is done with a usable fit, and that adds to its result.</summary>
/// <param name="Name">What it is, as a list of things left undone would have it.</param>
/// <param name="Apply">Returns the result with this step's part added.</param>
internal sealed record FitStep(string Name, Func<FitResult, FittedProblem, FitResult> Apply)
{
    public bool IsWanted { get; init; } = true;

    /// <summary>Whether it runs searches of its own, or as long, so that it is left out once the time is up.</summary>
    public bool Refits { get; init; }
}

/// <summary>The main job: fit a problem, profile it, diagnose it, and gather the result.</summary>
internal static class Fitter
{
    /// <summary>Without <paramref name="details"/>, nothing is worked out that only tables and charts need.</summary>
    public static FitResult Run(Problem problem, FitOptions options, bool details = true)
    {
        options.Check();
        options = options.Started();
        if (options.Holdout > 0)
            Holdout.Origin(problem, options.Holdout);

        FittedProblem fitted = FittedProblem.Run(new(problem), options, trace: details);
        string? whyUndefined = double.IsFinite(fitted.Optimum.LogLikelihood) ? null : WhyUndefined(problem);
        FitResult result = ProfileResults.Of(fitted.Fit, problem.ModelName, whyUndefined);
        result = EstimateDescriptions.AddTo(result, fitted);
        result = InputDescriptions.AddTo(result, problem, options);
        if (fitted.IsUsable)
            result = UndefinedFigures.AsFailure(result, fitted)
                ?? RunSteps(result, fitted, Steps(problem, options, details));
        return result.WithReported() with { Warnings = WarningList.Merge(result.Warnings) };
    }

    /// <summary>What follows the profiles, in order. To add to every result, add a line here.</summary>
    private static FitStep[] Steps(Problem problem, FitOptions options, bool details) =>
        [
            new("the check of formulas", FitSteps.CheckFormulas),
            new("the check of sense", FitSteps.CheckSense),
            new("the check of targets", Target.AddTo),
            new("the values of pooled groups", PooledResults.AddTo),
            new("the robust intervals", FitSteps.AddRobustIntervals),
            new("the checks of a survey's design", DelayDesigns.Check),
            new("the ratios that may divide by 0", DrawSteps.OpenRatios),
            new("the draws", DrawSteps.AddDraws),
            new("the check of notifications", FitSteps.CheckNotifications),
            new("the checks of the data", FitSteps.CheckData) { Refits = true },
            new("the values that each figure rests on", FitSteps.AddPremises),
            new("the refits with other assumed values", FitSteps.VaryAssumptions) { Refits = true },
            new("the bootstrap", FitSteps.AddBootstrap) { IsWanted = options.Bootstrap > 0, Refits = true },
            new("the calibrated intervals", FitSteps.Calibrate) { IsWanted = options.Calibrate > 0, Refits = true },
            new("the forecast of held-out years", FitSteps.HoldOut) { IsWanted = options.Holdout > 0, Refits = true },
            new("the tests of risk factors", RiskFactors.AddTo)
            {
                IsWanted = RiskFactors.AreIn(problem),
                Refits = true,
            },
            new("the curves of delay", DelayCurves.AddTo) { IsWanted = details },
            new("the forest plots", StudyForest.AddTo) { IsWanted = details },
            new("the flows between providers", ProviderFlows.AddTo) { IsWanted = details },
            new("the trajectories", FitSteps.AddTrajectories),
            new("a country's findings", CountrySteps.AddCourse),
            new("the fitted values", FitSteps.AddTables) { IsWanted = details },
            new("the projections", FitSteps.AddProjections)
            {
                IsWanted = details,
                Refits = Projections.AreMany(problem),
            },
            new("the check for figures without a value", (result, _) => UndefinedFigures.Remove(result)),
        ];

    private static FitResult RunSteps(FitResult result, FittedProblem fitted, FitStep[] steps)
    {
        List<string> undone = [];
        foreach (FitStep step in steps.Where(step => step.IsWanted))
        {
            FitResult? next = TryStep(step, result, fitted);
            if (next is null)
                undone.Add(step.Name);
            else
                result = next;
        }
        return undone.Count == 0 ? result : result.WithWarnings([LeftUndone(undone)]);
    }

    /// <summary>Null if the time ran out before the step ended, as refits cut short look like failures.</summary>
    private static FitResult? TryStep(FitStep step, FitResult result, FittedProblem fitted)
    {
        if (!step.Refits)
            return step.Apply(result, fitted);
        if (fitted.Options.MustFinish)
            return null;

        FitResult next = step.Apply(result, fitted);
        return fitted.Options.MustFinish ? null : next;
    }

    private static FitWarning LeftUndone(List<string> steps) =>
        new(
            FitWarning.Incomplete,
            $"The work ended early, without {Wording.List(steps, "or")}, so a warning that these would give is "
                + "missing. Run the fit again with more time."
        );

    private static string WhyUndefined(Problem problem)
    {
        var (values, trouble) = problem.Calculator([.. problem.Data.SelectMany(set => set.Nodes)])(problem.Values);
        if (trouble is not null)
            return trouble;
        if (values.All(double.IsFinite))
        {
            return "The model expects values that the likelihood cannot take, such as a count below 0 or a "
                + "probability above 1. Check the formula, the starting values and the bounds.";
        }
        return "The model gives no number at the start, as from a division by 0 or the log of a negative value. "
            + "Check the formulas and the starting values.";
    }
}
