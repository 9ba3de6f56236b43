using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>How a fit reaches the holdout of a country.</summary>
internal sealed class CountryForecaster : OwnHoldout
{
    public override Message Remedy => CountryHoldout.Remedy;

    public override double Origin(Problem problem, int years) => CountryHoldout.Origin(problem.Country()!, years);

    public override HoldoutReport Run(FittedProblem fitted, double origin) =>
        CountryHoldout.Run(fitted, fitted.Problem.Country()!, origin);

    protected override bool Suits(Problem problem) => problem.Country() is not null;
}
