using TbCalibrate.Formulas;
using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;

namespace TbCalibrate.Models.Country;

/// <summary>
/// Turns a run of the epidemic into the outputs that are asked for, with each year's reporting and fatality.
/// </summary>
internal sealed class CountryRun<T> : IRoutine<T>
    where T : struct, IScalar<T>
{
    private const double Per = CountrySettings.RateBase;

    /// <summary>The odds of going unreported that the relative knots are multiples of.</summary>
    private const double UsualOdds = 0.11;

    private readonly CountryModel model;
    private readonly CountryEpidemic<T> epidemic;
    private readonly ParameterPath<T> path;
    private readonly KnotPath<T> unreported;
    private readonly KnotPath<T> shortfall;
    private readonly KnotPath<T> fatality;
    private readonly (QuantityHandle Output, FlowHandle? Flow, int Year)[] wanted;

    /// <summary>The places of the inputs that move the epidemic: all but the knots of reporting and fatality.</summary>
    private readonly int[] epidemicInputs;

    private readonly double[] lastValues;

    public CountryRun(CountryModel model, RunPlan plan)
    {
        this.model = model;
        wanted =
        [
            .. plan.Requests.Select(model.Resolve).Select(each => (each.Output, model.FlowOf(each.Output), each.Year)),
        ];
        epidemic = new(model, plan, wanted.Max(each => each.Year));
        path = new(plan, model.Parameters.Count);
        unreported = new(model.RelativeKnots, isFactor: true, yearOfOne: model.Data.LastYear);
        shortfall = new(model.ShortfallKnots, isFactor: false);
        fatality = new(model.FatalityKnots, isFactor: true);

        int inputs = model.Parameters.Count + plan.Schedules.Sum(each => each.Years.Length) + plan.Changes.Length;
        IEnumerable<Knot> knots = [.. model.RelativeKnots, .. model.ShortfallKnots, .. model.FatalityKnots];
        epidemicInputs = [.. Enumerable.Range(0, inputs).Except(knots.Select(knot => knot.Parameter.Index))];
        lastValues = [.. epidemicInputs.Select(_ => double.NaN)];
    }

    public string? Trouble => epidemic.Trouble;

    public void Run(ReadOnlySpan<T> inputs, Span<T> results)
    {
        // Half of a gradient's passes are by those knots alone, and need no new run of the epidemic.
        if (RepeatsLastEpidemic(inputs))
            epidemic.DropDerivatives();
        else
            epidemic.Run(inputs);
        for (int i = 0; i < epidemicInputs.Length; i++)
            lastValues[i] = inputs[epidemicInputs[i]].Value;

        path.Load(inputs, model.Span.First);
        unreported.Load(path.Values);
        shortfall.Load(path.Values);
        fatality.Load(path.Values);
        for (int i = 0; i < wanted.Length; i++)
        {
            (QuantityHandle output, FlowHandle? flow, int year) = wanted[i];
            results[i] = flow is { } total ? OfFlow(total, year) : OfOther(output, year);
        }
    }

    private bool RepeatsLastEpidemic(ReadOnlySpan<T> inputs)
    {
        for (int i = 0; i < epidemicInputs.Length; i++)
        {
            if (!(inputs[epidemicInputs[i]] - lastValues[i]).IsZero)
                return false;
        }
        return true;
    }

    private T OfFlow(FlowHandle flow, int year)
    {
        T total = epidemic.Total(flow, year);
        if (flow == model.FirstTreatments)
            return Per * total * Reported(year);
        if (flow == model.Deaths || flow == model.DeathsWithoutHiv)
            return Per * total * Fatality(year);
        if (flow == model.Infections)
            return Risk(total);
        if (flow == model.RecentCases || flow == model.ImportedCases)
            return total / epidemic.Total(model.NewCases, year);
        return Per * total;
    }

    private T OfOther(QuantityHandle output, int year)
    {
        if (output == model.FoundShare)
            return OfFlow(model.FirstTreatments, year) / OfFlow(model.NewCases, year);
        if (output == model.IncidentPeople)
            return model.Data.Population(year) * epidemic.Total(model.NewCases, year);
        if (output == model.DeadPeople)
            return model.Data.Population(year) * epidemic.Total(model.Deaths, year) * Fatality(year);
        if (output == model.Treatments)
            return Per * epidemic.Total(model.FirstTreatments, year);
        if (output == model.TreatmentsReported)
            return Reported(year);

        T asymptomatic = epidemic.AtMidYear(model.Asymptomatic, year);
        T ill = asymptomatic + epidemic.AtMidYear(model.Symptomatic, year) + epidemic.AtMidYear(model.Uncured, year);
        if (output == model.AsymptomaticShare)
            return asymptomatic / ill;
        return Per * (ill + epidemic.AtMidYear(model.IllWithHiv, year));
    }

    /// <summary>It stays as it was in the last year of data.</summary>
    private T Fatality(int year) => fatality.At(Math.Min(year, model.Data.LastYear));

    /// <summary>
    /// The share of first treatments that is notified. Before the last year it comes from the year's own shortfall, if
    /// the model has those, and a schedule of the last year's share then moves it in proportion.
    /// </summary>
    private T Reported(int year)
    {
        int last = model.Data.LastYear;
        T share = (1 + UsualOdds) * StatedShare(year) / (1 + UsualOdds * unreported.At(year));
        if (year >= last || model.ShortfallKnots.Count == 0)
            return share;
        return Surveillance.Share(shortfall.At(year)) * share / StatedShare(last);
    }

    private T StatedShare(int year)
    {
        if (path.Varies)
            path.MoveTo(year + 0.5, during: year + 0.5);
        return ((ReadOnlySpan<T>)path.Values).Value(model.ReportedShare);
    }
}
