using TbCalibrate.Numerics;

namespace TbCalibrate.Likelihoods;

/// <summary>An observation's distance from the fit, in standard deviations of a single observation.</summary>
/// <param name="Value">The distance, with its sign.</param>
/// <param name="Slope">By how much it falls for each unit that the expected value rises.</param>
internal readonly record struct StandardisedError(double Value, double Slope)
{
    /// <summary>Pearson's residual. An observation with no variance says nothing, and gets 0.</summary>
    public static StandardisedError Pearson(double observed, double mean, double variance)
    {
        double slope = variance > 0 ? 1 / Math.Sqrt(variance) : 0;
        return new(slope * (observed - mean), slope);
    }
}

/// <summary>A likelihood with one expected value for each observation.</summary>
internal abstract class SeriesLikelihood(Series series) : Likelihood
{
    public Series Series => series;

    public abstract LikelihoodKind Kind { get; }

    public override string Name => Kind.Name;

    public override double Count => series.Observed.Length;

    public override IEnumerable<double> Identity => [.. series.At, .. series.Observed, series.Weight];

    protected double[] Observed { get; } = series.Observed;

    /// <summary>The same distribution for other values, or for the first few only.</summary>
    public SeriesLikelihood With(double[] observed) => Kind.Create(series with { Observed = observed });

    public override Likelihood Adopt(Likelihood other) => With(((SeriesLikelihood)other).Observed);

    public double LogLikelihood(Fitted fit) => LogLikelihood<Real>([.. fit.Expected], [.. fit.Noise], null).Value;

    /// <summary>Residuals that are independent, with variance 1, when the model is right.</summary>
    public abstract double[] Residuals(Fitted fit);

    /// <summary>The error in place <paramref name="i"/>, with any correlation left in it.</summary>
    public abstract StandardisedError Error(Fitted fit, int i);

    /// <summary>
    /// A quantile of a new observation in place <paramref name="i"/>, given the first <paramref name="known"/>
    /// observations. It allows for the uncertainty of the fit.
    /// </summary>
    public abstract double Quantile(Fitted fit, int i, double probability, int known);

    /// <summary>
    /// The value of the parameter for the spread at which errors would be <paramref name="factor"/> times as large as
    /// the fit has them. Only a likelihood that estimates its spread has one.
    /// </summary>
    public virtual double SpreadParameter(Fitted fit, double factor) => factor * fit.Noise[0];

    public override FittedRow[] Rows(Fitted fit, double level)
    {
        double[] residuals = Residuals(fit);
        var rows = new FittedRow[Observed.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            double low = Quantile(fit, i, (1 - level) / 2, known: 0);
            double high = Quantile(fit, i, (1 + level) / 2, known: 0);
            rows[i] = new(series.Label(i), series.At[i], Observed[i], fit.Expected[i], low, high, residuals[i]);
        }
        return rows;
    }

    public override IEnumerable<Message> Complaints(Fitted fit)
    {
        // Where the spread is not estimated, the deviance shows an outlier.
        if (!EstimatesSpread)
            return [];

        FittedRow Row(double residual, int i) =>
            new(series.Label(i), series.At[i], Observed[i], fit.Expected[i], double.NaN, double.NaN, residual);
        return Outlier([.. Residuals(fit).Select(Row)]);
    }

    /// <summary>The sum of the squared residuals.</summary>
    protected Deviance DevianceOfResiduals(Fitted fit, bool hasSmallCounts) =>
        new(Residuals(fit).Sum(residual => residual * residual), Observed.Length, hasSmallCounts);

    /// <summary>A value for each observation, by its place.</summary>
    protected double[] ForEachObservation(Func<int, double> value) =>
        [.. Enumerable.Range(0, Observed.Length).Select(value)];
}
