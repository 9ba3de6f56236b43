using TbCalibrate.Formulas;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;
using TbCalibrate.Steps;
using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>
/// Runs a problem's scenarios as one, each in part, and finds the parts that avert most within a budget.
/// </summary>
internal static class BestMix
{
    private const string Name = "the best mix of plans";
    private const int MostPlans = 20;

    /// <summary>A share this near to none or all of a plan is that.</summary>
    private const double Rounding = 1e-9;

    private const string HowScaled =
        "A share of a plan is that share of each change that it makes, fixed costs included, and changes to "
        + "one parameter add up. The mix is the best at the estimates, "
        + "and the budget is for the whole period, discounted and net of savings.";

    public static BudgetResult Run(ProblemSpec spec, double budget, DrawOptions options)
    {
        if (!(budget >= 0 && double.IsFinite(budget)))
            throw new InputException(Option.Budget, $"{Number(budget)} is no budget. Give an amount of 0 or more.");
        Check(spec = DrawSteps.Fitted(spec, options.ForWork()));

        ScenarioSpec mix = MixOf(spec.Scenarios);
        OrderedDictionary<string, ParameterSpec> parameters = new(spec.Parameters);
        foreach (ScaledScenario plan in mix.Mixed)
            parameters[plan.Share.Text] = new("", IsFree: false, Value: 0);
        spec = spec with { Scenarios = [.. spec.Scenarios, mix], Parameters = parameters };

        Problem problem = Problem.Load(spec, toFit: false);
        RequireCosts(problem, mix);
        double[] shares = Search(problem, mix, budget, options);
        foreach ((ScaledScenario plan, double share) in mix.Mixed.Zip(shares))
            parameters[plan.Share.Text] = new("", IsFree: false, share);
        return Describe(Problem.Load(spec, toFit: false), mix, shares, budget, options);
    }

    private static void Check(ProblemSpec spec)
    {
        if (spec.Economics is null)
            throw new InputException(
                Option.Budget,
                "the problem has no costs. Add [economics] to it, or to its scenarios' file."
            );
        if (spec.Groups is not null || spec.Scenarios.Count is 0 or > MostPlans)
            throw new InputException(
                spec.Place,
                $"a mix needs one model with 1 to {Exact(MostPlans)} [[scenarios]], and no groups."
            );
    }

    private static ScenarioSpec MixOf(IReadOnlyList<ScenarioSpec> plans)
    {
        var set = plans.SelectMany(plan => plan.Set).DistinctBy(each => each.Key).ToDictionary();
        double? from = plans.Any(plan => plan.From is null) ? null : plans.Min(plan => plan.From);
        ScaledScenario Scaled(ScenarioSpec plan, int i) => new(plan, new($"share_of_plan_{Exact(i + 1)}", plan.Place));
        return new(Name, plans[0].Place, from, Over: 0, set) { Mixed = [.. plans.Select(Scaled)] };
    }

    private static void RequireCosts(Problem problem, ScenarioSpec mix)
    {
        foreach (ScenarioSpec plan in mix.Mixed.Select(each => each.Scenario))
        {
            Appraisal figures = problem.Root.Economics!.Of(plan);
            double[] units = problem.Evaluate([.. figures.Unpriced.Values], problem.Values);
            string[] unpriced = [.. figures.Unpriced.Keys.Where((_, k) => units[k] != 0)];
            if (unpriced.Length > 0)
                throw new InputException(
                    plan.Place,
                    $"the cost of {Quote(plan.Name)} is not known. Give {List(unpriced)} under [parameters]."
                );
            if (!Vectors.AreFinite(problem.Evaluate([figures.Cost, figures.DalysAverted], problem.Values)))
                throw new NoFitException(
                    $"The cost or the DALYs of {Quote(plan.Name)} are undefined. Check it with tbcal simulate."
                );
        }
    }

    private static double[] Search(Problem problem, ScenarioSpec mix, double budget, DrawOptions options)
    {
        Appraisal figures = problem.Root.Economics!.Of(mix);
        var calculate = problem.Calculator([figures.Cost, figures.DalysAverted]);
        int[] inputs =
        [
            .. mix.Mixed.Select(plan => problem.Parameters.Single(each => each.Name == plan.Share.Text).Index),
        ];
        double[] values = problem.Values;

        (double, double) Appraise(double[] shares)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            foreach ((int input, double share) in inputs.Zip(shares))
                values[input] = share;
            double[] results = calculate(values).Results;
            return (results[0], results[1]);
        }

        double[] best = new MixSearch(inputs.Length, budget, Appraise).Best(Draws.Stream(options.Seed, "mix"));
        return Array.ConvertAll(best, share => share < Rounding ? 0 : share);
    }

    private static BudgetResult Describe(
        Problem problem,
        ScenarioSpec mix,
        double[] shares,
        double budget,
        DrawOptions options
    )
    {
        Appraisal figures = problem.Root.Economics!.Of(mix);
        Node[] finals = [.. mix.Set.Keys.Select(name => problem.Root.Instance!.Values.Final(name, mix))];
        JointDraws? draws = options.DrawsOf(problem);
        var values = new DrawnNodes(problem, draws, [figures.Cost, figures.DalysAverted, .. finals], []);
        return new()
        {
            Title = problem.Title,
            Budget = budget,
            Currency = problem.Spec.Economics!.Currency,
            Shares = new OrderedDictionary<string, double>(
                mix.Mixed.Zip(shares, (plan, share) => KeyValuePair.Create(plan.Scenario.Name, share))
            ),
            Set = new OrderedDictionary<string, double>(
                mix.Set.Keys.Zip(finals, (name, node) => KeyValuePair.Create(name, values.Estimate(node)))
            ),
            Cost = values.Uncertain(figures.Cost),
            DalysAverted = values.Uncertain(figures.DalysAverted),
            ChanceWithinBudget = draws is null
                ? null
                : values.Values(figures.Cost).Average(cost => cost <= budget ? 1.0 : 0),
            Draws = draws is null ? null : DrawsUsed.Of(draws),
            Notes = [.. problem.Notes, HowScaled, .. JointDraws.NotesOn(problem, draws)],
        };
    }
}
