using MathNet.Numerics.Distributions;
using TbCalibrate.Likelihoods;

namespace TbCalibrate.Data;

/// <summary>
/// Delays as a fit sees them, in days. Without survey weights, each table reads back to the same fit.
/// </summary>
internal static class TidyDelays
{
    public static TidyTable Of(DelaySample sample)
    {
        bool isTruncated = sample.IsTruncated;
        CovariateDesign design = sample.Covariates;
        object?[] Cells(DelayRange delay)
        {
            object?[] window = isTruncated ? [delay.Window.Low, delay.Window.High] : [];
            return [delay.Recorded.Low, delay.Recorded.High, .. window, .. design.Values(delay.Pattern), delay.Count];
        }

        string[] ofWindow = isTruncated ? ["entry", "limit"] : [];
        return new TidyTable(["low", "high", .. ofWindow, .. Headers(design), "patients"], sample.Delays.Select(Cells));
    }

    /// <summary>Whatever a study gave, it is shown as the median and 95% interval that were made of it.</summary>
    public static TidyTable Of(StudyEffects[] studies, CovariateDesign design, bool hasTwoDelays)
    {
        object?[] Cells(StudyEffects study)
        {
            object?[] second = hasTwoDelays ? MedianWithInterval(study.Second) : [];
            return
            [
                study.Name,
                study.Patients,
                .. MedianWithInterval(study.First),
                .. second,
                .. design.Values(study.Pattern),
            ];
        }

        string[] ofFirst = ["median", "ci_low", "ci_high"];
        string[] ofSecond = hasTwoDelays
            ? Array.ConvertAll(ofFirst, name => StudiesLikelihood.SecondPrefix + name)
            : [];
        return new TidyTable(["study", "patients", .. ofFirst, .. ofSecond, .. Headers(design)], studies.Select(Cells));
    }

    public static TidyTable Of(StepGroup[] groups)
    {
        static IEnumerable<object?[]> Patients(StepGroup group) =>
            group.Patients!.Select(each => new object?[] { (double)group.Steps, each.Days, each.Count });

        static object?[] Summary(StepGroup group)
        {
            double deviation = group.Count > 1 ? Math.Sqrt(group.SumOfSquares / (group.Count - 1)) : 0;
            return [(double)group.Steps, group.Count, group.Mean, deviation];
        }

        return groups[0].Patients is null
            ? new TidyTable(["doctors", "patients", "mean", "sd"], groups.Select(Summary))
            : new TidyTable(["doctors", "days", "patients"], groups.SelectMany(Patients));
    }

    private static IEnumerable<string> Headers(CovariateDesign design) => design.Headers;

    private static object?[] MedianWithInterval(Effect? effect)
    {
        if (effect is not { } known)
            return [null, null, null];

        double reach = Normal.InvCDF(0, 1, 0.975) * known.Error;
        return [Days(known.Value), Days(known.Value - reach), Days(known.Value + reach)];
    }

    /// <summary>Rounded, so that a median of 30 comes back from its log as 30.</summary>
    private static double Days(double logDays) => Math.Round(Math.Exp(logDays), digits: 10);
}
