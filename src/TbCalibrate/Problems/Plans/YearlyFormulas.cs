using TbCalibrate.Formulas;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>
/// Binds a formula for one year of one scenario, so that a bare output or parameter is its value in that year.
/// </summary>
internal sealed class YearlyFormulas(Subproblem subproblem, ParameterTable table, ModelInstance instance)
{
    private const string Unchanged = "unchanged";

    private readonly Dictionary<string, Formula> parsed = [];
    private readonly Dictionary<(string Name, ScenarioSpec? Scenario, int Year), Node> known = [];

    private Programme? Programme => instance.Model.Programme;

    /// <summary>One of the user's formulas. It may name a programme's tallies, but not the steps behind them.</summary>
    public Node Bind(Formula formula, ScenarioSpec? scenario, int year) =>
        Bind(formula, formula.Root, new Scope(scenario, year, IsOfProgramme: false));

    /// <summary>One of the programme's own formulas.</summary>
    public Node Bind(string text, ScenarioSpec? scenario, int year)
    {
        if (known.TryGetValue((text, scenario, year), out Node? node))
            return node;
        if (!parsed.TryGetValue(text, out Formula? formula))
            parsed[text] = formula = new(text, subproblem.Spec.Place);
        node = Bind(formula, formula.Root, new Scope(scenario, year, IsOfProgramme: true));
        known[(text, scenario, year)] = node;
        return node;
    }

    private Node Bind(Formula formula, Expression expression, Scope scope) =>
        table.Binder.Bind(formula, expression, (within, reference) => Resolve(within, reference, scope));

    private Node Resolve(Formula formula, Reference reference, Scope scope)
    {
        if (reference is { Name: Unchanged, Arguments: [Expression inner] })
            return Bind(formula, inner, scope with { Scenario = null });
        Node? found = reference.Arguments is null ? Find(reference.Name, scope) : null;
        return found ?? subproblem.Names.Bind(formula, reference, scope.Scenario);
    }

    private Node? Find(string name, Scope scope)
    {
        (ScenarioSpec? scenario, int year, bool isOfProgramme) = scope;
        if (isOfProgramme && Programme!.Definitions.TryGetValue(name, out string? step))
            return Bind(step, scenario, year);
        if (instance.Model.Outputs.Any(output => output.Name == name))
            return instance.Ask(new(name, year), scenario);
        if (isOfProgramme && FindOwn(name, scope) is { } own)
            return own;
        if (instance.Values.Has(name, scenario) || (isOfProgramme && instance.Values.Definitions.ContainsKey(name)))
            return instance.Values.MeanOver(name, scenario, year);
        return subproblem.Spec.Derived.ContainsKey(name) ? null : FindOwn(name, scope);
    }

    private Node? FindOwn(string name, Scope scope)
    {
        if (Programme?.Tallies.FirstOrDefault(tally => tally.Name == name) is { } tally)
            return Bind(tally.Formula, scope.Scenario, scope.Year);
        return name switch
        {
            "t" or "year" => Node.Constant(scope.Year),
            "discount" => Node.Constant(subproblem.Spec.Economics?.Discount ?? 0),
            "population" when Programme is not null => Node.Constant(Programme.Population(scope.Year)),
            _ => null,
        };
    }

    private readonly record struct Scope(ScenarioSpec? Scenario, int Year, bool IsOfProgramme);
}
