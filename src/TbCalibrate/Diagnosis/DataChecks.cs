using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>Asks whether the data look as the model and the likelihood say they should.</summary>
internal sealed class DataChecks
{
    /// <summary>A test gives a warning if its p-value is less than this.</summary>
    public const double Alarm = 0.05;

    private const double LeastPValueShown = 1e-4;

    private readonly FittedProblem fitted;
    private readonly IReadOnlyList<DataSet> data;
    private readonly DevianceTest devianceTest;
    private readonly bool isSaturated;

    public DataChecks(FittedProblem fitted)
    {
        this.fitted = fitted;
        data = fitted.Problem.Data;
        devianceTest = new(fitted);

        int free = fitted.Objective.Free.Length;
        int known = fitted.Problem.Knowledge.Count();
        isSaturated = free > 0 && free - known >= fitted.Problem.Observations;
        if (isSaturated)
            Warnings.Add(Saturated(free, fitted.Problem.Observations, known));

        var streaks = new StreakCheck(fitted);
        Goodness = [.. Enumerable.Range(0, data.Count).Select(set => Check(set, streaks.CorrelationOf(set)))];
        Warnings.AddRange(streaks.Warnings());
        Warnings.AddRange(FewPointsCheck.Warnings(fitted));
    }

    public List<FitWarning> Warnings { get; } = [];

    /// <summary>For each data set.</summary>
    public Goodness[] Goodness { get; }

    /// <summary>What opens a sentence about one data set, where there are several.</summary>
    public static string Opening(DataSet set, Problem problem) => problem.Data.Count > 1 ? $"In {set.Name}: " : "";

    private static FitWarning Saturated(int free, double observations, int known) =>
        new(
            FitWarning.Saturated,
            $"There are {Count(free, "free parameter")} for {Count(observations, "count")}"
                + (known > 0 ? $" and {Count(known, "piece")} of outside knowledge" : "")
                + ", so the model can match "
                + "almost any data and the fit cannot be checked. The intervals hold only if the model is right. "
                + "Fix a parameter, choose a simpler form, or add data."
        );

    private static Message Remedy(DataSet set, Fitted fit)
    {
        if (set.IsKnowledge && set.Likelihood is SeriesLikelihood { Count: > 1 } known)
        {
            int worst = known.Residuals(fit).Index().MaxBy(each => Math.Abs(each.Item)).Index;
            return $"The other data pull hardest on {known.Series.Label(worst)}, from "
                + $"{Number(known.Series.Observed[worst], 3)} to {Number(fit.Expected[worst], 3)}. If this place "
                + $"differs from most, say what you know of it with {Option.Known}.";
        }
        if (set.IsKnowledge)
        {
            return "This outside estimate and the other data disagree. "
                + "Check that it measures the same thing in the same people.";
        }
        Message options = set.Likelihood is SeriesLikelihood { Kind.TakesWeights: true }
            ? Message.Of($"try another form, another free parameter, or {Option.Likelihood.With("negative-binomial")}")
            : "free another parameter, or fit fewer years";
        return $"The profile intervals are too narrow, or the model is wrong. Look at the residuals; {options}.";
    }

    private Goodness Check(int index, double? lagOneCorrelation)
    {
        DataSet set = data[index];
        Fitted fit = fitted.Fits[index];

        // A spread that is estimated grows to fit the errors, so no misfit can show in the deviance.
        bool hasFreeSpread = set.Likelihood.EstimatesSpread && set.Noise is [{ IsFree: true }, ..];
        Deviance? deviance = hasFreeSpread ? null : set.Likelihood.Deviance(fit);
        TestResult? test = deviance is null || isSaturated ? null : devianceTest.Run(index, deviance);
        if (test?.PValue < Alarm)
            Warnings.Add(LackOfFit(set, fit, deviance!, test));

        foreach (Message complaint in set.Likelihood.Complaints(fit))
            Warnings.Add(new(FitWarning.LackOfFit, Opening(set, fitted.Problem) + complaint));
        return new(deviance?.Value, test?.PValue, test?.Method, lagOneCorrelation);
    }

    private FitWarning LackOfFit(DataSet set, Fitted fit, Deviance deviance, TestResult test)
    {
        string pValue =
            test.PValue < LeastPValueShown ? $"< {Number(LeastPValueShown)}" : $"= {Number(test.PValue, 2)}";
        string basis = test.DegreesOfFreedom is { } degrees
            ? $"the {Number(degrees, 2)} degrees of freedom that the fit leaves it"
            : Count(deviance.Cells, "value");
        return new(
            FitWarning.LackOfFit,
            $"{Opening(set, fitted.Problem)}The data stray further from the fit than chance allows: deviance "
                + $"{Number(deviance.Value, 3)} on {basis}, p {pValue} ({test.Method}). {Remedy(set, fit)}"
        );
    }
}
