using System.Diagnostics;
using TbCalibrate.Formulas;

namespace TbCalibrate.Models.Custom;

/// <summary>A built-in model as its file states it. Each output and derived quantity is a definition.</summary>
internal sealed record WrittenEquations(
    Equations Equations,
    ParameterDefinition[] Parameters,
    OutputDefinition[] Outputs,
    DerivedDefinition[] Derived,
    ExampleScenario[] Examples
);

/// <summary>A yearly model that is written in compartments and flows, and run as a custom one.</summary>
internal sealed class WrittenModel : YearlyModel
{
    private readonly CustomModel custom;

    /// <summary><paramref name="read"/> asks for the model's own settings, which follow the usual ones.</summary>
    public WrittenModel(Settings settings, Func<Settings, WrittenEquations> read)
        : base(settings)
    {
        WrittenEquations written = read(settings);
        Examples = written.Examples;
        foreach (ParameterDefinition parameter in written.Parameters)
            AddParameter(parameter);

        Dictionary<string, Formula> totals = [];
        foreach (OutputDefinition output in written.Outputs)
        {
            if (output.Measure == Data.Measure.Prevalence)
            {
                AddOutput(output);
                continue;
            }
            AddFlow(output);
            totals[TotalOf(output.Name)] = new(TotalOf(output.Name), "");
        }
        foreach (DerivedDefinition quantity in written.Derived)
            AddDerived(quantity);

        Dictionary<string, GivenSetting> start = new() { ["start"] = new(Start!.Value, "") };
        custom = new(
            new(start, new Dictionary<Hint, double>()) { Equations = written.Equations with { Observed = totals } }
        );
        Debug.Assert(custom.Parameters.Count == Parameters.Count, "Some formula must use each parameter.");
    }

    public override int EquationCount => custom.EquationCount;

    public override IReadOnlyList<ExampleScenario> Examples { get; }

    public override IRoutine<T> Create<T>(RunPlan plan) =>
        custom.Create<T>(plan with { Requests = Array.ConvertAll(plan.Requests, AsCustom) });

    private static string TotalOf(string flow) => $"total({flow})";

    /// <summary>A flow is totalled over the calendar year, and any other output is read at mid-year.</summary>
    private OutputRequest AsCustom(OutputRequest request)
    {
        if (request.At is not { } year)
            return request;
        if (FlowOf(QuantityOf(request)) is not null)
            return new(TotalOf(request.Name), year) { Range = new(year, year + 1) };
        return new(request.Name, year + 0.5) { Range = new(year + 0.5, year + 0.5) };
    }
}
