using MathNet.Numerics.Distributions;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;

namespace TbCalibrate.Problems;

/// <summary>
/// The marginal likelihood of a pool: the sum over its groups of ln ∫ L(centre + spread · z) φ(z) dz.
/// Its "expected values" are the problem's parameters, so to a search a pool is one more data set with a few
/// parameters, and the cost of a step grows in proportion to the number of groups.
/// </summary>
/// <param name="pool">The groups and the pooled parameters.</param>
/// <param name="data">Each group's likelihoods.</param>
internal sealed class PooledLikelihood(Pool pool, Likelihood[][] data) : Likelihood
{
    public Pool Pool => pool;

    public Likelihood[][] Data => data;

    public override string Name => string.Join('+', data[0].Select(likelihood => likelihood.Name).Distinct());

    public override double Count { get; } = data.SelectMany(group => group).Sum(each => each.Count);

    public override IEnumerable<double> Identity => All.SelectMany(likelihood => likelihood.Identity);

    public override bool HasSurveyWeights => All.Any(likelihood => likelihood.HasSurveyWeights);

    private IEnumerable<Likelihood> All => data.SelectMany(group => group);

    public override T LogLikelihood<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information? information)
    {
        if (Integrate(expected) is not { } integrals)
            return double.NaN;

        T sum = 0;
        foreach (GroupIntegral<T> integral in integrals)
            sum += integral.LogLikelihood;
        if (information is not null && double.IsFinite(sum.Value))
            Inform(information, expected, integrals);
        return sum;
    }

    /// <summary>The groups are the independent units, whatever the weights within them.</summary>
    public override void AddScores<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information scores)
    {
        double smallSampleFactor = data.Length / (data.Length - 1.0);
        foreach (GroupIntegral<T> integral in Integrate(expected) ?? [])
            scores.Add(smallSampleFactor, integral.LogLikelihood);
    }

    /// <summary>Each group's integral; null if some group's likelihood is undefined.</summary>
    public GroupIntegral<T>[]? Integrate<T>(ReadOnlySpan<T> parameters)
        where T : struct, IScalar<T>
    {
        T[] shared = [.. parameters];
        double[] values = Array.ConvertAll(shared, parameter => parameter.Value);
        using PoolWorkspace workspace = pool.Borrow();
        if (workspace.Peaks(data, values) is not { } peaks)
            return null;

        GroupRun<T>[] runs = workspace.Runs<T>();
        var integrals = new GroupIntegral<T>[data.Length];
        for (int g = 0; g < integrals.Length; g++)
            integrals[g] = new GroupQuadrature<T>(peaks[g], runs[g], data[g], shared).Integrate();
        return integrals;
    }

    /// <summary>Each group at its likeliest deviates; none if some group's likelihood is undefined.</summary>
    public GroupFit[] AtPeaks(double[] values)
    {
        using PoolWorkspace workspace = pool.Borrow();
        GroupPeak[] peaks = workspace.Peaks(data, values) ?? [];
        var fits = new GroupFit[peaks.Length];
        for (int g = 0; g < fits.Length; g++)
        {
            GroupRun<Real> run = workspace.Runs<Real>()[g];
            run.Run(data[g], [.. values], [.. peaks[g].Mode]);
            fits[g] = new(pool.Groups[g], peaks[g], data[g], run.Fits(), run.SizeFactor);
        }
        return fits;
    }

    /// <summary>Draws new groups from their distribution, and then their observations.</summary>
    public override Likelihood Resample(Fitted fit, Random random)
    {
        using PoolWorkspace workspace = pool.Borrow();
        var drawn = new Likelihood[data.Length][];
        for (int g = 0; g < drawn.Length; g++)
        {
            GroupRun<Real> run = workspace.Runs<Real>()[g];
            Real[] deviates = [.. pool.Parameters.Select(_ => Normal.Sample(random, 0, 1))];
            run.Run(data[g], [.. fit.Expected], deviates);
            drawn[g] = [.. data[g].Zip(run.Fits(), (likelihood, own) => likelihood.Resample(own, random))];
        }
        return new PooledLikelihood(pool, drawn);
    }

    public override Likelihood Adopt(Likelihood other)
    {
        Likelihood[][] drawn = ((PooledLikelihood)other).Data;
        var adopted = new Likelihood[data.Length][];
        for (int g = 0; g < adopted.Length; g++)
            adopted[g] = [.. data[g].Zip(drawn[g], (own, theirs) => own.Adopt(theirs))];
        return new PooledLikelihood(pool, adopted);
    }

    public override FittedRow[] Rows(Fitted fit, double level) =>
        [.. AtPeaks(fit.Expected).SelectMany(group => group.Rows(level))];

    public override Deviance? Deviance(Fitted fit) => new PoolChecks(pool, AtPeaks(fit.Expected)).Deviance();

    public override IEnumerable<Message> Complaints(Fitted fit) =>
        new PoolChecks(pool, AtPeaks(fit.Expected)).Complaints();

    /// <summary>
    /// Each group's own information is taken with its deviates following their means, which leaves what the data say
    /// of the parameters once the deviates have adjusted. For a normal likelihood that is exact for the centre, and
    /// half of what is due for the spread; the last term is the other half.
    /// </summary>
    private void Inform<T>(Information information, ReadOnlySpan<T> parameters, GroupIntegral<T>[] integrals)
        where T : struct, IScalar<T>
    {
        using PoolWorkspace workspace = pool.Borrow();
        GroupRun<T>[] runs = workspace.Runs<T>();
        for (int g = 0; g < integrals.Length; g++)
        {
            runs[g].LogLikelihood(data[g], parameters, integrals[g].Means, information);
            for (int k = 0; k < pool.Parameters.Length; k++)
            {
                T spread = parameters[pool.Parameters[k].Spread.Index];
                double learnt = 1 - integrals[g].Variances[k];
                information.Add(1, integrals[g].Means[k]);
                information.Add(spread.Value > 0 ? Math.Pow(learnt / spread.Value, 2) : 0, spread);
            }
        }
    }
}
