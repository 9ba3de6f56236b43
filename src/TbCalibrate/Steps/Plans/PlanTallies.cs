using TbCalibrate.Formulas;
using TbCalibrate.Models;
using TbCalibrate.Problems;

namespace TbCalibrate.Steps;

/// <summary>Makes the <see cref="PlanOutcomes"/> of a model that has a programme.</summary>
internal sealed class PlanTallies
{
    public const string Dalys = "dalys";
    public const string FileName = "plans.csv";

    private readonly Subproblem subproblem;
    private readonly ProgrammePlans plans;
    private readonly int[] years;
    private readonly List<Counted> counted = [];

    public PlanTallies(Subproblem subproblem, ProgrammePlans plans)
    {
        this.subproblem = subproblem;
        this.plans = plans;
        years = plans.Years;
        foreach (ScenarioSpec? scenario in subproblem.Spec.Scenarios.Prepend(null))
            counted.Add(Count(scenario));
    }

    public IEnumerable<Node> Nodes =>
        counted.SelectMany(plan =>
            plan.Yearly.Values.SelectMany(nodes => nodes).Concat(plan.Further.Values).Concat(plan.Goals)
        );

    private Programme Programme => plans.Programme;

    /// <summary>A row for each plan, year and figure.</summary>
    public static Frame ToFrame(PlanOutcomes outcomes)
    {
        IEnumerable<object?[]> rows =
            from plan in outcomes.Plans
            from year in outcomes.Years.Index()
            from figure in plan.Yearly
            let band = figure.Value
            select new object?[]
            {
                plan.Name,
                year.Item,
                figure.Key,
                band.Estimate[year.Index],
                band.Lower[year.Index],
                band.Upper[year.Index],
            };
        return new(["plan", "year", "figure", "estimate", "lower", "upper"], [.. rows]);
    }

    public PlanOutcomes Outcomes(DrawnNodes values)
    {
        OrderedDictionary<string, string> labels = new(
            Programme.Tallies.Select(each => KeyValuePair.Create(each.Name, each.Label))
        )
        {
            [Dalys] = "DALYs lost",
            [Appraisal.CostName] = "Further cost",
        };
        return new(years, Programme.People, labels, [.. counted.Select(plan => Outcome(plan, values))]);
    }

    private static OrderedDictionary<string, TTo> Map<TFrom, TTo>(
        OrderedDictionary<string, TFrom> from,
        Func<TFrom, TTo> convert
    ) => new(from.Select(each => KeyValuePair.Create(each.Key, convert(each.Value))));

    private PlanOutcome Outcome(Counted plan, DrawnNodes values)
    {
        PlanMilestone Milestone(Goal goal, Node node)
        {
            double? chance = values.Draws is null ? null : values.Values(node).Average(x => x >= goal.Least ? 1.0 : 0);
            return new(goal.Name, goal.Label, goal.Least, values.Uncertain(node), chance);
        }
        return new(
            plan.Name,
            Map(plan.Yearly, values.Band),
            Map(plan.Further, values.Uncertain),
            [.. Programme.Goals.Zip(plan.Goals, Milestone)]
        );
    }

    private Counted Count(ScenarioSpec? scenario)
    {
        Economics? economics = subproblem.Economics;
        Node DalysIn(int year) =>
            economics?.DalysIn(scenario, year) ?? subproblem.Instance!.Yearly.Bind(Programme.Dalys, scenario, year);

        OrderedDictionary<string, Node[]> yearly = [];
        foreach (Tally tally in Programme.Tallies)
            yearly[tally.Name] = Array.ConvertAll(years, year => plans.Count(tally, scenario, year));
        yearly[Dalys] = Array.ConvertAll(years, DalysIn);

        OrderedDictionary<string, Node> further = [];
        if (scenario is not null)
        {
            foreach ((string name, Node[] nodes) in yearly)
                further[name] = nodes
                    .Zip(counted[0].Yearly[name], (own, usual) => own - usual)
                    .Aggregate((a, b) => a + b);
        }
        if (scenario is not null && economics is not null)
        {
            yearly[Appraisal.CostName] = Array.ConvertAll(years, year => economics.FurtherCostIn(scenario, year));
            further[Appraisal.CostName] = yearly[Appraisal.CostName].Aggregate((a, b) => a + b);
        }

        Formula[] goals = [.. Programme.Goals.Select(goal => new Formula(goal.Formula, subproblem.Spec.Place))];
        Node[] reached = Array.ConvertAll(goals, goal => subproblem.Names.Bind(goal, goal.Root, scenario));
        return new(scenario?.Name ?? Projection.BaselineBeside(subproblem.Spec.Scenarios), yearly, further, reached);
    }

    private sealed record Counted(
        string Name,
        OrderedDictionary<string, Node[]> Yearly,
        OrderedDictionary<string, Node> Further,
        Node[] Goals
    );
}
