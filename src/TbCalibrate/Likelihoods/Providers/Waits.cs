using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;

namespace TbCalibrate.Likelihoods;

/// <summary>The days from visits to one type of provider until the next, as negative binomial counts.</summary>
/// <remarks>
/// The variance is mean + dispersion · mean², with the dispersion set from the waits' own variance. Estimated by
/// likelihood it would miss a long tail, and the mean's interval would be too narrow.
/// </remarks>
internal sealed class Waits
{
    /// <summary>A type's dispersion is drawn towards that of all types, as if by so many waits.</summary>
    private const double BorrowedWaits = 50;

    /// <summary>That of a geometric wait, for where there are too few to tell. It counts as one wait.</summary>
    private const double UsualDispersion = 1;

    private const double LeastDispersion = 1e-3;

    private readonly double count;
    private readonly double total;
    private readonly double dispersion;
    private readonly double constant;

    private Waits(TypeTally type, double dispersion)
    {
        count = type.WaitCount;
        total = type.TotalDays;
        this.dispersion = dispersion;
        constant = type.Waits.Sum(wait => wait.Value * Constant(wait.Key));
    }

    /// <summary>A part of a survey keeps the dispersions of the <paramref name="whole"/>.</summary>
    public static Waits[] Of(ProviderTally tally, Waits[]? whole)
    {
        if (whole is not null)
            return [.. tally.Types.Zip(whole, (type, waits) => new Waits(type, waits.dispersion))];

        (double Sum, double Degrees)[] excesses = [.. tally.Types.Select(Excess)];
        double shared = (UsualDispersion + excesses.Sum(each => each.Sum)) / (1 + excesses.Sum(each => each.Degrees));
        double Drawn((double Sum, double Degrees) own) =>
            Math.Max(LeastDispersion, (own.Sum + BorrowedWaits * shared) / (own.Degrees + BorrowedWaits));

        return [.. tally.Types.Zip(excesses, (type, own) => new Waits(type, Drawn(own)))];
    }

    public T LogLikelihood<T>(T mean, Information? information)
        where T : struct, IScalar<T>
    {
        information?.Add(count / (mean.Value * (1 + dispersion * mean.Value)), mean);
        return constant + Kernel(count, total, mean);
    }

    /// <summary>The part of the log-likelihood of some waits that depends on their mean.</summary>
    public T Kernel<T>(double waits, double days, T mean)
        where T : struct, IScalar<T> =>
        (days > 0 ? days * Log(mean) : 0) - (days + waits / dispersion) * Log1P(dispersion * mean);

    public double Draw(Random random, double mean) =>
        Draws.PoissonCount(random, mean * Gamma.Sample(random, 1 / dispersion, 1 / dispersion));

    /// <summary>The squares by which the waits vary beyond Poisson's, over the squared mean.</summary>
    private static (double Sum, double Degrees) Excess(TypeTally type)
    {
        double degrees = type.WaitCount - 1;
        double mean = type.TotalDays / type.WaitCount;
        if (!(degrees > 0 && mean > 0))
            return (0, 0);
        double squares = type.Waits.Sum(wait => wait.Value * Math.Pow(wait.Key - mean, 2));
        return ((squares - degrees * mean) / (mean * mean), degrees);
    }

    private double Constant(double days) =>
        SpecialFunctions.GammaLn(days + 1 / dispersion)
        - SpecialFunctions.GammaLn(1 / dispersion)
        - SpecialFunctions.GammaLn(days + 1)
        + days * Math.Log(dispersion);
}
