using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// The holdout of a model whose parameters and driving series follow from its data, which must be read again for it.
/// </summary>
internal abstract class OwnHoldout
{
    private static readonly OwnHoldout[] All = [new CountryForecaster()];

    /// <summary>What to do about a poor forecast.</summary>
    public abstract Message Remedy { get; }

    /// <summary>Null where <see cref="Holdout"/> can cut the observations as they are.</summary>
    public static OwnHoldout? For(Problem problem) => Array.Find(All, holdout => holdout.Suits(problem));

    /// <inheritdoc cref="Holdout.Origin"/>
    public abstract double Origin(Problem problem, int years);

    public abstract HoldoutReport Run(FittedProblem fitted, double origin);

    protected abstract bool Suits(Problem problem);
}
