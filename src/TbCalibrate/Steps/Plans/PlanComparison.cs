using TbCalibrate.Diagnosis;
using TbCalibrate.Formulas;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Steps;

/// <summary>Makes the <see cref="Decision"/> of one model's scenarios.</summary>
internal sealed class PlanComparison
{
    /// <summary>The thresholds run in so many steps from 0 to twice the problem's own.</summary>
    private const int Steps = 40;

    private const int MostWorthKnowing = 10;

    /// <summary>A parameter that is worth less than this share of perfect information is not listed.</summary>
    private const double LeastShareOfValue = 0.01;

    private readonly Subproblem subproblem;
    private readonly Economics economics;
    private readonly Costed[] plans;

    public PlanComparison(Subproblem subproblem, Economics economics)
    {
        this.subproblem = subproblem;
        this.economics = economics;
        Costed ToCosted(ScenarioSpec scenario) =>
            new(
                scenario,
                economics.Of(scenario),
                economics.Find(Appraisal.RatioName, scenario)!,
                economics.Find(Appraisal.BenefitName, scenario)
            );
        plans = [.. subproblem.Spec.Scenarios.Select(ToCosted)];
    }

    public IEnumerable<Node> Nodes =>
        plans.SelectMany(plan =>
            new[] { plan.Figures.Cost, plan.Figures.DalysAverted, plan.Ratio, plan.Benefit }
                .OfType<Node>()
                .Concat(plan.Figures.Unpriced.Values)
        );

    private EconomicsSpec Spec => economics.Spec;

    public Decision Decide(DrawnNodes values, ProblemLabels labels)
    {
        var unchanged = new PlanAppraisal
        {
            Name = Projection.BaselineBeside(subproblem.Spec.Scenarios),
            NetBenefit = Spec.Threshold is null ? null : new(0, null, null),
        };
        (PlanAppraisal[] placed, string[] efficient) = Frontier.Of([
            unchanged,
            .. plans.Select(plan => Appraise(plan, values)),
        ]);
        var decision = new Decision
        {
            From = Spec.From,
            To = Spec.To,
            Discount = Spec.Discount,
            Threshold = Spec.Threshold,
            Currency = Spec.Currency,
            Plans = placed,
            Frontier = efficient,
        };

        Costed[] known = [.. plans.Where((_, i) => placed[i + 1].Standing != Standing.Unknown)];
        return known.Length == 0
            ? decision
            : WithDraws(decision, new DrawnPlans(unchanged.Name, known, values), values.Draws, labels);
    }

    public IEnumerable<string> Notes(DrawnNodes values)
    {
        foreach (Costed plan in plans)
        {
            string name = Quote(plan.Scenario.Name);
            string[] unpriced =
            [
                .. plan.Figures.Unpriced.Where(each => values.Estimate(each.Value) != 0).Select(each => each.Key),
            ];
            if (unpriced.Length > 0)
                yield return $"The cost of {name} is not known. Give {List(unpriced)} under [parameters].";
            if (subproblem.Instance!.Values.StartOf(plan.Scenario) < Spec.From)
                yield return $"{name} begins before {Exact(Spec.From)}, and what it costs until then is not counted.";
            if (Spec.Cost is null && FreeOfCharge(plan.Scenario) is [_, ..] free)
            {
                yield return $"{name} changes {List(free)} at no cost beyond tests and treatments. "
                    + "Put what that takes in its set, as yearly_cost.";
            }
        }
    }

    private static PlanAppraisal Appraise(Costed plan, DrawnNodes values) =>
        new()
        {
            Name = plan.Scenario.Name,
            Cost = values.Uncertain(plan.Figures.Cost),
            DalysAverted = values.Uncertain(plan.Figures.DalysAverted),
            CostPerDaly = values.Uncertain(plan.Ratio),
            NetBenefit = plan.Benefit is null ? null : values.Uncertain(plan.Benefit),
        };

    /// <summary>What a scenario sets that no unit cost of the programme pays for.</summary>
    private string[] FreeOfCharge(ScenarioSpec scenario)
    {
        Models.Programme programme = subproblem.Model!.Programme!;
        if (
            programme.Costs.Any(line => line.Units == Models.CostLine.Flat && scenario.Set.ContainsKey(line.Price.Name))
        )
            return [];
        IEnumerable<string> paid = programme.Tallies.SelectMany(tally => tally.EffortOf);
        IEnumerable<string> terms = programme.Parameters.Except(programme.Activities).Select(each => each.Name);
        return [.. scenario.Set.Keys.Except(paid).Except(terms)];
    }

    private Decision WithDraws(Decision decision, DrawnPlans drawn, JointDraws? draws, ProblemLabels labels)
    {
        if (drawn.Kept.Length == 0)
            return decision;
        if (draws is not null)
            decision = decision with { Acceptability = AcceptabilityOf(decision, drawn) };
        if (Spec.Threshold is not { } threshold)
            return decision;

        NetBenefits benefits = drawn.At(threshold);
        decision = decision with { Best = drawn.Names[benefits.Best] };
        if (draws is null)
            return decision;

        Dictionary<string, double> chances = drawn.Names.Zip(benefits.Chances()).ToDictionary();
        PlanAppraisal WithChance(PlanAppraisal plan) =>
            chances.TryGetValue(plan.Name, out double chance) ? plan with { ChanceBest = chance } : plan;
        WorthKnowing Worth(ProblemParameter parameter)
        {
            double value = benefits.ValueOfKnowing([.. drawn.Kept.Select(draw => draws.Values[draw][parameter.Index])]);
            return new(parameter.Name, labels.Of(parameter.Name) ?? parameter.Name, value);
        }

        double whole = benefits.ValueOfInformation;
        IEnumerable<WorthKnowing> worths = whole > 0 ? draws.Estimated.Concat(draws.Ranged).Select(Worth) : [];
        worths = worths.Where(each => each.Value > LeastShareOfValue * whole).OrderByDescending(each => each.Value);
        return decision with
        {
            Plans = [.. decision.Plans.Select(WithChance)],
            ValueOfInformation = whole,
            WorthKnowing = [.. worths.Take(MostWorthKnowing)],
        };
    }

    private Acceptability AcceptabilityOf(Decision decision, DrawnPlans drawn)
    {
        double? dearest = decision.Plans.Max(plan => plan.IncrementalCostPerDaly);
        double middle = Spec.Threshold > 0 ? Spec.Threshold.Value : (dearest > 0 ? dearest.Value : 1);
        double[] thresholds = [.. Enumerable.Range(0, Steps + 1).Select(step => 2 * middle * step / Steps)];
        NetBenefits[] benefits = Array.ConvertAll(thresholds, drawn.At);
        double[][] chances = Array.ConvertAll(benefits, each => each.Chances());

        OrderedDictionary<string, IReadOnlyList<double>> byPlan = [];
        foreach ((int plan, string name) in drawn.Names.Index())
            byPlan[name] = Array.ConvertAll(chances, atThreshold => atThreshold[plan]);
        return new(thresholds, byPlan, Array.ConvertAll(benefits, each => each.ValueOfInformation));
    }

    private sealed record Costed(ScenarioSpec Scenario, Appraisal Figures, Node Ratio, Node? Benefit);

    /// <summary>No change and the plans with known costs, over the draws in which all of them have figures.</summary>
    private sealed class DrawnPlans
    {
        private readonly double[][] costs;
        private readonly double[][] dalys;

        public DrawnPlans(string unchanged, Costed[] plans, DrawnNodes values)
        {
            double[][] allCosts = Array.ConvertAll(plans, plan => values.Values(plan.Figures.Cost));
            double[][] allDalys = Array.ConvertAll(plans, plan => values.Values(plan.Figures.DalysAverted));
            bool IsWhole(int draw) => allCosts.Concat(allDalys).All(row => double.IsFinite(row[draw]));
            Kept = [.. Enumerable.Range(0, allCosts[0].Length).Where(IsWhole)];
            Names = [unchanged, .. plans.Select(plan => plan.Scenario.Name)];

            double[] KeptOf(double[] row) => Array.ConvertAll(Kept, draw => row[draw]);
            costs = [new double[Kept.Length], .. allCosts.Select(KeptOf)];
            dalys = [new double[Kept.Length], .. allDalys.Select(KeptOf)];
        }

        public int[] Kept { get; }

        public string[] Names { get; }

        public NetBenefits At(double threshold) => new(costs, dalys, threshold);
    }
}
