using MathNet.Numerics.Distributions;
using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;
using static TbCalibrate.Wording;

namespace TbCalibrate.Likelihoods;

/// <summary>Patients who took the same number of days.</summary>
/// <param name="Days">The days.</param>
/// <param name="Count">How many they are, weighted.</param>
/// <param name="SquaredWeights">The sum of their squared survey weights, times any design effect; 0 with none.</param>
internal readonly record struct DaysTaken(double Days, double Count, double SquaredWeights = 0);

/// <summary>The days taken by patients who made the same number of steps. Summaries come with no patients.</summary>
internal sealed record StepGroup(int Steps, double Count, double Mean, double SumOfSquares, DaysTaken[]? Patients)
{
    public static StepGroup Of(int steps, DaysTaken[] patients)
    {
        double count = patients.Sum(each => each.Count);
        double mean = patients.Sum(each => each.Count * each.Days) / count;
        double sumOfSquares = patients.Sum(each => each.Count * Math.Pow(each.Days - mean, 2));
        return new StepGroup(steps, count, mean, sumOfSquares, patients);
    }

    public StepGroup WithDesignEffect(double effect) =>
        this with
        {
            Patients = Patients?.Select(each => each with { SquaredWeights = effect * each.SquaredWeights }).ToArray(),
        };
}

/// <summary>Days that add up over independent steps. The expected values are the groups' mean days.</summary>
internal abstract class StepDaysLikelihood(StepGroup[] groups, double weight) : Likelihood
{
    private const double Alarm = 0.01;

    /// <summary>The slope and the intercept each take a degree of freedom.</summary>
    private const int LineParameters = 2;

    public override double Count => groups.Sum(group => group.Count);

    public override IEnumerable<double> Identity =>
        groups.SelectMany(group => new[] { group.Steps, group.Count, group.Mean, group.SumOfSquares }).Append(weight);

    public override bool HasSurveyWeights => groups[0].Patients?[0].SquaredWeights > 0;

    protected StepGroup[] Groups => groups;

    protected double Weight => weight;

    public override void AddScores<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information scores)
    {
        for (int i = 0; i < groups.Length; i++)
        {
            foreach (DaysTaken patients in groups[i].Patients ?? [])
            {
                T logLikelihood = OfOnePatient(patients.Days, groups[i].Steps, expected[i], noise[0]);
                scores.Add(weight * weight * patients.SquaredWeights, logLikelihood);
            }
        }
    }

    public override Likelihood Adopt(Likelihood other) => With(((StepDaysLikelihood)other).Groups);

    public override Likelihood Resample(Fitted fit, Random random)
    {
        var drawn = new StepGroup[groups.Length];
        for (int i = 0; i < groups.Length; i++)
        {
            var patients = new DaysTaken[(int)Math.Max(1, Math.Round(weight * groups[i].Count))];
            double count = groups[i].Count / patients.Length;
            for (int k = 0; k < patients.Length; k++)
                patients[k] = new DaysTaken(Draw(fit, i, random), count, HasSurveyWeights ? count * count : 0);
            drawn[i] = StepGroup.Of(groups[i].Steps, patients);
        }
        return With(drawn);
    }

    /// <summary>The mean days of each group.</summary>
    public override FittedRow[] Rows(Fitted fit, double level) => [.. groups.Select((_, i) => Row(fit, i, level))];

    public override IEnumerable<Message> Complaints(Fitted fit)
    {
        int degrees = groups.Length - LineParameters;
        if (degrees < 1)
            return [];

        double statistic = Rows(fit, level: 0.95).Sum(row => row.Residual * row.Residual);
        double p = ChiSquareTail(statistic, degrees);
        return p < Alarm ? [NotStraight(statistic, degrees, p)] : [];
    }

    protected abstract StepDaysLikelihood With(StepGroup[] otherGroups);

    protected abstract T OfOnePatient<T>(double days, int steps, T mean, T spread)
        where T : struct, IScalar<T>;

    /// <summary>The standard deviation of one patient's days.</summary>
    protected abstract double Deviation(Fitted fit, int group);

    protected abstract double Draw(Fitted fit, int group, Random random);

    private static string NotStraight(double statistic, int degrees, double p) =>
        "The mean days stray from a straight line in the number of doctors: "
        + $"chi-square {Number(statistic, 3)} on {Exact(degrees)} degrees of freedom, p = {Number(p, 1)}. "
        + "Read days_per_doctor as an average slope, whose interval is too narrow.";

    private FittedRow Row(Fitted fit, int i, double level)
    {
        StepGroup group = groups[i];
        double mean = fit.Expected[i];
        double error = Deviation(fit, i) / Math.Sqrt(weight * group.Count);
        double reach = Normal.InvCDF(0, 1, (1 + level) / 2) * Math.Sqrt(error * error + fit.Covariance(i, i));
        return new FittedRow(
            Label: Exact(group.Steps),
            At: group.Steps,
            Observed: group.Mean,
            Fitted: mean,
            Low: mean - reach,
            High: mean + reach,
            Residual: (group.Mean - mean) / error
        );
    }
}

/// <summary>Days that are normal, with variance sigma² · steps.</summary>
internal sealed class NormalStepDays(StepGroup[] groups, double weight) : StepDaysLikelihood(groups, weight)
{
    private const double ToleratedShareBelowZero = 0.05;

    public override string Name => "normal";

    public override IReadOnlyList<NoiseParameter> Noise { get; } =
    [
        new("sigma", "Standard deviation of the days that one doctor adds", 20)
        {
            Label = "Scatter of the days for one doctor",
        },
    ];

    public override T LogLikelihood<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information? information)
    {
        T sigma = noise[0];
        T sum = 0;
        for (int i = 0; i < Groups.Length; i++)
        {
            StepGroup group = Groups[i];
            T variance = group.Steps * sigma * sigma;
            T logVariance = Log(variance);
            T error = group.Mean - expected[i];
            T squares = group.SumOfSquares + group.Count * error * error;
            sum -= group.Count * (Special.LogRootTwoPi + 0.5 * logVariance) + 0.5 * squares / variance;
            information?.Add(Weight * group.Count / variance.Value, error);
            information?.Add(Weight * group.Count / 2, logVariance);
        }
        return Weight * sum;
    }

    public override IEnumerable<Message> Complaints(Fitted fit)
    {
        double belowZero = 0;
        for (int i = 0; i < Groups.Length; i++)
            belowZero += Groups[i].Count * Normal.CDF(fit.Expected[i], Deviation(fit, i), 0);

        IEnumerable<Message> complaints = base.Complaints(fit);
        double share = belowZero / Count;
        return share > ToleratedShareBelowZero ? complaints.Append(BelowZero(share)) : complaints;
    }

    protected override StepDaysLikelihood With(StepGroup[] otherGroups) => new NormalStepDays(otherGroups, Weight);

    protected override T OfOnePatient<T>(double days, int steps, T mean, T spread)
    {
        T variance = steps * spread * spread;
        T error = days - mean;
        return -Special.LogRootTwoPi - 0.5 * (Log(variance) + error * error / variance);
    }

    protected override double Deviation(Fitted fit, int group) => fit.Noise[0] * Math.Sqrt(Groups[group].Steps);

    protected override double Draw(Fitted fit, int group, Random random) =>
        Normal.Sample(random, fit.Expected[group], Deviation(fit, group));

    private static Message BelowZero(double share) =>
        $"The normal distribution puts {Percent(share, 2)} of patients below zero days: real delays are "
        + $"skewed. With one row a patient, try {Option.Likelihood.With("gamma")}.";
}

/// <summary>Days that are gamma, with a shape of shape · steps. It needs the patients, not their summaries.</summary>
internal sealed class GammaStepDays(StepGroup[] groups, double weight) : StepDaysLikelihood(groups, weight)
{
    /// <summary>A gamma has no density at zero, so shorter delays count as "under half a day".</summary>
    private const double SameDay = 0.5;

    /// <summary>Weighted counts that differ by less than this differ by rounding.</summary>
    private const double NoPatients = 1e-9;

    private readonly ExactDelays[] afterFirstDay = Array.ConvertAll(groups, AfterFirstDay);

    public override string Name => "gamma";

    public override IReadOnlyList<NoiseParameter> Noise { get; } =
    [new("shape", "Gamma shape of the days that one doctor adds", 0.5) { Label = "Shape of the days for one doctor" }];

    public override T LogLikelihood<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information? information)
    {
        T sum = 0;
        for (int i = 0; i < Groups.Length; i++)
        {
            DelayDistribution<T> distribution = Distribution(Groups[i].Steps, expected[i], noise[0]);
            double onFirstDay = Groups[i].Count - afterFirstDay[i].Count;
            T ofLater = afterFirstDay[i].Count > 0 ? distribution.LogDensity(afterFirstDay[i]) : 0;
            T ofFirstDay = onFirstDay > NoPatients ? onFirstDay * distribution.LogProbability(0, SameDay) : 0;
            sum += ofLater + ofFirstDay;
            if (information is not null)
                distribution.Inform(information, Weight * Groups[i].Count);
        }
        return Weight * sum;
    }

    protected override StepDaysLikelihood With(StepGroup[] otherGroups) => new GammaStepDays(otherGroups, Weight);

    protected override T OfOnePatient<T>(double days, int steps, T mean, T spread)
    {
        DelayDistribution<T> distribution = Distribution(steps, mean, spread);
        return days >= SameDay ? distribution.LogDensity(days) : distribution.LogProbability(0, SameDay);
    }

    protected override double Deviation(Fitted fit, int group) =>
        fit.Expected[group] / Math.Sqrt(Groups[group].Steps * fit.Noise[0]);

    protected override double Draw(Fitted fit, int group, Random random) =>
        Distribution<Real>(Groups[group].Steps, fit.Expected[group], fit.Noise[0]).Sample(random);

    private static ExactDelays AfterFirstDay(StepGroup group) =>
        new([.. group.Patients!.Where(each => each.Days >= SameDay).Select(each => (each.Days, each.Count))]);

    private static DelayDistribution<T> Distribution<T>(int steps, T mean, T shape)
        where T : struct, IScalar<T> => new(DelayFamily.Gamma, Scale: mean / (steps * shape), Shape: steps * shape);
}
