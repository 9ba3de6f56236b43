using TbCalibrate.Data;

namespace TbCalibrate.Models;

/// <summary>A model that runs through calendar years from a steady state, and whose rates are per 100,000.</summary>
internal abstract class YearlyModel : Model
{
    private const double DefaultStart = 2000;
    private const double DefaultHorizon = 2050;
    private const double LastHorizon = Limits.LastYear + 1000;

    private readonly Dictionary<QuantityHandle, FlowHandle> flows = [];
    private readonly double start;
    private readonly double horizon;

    protected YearlyModel(Settings settings)
        : this(
            settings,
            (settings.Hint(Hint.FirstYear) - 1 ?? DefaultStart, DefaultHorizon),
            "by default the year before the first data"
        ) { }

    /// <summary><paramref name="aboutStart"/> says in words what the usual start is.</summary>
    protected YearlyModel(Settings settings, (double Start, double Horizon) usual, string aboutStart)
    {
        start = settings.Whole(
            "start",
            $"The year of the starting steady state; {aboutStart}",
            usual.Start,
            least: 0,
            most: Limits.LastYear
        );
        horizon = settings.Whole(
            "horizon",
            "The last year of projections",
            Math.Max(usual.Horizon, start + 1),
            least: start,
            most: LastHorizon
        );
    }

    public sealed override double? Start => start;

    public override (double First, double Last) Span => (start, horizon);

    public int StateCount { get; private set; }

    public override int EquationCount => StateCount;

    public int FlowCount => flows.Count;

    /// <summary>Whether outputs are rates at a year's first instant, in place of totals and mid-year values.</summary>
    public virtual bool ReportsInstants => false;

    /// <summary>The flow that an output totals, or null if it is not a total.</summary>
    public FlowHandle? FlowOf(QuantityHandle quantity) =>
        flows.TryGetValue(quantity, out FlowHandle flow) ? flow : null;

    public override IEnumerable<ScenarioSummary> Summaries(string scenario, double from)
    {
        string first = Wording.Exact(Math.Clamp(Math.Floor(from), start, horizon));
        string last = Wording.Exact(horizon);

        var incidence = new DerivedDefinition($"incidence_{last}", OutputDefinition.Per100k, $"Incidence in {last}")
        {
            Label = $"Incidence in {last}",
        };
        yield return new(incidence, $"{scenario}.incidence({last})");

        var averted = new DerivedDefinition(
            "cases_averted",
            OutputDefinition.Per100k,
            $"Cases averted in {first}-{last}"
        )
        {
            Label = "Cases averted",
            IsBenefit = true,
            Lower = double.NegativeInfinity,
        };
        yield return new(averted, $"incidence({first}, {last}) - {scenario}.incidence({first}, {last})");
    }

    protected StateHandle AddState() => new(StateCount++);

    /// <summary>
    /// Declares an output that is totalled over the calendar year; other outputs are taken at mid-year.
    /// A run integrates the flows up to the last that it is asked for, so declare the most used first.
    /// </summary>
    protected FlowHandle AddFlow(OutputDefinition output)
    {
        var flow = new FlowHandle(flows.Count);
        flows.Add(AddOutput(output), flow);
        return flow;
    }
}
