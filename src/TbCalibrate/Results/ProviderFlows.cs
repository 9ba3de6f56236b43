using TbCalibrate.Diagnosis;
using TbCalibrate.Likelihoods;

namespace TbCalibrate.Results;

/// <summary>Keeps the journeys that were seen, for the report to draw and count.</summary>
internal static class ProviderFlows
{
    public static FitResult AddTo(FitResult result, FittedProblem fitted)
    {
        IEnumerable<Likelihood> likelihoods = fitted.Problem.Data.Select(set => set.Likelihood);
        return result with
        {
            Details = result.Details! with { Journeys = [.. likelihoods.OfType<JourneysLikelihood>()] },
        };
    }
}
