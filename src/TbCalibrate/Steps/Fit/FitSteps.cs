using TbCalibrate.Diagnosis;
using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using TbCalibrate.Results;

namespace TbCalibrate.Steps;

/// <summary>The steps of <see cref="Fitter"/>. Each runs one piece of diagnosis and puts it into the result.</summary>
internal static class FitSteps
{
    /// <summary>A formula that puts its parameter out of range spoils all else, so its warning comes first.</summary>
    public static FitResult CheckFormulas(FitResult result, FittedProblem fitted)
    {
        IEnumerable<FitWarning> impossible = fitted
            .Problem.Impossible(fitted.Values)
            .Select(message => new FitWarning(FitWarning.ImpossibleValue, message));
        return result with { Warnings = [.. impossible, .. result.Warnings] };
    }

    public static FitResult CheckSense(FitResult result, FittedProblem fitted)
    {
        bool IsKnown(string name) => result.Derived.GetValueOrDefault(name) is { IsDetermined: true };
        return result with
        {
            Warnings = [.. SenseCheck.Warnings(fitted), .. result.Warnings],
            Details = result.Details! with
            {
                Surprises = [.. SenseCheck.Surprises(fitted.Problem, fitted.Values, IsKnown)],
            },
        };
    }

    public static FitResult AddPremises(FitResult result, FittedProblem fitted) =>
        WithPremises(result, Premises.Of(fitted));

    public static FitResult AddRobustIntervals(FitResult result, FittedProblem fitted)
    {
        if (fitted.Profiles.All(profile => profile.Lower.Status == EndStatus.Skipped))
            return result;

        Dictionary<string, ConfidenceInterval> intervals = RobustFit.For(fitted)?.Intervals() ?? [];
        return result.WithEstimates((name, estimate) => estimate with { Robust = intervals.GetValueOrDefault(name) });
    }

    public static FitResult CheckNotifications(FitResult result, FittedProblem fitted) =>
        result.WithWarnings(NotificationsCheck.Warnings(fitted));

    public static FitResult CheckData(FitResult result, FittedProblem fitted)
    {
        var checks = new DataChecks(fitted);
        return result.WithWarnings(checks.Warnings) with
        {
            Data = [.. result.Data.Select((report, set) => report with { Goodness = checks.Goodness[set] })],
        };
    }

    public static FitResult VaryAssumptions(FitResult result, FittedProblem fitted)
    {
        var assumptions = new Assumptions(fitted, Projections.LastPoints(fitted));
        return WithPremises(result, assumptions.Premises).WithWarnings(assumptions.Warnings) with
        {
            Assumptions = assumptions.Checked,
        };
    }

    public static FitResult AddBootstrap(FitResult result, FittedProblem fitted)
    {
        Bootstrap bootstrap = Bootstrap.Run(fitted);
        result = result.WithEstimates((name, estimate) => estimate with { Bootstrap = bootstrap.Interval(name) });
        return result.WithWarnings(bootstrap.Warnings()) with
        {
            Bootstrap = bootstrap.Report(),
            Details = result.Details! with { Draws = bootstrap },
        };
    }

    public static FitResult Calibrate(FitResult result, FittedProblem fitted)
    {
        Dictionary<string, CalibratedInterval> intervals = CalibratedIntervals.Run(fitted);
        return result.WithEstimates(
            (name, estimate) => estimate with { Calibrated = intervals.GetValueOrDefault(name) }
        );
    }

    public static FitResult HoldOut(FitResult result, FittedProblem fitted)
    {
        HoldoutReport holdout = Holdout.Run(fitted);
        Message? remedy = OwnHoldout.For(fitted.Problem)?.Remedy;
        return result.WithWarnings(ForecastChecks.Warnings(holdout, result.Level, remedy)) with { Holdout = holdout };
    }

    /// <summary>Only a problem that is one model with its data has trajectories.</summary>
    public static FitResult AddTrajectories(FitResult result, FittedProblem fitted)
    {
        if (fitted.Problem.Root.Model?.Course is not { } wanted || fitted.Problem.Observations == 0)
            return result;
        return result.WithWarnings(TrajectoryBands.Warnings(fitted)) with
        {
            Trajectories = TrajectoryBands.Of(fitted, wanted),
        };
    }

    public static FitResult AddTables(FitResult result, FittedProblem fitted)
    {
        var labels = new ProblemLabels(fitted.Problem);
        double[][] modelValues = fitted.Problem.EvaluateEach([.. fitted.Problem.Data.Select(OutputsOf)], fitted.Values);
        IEnumerable<FittedTable> tables = fitted.Problem.Data.Select(
            (set, k) => Table(set, fitted.Fits[k], modelValues[k], fitted, labels)
        );
        return result with { Details = result.Details! with { Tables = [.. tables] } };
    }

    public static FitResult AddProjections(FitResult result, FittedProblem fitted) =>
        result with
        {
            Projections = Projections.Of(fitted),
        };

    /// <summary>A derived quantity that no estimate moves can rest on a premise too.</summary>
    private static FitResult WithPremises(FitResult result, Dictionary<string, Premise[]> byName)
    {
        Estimate Add(string name, Estimate estimate) =>
            byName.GetValueOrDefault(name) is [_, ..] more
                ? estimate with
                {
                    RestsOn = [.. (estimate.RestsOn ?? []).Concat(more).DistinctBy(premise => premise.Name)],
                }
                : estimate;
        OrderedDictionary<string, Estimate> AddToAll(IReadOnlyDictionary<string, Estimate> estimates) =>
            new(estimates.Select(each => KeyValuePair.Create(each.Key, Add(each.Key, each.Value))));
        return result with { Parameters = AddToAll(result.Parameters), Derived = AddToAll(result.Derived) };
    }

    private static Node[] OutputsOf(DataSet set) =>
        set.Observations.Requests.Length > 0 ? set.BeforeScheduledReporting ?? set.Nodes : [];

    private static FittedTable Table(
        DataSet set,
        Fitted fit,
        double[] outputs,
        FittedProblem fitted,
        ProblemLabels labels
    )
    {
        Observations data = set.Observations;
        FittedRow[] rows = set.Likelihood.Rows(fit, fitted.Options.Level);
        double[]? modelValues = data.Requests.Length > 0 ? outputs : null;
        int[]? strands = (set.Likelihood as SeriesLikelihood)?.Series.Strands;
        return new(set.Name, data.Axis, data.Unit, data.IsCategorical, rows, modelValues, strands)
        {
            Label = labels.Of(set),
            Subject = data.Output.Label == data.Output.Name ? set.Name : data.Output.Label,
            Source = data,
            IsPooled = set.Likelihood is PooledLikelihood,
        };
    }
}
