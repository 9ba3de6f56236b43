using MathNet.Numerics.Distributions;
using TbCalibrate.Diagnosis;
using TbCalibrate.Models;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;
using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Steps;

/// <summary>Adds to a pooled fit what its search did not estimate: each group's values, and a new group's.</summary>
internal sealed class PooledResults
{
    public const string NewGroupSuffix = "_new_group";

    /// <summary>A spread this many times what the groups show pulls a group's value in by next to nothing.</summary>
    private const double NoPull = 30;

    /// <summary>Data that say less than this of a deviate, under so wide a spread, set no value alone.</summary>
    private const double LeastLearntAlone = 0.99;

    private readonly FittedProblem fitted;
    private readonly PooledLikelihood likelihood;
    private readonly Pool pool;
    private readonly double[] values;
    private readonly GroupFit[] groups;

    private PooledResults(FittedProblem fitted, PooledLikelihood likelihood)
    {
        this.fitted = fitted;
        this.likelihood = likelihood;
        pool = likelihood.Pool;
        values = fitted.Values[..pool.Inputs];
        groups = likelihood.AtPeaks(values);
    }

    public static FitResult AddTo(FitResult result, FittedProblem fitted)
    {
        foreach (PooledLikelihood likelihood in fitted.Objective.Likelihoods.OfType<PooledLikelihood>())
            result = new PooledResults(fitted, likelihood).Add(result);
        return result;
    }

    private FitResult Add(FitResult result)
    {
        PooledValues[] pooled =
        [
            .. pool.Parameters.Select((each, k) => Describe(k, result.Parameters[each.Centre.Name])),
        ];
        OrderedDictionary<string, Estimate> parameters = new(result.Parameters);
        OrderedDictionary<string, Estimate> derived = new(result.Derived);
        foreach (PooledValues parameter in pooled)
        {
            derived.TryAdd(parameter.Name + NewGroupSuffix, parameter.NewGroup);
            foreach (GroupValue group in parameter.Groups)
                parameters.TryAdd(group.Name, group.Pooled);
        }
        if (pool.Size is { } size)
            ReplaceByGroups(size, parameters);

        return result with
        {
            Warnings = [.. result.Warnings.Select(ExplainNoSpread), .. PoolWarnings.Of(pool, groups, fitted.Options)],
            Parameters = parameters,
            Derived = derived,
            FreeParameters = result.FreeParameters + (pool.Size is null ? 0 : groups.Length),
            Details = result.Details! with { Pooled = [.. result.Details.Pooled, .. pooled] },
        };
    }

    /// <summary>A spread of 0 lies on a bound, but is an answer and no sign of trouble.</summary>
    private FitWarning ExplainNoSpread(FitWarning warning)
    {
        foreach (ProblemParameter spread in pool.Parameters.Select(parameter => parameter.Spread))
        {
            if (warning.Code == FitWarning.AtBound && warning.Subject == spread.Name && values[spread.Index] == 0)
                return PoolWarnings.NoSpread(spread.Name);
        }
        return warning;
    }

    private PooledValues Describe(int k, Estimate centre)
    {
        PooledParameter parameter = pool.Parameters[k];
        bool isWanted = centre.LowerStatus != EndStatus.Skipped && !fitted.Options.MustFinish;
        SpreadGrid? grid = isWanted ? new(fitted, likelihood, k) : null;
        GroupIntervals? intervals = grid is null ? null : new(fitted, likelihood, k, grid);
        EndStatus ifAbsent = isWanted ? EndStatus.Failed : EndStatus.Skipped;

        Estimate?[] alone = Alone(k, grid?.OwnError ?? parameter.Scale.Unit);
        List<GroupValue> described = [];
        foreach ((int g, GroupFit group) in groups.Index())
        {
            double value = parameter.ValueAt<Real>([.. values], group.Peak.Mode[k]).Value;
            Estimate own = WithInterval(OfGroup(centre, group, value), intervals?.OfGroup(g), ifAbsent);
            double observations = group.Group.Data.Sum(PatientsOrRows);
            described.Add(new(NameIn(group, parameter.Centre), group.Group.Label, observations, alone[g], own));
        }

        Estimate newGroup = grid is { IsEndless: true, Points.Count: > 0 }
            ? WithInterval(OfNewGroup(centre, parameter), null, EndStatus.Unbounded)
            : WithInterval(OfNewGroup(centre, parameter), intervals?.OfNewGroup(), ifAbsent);
        return new(parameter.Centre.Name, pool.Column, described, newGroup)
        {
            IsPositive = parameter.Centre.Lower >= 0,
        };
    }

    /// <summary>Each group's value from its own data, with an interval from the curvature of its likelihood.</summary>
    private Estimate?[] Alone(int k, double ownError)
    {
        PooledParameter parameter = pool.Parameters[k];
        double[] wide = [.. values];
        double leastScale = parameter.Scale is PoolingScale.Natural ? ownError : parameter.Scale.Unit;
        wide[parameter.Spread.Index] = NoPull * Math.Max(leastScale, values[parameter.Spread.Index]);
        double reach = Normal.InvCDF(0, 1, (1 + fitted.Options.Level) / 2);
        double ValueAt(double deviate) => parameter.ValueAt<Real>([.. wide], deviate).Value;

        var estimates = new Estimate?[groups.Length];
        foreach ((int g, GroupFit group) in likelihood.AtPeaks(wide).Index())
        {
            if (group.Learnt(k) < LeastLearntAlone)
                continue;

            double mode = group.Peak.Mode[k];
            double margin = reach * group.Peak.Deviation(k);
            (double, double) ends = (ValueAt(mode - margin), ValueAt(mode + margin));
            estimates[g] = WithInterval(new() { Value = ValueAt(mode) }, ends, EndStatus.Failed);
        }
        return estimates;
    }

    private void ReplaceByGroups(ProblemParameter size, OrderedDictionary<string, Estimate> parameters)
    {
        parameters.Remove(size.Name, out Estimate? held);
        foreach (GroupFit group in groups)
        {
            Estimate own = OfGroup(held!, group, group.SizeFactor * values[size.Index]);
            own = WithInterval(own, ends: null, EndStatus.Skipped);
            parameters.TryAdd(NameIn(group, size), own with { Source = ValueSources.FromTotal });
        }
    }

    private static double PatientsOrRows(DataSet set) =>
        set.Observations.Hints.GetValueOrDefault(Hint.Patients, set.Likelihood.Count);

    private string NameIn(GroupFit group, ProblemParameter parameter) =>
        $"{pool.Prefix}{group.Group.Name}.{parameter.Name[pool.Prefix.Length..]}";

    private static Estimate OfGroup(Estimate shared, GroupFit group, double value) =>
        new()
        {
            Value = value,
            Undetermined = shared.Undetermined,
            Source = ValueSources.Pooled,
            Unit = shared.Unit,
            Label = shared.Label is null ? null : $"{shared.Label} ({group.Group.Label})",
            Meaning = shared.Meaning,
        };

    private Estimate OfNewGroup(Estimate centre, PooledParameter parameter) =>
        new()
        {
            Value = centre.Value,
            Undetermined = centre.Undetermined,
            Unit = centre.Unit,
            Label = $"{parameter.Centre.Definition.Label} in a new {pool.Column}",
            Meaning = $"The range in which {parameter.Centre.Name} lies for {Percent(fitted.Options.Level)} of groups",
        };

    /// <summary>The mixture behind an interval is not centred on the estimate, and must not leave it out.</summary>
    private static Estimate WithInterval(Estimate estimate, (double Lower, double Upper)? ends, EndStatus ifAbsent)
    {
        if (ends is not { } found || !double.IsFinite(found.Upper - found.Lower))
            return estimate with { LowerStatus = ifAbsent, UpperStatus = ifAbsent };

        return estimate with
        {
            Lower = Math.Min(found.Lower, estimate.Value),
            Upper = Math.Max(found.Upper, estimate.Value),
            LowerStatus = EndStatus.Found,
            UpperStatus = EndStatus.Found,
        };
    }
}
