using TbCalibrate.Diagnosis;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using TbCalibrate.Results;

namespace TbCalibrate.Steps;

/// <summary>Works out the <see cref="DelayCurve"/> of each data set of delays.</summary>
internal static class DelayCurves
{
    /// <summary>A report with more separate groups than this draws no curve for each.</summary>
    private const int MostCurves = 12;

    private const int FittedPoints = 60;
    private const int PatientsAveraged = 300;

    public static FitResult AddTo(FitResult result, FittedProblem fitted)
    {
        IReadOnlyList<DataSet> data = fitted.Problem.Data;
        if (data.Count(set => set.Likelihood is DelayLikelihood) > MostCurves)
            return result;

        List<DelayCurve> curves = [];
        for (int d = 0; d < data.Count; d++)
        {
            var sets = DelayDesigns.DelaysOf(data[d].Likelihood, fitted.Fits[d]).ToList();
            if (Of(data[d], [.. sets.Select(set => set.Data.At(set.Fit)).Where(each => each.Count > 0)]) is { } curve)
                curves.Add(curve with { LeavesOutSameDay = DelayLikelihood.SameDayShare(sets[0].Fit) is not null });
        }
        return result with { Details = result.Details! with { DelayCurves = curves } };
    }

    private static DelayCurve? Of(DataSet set, FittedDelays[] groups)
    {
        if (groups.Length == 0)
            return null;

        DelaySample all = groups[0].Sample;
        if (groups.Length > 1)
            all = all with { Delays = [.. groups.SelectMany(group => group.Sample.Delays)] };
        (double Days, double Waiting)[] observed = Turnbull.Estimate(all);
        if (observed.Length < 2)
            return null;

        var seen = new DaySpan(all.Delays.Min(delay => delay.Window.Low), all.Delays.Max(delay => delay.Window.High));
        DelayStratum[] patients =
        [
            .. groups.SelectMany(group => Representatives(group, PatientsAveraged / groups.Length)),
        ];
        double everyone = Beyond(patients, seen);

        var fitted = new (double Days, double Waiting)[FittedPoints + 1];
        for (int i = 0; i < fitted.Length; i++)
        {
            double day = observed[0].Days * Math.Pow(observed[^1].Days / observed[0].Days, (double)i / FittedPoints);
            fitted[i] = (day, Beyond(patients, DaySpan.Over(day).Within(seen)) / everyone);
        }
        return new DelayCurve(set.Name, set.Likelihood.Name, seen, observed, fitted) { IsTruncated = all.IsTruncated };
    }

    /// <summary>A few patients who stand for a whole group.</summary>
    private static IEnumerable<DelayStratum> Representatives(FittedDelays group, int wanted)
    {
        int patients = Math.Max(1, wanted);
        return group.EvenlyChosen(patients).Select(each => each with { Count = group.Count / patients });
    }

    /// <summary>A patient who was unlikely to be recorded stands for the many like them who were not.</summary>
    private static double Beyond(DelayStratum[] patients, DaySpan span)
    {
        double Share(DelayStratum patient) =>
            Math.Exp(patient.Distribution.LogProbability(span.Low, span.High).Value - patient.LogInclusion);

        return span.Low < span.High ? patients.Sum(patient => patient.Count * Share(patient)) : 0;
    }
}
