using TbCalibrate.Formulas;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models;

/// <summary>
/// A model with its settings made: its parameters, what it gives, and how to run it. It reads no files.
/// Its constructor declares each thing once and keeps the handle, which the equations then use in place of a position.
/// </summary>
internal abstract class Model
{
    private readonly List<ParameterDefinition> parameters = [];
    private readonly List<OutputDefinition> outputs = [];
    private readonly List<DerivedDefinition> derived = [];
    private readonly Dictionary<string, QuantityHandle> quantities = [];

    public IReadOnlyList<ParameterDefinition> Parameters => parameters;

    /// <summary>The first is what a data file observes unless it says otherwise.</summary>
    public IReadOnlyList<OutputDefinition> Outputs => outputs;

    public IReadOnlyList<DerivedDefinition> Derived => derived;

    /// <summary>When a run begins; null in a model without time.</summary>
    public virtual double? Start => null;

    /// <summary>Where the user wants simulations to end, if they are not to follow the rows of the data.</summary>
    public virtual double? Horizon => null;

    /// <summary>The date of time 0, in a model whose time is in days and whose data have dates.</summary>
    public virtual DateOnly? Origin => null;

    /// <summary>How many differential equations a run solves, which tells the search what it can afford.</summary>
    public virtual int EquationCount => 0;

    public virtual bool HasAges => false;

    /// <summary>Whether it lets the share of cases that are reported change, apart from the disease itself.</summary>
    public virtual bool SeparatesReporting => false;

    /// <summary>Whether its outputs exist only at whole places on its axis, as for years or doctors.</summary>
    public virtual bool HasWholeSteps => Outputs.Any(output => output.Kind is DataKind.Yearly or DataKind.Visits);

    /// <summary>Whether its parameters are whichever the user declares.</summary>
    public virtual bool HasUserParameters => false;

    /// <summary>Every name in its formulas that it takes for a column of the data.</summary>
    public virtual IEnumerable<FormulaColumn> Columns => [];

    /// <summary>What the outputs run along.</summary>
    public virtual string Axis => "year";

    /// <summary>
    /// Whether streaks in its errors are part of it, as a walk is, so that no robust interval is called for.
    /// </summary>
    public virtual bool ModelsSerialErrors => false;

    /// <summary>
    /// Whether refits to simulated data would cost more than its search, so that checks do without them.
    /// </summary>
    public virtual bool HasCostlyRefits => false;

    /// <summary>Null unless a fit should give its usual outputs for each year, with bands.</summary>
    public virtual CourseWanted? Course => null;

    /// <summary>What is known of its values beforehand, which weighs on a fit as a prior does.</summary>
    public virtual IReadOnlyList<KnownValue> Knowledge => [];

    /// <summary>What a programme can do, in its own units; null where scenarios only set parameters.</summary>
    public virtual Programme? Programme => null;

    /// <summary>The scenarios that simulating the bare model shows.</summary>
    public virtual IReadOnlyList<ExampleScenario> Examples => [];

    /// <summary>Starts near the model's own limits, where another optimum can lie. Each sets some values.</summary>
    public virtual IEnumerable<Dictionary<ParameterHandle, double>> OfferedStarts => [];

    /// <summary>The places on the axis that a simulation covers unless told otherwise.</summary>
    public abstract (double First, double Last) Span { get; }

    /// <summary>The figures that sum up a scenario which formulas know as <paramref name="scenario"/>.</summary>
    public virtual IEnumerable<ScenarioSummary> Summaries(string scenario, double from) => [];

    /// <summary>Null unless the output is a formula that the user wrote.</summary>
    public virtual OutputFormula? FormulaOf(string output) => null;

    /// <summary>The columns of the data that an output uses.</summary>
    public string[] ColumnsOf(string output) => [.. FormulaOf(output)?.Columns.Select(column => column.Name) ?? []];

    public abstract IRoutine<T> Create<T>(RunPlan plan)
        where T : struct, IScalar<T>;

    /// <summary>For a user who tried to set a derived quantity; null for any other name.</summary>
    public string? WhyNotAParameter(string name) =>
        derived.Find(quantity => quantity.Name == name) is { } quantity
            ? $"It follows from the parameters ({Wording.Uncapitalised(quantity.Meaning)}), so set those instead."
            : null;

    /// <summary>The declared output or derived quantity that a request asks for.</summary>
    public QuantityHandle QuantityOf(OutputRequest request) => quantities[request.Name];

    protected ParameterHandle AddParameter(ParameterDefinition parameter)
    {
        parameters.Add(parameter);
        return new ParameterHandle(parameters.Count - 1);
    }

    protected QuantityHandle AddOutput(OutputDefinition output)
    {
        var handle = new QuantityHandle(IsDerived: false, outputs.Count);
        quantities.Add(output.Name, handle);
        outputs.Add(output);
        return handle;
    }

    protected QuantityHandle AddDerived(DerivedDefinition quantity)
    {
        var handle = new QuantityHandle(IsDerived: true, derived.Count);
        quantities.Add(quantity.Name, handle);
        derived.Add(quantity);
        return handle;
    }
}
