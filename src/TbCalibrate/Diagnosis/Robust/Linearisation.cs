using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>A problem taken as linear about one optimum.</summary>
/// <remarks>
/// Its parameters are steps of the free parameters on their search scales, and then of any pooled groups' deviates.
/// </remarks>
internal sealed class Linearisation
{
    /// <summary>A few observations with stated errors, such as surveys, cannot show a streak.</summary>
    private const int FewestToShowStreaks = 6;

    public static readonly Likelihood NoObservations = LikelihoodKind.Poisson.Create(new([], [], _ => ""));

    private readonly FittedProblem fitted;
    private readonly double[] freeValues;
    private readonly double[] valuePerStep;
    private readonly List<TimeSeries> streaky;
    private readonly List<PooledSeries> pools;

    public Linearisation(FittedProblem fitted, double[] point)
    {
        this.fitted = fitted;
        SearchSpace space = fitted.Optimum.Space;
        freeValues = space.ToValues(point);
        valuePerStep = [.. space.Scales.Zip(point, (scale, z) => scale.Slope(z))];
        streaky = TimeSeries.AllOf(fitted.Objective).FindAll(CanShowStreaks);
        pools = PooledSeries.AllOf(fitted.Objective);

        Values = fitted.Objective.Complete(freeValues);
        Count = point.Length + pools.Sum(pool => pool.Deviates);
        Spreads = [.. SpreadsOf(fitted.Objective).Select(parameter => parameter.Index)];
        IsOnBound = point.Where((z, i) => space.Box.Touches(i, z) && !Spreads.Contains(Problem.Free[i])).Any();
    }

    public Problem Problem => fitted.Problem;

    /// <summary>The values of all the problem's parameters.</summary>
    public double[] Values { get; }

    public int Count { get; }

    /// <summary>The places of the problem's parameters that describe scatter, and move no expected value.</summary>
    public HashSet<int> Spreads { get; }

    /// <summary>Whether any other parameter lies on a bound.</summary>
    public bool IsOnBound { get; }

    public bool HasSeries => streaky.Count + pools.Count > 0;

    public double[] ValuesOf(IReadOnlyList<Node> nodes) => Problem.Evaluate(nodes, Values);

    /// <summary>A row for each node, here or where the problem's parameters have other values.</summary>
    public double[][] SlopesOf(IReadOnlyList<Node> nodes, double[]? values = null)
    {
        double[][] rows = Problem.Jacobian(nodes, values ?? Values, Problem.Free, valuePerStep);
        for (int i = 0; i < rows.Length; i++)
            Array.Resize(ref rows[i], Count);
        return rows;
    }

    /// <summary>
    /// What each series that can show streaks expects here, with the slopes. The spreads are the best fit's, so that
    /// the errors at all optima are measured in one unit.
    /// </summary>
    public List<LinearisedSeries> Series() => [.. PlainSeries(), .. pools.SelectMany(SeriesOf)];

    /// <summary>The deviance of all else: surveys, outside knowledge and data without time.</summary>
    public Quadratic OtherData()
    {
        Likelihood[] likelihoods = [.. fitted.Objective.Likelihoods];
        foreach (int index in streaky.Select(series => series.Index).Concat(pools.Select(pool => pool.Index)))
            likelihoods[index] = NoObservations;

        Quadratic deviance = Under(likelihoods).Extended(Count);
        foreach (PooledSeries pool in pools)
            pool.AddDeviates(deviance, pool.AtPeaks(Values));
        return deviance;
    }

    /// <summary>The deviance, by the free parameters alone, with these likelihoods in place of the problem's.</summary>
    public Quadratic Under(Likelihood[] likelihoods)
    {
        var deviance = new Quadratic(freeValues.Length);
        IEvaluator evaluator = (fitted.Objective with { Likelihoods = likelihoods }).CreateEvaluator();
        double logLikelihood = evaluator.Derivatives(freeValues, valuePerStep, deviance.Gradient, deviance.Information);
        deviance.AtOptimum = -2 * logLikelihood;
        return deviance;
    }

    private static bool CanShowStreaks(TimeSeries series) =>
        series.HasFreeSpread || series.Observed.Length >= FewestToShowStreaks;

    private static LinearisedSeries Scaled(TimeSeries series, Fitted here, Fitted best, double[][] slopesOfNodes)
    {
        double[]? scale = series.Set.Observations.Scale;
        double[] Scale(double[] row, int i) => [.. row.Select(slope => (scale?[i] ?? 1) * slope)];
        return new(series, new(here.Expected, best.Noise), [.. slopesOfNodes.Select(Scale)]);
    }

    private IEnumerable<ProblemParameter> SpreadsOf(ProblemObjective objective)
    {
        Pool[] all = [.. pools.Select(pool => pool.Likelihood.Pool)];
        IEnumerable<DataSet> ofGroups = all.SelectMany(pool => pool.Groups).SelectMany(group => group.Data);
        IEnumerable<DataSet> ofSeries = TimeSeries.AllOf(objective).Select(series => series.Set);
        IEnumerable<ProblemParameter> betweenGroups = all.SelectMany(pool => pool.Parameters)
            .Select(each => each.Spread);
        return ofSeries.Concat(ofGroups).SelectMany(set => set.Noise).Concat(betweenGroups);
    }

    /// <summary>The nodes of all series are differentiated together, so that each model runs once.</summary>
    private IEnumerable<LinearisedSeries> PlainSeries()
    {
        Fitted[] here = Problem.Expect(Values);
        Fitted[] best = Problem.Expect(fitted.Values);
        double[][] slopes = SlopesOf([.. streaky.SelectMany(series => Reported(series.Set))]);
        int first = 0;
        foreach (TimeSeries series in streaky)
        {
            int next = first + series.Set.Nodes.Length;
            yield return Scaled(series, here[series.Index], best[series.Index], slopes[first..next]);
            first = next;
        }
    }

    private IEnumerable<LinearisedSeries> SeriesOf(PooledSeries pool)
    {
        GroupFit[] best = pool.AtPeaks(fitted.Values);
        foreach ((int group, GroupFit here) in pool.AtPeaks(Values).Index())
        {
            foreach ((int d, DataSet set) in here.Group.Data.Index())
            {
                var series = new TimeSeries(pool.Index, set, (SeriesLikelihood)here.Data[d]);
                double[][] slopes = pool.SlopesOf(Reported(set), group, here, this);
                yield return Scaled(series, here.Fits[d], best[group].Fits[d], slopes);
            }
        }
    }

    private Node[] Reported(DataSet set)
    {
        if (set.Reporting is null)
            return set.Nodes;

        Node reporting = Problem.NodeOf(set.Reporting);
        return [.. set.Nodes.Select(node => Node.Apply(Op.Multiply, node, reporting))];
    }
}
