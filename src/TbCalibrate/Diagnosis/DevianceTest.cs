using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>A p-value, and how it was found.</summary>
internal sealed record TestResult(double PValue, string Method)
{
    /// <summary>What the fit leaves to the data set, where the test allowed for that.</summary>
    public double? DegreesOfFreedom { get; init; }
}

/// <summary>Finds the chance of a data set's deviance if the model is right.</summary>
/// <remarks>
/// The chi-square distribution serves for one data set of large counts. Otherwise data are drawn from the fit and
/// refitted, until enough of them fit as badly as the real ones do (Besag and Clifford 1991).
/// </remarks>
internal sealed class DevianceTest(FittedProblem fitted)
{
    private const string ChiSquare = "chi-square";
    private const string Simulated = "simulated";

    private const int EnoughAsBad = 10;
    private const int BatchSize = 20;
    private const int MostReplicates = 200;

    /// <summary>No simulation could bring a p-value from below this to the alarm.</summary>
    private const double ClearMisfit = 1e-5;

    /// <summary>Nor one from above this, if it has the degrees of freedom that the data set really keeps.</summary>
    private const double ClearFit = 0.2;

    /// <summary>
    /// Where a data set keeps this share of its degrees of freedom, refits would only find that again.
    /// </summary>
    private const double MostlyKept = 0.9;

    /// <summary>What the fit follows almost exactly is judged as if it kept this many degrees of freedom.</summary>
    private const double LeastDegrees = 0.05;

    private const double RoundingError = 1e-6;

    /// <summary>For each refit so far, the deviance of each data set.</summary>
    private readonly List<double[]> replicates = [];

    /// <summary>What is refitted. For a large model that is its linearisation, as it would take minutes.</summary>
    private readonly Lazy<ProblemObjective> refitted = new(() =>
        fitted.Objective.Workload == Workload.Heavy
            ? TangentProblem.Of(fitted.Objective, fitted.Optimum.Space, fitted.Optimum.Best.Point)
            : fitted.Objective
    );

    public TestResult Run(int set, Deviance deviance)
    {
        if (fitted.Problem.Data.Count == 1)
        {
            double alone = Likelihood.ChiSquareTail(deviance.Value, deviance.Cells - fitted.Objective.Free.Length);
            return !deviance.HasSmallCounts || alone < ClearMisfit ? new(alone, ChiSquare) : Simulate(set, deviance);
        }

        double ifNoneWereFitted = Likelihood.ChiSquareTail(deviance.Value, deviance.Cells);
        if (ifNoneWereFitted < ClearMisfit)
            return new(ifNoneWereFitted, ChiSquare);

        // The test that ignores the fit is only more cautious.
        bool isCostly = fitted.Problem.HasCostlyRefits;
        return LinearTest(set, deviance) ?? (isCostly ? new(ifNoneWereFitted, ChiSquare) : Simulate(set, deviance));
    }

    /// <summary>
    /// In a linear model a data set keeps n − Σh degrees of freedom, where the leverage h of an observation is the
    /// variance of its fitted value over its own. Its deviance then varies less than a chi-square on that many, so this
    /// test is cautious. It settles a clear fit, and outside knowledge, for which refits would cost more than they
    /// tell.
    /// </summary>
    private TestResult? LinearTest(int set, Deviance deviance)
    {
        DataSet data = fitted.Problem.Data[set];
        if (data.Likelihood is not SeriesLikelihood likelihood || likelihood.Kind.IsAutocorrelated)
            return null;

        Fitted fit = fitted.Fits[set];
        double degrees = deviance.Cells;
        for (int i = 0; i < deviance.Cells; i++)
            degrees -= Math.Pow(likelihood.Error(fit, i).Slope, 2) * fit.Covariance(i, i);
        if (!double.IsFinite(degrees))
            return null;

        // Under one degree of freedom, the deviance is that share of a chi-square on one.
        double share = Math.Clamp(degrees, LeastDegrees, 1);
        double pValue = Likelihood.ChiSquareTail(deviance.Value / share, Math.Max(1, degrees));
        bool isHardlyFitted = fitted.Objective.Workload == Workload.Heavy && degrees > MostlyKept * deviance.Cells;
        bool isSettled = data.IsKnowledge || ((pValue > ClearFit || isHardlyFitted) && !deviance.HasSmallCounts);
        return isSettled ? new(pValue, ChiSquare) { DegreesOfFreedom = Math.Max(degrees, LeastDegrees) } : null;
    }

    private TestResult Simulate(int set, Deviance deviance)
    {
        int AsBad() => replicates.Count(deviances => deviances[set] >= deviance.Value - RoundingError);
        while (AsBad() < EnoughAsBad && replicates.Count < MostReplicates && !fitted.Options.MustFinish)
        {
            int done = replicates.Count;
            replicates.AddRange(fitted.Options.Map("Checking the fit", BatchSize, k => Replicate(done + k)));
        }
        return new((AsBad() + 1.0) / (replicates.Count + 1), Simulated);
    }

    private double[] Replicate(int index)
    {
        Random random = Draws.Stream(fitted.Options.Seed, "deviance", index);
        ProblemObjective drawn = refitted.Value.Resample(fitted.Fits, random);

        // A replicate is only compared with the observed deviance, so its last digits do not matter.
        const double Tolerance = 1e-3;
        var (space, found) = fitted.Refit(drawn, tolerance: Tolerance);
        Fitted[] refits = drawn.Problem.Expect(drawn.Complete(space.ToValues(found.Point)));
        return [.. drawn.Likelihoods.Zip(refits, (likelihood, fit) => likelihood.Deviance(fit)?.Value ?? 0)];
    }
}
