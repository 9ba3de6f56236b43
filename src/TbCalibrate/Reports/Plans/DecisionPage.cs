using TbCalibrate.Models;
using TbCalibrate.Results;
using TbCalibrate.Steps;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The page for the person who decides: what each plan buys, what it costs, and how sure that is.</summary>
internal static class DecisionPage
{
    public const string Name = "decision";

    private const int MostPlansByYear = 12;

    private const string NoRanking =
        "These plans differ in size and have no costs, so this is not a ranking. To compare them, add [economics] and "
        + "your own unit costs.";

    /// <summary>
    /// Adds the page and plans.csv where a simulation has plans, and clears earlier ones where it has none.
    /// </summary>
    public static ResultFiles AddTo(ResultFiles files, Simulation simulation)
    {
        files.Outdates.AddRange([Name + ".html", PlanTallies.FileName, $"charts/{Name}-*.svg"]);
        if (simulation.Plans is { } outcomes)
            files.Files[PlanTallies.FileName] = PlanTallies.ToFrame(outcomes).ToCsv();
        return simulation is { Decision: null, Plans: null } ? files : ToPage(simulation).AddTo(files, Name);
    }

    public static void Write(Simulation simulation, Decision decision, Synopsis synopsis)
    {
        synopsis.Lines([Verdict(decision), Basis(simulation)]);
        if (simulation.Plans is { } outcomes)
            synopsis.Table(PlanTables.Averted(outcomes));
        synopsis.Table(PlanTables.Appraisals(decision));
        synopsis.Table(PlanTables.Standings(decision), keepProse: true);
        if (OnInformation(decision) is { } information)
            synopsis.Lines(["", information]);
        synopsis.Table(PlanTables.WorthKnowing(decision));
    }

    /// <summary>What the intervals rest on.</summary>
    public static string OnDraws(DrawsUsed? draws)
    {
        if (draws is null)
            return "Nothing here carries the uncertainty of the values that were used.";

        List<string> drawn = [];
        if (draws.Estimated.Count > 0)
            drawn.Add(Count(draws.Estimated.Count, "fitted value"));
        if (draws.Ranges.Count > 0)
            drawn.Add($"{Count(draws.Ranges.Count, "assumed value")} with a range");
        return $"Intervals hold {Percent(draws.Level)} of {Count(draws.Count, "draw")} of "
            + $"{(drawn.Count > 0 ? List(drawn) : "the stored values")}. They take the model and all other values as "
            + $"right.";
    }

    private static Page ToPage(Simulation simulation)
    {
        var page = new Page(simulation.Title!, "Plans to choose among");
        page.Paragraph(simulation.Decision is { } decision ? Verdict(decision) : NoRanking, "lead");
        page.Paragraph(Basis(simulation));
        foreach (string note in simulation.Notes ?? [])
            page.Paragraph(note);

        page.Table(Changes(simulation));
        if (simulation.Plans is { } outcomes)
            AddOutcomes(page, outcomes);
        if (simulation.Decision is not null)
            AddEconomics(page, simulation.Decision);
        if (simulation.Plans is not null)
            AddDetails(page, simulation.Plans);

        page.Heading("What was assumed");
        page.Table(PlanTables.Assumed(simulation));
        return page;
    }

    private static TextTable Changes(Simulation simulation) =>
        TextTable.Of(
            simulation.Changes,
            ("Plan", Align.Label, each => Labels.Capitalised(each.Key)),
            ("What changes", Align.Prose, each => each.Value)
        );

    private static void AddOutcomes(Page page, PlanOutcomes outcomes)
    {
        page.Heading("What each plan buys");
        page.Paragraph(
            $"Totals for {Exact(outcomes.Years[0])}-{Exact(outcomes.Years[^1])} against no change, not discounted"
                + (outcomes.Unit == OutputDefinition.Per100k ? $", {outcomes.Unit}." : ".")
        );
        page.Table(PlanTables.Averted(outcomes));
        page.Figures([PlanFigures.Course(outcomes, Tally.Cases), PlanFigures.Course(outcomes, Tally.Deaths)]);
    }

    private static void AddEconomics(Page page, Decision decision)
    {
        page.Heading("What it costs");
        page.Table(PlanTables.Appraisals(decision));
        page.Figures(new[] { PlanFigures.Plane(decision), PlanFigures.Acceptability(decision) }.OfType<Figure>());
        page.Heading("Which to choose, and how sure that is");
        page.Paragraph(
            "The plans are compared as alternatives, of which one is chosen. Net benefit is the worth of the DALYs "
                + "averted, less the cost."
        );
        page.Table(PlanTables.Standings(decision));
        if (OnInformation(decision) is { } information)
            page.Paragraph(information);
        page.Table(PlanTables.WorthKnowing(decision));
    }

    private static void AddDetails(Page page, PlanOutcomes outcomes)
    {
        page.Heading("What each plan takes");
        page.Table(PlanTables.Effort(outcomes));
        page.Heading("Milestones, and year by year");
        if (outcomes.Plans[0].Milestones.Count > 0)
        {
            page.Paragraph(OnMilestones(outcomes));
            page.Folded("Each milestone", PlanTables.Milestones(outcomes));
        }
        foreach (PlanOutcome plan in outcomes.Plans.Take(MostPlansByYear))
            page.Folded($"Each year: {plan.Name}", PlanTables.Yearly(outcomes, plan));
    }

    private static string OnMilestones(PlanOutcomes outcomes)
    {
        static bool IsMet(PlanMilestone milestone) => milestone.Reached.Estimate >= milestone.Target;

        string[] meeting =
        [
            .. outcomes.Plans.Where(plan => plan.Milestones.Any(IsMet)).Select(plan => Quote(plan.Name)),
        ];
        return meeting.Length == 0
            ? "At the estimates, no plan meets any of the milestones that lie ahead."
            : $"At the estimates, some milestone is met under {List(meeting)}.";
    }

    private static string Verdict(Decision decision)
    {
        string[] unknown =
        [
            .. decision.Plans.Where(plan => plan.Standing == Standing.Unknown).Select(plan => Quote(plan.Name)),
        ];
        if (unknown.Length == decision.Plans.Count - 1)
            return "No plan has both a known cost and a known effect, so they cannot be compared.";

        string leftOut =
            unknown.Length == 0 ? "" : $" This leaves out {List(unknown)}, whose cost or effect is not known.";
        if (decision.Plans.FirstOrDefault(plan => plan.Name == decision.Best) is not { } best)
        {
            return $"From the cheapest, the efficient choices are {List(decision.Frontier.Select(Quote))}. Which is "
                + $"best depends on what a DALY is worth: give that as threshold under [economics].{leftOut}";
        }

        string opening = $"If a DALY is worth {PlanTables.Money(decision.Threshold!.Value, decision.Currency)}, ";
        string sureness = best.ChanceBest is { } chance
            ? $" The chance that {Quote(best.Name)} is the best choice is {PlanTables.Chance(chance)}."
            : "";
        if (ReferenceEquals(best, decision.Plans[0]))
            return $"{opening}no plan is expected to be worth its cost.{sureness}{leftOut}";

        string cost = MoneyUnit.Of(decision).Text(best.Cost);
        return $"{opening}{Quote(best.Name)} is expected to do most good for its cost. It averts "
            + $"{PlanTables.Text(best.DalysAverted)} DALYs, at a further cost of {cost}.{sureness}{leftOut}";
    }

    private static string Basis(Simulation simulation)
    {
        if (simulation.Decision is not { } decision)
            return OnDraws(simulation.Draws);
        return $"Costs and DALYs are against no change, from {Exact(decision.From)} to {Exact(decision.To)}, and "
            + $"discounted by {Percent(decision.Discount)}. {OnDraws(simulation.Draws)}";
    }

    private static string? OnInformation(Decision decision)
    {
        if (decision.ValueOfInformation is not { } value)
            return null;
        if (value == 0)
            return "The same plan is best in every draw, so knowing the drawn values better would not change the "
                + "choice.";

        string whole =
            $"To know every drawn value before choosing would be worth about "
            + $"{PlanTables.Money(PlanTables.RoundedRoughly(value), decision.Currency)}.";
        return decision.WorthKnowing.Count == 0
            ? $"{whole} No one value alone would change the choice."
            : $"{whole} These are most worth measuring.";
    }
}
