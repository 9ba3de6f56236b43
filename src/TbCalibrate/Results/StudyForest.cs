using MathNet.Numerics.Distributions;
using TbCalibrate.Diagnosis;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;

namespace TbCalibrate.Results;

/// <summary>A study's median with its own interval, and its share of the random-effects weights.</summary>
internal sealed record WeightedStudy(string Name, double Median, double Low, double High, double Weight);

/// <summary>What a forest plot shows of one delay in a table of studies.</summary>
/// <param name="DataSet">The table.</param>
/// <param name="Pooled">The name of the pooled median; null if a formula gives it.</param>
/// <param name="Studies">In the table's order.</param>
/// <param name="Q">Cochran's statistic, about the mean that weights each study by its own precision alone.</param>
/// <param name="HasCovariates">Whether the pooled median is only that of the reference levels.</param>
internal sealed record StudyForest(
    string DataSet,
    string? Pooled,
    WeightedStudy[] Studies,
    double Q,
    bool HasCovariates
)
{
    public int Degrees => Studies.Length - 1;

    /// <summary>The share of the scatter that is beyond chance (Higgins and Thompson 2002).</summary>
    public double ISquared => Q > Degrees ? (Q - Degrees) / Q : 0;

    public static FitResult AddTo(FitResult result, FittedProblem fitted)
    {
        IEnumerable<StudyForest> forests = fitted
            .Problem.Data.Zip(fitted.Fits)
            .SelectMany(each => Of(each.First, each.Second, fitted));
        return result with { Details = result.Details! with { Forests = [.. forests] } };
    }

    private static IEnumerable<StudyForest> Of(DataSet set, Fitted fit, FittedProblem fitted)
    {
        if (set.Likelihood is not StudiesLikelihood table)
            yield break;

        double reach = Normal.InvCDF(0, 1, (1 + fitted.Options.Level) / 2);
        foreach ((int median, int heterogeneity, (string Name, Effect Effect)[] studies) in table.ByDelay())
        {
            double Weight(Effect effect) => 1 / (Math.Pow(effect.Error, 2) + Math.Pow(fit.Expected[heterogeneity], 2));

            Effect[] effects = [.. studies.Select(study => study.Effect)];
            double total = effects.Sum(Weight);
            WeightedStudy Weighted(string name, Effect effect)
            {
                double days = Math.Exp(effect.Value);
                double factor = Math.Exp(reach * effect.Error);
                return new(name, days, days / factor, days * factor, Weight(effect) / total);
            }

            yield return new(
                set.Name,
                fitted.Problem.Parameters.FirstOrDefault(parameter => parameter.Input == set.Nodes[median])?.Name,
                [.. studies.Select(study => Weighted(study.Name, study.Effect))],
                CochransQ(effects),
                HasCovariates: table.Covariates.Count > 0
            );
        }
    }

    private static double CochransQ(Effect[] effects)
    {
        static double Precision(Effect effect) => 1 / (effect.Error * effect.Error);

        double mean = effects.Sum(effect => Precision(effect) * effect.Value) / effects.Sum(Precision);
        return effects.Sum(effect => Precision(effect) * Math.Pow(effect.Value - mean, 2));
    }
}
