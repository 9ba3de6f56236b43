using MathNet.Numerics.Distributions;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// What a fit allows once its errors may run in streaks, of a length that the data show only roughly.
/// </summary>
/// <remarks>
/// The model is linearised at the fit. Generalised least squares under one <see cref="ErrorProcess"/> then gives each
/// quantity a t distribution. These are mixed, each weighted by its restricted likelihood and its prior.
/// For a linear model that is the posterior under flat priors on the parameters and on ln σ.
/// <para>
/// Several series each get weights of their own, with the others held at their most likely values. They are then
/// mixed in step, mildest with mildest and worst with worst. That errs on the wide side, and needs no joint grid.
/// </para>
/// </remarks>
internal sealed class StreakMixture
{
    /// <summary>
    /// Added to the information, as a share of its diagonal, so that a ridge has a vast but finite width.
    /// </summary>
    private const double RidgeShare = 1e-11;
    private const double LeastInformation = 1e-24;

    private readonly ErrorSeries[] series;
    private readonly LeastSquaresFit[] fits;
    private readonly double[] weights;

    private StreakMixture(Linearisation linear, ErrorSeries[] series, List<MixtureComponent> components)
    {
        Linear = linear;
        this.series = series;
        double total = components.Sum(component => component.Weight);
        fits = [.. components.Select(component => component.Fit)];
        weights = [.. components.Select(component => component.Weight / total)];
    }

    public Linearisation Linear { get; }

    public IReadOnlyList<ErrorSeries> Series => series;

    /// <summary>How badly the point itself fits once streaks are allowed for. Only differences mean anything.</summary>
    public double Deviance { get; private init; }

    /// <summary>
    /// Null where no series can show a streak. If the equations cannot be solved, every answer is NaN.
    /// </summary>
    public static StreakMixture? For(FittedProblem fitted, Linearisation linear)
    {
        if (!linear.HasSeries)
            return null;

        ErrorSeries[] series = SeriesErrors.Gather(linear.Series());
        WhitenedErrors[][] candidates = [.. series.Select(each => each.Candidates())];
        Quadratic otherData = linear.OtherData();
        AddRidge(otherData, candidates, fitted);
        return new(linear, series, new ProcessWeights(otherData, candidates).Components())
        {
            Deviance = otherData.AtOptimum + candidates.Sum(DevianceOverGrid),
        };
    }

    /// <summary>The interval for a quantity with these slopes, as distances from its value here.</summary>
    public Shifts ShiftsOf(double[] slopes, double level)
    {
        if (slopes.All(slope => slope == 0))
            return new(0, 0);
        if (fits.Length == 0)
            return new(double.NaN, double.NaN);

        StudentDistribution[] components = [.. fits.Select(fit => fit.ShiftOf(slopes))];
        double lower = Mixture.Quantile(weights, components, (1 - level) / 2);
        double upper = Mixture.Quantile(weights, components, (1 + level) / 2);
        double reach = (upper - lower) / 2;

        // Least squares knows no bounds. From one it steps to where the model cannot go, so only its width is kept.
        if (Linear.IsOnBound)
            return Shifts.EitherWay(reach);

        // Its step is only as good as the linear model, so the same width about the optimum itself is taken in too.
        return new(Math.Min(lower, -reach), Math.Max(upper, reach));
    }

    /// <summary>A quantile of the size of a series' errors, as a factor on the fitted size: ν s² / σ² is χ².</summary>
    public double SpreadFactor(int index, double probability)
    {
        double Cumulative(double logVariance)
        {
            double sum = 0;
            foreach ((LeastSquaresFit fit, double weight) in fits.Zip(weights))
            {
                double squares = fit.Degrees[index] * fit.Variances[index];
                sum += weight * (1 - ChiSquared.CDF(fit.Degrees[index], squares * Math.Exp(-logVariance)));
            }
            return sum;
        }
        return fits.Length == 0
            ? double.NaN
            : Math.Exp(Mixture.Invert(Cumulative, probability, start: 0, scale: 0.5) / 2);
    }

    /// <summary>
    /// A quantile of a series' autocorrelation over its typical gap. A cell's weight is spread across it.
    /// </summary>
    public double Autocorrelation(int index, double probability)
    {
        var byCell = fits.Zip(weights)
            .GroupBy(each => each.First.Errors[index].Process.Autocorrelation, each => each.Second);
        double below = 0;
        foreach (IGrouping<double, double> cell in byCell.OrderBy(cell => cell.Key))
        {
            double weight = cell.Sum();
            if (below + weight >= probability)
                return ErrorProcess.WithinCell(cell.Key, (probability - below) / weight);
            below += weight;
        }
        return double.NaN;
    }

    /// <summary>−2 ln of a series' likelihood, at its best variance, summed over the processes.</summary>
    private static double DevianceOverGrid(WhitenedErrors[] candidates)
    {
        double DevianceOf(WhitenedErrors errors)
        {
            double squares = errors.Squares.AtOptimum;
            double variance = Math.Max(errors.Series.LeastVariance, squares / errors.Series.Count);
            return errors.Deviance(squares, variance) - 2 * Math.Log(errors.Process.PriorWeight);
        }
        double[] deviances = [.. candidates.Select(DevianceOf)];
        double least = deviances.Min();
        return least - 2 * Math.Log(deviances.Sum(deviance => Math.Exp((least - deviance) / 2)));
    }

    /// <summary>A parameter that moves no expected value, such as a spread, keeps the fit's own variance.</summary>
    private static void AddRidge(Quadratic otherData, WhitenedErrors[][] candidates, FittedProblem fitted)
    {
        for (int i = 0; i < otherData.Count; i++)
        {
            int place = i * otherData.Count + i;
            double diagonal = otherData.Information[place] + candidates.Sum(each => each[0].Squares.Information[place]);
            double added = diagonal > 0 ? RidgeShare * diagonal : Math.Pow(fitted.Optimum.Curvature.Deviation(i), -2);
            otherData.Information[place] += Math.Max(added, LeastInformation);
        }
    }
}
