using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// The groups of a pooled problem, with their data's parameters declared. They all use the one instance of the model,
/// whose pooled parameters are the centres; a group's run puts its own values in their place.
/// </summary>
internal sealed class DeclaredPool(
    Subproblem whole,
    ParameterTable table,
    List<GroupData> groups,
    List<DeclaredData[]> declared
)
{
    private const double RoundingError = 1e-9;

    /// <summary>Once bound, the size that each group has for itself, if there is one.</summary>
    public ProblemParameter? Size { get; private set; }

    private GroupsSpec Spec => whole.Spec.Groups!;

    /// <summary>Declares the spreads, and joins all the groups' data into one data set.</summary>
    public DataSet Bind()
    {
        DataSet[][] data = [.. declared.Select(group => group.Select(each => each.Bind()).ToArray())];
        if (data[0].Any(set => set.Likelihood is IClusteredLikelihood { Clusters: not null }))
            throw PooledAndClustered(Spec);

        PooledParameter[] parameters = DeclareParameters();
        ProblemParameter? size = HoldSize(parameters, data[0]);

        // A tape has a register for each parameter, so all that the groups use must be declared before any is made.
        table.BindTies();
        PooledGroup[] pooled = [.. groups.Zip(data, (group, sets) => new PooledGroup(group, sets, table))];
        var pool = new Pool(Spec.Column, whole.Prefix, pooled, parameters, size) { Inputs = table.Parameters.Count };
        Size = size;
        CheckSizedData(pool);
        StartNoise(pool);

        Observations observations = PooledObservations.Merge(new PooledLikelihood(pool, pool.Observed()));
        Node[] inputs = [.. table.Parameters.Values.Select(parameter => parameter.Input)];
        return new(data[0][0].Name, observations, inputs, [], null);
    }

    public IEnumerable<DerivedValue> Derived() => declared[0].SelectMany(each => each.Derived());

    /// <summary>The groups have no size in common, so a quantity that depends on it has no one value.</summary>
    public List<DerivedValue> WithoutThoseOfSize(List<DerivedValue> derived)
    {
        if (Size is null)
            return derived;

        var run = new TapeRun<Dual>(new Tape([.. derived.Select(each => each.Node)], table.Parameters.Count));
        foreach (ProblemParameter parameter in table.Parameters.Values)
            run.Inputs[parameter.Index] = parameter.Value;
        run.Inputs[Size.Index] = Dual.Variable(Size.Value, lane: 0, slope: Size.Value);
        run.Run();

        bool DependsOnSize(int i) => Math.Abs(run[i].Slopes[0]) > RoundingError * Math.Abs(run[i].Value);
        return [.. derived.Select((each, i) => each with { InFits = each.InFits && !DependsOnSize(i) })];
    }

    private PooledParameter[] DeclareParameters()
    {
        IEnumerable<PooledParameter> named = Spec.Parameters.Select(name =>
            PooledParameter.Declare(name, whole, table)
        );
        PooledParameter[] parameters = [.. named.DistinctBy(parameter => parameter.Centre)];
        if (parameters.Length == 0)
            throw new InputException(
                Spec.Place,
                $"pooling needs a parameter that differs. Add {Option.Differ.Like("NAME")}."
            );
        if (parameters.Length > GroupPeak.MostDimensions)
            throw TooManyParameters(Spec);
        return parameters;
    }

    /// <summary>A free size is each group's own, and comes from its total. The search is spared it.</summary>
    private ProblemParameter? HoldSize(PooledParameter[] pooled, DataSet[] data)
    {
        foreach (string name in whole.Model!.Parameters.Where(each => each.IsExtensive).Select(each => each.Name))
        {
            ProblemParameter size = table.Parameters[whole.Prefix + name];
            bool hasData = data.Any(set => size.Definition.FreedBy?.Invoke(set.Observations.Output.Name) == true);
            if (size.IsFree && hasData && pooled.All(parameter => parameter.Centre != size))
            {
                size.Hold();
                return size;
            }
        }
        return null;
    }

    private void CheckSizedData(Pool pool)
    {
        foreach (DataSet set in pool.Groups[0].Data.Where(pool.IsSized))
        {
            if (set.Likelihood is not PoissonLikelihood)
                throw SizeNeedsPoisson(pool.Size!, set);
        }
    }

    /// <summary>Normal errors can be of any size, so their search starts from a middling group's.</summary>
    private void StartNoise(Pool pool)
    {
        Real[] starts = [.. table.Parameters.Values.Select(parameter => parameter.Value)];
        Likelihood[][] data = pool.Observed();
        using PoolWorkspace workspace = pool.Borrow();
        foreach ((int d, DataSet set) in pool.Groups[0].Data.Index())
        {
            if (set.Likelihood is not GaussianLikelihood { EstimatesSpread: true })
                continue;

            List<double> scatters = [];
            foreach ((int g, GroupRun<Real> run) in workspace.Runs<Real>().Index())
            {
                run.Run(data[g], starts, new Real[pool.Parameters.Length]);
                scatters.Add(data[g][d].StartNoise(run.Fits()[d].Expected)[0]);
            }
            set.Noise[0].Suggest(scatters.Order().ElementAt(scatters.Count / 2));
        }
    }

    private static InputException PooledAndClustered(GroupsSpec spec) =>
        new(
            spec.Place,
            $"{Option.Pool} and {Option.Cluster} are two ways to allow for the same thing. Leave one of them out."
        );

    private static InputException TooManyParameters(GroupsSpec spec) =>
        new(spec.Place, $"at most {Exact(GroupPeak.MostDimensions)} parameters can be pooled. Let fewer differ.");

    private InputException SizeNeedsPoisson(ProblemParameter size, DataSet set) =>
        new(
            Spec.Place,
            $"each group's {size.Name} is taken from its total, which holds for Poisson counts and not for the "
                + $"{set.Likelihood.Name} likelihood. Give {Option.Likelihood.With("poisson")}, or add "
                + $"{Option.Differ.With(size.Definition.Name)}."
        );
}
