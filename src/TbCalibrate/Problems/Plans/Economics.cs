using TbCalibrate.Formulas;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>What a scenario costs and averts, against no change and discounted.</summary>
/// <param name="Cost">The further cost. It is undefined where a unit cost that it needs was not given.</param>
/// <param name="DalysAverted">The DALYs averted.</param>
internal sealed record Appraisal(Node Cost, Node DalysAverted)
{
    public const string CostName = "cost";
    public const string DalysName = "dalys_averted";
    public const string RatioName = "cost_per_daly";
    public const string BenefitName = "net_benefit";

    public static IReadOnlyList<string> Names { get; } = [CostName, DalysName, RatioName, BenefitName];

    /// <summary>The further units of each thing that has no unit cost, by that cost's name.</summary>
    public IReadOnlyDictionary<string, Node> Unpriced { get; init; } = new Dictionary<string, Node>();
}

/// <summary>The [economics] of one model in time, as nodes of the problem's graph.</summary>
internal sealed class Economics
{
    /// <summary>
    /// Two runs that differ only in where the solver stops agree to this share, so a smaller difference is none.
    /// </summary>
    private const double SolverError = 1e-6;

    private const int MostYears = 1000;

    private readonly Subproblem subproblem;
    private readonly ModelInstance instance;
    private readonly Dictionary<ScenarioSpec, Appraisal> appraisals = [];

    /// <summary>For a model whose time is continuous, a copy that integrates the two rates.</summary>
    private readonly ModelInstance? integrating;

    public Economics(Subproblem subproblem, ParameterTable table, ModelInstance instance, EconomicsSpec spec)
    {
        this.subproblem = subproblem;
        this.instance = instance;
        Spec = spec;
        var withTotals = (subproblem.Whole ?? subproblem).WithTotals;
        Check(isYearly: withTotals is null);
        if (withTotals is not null)
            integrating = new(subproblem, table, [], withTotals(Totals()));
    }

    public EconomicsSpec Spec { get; }

    private Programme? Programme => instance.Model.Programme;

    private IEnumerable<int> Years => Enumerable.Range((int)Spec.From, (int)(Spec.To - Spec.From) + 1);

    public Appraisal Of(ScenarioSpec scenario)
    {
        if (!appraisals.TryGetValue(scenario, out Appraisal? appraisal))
            appraisals[scenario] = appraisal = integrating is null ? Summed(scenario) : Integrated(scenario);
        return appraisal;
    }

    /// <summary>One of a scenario's figures; null for any other name.</summary>
    public Node? Find(string name, ScenarioSpec scenario) =>
        name switch
        {
            Appraisal.CostName => Of(scenario).Cost,
            Appraisal.DalysName => Of(scenario).DalysAverted,
            Appraisal.RatioName => Of(scenario).Cost / Of(scenario).DalysAverted,
            Appraisal.BenefitName when Spec.Threshold is { } worth => Node.Constant(worth) * Of(scenario).DalysAverted
                - Of(scenario).Cost,
            _ => null,
        };

    public IEnumerable<DerivedValue> Derived(ScenarioSpec scenario)
    {
        string money = Spec.Currency ?? "";
        (string Name, string Label, string Unit)[] figures =
        [
            (Appraisal.CostName, "Further cost", money),
            (Appraisal.DalysName, "DALYs averted", ""),
            (Appraisal.RatioName, "Cost for each DALY averted", money),
            (Appraisal.BenefitName, "Net benefit", money),
        ];
        foreach ((string name, string label, string unit) in figures)
        {
            if (Find(name, scenario) is not { } node)
                continue;
            string meaning =
                $"{label} in {Exact(Spec.From)}-{Exact(Spec.To)}, discounted, under {Quote(scenario.Name)}";
            var definition = new DerivedDefinition(name, unit, meaning)
            {
                Label = label,
                Lower = double.NegativeInfinity,
            };
            yield return new($"{subproblem.Prefix}{scenario.Id}.{name}", node, definition, InFits: true);
        }
    }

    /// <summary>In a yearly model, the DALYs lost in one year.</summary>
    public Node DalysIn(ScenarioSpec? scenario, int year) =>
        Spec.Dalys is { } formula
            ? instance.Yearly.Bind(formula, scenario, year)
            : instance.Yearly.Bind(Programme!.Dalys, scenario, year);

    /// <summary>In a yearly model, a scenario's further cost in one year, not discounted.</summary>
    public Node FurtherCostIn(ScenarioSpec scenario, int year) => CostOver(scenario, [year], _ => 1).Cost;

    private static Node Sum(IEnumerable<Node> terms) => terms.Aggregate(Node.Constant(0), (sum, term) => sum + term);

    private static Node Abs(Node node) => Node.Apply(Op.Abs, node);

    /// <summary>The first less the second, or 0 where the solver cannot tell them apart.</summary>
    private static Node Difference(Node first, Node second)
    {
        Node difference = first - second;
        Node isReal = Node.Apply(Op.Greater, Abs(difference), Node.Constant(SolverError) * Abs(first));
        return Node.Apply(Op.When, isReal, difference);
    }

    private Appraisal Integrated(ScenarioSpec scenario)
    {
        Node Total(string name, ScenarioSpec? under) =>
            integrating!.Ask(new(name, Spec.From) { Range = new(Spec.From, Spec.To) }, under);

        return new(
            Difference(Total(TotalFormula.Cost, scenario), Total(TotalFormula.Cost, null)),
            Difference(Total(TotalFormula.Dalys, null), Total(TotalFormula.Dalys, scenario))
        );
    }

    private Appraisal Summed(ScenarioSpec scenario)
    {
        Node Dalys(ScenarioSpec? under) => Sum(Years.Select(year => Weighed(DalysIn(under, year), year)));

        (Node cost, Dictionary<string, Node> unpriced) = CostOver(scenario, [.. Years], Spec.Weight);
        return new(cost, Change(Dalys(null), Dalys(scenario))) { Unpriced = unpriced };
    }

    private Node Weighed(Node node, int year) => Node.Constant(Spec.Weight(year)) * node;

    /// <summary>A programme's plan may be tiny beside its country, and its model has fixed steps that cancel.</summary>
    private Node Change(Node first, Node second) => Programme is null ? Difference(first, second) : first - second;

    private (Node Cost, Dictionary<string, Node> Unpriced) CostOver(
        ScenarioSpec scenario,
        int[] years,
        Func<double, double> weight
    )
    {
        Node Further(Func<ScenarioSpec?, int, Node> yearly)
        {
            Node Total(ScenarioSpec? under) => Sum(years.Select(y => Node.Constant(weight(y)) * yearly(under, y)));
            return Change(Total(scenario), Total(null));
        }

        if (Spec.Cost is { } formula)
            return (Further((under, year) => instance.Yearly.Bind(formula, under, year)), []);

        List<Node> lines = [];
        Dictionary<string, Node> unpriced = [];
        foreach ((ParameterDefinition price, string units) in Programme!.Costs)
        {
            Node Units(ScenarioSpec? under, int year) => instance.Yearly.Bind(units, under, year);
            if (scenario.Set.ContainsKey(price.Name) || instance.Values.IsGiven(price.Name))
                lines.Add(Further((under, y) => instance.Values.MeanOver(price.Name, under, y) * Units(under, y)));
            else
                unpriced[price.Name] = Further(Units);
        }

        // No cost is ever made up: what is bought at an unknown price has an unknown cost.
        lines.AddRange(unpriced.Values.Select(units => Node.Apply(Op.When, units, Node.Constant(double.NaN))));
        return (Sum(lines), unpriced);
    }

    private TotalFormula[] Totals()
    {
        // Nothing before the first time is read, and the weight must not overflow there.
        string elapsed = $"max(0, t - ({Exact(Spec.From)}))";
        string weight = $"exp(-{Exact(Math.Log(1 + Spec.Discount))} * {elapsed})";
        return [new(TotalFormula.Cost, Spec.Cost!, weight), new(TotalFormula.Dalys, Spec.Dalys!, weight)];
    }

    private void Check(bool isYearly)
    {
        if (instance.Model.Start is not { } start)
            throw Error("this model has no time, so nothing can be discounted. Put a formula under [derived].");
        if (Programme is null && Spec.Cost is null)
            throw Error(
                "the key \"cost\" is missing. Give the rate of spending as a formula, as in cost = \"150 * x\"."
            );
        if (Programme is null && Spec.Dalys is null)
            throw Error("the key \"dalys\" is missing. Give the rate at which DALYs are lost as a formula.");
        if (Spec.From < start)
            throw Error($"from is {Exact(Spec.From)}, before the run begins at {Exact(start)}. Give a later one.");
        if (isYearly && !(double.IsInteger(Spec.From) && double.IsInteger(Spec.To) && Spec.To - start <= MostYears))
            throw Error($"this model is yearly. Give whole years for from and to, up to {Exact(start + MostYears)}.");
        if (!isYearly && Spec.To == Spec.From)
            throw Error("from and to are the same moment, so nothing is counted. Give a later to.");
    }

    private InputException Error(string problem) => new(Spec.Place, problem);
}

/// <summary>An output to add to a user's equations: the total of a rate, with each moment weighed.</summary>
internal sealed record TotalFormula(string Name, Formula Rate, string Weight)
{
    public const string Cost = "discounted_cost_of_economics";
    public const string Dalys = "discounted_dalys_of_economics";

    /// <summary>The rate is a definition of its own, so that an error points into the user's text.</summary>
    public static Models.Custom.Equations AddTo(Models.Custom.Equations equations, IEnumerable<TotalFormula> totals)
    {
        OrderedDictionary<string, Formula> definitions = new(equations.Definitions);
        OrderedDictionary<string, Formula> observed = new(equations.Observed);
        foreach ((string name, Formula rate, string weight) in totals)
        {
            definitions[name + "_rate"] = rate;
            observed[name] = new($"total({name}_rate * {weight})", rate.Place);
        }
        return equations with { Definitions = definitions, Observed = observed };
    }
}
