using TbCalibrate.Formulas;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>
/// Gives the names in a subproblem's formulas their nodes. A dotted name reaches into a part, a group or a scenario,
/// as in <c>visits.better_test.mean_delay_days</c>.
/// </summary>
internal sealed class NameResolver(Subproblem subproblem, ParameterTable table)
{
    private readonly Dictionary<(string Name, ScenarioSpec? Scenario), Node> derived = [];

    private ProblemSpec Spec => subproblem.Spec;

    public Node Bind(Formula formula) => Bind(formula, formula.Root, scenario: null);

    /// <summary>Binds the formula that defines a name, and refuses one that leads back to the name.</summary>
    public Node Define(string name, Formula formula, ScenarioSpec? scenario) =>
        table.Binder.Define(name, formula, (within, reference) => Resolve(within, reference, scenario));

    /// <summary>The node of one of the user's derived quantities.</summary>
    public Node Derived(string name, ScenarioSpec? scenario)
    {
        if (derived.TryGetValue((name, scenario), out Node? known))
            return known;

        string scenarioPrefix = scenario is null ? "" : scenario.Id + ".";
        Node node = Define(subproblem.Prefix + scenarioPrefix + name, Spec.Derived[name], scenario);
        derived[(name, scenario)] = node;
        return node;
    }

    /// <summary>Binds a value that a schedule or a scenario gives to a parameter.</summary>
    /// <param name="value">The number or the formula.</param>
    /// <param name="parameter">The parameter that takes the value.</param>
    /// <param name="label">What messages call the value.</param>
    public Node BindValue(NumberOrFormula value, ParameterDefinition parameter, string label)
    {
        if (value.Formula is not { } formula)
        {
            ProblemParameter.CheckValue(parameter, parameter.Name, value.Number, value.Place);
            return Node.Constant(value.Number);
        }

        if (formula.Root is Reference { Arguments: null } lone)
            DeclareValueOf(parameter, lone.Name);
        Node node = table.Binder.Guard(label, formula, () => Bind(formula));
        table.CheckRangeLater(label, formula, node, parameter);
        return node;
    }

    /// <summary>A parameter of the user's that stands for a value of another takes its unit and its limits.</summary>
    private void DeclareValueOf(ParameterDefinition parameter, string name)
    {
        string[] names = subproblem.ParameterNames(name);
        if (!names.Any(table.IsGiven))
            return;

        ParameterDefinition definition = parameter with
        {
            Name = name,
            Label = name,
            Symbol = "",
            Meaning = $"A value of {parameter.Name}",
            Source = Source.Given,
            Range = null,
            Default = parameter.Start ?? parameter.Default,
            Start = null,
        };
        table.Declare(names, definition, freeByDefault: false);
    }

    public Node Bind(Formula formula, Expression expression, ScenarioSpec? scenario) =>
        table.Binder.Bind(formula, expression, (within, reference) => Resolve(within, reference, scenario));

    private Node Resolve(Formula formula, Reference reference, ScenarioSpec? scenario)
    {
        double[]? places = reference.Arguments?.Select(argument => Constant(formula, argument, scenario)).ToArray();
        var mention = new Mention(formula, reference.At, places);
        return Find(reference.Name, mention, scenario)
            ?? subproblem.Whole?.Names.Find(reference.Name, mention, scenario)
            ?? throw Binder.Unknown(formula, reference, KnownNames());
    }

    private double Constant(Formula formula, Expression argument, ScenarioSpec? scenario)
    {
        Node node = Bind(formula, argument, scenario);
        if (node.Op != Op.Constant)
            throw formula.Error(argument.At, "only a plain number can stand here. Give the year itself.");
        return node.Value;
    }

    private Node? Find(string name, Mention mention, ScenarioSpec? scenario)
    {
        if (mention.Places is null && FindValue(name, scenario) is { } value)
            return value;
        if (subproblem.Instance is { } instance && instance.Gives(name))
            return mention.Ask(instance, name, scenario);
        if (subproblem.Instance?.Plans?.Find(name, mention.Places, scenario) is { } tally)
            return tally;
        if (scenario is not null && mention.Places is null && subproblem.Economics?.Find(name, scenario) is { } figure)
            return figure;

        string[] halves = name.Split('.', 2);
        return halves.Length == 2 ? FindWithin(halves[0], halves[1], mention, scenario) : null;
    }

    /// <summary>A derived quantity of the user's, or a parameter.</summary>
    private Node? FindValue(string name, ScenarioSpec? scenario)
    {
        if (Spec.Derived.ContainsKey(name) && !subproblem.IsGroup)
            return Derived(name, scenario);
        if (subproblem.Instance?.Parameter(name, scenario) is { } ofModel)
            return ofModel;

        if (ObservedFigures.Find(subproblem, name) is { } figure)
        {
            // As a fixed parameter it goes into the parameter file, where the formula still finds it.
            string ownName = subproblem.Prefix + name;
            return table.NodeOf(table.Declare([ownName], figure, freeByDefault: false, isOfData: true));
        }

        string[] names = subproblem.ParameterNames(name, own: table.IsGiven(subproblem.Prefix + name));
        if (table.Parameters.TryGetValue(names[0], out ProblemParameter? declared))
            return table.NodeOf(declared);
        if (!names.Any(table.IsGiven))
            return null;
        return table.NodeOf(table.Declare(names, ParameterDefinition.Own(name), freeByDefault: false));
    }

    /// <summary>A name within the part, the group or the scenario called <paramref name="outer"/>.</summary>
    private Node? FindWithin(string outer, string name, Mention mention, ScenarioSpec? scenario)
    {
        if (subproblem.Parts.TryGetValue(outer, out Subproblem? part))
            return part.Names.Find(name, mention, scenario: null);
        if (subproblem.Groups.TryGetValue(outer, out Group? group))
            return group.Subproblem.Names.Find(name, mention, scenario);
        if (Spec.Scenarios.FirstOrDefault(each => each.Id == outer) is { } named)
            return Find(name, mention, named) ?? FindSummary(name, named);
        return null;
    }

    private Node? FindSummary(string name, ScenarioSpec scenario)
    {
        ScenarioSummary? summary = Summaries(scenario).FirstOrDefault(each => each.Definition.Name == name);
        return summary is null ? null : Bind(new(summary.Formula, scenario.Place));
    }

    private IEnumerable<ScenarioSummary> Summaries(ScenarioSpec scenario) =>
        subproblem.Instance?.Summaries(scenario) ?? [];

    /// <summary>Every name that a formula could use here, from which to suggest one.</summary>
    private List<string> KnownNames()
    {
        List<string> quantities = [.. Spec.Derived.Keys];
        if (subproblem.Instance is { } instance)
        {
            quantities.AddRange(instance.Model.Outputs.Select(output => output.Name));
            quantities.AddRange(instance.Model.Derived.Select(quantity => quantity.Name));
        }

        string prefix = subproblem.Prefix;
        IEnumerable<string> parameters = table
            .Parameters.Keys.Where(name => name.StartsWith(prefix, StringComparison.Ordinal))
            .Select(name => name[prefix.Length..]);
        List<string> names = [.. quantities, .. parameters, .. ObservedFigures.Names(subproblem)];
        foreach (ScenarioSpec scenario in Spec.Scenarios)
        {
            IEnumerable<string> summaries = Summaries(scenario).Select(summary => summary.Definition.Name);
            summaries = summaries.Concat(subproblem.Economics is null ? [] : Appraisal.Names);
            names.AddRange(quantities.Concat(summaries).Select(name => $"{scenario.Id}.{name}"));
        }
        foreach (Subproblem child in subproblem.Children)
            names.AddRange(child.Names.KnownNames().Select(name => child.Prefix[prefix.Length..] + name));
        return names;
    }
}
