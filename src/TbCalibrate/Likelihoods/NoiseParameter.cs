namespace TbCalibrate.Likelihoods;

/// <summary>A parameter that a data set brings. One with an <see cref="AssumedRange"/> is fixed unless freed.</summary>
internal sealed record NoiseParameter(
    string Name,
    string Meaning,
    double Default,
    double Lower = 0,
    double Upper = double.PositiveInfinity
)
{
    /// <summary>At ±1 the errors would have no stationary distribution.</summary>
    private const double StrongestCorrelation = 0.999;

    public static NoiseParameter Dispersion { get; } =
        new("dispersion", "Negative binomial spread: variance = m + m²/dispersion", Default: 10)
        {
            Label = "Dispersion of the counts",
            Spread = (2, 200),
            WhenUnbounded =
                $"The counts vary no more than Poisson counts would, so {Option.Likelihood.With("poisson")} fits as "
                + $"well with one parameter fewer.",
        };

    public static NoiseParameter Sigma { get; } =
        new("sigma", "Standard deviation of the observations about the model", Default: 1)
        {
            Label = "Scatter about the model",
        };

    public static NoiseParameter LogSigma { get; } =
        new("sigma", "Standard deviation of ln(observed / expected)", Default: 0.3)
        {
            Label = "Relative scatter about the model",
        };

    public static NoiseParameter Autocorrelation { get; } =
        new(
            "autocorrelation",
            "Correlation of one step's error with the next",
            Default: 0.3,
            Lower: -StrongestCorrelation,
            Upper: StrongestCorrelation
        )
        {
            Label = "Autocorrelation of the errors",
            Spread = (0, 0.8),
        };

    /// <summary>Modelled estimates share their errors from year to year, by an amount that they cannot show.</summary>
    public static NoiseParameter SharedError { get; } =
        Autocorrelation with
        {
            Default = 0.95,
            AssumedRange = (0.8, 0.99),
        };

    /// <summary>A few plain words for it, in prose and on axes.</summary>
    public string Label { get; init; } = Name;

    /// <summary>The range from which the searches take their starts.</summary>
    public (double Low, double High)? Spread { get; init; }

    /// <summary>The plausible range of a value that is assumed.</summary>
    public (double Low, double High)? AssumedRange { get; init; }

    /// <summary>What it means if the data set no upper limit to it.</summary>
    public EstimateRole Role { get; init; } = EstimateRole.Nuisance;

    public Message? WhenUnbounded { get; init; }
}
