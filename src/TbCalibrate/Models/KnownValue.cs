namespace TbCalibrate.Models;

/// <summary>
/// Outside knowledge, a user's or a model's: what a formula in the model's names is thought to be, and how surely.
/// </summary>
/// <param name="Formula">A parameter, or a formula.</param>
/// <param name="Estimate">Its likeliest value.</param>
/// <param name="Error">The standard deviation of the value or, on the log scale, of its logarithm.</param>
internal sealed record KnownValue(string Formula, double Estimate, double Error)
{
    /// <summary>Standard deviations from the estimate to either end of a 95% range.</summary>
    public const double Reach = 1.96;

    /// <summary>The interval as it was stated, or else the 95% range.</summary>
    public (double Low, double High) Interval
    {
        get => field == default ? (At(-Reach), At(Reach)) : field;
        init;
    }

    public bool OnLogScale { get; init; } = true;

    /// <summary>What a reader is shown, where the formula would say little.</summary>
    public string Label { get; init; } = Formula;

    /// <summary>The one name that a formula in several says most of. The user's word on that replaces this.</summary>
    public string? About { get; init; }

    /// <summary>The work that it comes from; null if it is assumed.</summary>
    public string? Source { get; init; }

    /// <summary>Whether it is sourced or assumed, for a reader.</summary>
    public string Basis => Source is null ? "assumed" : $"sourced from {Source}";

    /// <summary>The value so many standard deviations from the estimate.</summary>
    public double At(double deviations) =>
        OnLogScale ? Estimate * Math.Exp(deviations * Error) : Estimate + deviations * Error;
}
