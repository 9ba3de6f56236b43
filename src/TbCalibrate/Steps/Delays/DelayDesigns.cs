using TbCalibrate.Diagnosis;
using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Steps;

/// <summary>
/// Asks whether a survey of delays was fitted as its design requires, and can tell what was asked of it.
/// </summary>
internal static class DelayDesigns
{
    /// <summary>Under this many, the corrected intervals have not been shown to hold.</summary>
    private const int FewClusters = 8;

    public static FitResult Check(FitResult result, FittedProblem fitted)
    {
        foreach (PatientSet patients in PatientSet.In(fitted.Problem))
        {
            FittedDelays[] groups = [.. FittedGroups(fitted, patients)];
            result = result
                .WithWarnings(groups.Length > 0 ? SpreadCheck.Warnings(groups, patients.Groups[0].Family) : [])
                .WithWarnings(LevelsWithNoEnd(patients))
                .WithWarnings(OfClusters(patients, fitted).OfType<FitWarning>());
        }

        foreach (PooledLikelihood pool in fitted.Objective.Likelihoods.OfType<PooledLikelihood>())
        {
            if (pool.Data is [[DelayLikelihood], ..])
                result = CheckPool(result, fitted.Problem, pool);
        }
        return result;
    }

    /// <summary>A data set's own delays, or those of each group in a pool.</summary>
    public static IEnumerable<(DelayLikelihood Data, Fitted Fit)> DelaysOf(Likelihood likelihood, Fitted fit)
    {
        if (likelihood is DelayLikelihood delays)
            return [(delays, fit)];
        if (likelihood is not PooledLikelihood { Data: [[DelayLikelihood], ..] } pool)
            return [];

        return pool.AtPeaks(fit.Expected).SelectMany((group, g) => DelaysOf(pool.Data[g][0], group.Fits[0]));
    }

    private static IEnumerable<FittedDelays> FittedGroups(FittedProblem fitted, PatientSet patients)
    {
        if (patients.Covariates.Count == 0)
            return [];

        HashSet<DelayLikelihood> own = [.. patients.Groups];
        return fitted
            .Objective.Likelihoods.Zip(fitted.Fits, DelaysOf)
            .SelectMany(sets => sets)
            .Where(set => own.Contains(set.Data))
            .Select(set => set.Data.At(set.Fit));
    }

    private static IEnumerable<FitWarning> LevelsWithNoEnd(PatientSet patients)
    {
        DelaySample sample = patients.Sample;
        foreach ((int k, Covariate covariate) in patients.Covariates.Index().Where(each => each.Item.HasLevels))
        {
            string LabelOf(int level) => level < 0 ? covariate.Reference : covariate.Terms[level].Level!;
            Dictionary<int, int> ended = sample
                .Delays.Where(delay => !delay.IsCensored)
                .CountBy(delay => sample.Covariates.LevelOf(delay.Pattern, k))
                .ToDictionary();

            int[] open = [.. Enumerable.Range(-1, covariate.Terms.Count + 1).Except(ended.Keys)];
            if (open.Length == 0 || ended.Count == 0)
                continue;

            string best = LabelOf(ended.MaxBy(each => each.Value).Key);
            Remedy another = Option.Reference.With($"{covariate.Column}={best}");
            Message outcome =
                open[0] < 0
                    ? Message.Of($"It is the reference, so no ratio against it is determined. Give {another}.")
                    : "Its ratio is not determined, and only the lower end of its interval tells anything.";
            yield return new(
                FitWarning.NotIdentifiable,
                $"Every delay at the level {List(open.Select(LabelOf).Select(Quote))} of {Quote(covariate.Column)} "
                    + $"is censored. {outcome}"
            );
        }
    }

    private static IEnumerable<FitWarning?> OfClusters(PatientSet patients, FittedProblem fitted)
    {
        if (patients.Sample.Clusters is not { } clusters)
        {
            yield return patients.Owner.Spec.Groups is { Parameters.Count: 0 } groups ? AllShared(groups) : null;
            yield break;
        }

        int count = patients.Sample.Delays.DistinctBy(delay => delay.Cluster).Count();
        if (count < FewClusters)
            yield return Approximate($"With only {Count(count, "cluster")}, the robust intervals are rough.");

        RobustFit? robust = RobustFit.For(fitted);
        string[] alone =
        [
            .. from index in fitted.Problem.Free
            let parameter = fitted.Problem.Parameters[index]
            where robust?.DesignEffectOn(parameter.Input)?.Effect == double.PositiveInfinity
            select parameter.Name,
        ];
        if (alone.Length > 0)
            yield return OneCluster(alone, clusters);

        if (fitted.Options.Bootstrap + fitted.Options.Calibrate > 0)
            yield return Approximate(
                "The simulated intervals take the patients as independent. Report the robust ones."
            );
    }

    private static FitResult CheckPool(FitResult result, Problem problem, PooledLikelihood likelihood)
    {
        Pool pool = likelihood.Pool;
        DelayLikelihood[] groups = [.. likelihood.Data.Select(group => (DelayLikelihood)group[0])];
        ProblemParameter[] spreads = [.. pool.Parameters.Select(each => each.Spread).Where(each => each.IsFree)];
        string nameOfShape = pool.Prefix + groups[0].Family.SpreadParameter();
        ProblemParameter? shape = problem.Parameters.FirstOrDefault(each => each.Name == nameOfShape && each.IsFree);
        if (spreads.Length == 0)
            return result;

        if (shape is not null && groups.All(group => Math.Round(group.Count) <= 1))
            return Undetermined(result, problem, [shape, .. spreads], OnePatientEach(pool, shape));

        bool isOfShapeAlone = pool.Parameters.All(each => each.Centre == shape);
        if (isOfShapeAlone || !CovariatesTellGroupsApart(groups))
            return result;

        result = Undetermined(result, problem, spreads, PooledByCovariate(pool));
        HashSet<string> ofNewGroups =
        [
            .. pool.Parameters.Select(each => each.Centre.Name + PooledResults.NewGroupSuffix),
        ];
        return result.WithEstimates(
            (name, estimate) => ofNewGroups.Contains(name) ? WithNoInterval(estimate) : estimate
        );
    }

    /// <summary>
    /// Whether the terms that are the same throughout each group give every group a value of its own.
    /// </summary>
    private static bool CovariatesTellGroupsApart(DelayLikelihood[] groups)
    {
        CovariateDesign design = groups[0].Sample.Covariates;
        if (design.Width < groups.Length - 1)
            return false;

        double[] EntriesOf(DelayLikelihood group, int term) =>
            [.. group.Sample.Delays.Select(delay => design.Row(delay.Pattern)[term]).Distinct()];

        double[][] ofGroups =
        [
            .. Enumerable
                .Range(0, design.Width)
                .Where(term => groups.All(group => EntriesOf(group, term).Length == 1))
                .Select(term => Array.ConvertAll(groups, group => EntriesOf(group, term)[0])),
        ];
        return new CovariateMoments(ofGroups, Array.ConvertAll(groups, _ => 1.0)).Contrasts.Count >= groups.Length - 1;
    }

    /// <summary>
    /// Along such a ridge the search stops anywhere, and the error of integration makes optima, bounds and gaps that
    /// are not there.
    /// </summary>
    private static FitResult Undetermined(FitResult result, Problem problem, ProblemParameter[] flat, FitWarning why)
    {
        IEnumerable<Node> nodes = problem.Derived.Select(derived => derived.Node);
        HashSet<Node> moved = Node.DependingOn(Node.InOrder([.. nodes]), index =>
            flat.Any(each => each.Index == index)
        );
        HashSet<string> names =
        [
            .. flat.Select(parameter => parameter.Name),
            .. problem.Derived.Where(derived => moved.Contains(derived.Node)).Select(derived => derived.Name),
        ];

        result = result.WithEstimates(
            (name, estimate) =>
                names.Contains(name) ? estimate with { Undetermined = true, StandardError = null, Gaps = [] } : estimate
        );
        static bool IsOfRidge(FitWarning warning) => warning.Code is FitWarning.MultipleOptima or FitWarning.AtBound;
        return result with { Warnings = [why, .. result.Warnings.Where(warning => !IsOfRidge(warning))] };
    }

    private static Estimate WithNoInterval(Estimate estimate) =>
        estimate with
        {
            Undetermined = true,
            Lower = null,
            Upper = null,
            LowerStatus = EndStatus.Unbounded,
            UpperStatus = EndStatus.Unbounded,
        };

    private static FitWarning Approximate(string message) => new(FitWarning.ApproximateInterval, message);

    private static FitWarning AllShared(GroupsSpec groups) =>
        new(
            FitWarning.ClusteredData,
            $"The groups of {Quote(groups.Column)} share every parameter, so this is the fit without them, and no "
                + $"allowance for clusters. For that, give {Option.Cluster.With(groups.Column)} in place of "
                + $"{Option.Group}, or add {Option.Differ.With("median").And(Option.Pool.With())}."
        );

    private static FitWarning OneCluster(string[] names, Clusters clusters) =>
        new(
            FitWarning.NotIdentifiable,
            $"One value of {Quote(clusters.Column)} settles {List(names, most: 5)} alone, so the data cannot tell "
                + "that from the way in which clusters differ, and there is no robust interval. Merge its level "
                + "with another."
        );

    private static FitWarning OnePatientEach(Pool pool, ProblemParameter shape) =>
        new(
            FitWarning.NotIdentifiable,
            $"Each group of {Quote(pool.Column)} has one patient, so the spread between groups cannot be told "
                + $"from {shape.Name}, the spread within them. Pool by a coarser column, or leave out "
                + $"{Option.Group}."
        );

    private static FitWarning PooledByCovariate(Pool pool) =>
        new(
            FitWarning.NotIdentifiable,
            $"The covariates give each group of {Quote(pool.Column)} a delay of its own, which leaves nothing from "
                + "which to tell the spread between groups. Take the column as a covariate or pool by it, but not both."
        );
}
