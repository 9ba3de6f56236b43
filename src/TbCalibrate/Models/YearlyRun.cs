using System.Diagnostics;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models;

/// <summary>
/// Runs a <see cref="YearlyModel"/>'s differential equations from their steady state.
/// Flows are totalled over the calendar year, and other outputs are taken at mid-year.
/// </summary>
internal abstract class YearlyRun<T> : OdeRun<T>
    where T : struct, IScalar<T>
{
    /// <summary>Turns a share of the population into a rate per 100,000.</summary>
    protected const double Per100k = 1e5;

    private const string NoSteadyState =
        "With these values TB cannot persist (R0 is 1 or less), so there is no steady state to start from. "
        + "Raise contact_rate, or lower detection and cure at the start.";

    private readonly Reading[] readings;
    private readonly T[] instantRates;
    private readonly int stateCount;

    protected YearlyRun(YearlyModel model, RunPlan plan)
        : this(model, plan, Array.ConvertAll(plan.Requests, request => Timing.For(model, request))) { }

    private YearlyRun(YearlyModel model, RunPlan plan, Timing[] timings)
        : base(
            model,
            plan,
            timings.SelectMany(timing => timing.Times),
            model.StateCount,
            FlowsToIntegrate(timings),
            model.StateCount + model.FlowCount
        )
    {
        stateCount = model.StateCount;
        instantRates = new T[model.StateCount + model.FlowCount];
        readings = Array.ConvertAll(timings, Locate);
        NeedsLaterFlows = Array.Exists(timings, timing => timing.Flow is { Index: > 0 });
    }

    /// <summary>Whether anything asks for a flow after the first. If not, the equations may leave them out.</summary>
    protected bool NeedsLaterFlows { get; }

    /// <summary>Sets the endemic steady state; false if there is none.</summary>
    protected abstract bool SteadyState(Span<T> y);

    /// <summary>A derived quantity, or an output that is not a flow, in the state y.</summary>
    protected abstract T Evaluate(QuantityHandle quantity, ReadOnlySpan<T> y);

    protected T Value(ParameterHandle parameter) => Parameters.Value(parameter);

    /// <summary>The part of the rates of change that flow handles index.</summary>
    protected Span<T> Flows(Span<T> change) => change[stateCount..];

    protected static UnreachableException NoEquation(QuantityHandle quantity) =>
        new($"The model declares {quantity}, but its run has no equation for it.");

    protected sealed override string? Begin(Span<T> y)
    {
        if (SteadyState(y))
            return null;

        y.Fill(double.NaN);
        return NoSteadyState;
    }

    protected sealed override void ReadStart(Span<T> results)
    {
        for (int i = 0; i < readings.Length; i++)
        {
            if (readings[i].IsAtStart)
                results[i] = Instant(readings[i], StartingState);
        }
    }

    protected sealed override void Read(Span<T> results, bool reached)
    {
        for (int i = 0; i < readings.Length; i++)
        {
            if (!readings[i].IsAtStart)
                results[i] = reached ? ReadLater(readings[i]) : double.NaN;
        }
    }

    private static int FlowsToIntegrate(Timing[] timings)
    {
        int count = 0;
        foreach (Timing timing in timings)
        {
            if (timing.IsTotal && timing.Flow is { } flow)
                count = Math.Max(count, flow.Index + 1);
        }
        return count;
    }

    private Reading Locate(Timing timing)
    {
        if (timing.Times.Length == 0)
            return new Reading(timing.Quantity, timing.Flow, Reading.NoStop, Reading.NoStop);

        return new Reading(timing.Quantity, timing.Flow, Stop(timing.Times[0]), Stop(timing.Times[^1]));
    }

    private T ReadLater(in Reading reading)
    {
        if (reading.FirstStop < reading.LastStop && reading.Flow is { } flow)
            return Total(flow, reading.FirstStop, reading.LastStop);

        return Instant(reading, Visit(reading.FirstStop));
    }

    private T Instant(in Reading reading, ReadOnlySpan<T> y)
    {
        if (reading.Flow is not { } flow)
            return Evaluate(reading.Quantity, y);

        Change(0, y, instantRates);
        return Flows(instantRates)[flow];
    }

    /// <summary>What is asked for, and when: at the start (no time), at an instant, or between two times.</summary>
    private readonly record struct Timing(QuantityHandle Quantity, FlowHandle? Flow, double[] Times)
    {
        public bool IsTotal => Times.Length > 1;

        public static Timing For(YearlyModel model, OutputRequest request)
        {
            QuantityHandle quantity = model.QuantityOf(request);
            FlowHandle? flow = model.FlowOf(quantity);
            if (request.At is not { } year)
                return new Timing(quantity, flow, []);
            if (model.ReportsInstants)
                return new Timing(quantity, flow, [year]);
            if (flow is null)
                return new Timing(quantity, flow, [year + 0.5]);

            return new Timing(quantity, flow, [year, year + 1]);
        }
    }

    /// <summary>A timing with its times turned into the solver's stops.</summary>
    private readonly record struct Reading(QuantityHandle Quantity, FlowHandle? Flow, int FirstStop, int LastStop)
    {
        public const int NoStop = -1;

        public bool IsAtStart => FirstStop == NoStop;
    }
}
