using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>The patients of one table of delays in a problem, with all their groups together.</summary>
/// <param name="Owner">The problem, part or group whose table it is.</param>
/// <param name="Qualifier">The data set's name and a dot, where the owner has several; otherwise empty.</param>
/// <param name="Groups">The likelihood of each group, or the only one.</param>
internal sealed record PatientSet(Subproblem Owner, string Qualifier, IReadOnlyList<DelayLikelihood> Groups)
{
    /// <summary>What the full names of its ratios begin with.</summary>
    public string Prefix => Owner.Prefix + Qualifier;

    public DelaySample Sample => field ??= DelaySample.Join([.. Groups.Select(group => group.Sample)]);

    public IReadOnlyList<Covariate> Covariates => Groups[0].Covariates;

    public bool HasOddsRatios => Groups[0].Sample.LongDelay is not null && Covariates.Count > 0;

    public static List<PatientSet> In(Problem problem) =>
        [.. problem.Root.All.Where(subproblem => !subproblem.IsGroup).SelectMany(Of)];

    public static IEnumerable<PatientSet> Of(Subproblem owner)
    {
        ILookup<string, Likelihood> byName = owner.Observed.ToLookup(each => each.Name, each => each.Data.Likelihood);
        foreach (IGrouping<string, Likelihood> groups in byName.Where(groups => groups.First() is DelayLikelihood))
            yield return new(owner, byName.Count > 1 ? groups.Key + "." : "", [.. groups.Cast<DelayLikelihood>()]);
    }

    /// <summary>The patients of one data set, which may be a pool; null if it is not of delays.</summary>
    public static DelaySample? SampleOf(Likelihood likelihood) =>
        likelihood switch
        {
            DelayLikelihood delays => delays.Sample,
            PooledLikelihood { Data: [[DelayLikelihood], ..] } pool => DelaySample.Join([
                .. pool.Data.Select(group => ((DelayLikelihood)group[0]).Sample),
            ]),
            _ => null,
        };

    /// <summary>
    /// The logistic regression of a long delay, as a problem of its own. Pooled groups are its clusters.
    /// </summary>
    public Problem LongDelays()
    {
        var likelihood = new LongDelayLikelihood(
            Owner.Spec.Groups is { Pool: true } pool ? InClusters(pool.Column) : Sample,
            Sample.LongDelay!.Value
        );

        var table = new ParameterTable(isFitted: true);
        ProblemParameter Declare(NoiseParameter parameter)
        {
            var definition = new ParameterDefinition(parameter.Name, "", "", 1, Source.Neutral, parameter.Meaning)
            {
                Label = parameter.Label,
                Spread = parameter.Spread,
                Role = parameter.Role,
            };
            return table.Declare([Prefix + parameter.Name], definition, freeByDefault: true);
        }

        var output = new OutputDefinition("long_delay", "", "", DataKind.Delays);
        var observations = new Observations(output, likelihood, Requests: [], Axis: "", Unit: "patients");
        var data = new DataSet(output.Name, observations, Nodes: [], [.. likelihood.Noise.Select(Declare)], null);
        return new(new Subproblem("", new ProblemSpec(Model: null, Owner.Spec.Place), table), table, [data], []);
    }

    /// <summary>An odds ratio of a long delay, by its term; null if the data do not determine it.</summary>
    public double? OddsRatio(CovariateTerm term)
    {
        Problem problem = LongDelays();
        var options = new FitOptions
        {
            Starts = 1,
            Threads = 1,
            Intervals = [Prefix + term.OddsRatio],
        };
        var fit = ProfiledFit.Run(Optimum.Find(new ProblemObjective(problem), options), [], trace: false);
        Profile? ratio = fit.Parameters.FirstOrDefault(profile => profile.Name == Prefix + term.OddsRatio);
        return ratio is null || SearchDiagnosis.IsUndetermined(ratio, fit) ? null : ratio.Estimate;
    }

    private DelaySample InClusters(string column)
    {
        var clusters = new Clusters(column, Owner.GroupLabels);
        DelaySample Labelled(DelayLikelihood group, int place) =>
            group.Sample.Changed(delay => delay with { Cluster = place }) with
            {
                Clusters = clusters,
            };

        return DelaySample.Join([.. Groups.Select(Labelled)]);
    }
}
