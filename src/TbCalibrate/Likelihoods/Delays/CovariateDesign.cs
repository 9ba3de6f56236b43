using TbCalibrate.Numerics;

namespace TbCalibrate.Likelihoods;

/// <summary>A likelihood whose own parameters are ratios of delay, in the order of its covariates' terms.</summary>
internal interface IDelayRegression
{
    IReadOnlyList<Covariate> Covariates { get; }

    IReadOnlyList<TermCount> CountsByTerm();
}

/// <summary>The patients or studies with a term's level, out of all. For a number, the two are the same.</summary>
internal readonly record struct TermCount(double WithLevel, double All);

/// <summary>
/// The design matrix x of ln(delay) = baseline + Σ x ln(ratio), with a row for each pattern of values.
/// </summary>
internal sealed class CovariateDesign(IReadOnlyList<Covariate> covariates, double[] rowByRow)
{
    private readonly int[] firstTerms =
    [
        .. covariates.Select((_, k) => covariates.Take(k).Sum(earlier => earlier.Terms.Count)),
    ];

    public static CovariateDesign None { get; } = new([], []);

    public IReadOnlyList<Covariate> Covariates => covariates;

    /// <summary>The number of terms.</summary>
    public int Width { get; } = covariates.Sum(covariate => covariate.Terms.Count);

    public bool IsEmpty => Width == 0;

    public static NoiseParameter[] ParametersOf(IEnumerable<Covariate> covariates) =>
        [.. covariates.SelectMany(covariate => covariate.Terms.Select(covariate.Parameter))];

    public ReadOnlySpan<double> Row(int pattern) => rowByRow.AsSpan(pattern * Width, Width);

    /// <summary>A pattern as the table has it: a number, a date or a level for each of <see cref="Headers"/>.</summary>
    public Func<int, object[]> Values { get; init; } = _ => [];

    /// <summary>The columns from which the terms are made.</summary>
    public IReadOnlyList<string> Headers { get; init; } = [];

    /// <summary>A pattern's entries for one covariate.</summary>
    public ReadOnlySpan<double> Entries(int pattern, int covariate) =>
        Row(pattern).Slice(firstTerms[covariate], covariates[covariate].Terms.Count);

    /// <summary>The place of a pattern's level among a covariate's terms, or −1 for the reference.</summary>
    public int LevelOf(int pattern, int covariate) => Entries(pattern, covariate).IndexOf(1);

    /// <summary>ln of the factor by which a pattern's delays exceed the baseline's.</summary>
    public T LogRatio<T>(int pattern, ReadOnlySpan<T> ratios)
        where T : struct, IScalar<T>
    {
        ReadOnlySpan<double> row = Row(pattern);
        T sum = 0;
        for (int j = 0; j < row.Length; j++)
        {
            if (row[j] != 0)
                sum += row[j] * Scalar.Log(ratios[j]);
        }
        return sum;
    }

    /// <summary>The same without derivatives, as a function of the pattern.</summary>
    public Func<int, double> LogRatios(double[] ratios)
    {
        double[] logs = Array.ConvertAll(ratios[..Width], Math.Log);
        return pattern =>
        {
            ReadOnlySpan<double> row = Row(pattern);
            double sum = 0;
            for (int j = 0; j < row.Length; j++)
                sum += row[j] == 0 ? 0 : row[j] * logs[j];
            return sum;
        };
    }

    public TermCount[] CountsByTerm(IEnumerable<(int Pattern, double Count)> rows)
    {
        CovariateTerm[] terms = [.. covariates.SelectMany(covariate => covariate.Terms)];
        var counts = new double[Width];
        double all = 0;
        foreach ((int pattern, double count) in rows)
        {
            all += count;
            ReadOnlySpan<double> row = Row(pattern);
            for (int j = 0; j < Width; j++)
                counts[j] += terms[j].Level is null || row[j] != 0 ? count : 0;
        }
        return Array.ConvertAll(counts, count => new TermCount(count, all));
    }
}
