using MathNet.Numerics.Distributions;
using TbCalibrate.Diagnosis;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Steps;

/// <summary>Tests ratios by refitting with them held at 1.</summary>
/// <remarks>
/// With survey weights or clusters, the statistic is divided by the ratios' mean design effect, which is Rao and
/// Scott's first-order correction. With clusters it is then an F, with the degrees of freedom that they leave.
/// </remarks>
internal sealed class RatioTests(FittedProblem fitted)
{
    private readonly RobustFit? robust = RobustFit.For(fitted);

    /// <summary>The test of a covariate's ratios together, and then of each.</summary>
    public (RatioTest? OfAll, RatioTest?[] OfEach) Test(string[] names)
    {
        RatioTest? ofAll = TestThatAllAreOne(names);
        return (ofAll, names.Length == 1 ? [ofAll] : Array.ConvertAll(names, name => TestThatAllAreOne([name])));
    }

    private RatioTest? TestThatAllAreOne(string[] names)
    {
        var space = new SearchSpace(fitted.Objective, fitted.Options.Nested);
        Box box = space.Box;
        List<ProblemParameter> held = [];
        for (int i = 0; i < space.Count; i++)
        {
            Parameter parameter = space.Scales[i].Parameter;
            if (!names.Contains(parameter.Name))
                continue;
            if (parameter.Lower > 1 || parameter.Upper < 1)
                return null;

            box = box.Hold(i, space.Scales[i].ToSearch(1));
            held.Add(fitted.Problem.Parameters[fitted.Problem.Free[i]]);
        }

        if (held.Count == 0)
            return null;

        Minimum refit = MultiStart.Near(space, box, fitted.Optimum.Best.Point);
        if (!refit.Settled || !double.IsFinite(refit.Value))
            return null;
        return Judge(Math.Max(0, 2 * (refit.Value - fitted.Optimum.Best.Value)), held);
    }

    private RatioTest? Judge(double deviance, List<ProblemParameter> held)
    {
        var designs = held.ConvertAll(ratio => robust?.DesignEffectOn(ratio.Input));
        double? effect = designs.Average(design => design?.Effect);
        if (effect is not (null or (> 0 and < double.PositiveInfinity)))
            return null;

        double chiSquare = deviance / (effect ?? 1);
        double degrees = designs.Average(design => design?.Degrees) ?? double.PositiveInfinity;
        return new RatioTest
        {
            ChiSquare = chiSquare,
            DegreesOfFreedom = held.Count,
            PValue = double.IsFinite(degrees)
                ? 1 - FisherSnedecor.CDF(held.Count, degrees, chiSquare / held.Count)
                : Likelihood.ChiSquareTail(chiSquare, held.Count),
            ClusterDegreesOfFreedom = double.IsFinite(degrees) ? degrees : null,
            DesignEffect = effect,
        };
    }
}
