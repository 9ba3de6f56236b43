using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;

namespace TbCalibrate.Likelihoods;

/// <summary>
/// Whether each patient's delay was longer than so many days, by logistic regression on the covariates. It asks
/// nothing of a model: its own parameters are the odds ratios, and then the odds at every reference.
/// </summary>
internal sealed class LongDelayLikelihood : Likelihood, IDelayRegression, IClusteredLikelihood
{
    private readonly DelaySample sample;
    private readonly double days;

    /// <summary>The patients by their covariates and their outcome.</summary>
    private readonly Cell[] cells;

    /// <summary>Patients whose delay could lie on either side of the days are left out.</summary>
    public LongDelayLikelihood(DelaySample all, double days)
    {
        this.days = days;
        sample = all.Where(delay => IsLong(delay, days) is not null);
        cells =
        [
            .. sample
                .Delays.GroupBy(delay => (delay.Pattern, IsLong: IsLong(delay, days) == true))
                .Select(same => new Cell(
                    same.Key.Pattern,
                    same.Key.IsLong,
                    same.Sum(delay => delay.Count),
                    same.Sum(delay => delay.SquaredWeights)
                )),
        ];
        Count = sample.Patients;
    }

    public override string Name => "logistic";

    public override double Count { get; }

    public override IEnumerable<double> Identity => cells.Select(cell => cell.Count);

    public override IReadOnlyList<NoiseParameter> Noise =>
        [
            .. Covariates.SelectMany(covariate => covariate.Terms.Select(term => OddsRatio(covariate, term))),
            new NoiseParameter("odds", "Odds of a long delay at every reference", Default: 1),
        ];

    public override bool HasSurveyWeights => sample.HasSurveyWeights;

    public IReadOnlyList<Covariate> Covariates => sample.Covariates.Covariates;

    public Clusters? Clusters => sample.Clusters;

    /// <summary>Null where the table does not tell, as for a patient who was last seen before then.</summary>
    public static bool? IsLong(DelayRange delay, double days)
    {
        if (delay.IsOneValue)
            return delay.Written > days;
        if (delay.Recorded.Low >= days)
            return true;

        // A range of whole days that ends at the limit reaches half a day past it.
        return delay.Recorded.High <= days + DaySpan.SameDay.High ? false : null;
    }

    public IReadOnlyList<TermCount> CountsByTerm() =>
        sample.Covariates.CountsByTerm(cells.Select(cell => (cell.Pattern, cell.Count)));

    public IEnumerable<(string Label, Likelihood Part)> ByCluster() =>
        sample.ByCluster().Select(each => (each.Label, (Likelihood)new LongDelayLikelihood(each.Sample, days)));

    public override T LogLikelihood<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information? information)
    {
        T[] logs = Logs(noise);
        T sum = 0;
        foreach (Cell cell in cells)
        {
            T logOdds = LogOdds(cell, logs);
            sum += cell.Count * LogChance(cell, logOdds);

            double chance = 1 / (1 + Math.Exp(-logOdds.Value));
            information?.Add(sample.Weight * cell.Count * chance * (1 - chance), logOdds);
        }
        return sample.Weight * sum;
    }

    public override void AddScores<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information scores)
    {
        T[] logs = Logs(noise);
        foreach (Cell cell in cells)
            scores.Add(sample.Weight * sample.Weight * cell.SquaredWeights, LogChance(cell, LogOdds(cell, logs)));
    }

    public override Likelihood Resample(Fitted fit, Random random) =>
        throw new NotSupportedException("Odds ratios are fitted beside a problem, and are never drawn again.");

    public override FittedRow[] Rows(Fitted fit, double level) => [];

    private static T[] Logs<T>(ReadOnlySpan<T> noise)
        where T : struct, IScalar<T> => Array.ConvertAll(noise.ToArray(), Log);

    private static T LogChance<T>(Cell cell, T logOdds)
        where T : struct, IScalar<T> => -Softplus(cell.IsLong ? -logOdds : logOdds);

    private T LogOdds<T>(Cell cell, T[] logs)
        where T : struct, IScalar<T>
    {
        ReadOnlySpan<double> row = sample.Covariates.Row(cell.Pattern);
        T sum = logs[^1];
        for (int j = 0; j < row.Length; j++)
        {
            if (row[j] != 0)
                sum += row[j] * logs[j];
        }
        return sum;
    }

    private NoiseParameter OddsRatio(Covariate covariate, CovariateTerm term)
    {
        string ofWhat = $"a delay over {Wording.Count(days, "day")} {covariate.Comparison(term)}";
        return new(term.OddsRatio, $"Factor on the odds of {ofWhat}", Default: 1)
        {
            Role = EstimateRole.OddsRatio,
            Label = $"Odds ratio of {ofWhat}",
            Spread = term.Starts,
        };
    }

    private readonly record struct Cell(int Pattern, bool IsLong, double Count, double SquaredWeights);
}
