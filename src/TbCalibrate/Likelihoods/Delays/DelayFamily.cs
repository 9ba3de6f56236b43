namespace TbCalibrate.Likelihoods;

internal enum DelayFamily
{
    Lognormal,
    Gamma,
    Weibull,
    Loglogistic,
}

internal static class DelayFamilies
{
    public static IReadOnlyList<DelayFamily> All { get; } = Enum.GetValues<DelayFamily>();

    /// <summary>As settings and result files write it.</summary>
    public static string Name(this DelayFamily family) => family.ToString().ToLowerInvariant();

    /// <summary>As a paper writes it.</summary>
    public static string InProse(this DelayFamily family) =>
        family switch
        {
            DelayFamily.Lognormal => "log-normal",
            DelayFamily.Gamma => "gamma",
            DelayFamily.Weibull => "Weibull",
            _ => "log-logistic",
        };

    public static bool IsScaledByMedian(this DelayFamily family) =>
        family is DelayFamily.Lognormal or DelayFamily.Loglogistic;

    /// <summary>The parameter that sets how widely the delays spread.</summary>
    public static string SpreadParameter(this DelayFamily family) =>
        family == DelayFamily.Lognormal ? "sigma" : "shape";
}
