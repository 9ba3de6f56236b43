using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>A problem as it could have been stated at an earlier time, the origin of a forecast.</summary>
/// <remarks>
/// Every series stops before the origin, outside knowledge of later years is dropped, and each schedule stays where it
/// had got to. The model still runs through the later years, which it must forecast.
/// </remarks>
internal static class EarlierProblem
{
    public static ProblemObjective Before(double origin, Problem problem)
    {
        List<TimeSeries> series = TimeSeries.AllOf(new(problem));
        double lastKnown = series.SelectMany(each => each.Times).Where(time => time < origin).Max();
        bool hasLaterKnots = problem.Root.All.Any(subproblem =>
            subproblem.Spec.Schedules.Any(schedule => schedule.Years[^1] > lastKnown)
        );
        Problem held = hasLaterKnots ? Problem.Load(HoldSchedules(problem.Root.Stated, lastKnown)) : problem;
        var objective = new ProblemObjective(held.KnownBefore(origin));

        Likelihood[] likelihoods = [.. objective.Likelihoods];
        foreach (TimeSeries each in series)
            likelihoods[each.Index] = each.Likelihood.With(each.Observed[..each.CountBefore(origin)]);
        return objective with { Likelihoods = likelihoods };
    }

    public static ProblemSpec HoldSchedules(ProblemSpec spec, double lastKnown)
    {
        OrderedDictionary<string, ProblemSpec> parts = [];
        foreach ((string name, ProblemSpec part) in spec.Parts)
            parts[name] = HoldSchedules(part, lastKnown);
        return spec with
        {
            Schedules = [.. spec.Schedules.Select(schedule => Hold(schedule, lastKnown))],
            Parts = parts,
        };
    }

    /// <summary>Puts one knot, at the last known time, in the place of all later ones.</summary>
    private static ScheduleSpec Hold(ScheduleSpec schedule, double lastKnown)
    {
        int kept = schedule.Years.Count(year => year < lastKnown);
        if (kept == schedule.Years.Length)
            return schedule;

        // A later knot may name a parameter that nothing else uses. It stays in the formula, with no weight, so that
        // the problem keeps all of its parameters.
        double[] weights = KnotWeights(schedule.Years, kept, lastKnown);
        IEnumerable<string> terms = schedule
            .Values.Zip(weights, (value, weight) => Term(weight, value))
            .OfType<string>();
        var held = new NumberOrFormula(schedule.Place, 0, new Formula(string.Join(" + ", terms), schedule.Place));
        return schedule with
        {
            Years = [.. schedule.Years[..kept], lastKnown],
            Values = [.. schedule.Values[..kept], held],
        };
    }

    /// <summary>The share of each knot in a schedule's value at a time, which lies at or before knot next.</summary>
    private static double[] KnotWeights(double[] years, int next, double time)
    {
        var weights = new double[years.Length];
        if (next == 0)
        {
            weights[0] = 1;
            return weights;
        }
        weights[next] = (time - years[next - 1]) / (years[next] - years[next - 1]);
        weights[next - 1] = 1 - weights[next];
        return weights;
    }

    private static string? Term(double weight, NumberOrFormula value)
    {
        if (value.Formula is { } formula)
            return $"{Exact(weight)} * ({formula.Text})";
        return weight == 0 ? null : $"{Exact(weight)} * ({Exact(value.Number)})";
    }
}
