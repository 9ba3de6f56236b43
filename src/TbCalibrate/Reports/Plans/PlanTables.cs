using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The tables of plans, for the page and for the terminal.</summary>
internal static class PlanTables
{
    public static string Text(Uncertain? figure) =>
        figure switch
        {
            null => "",
            { Estimate: double.NaN } => "not known",
            _ => Precision.WithInterval(
                figure.Estimate,
                figure.Lower == figure.Upper ? null : figure.Lower,
                figure.Upper
            ),
        };

    /// <summary>Draws cannot show that anything is certain.</summary>
    public static string Chance(double share) =>
        share switch
        {
            < 0.01 => "under 1%",
            > 0.99 => "over 99%",
            _ => Decimals(100 * share, 0) + "%",
        };

    public static string Money(double amount, string? currency) => $"{Precision.Alone(amount)} {currency}".TrimEnd();

    public static TextTable Appraisals(Decision decision)
    {
        var unit = MoneyUnit.Of(decision);
        return TextTable.Of(
            decision.Plans.Skip(1),
            ("Plan", Align.Label, plan => Labels.Capitalised(plan.Name)),
            ("DALYs averted", Align.Number, plan => Text(plan.DalysAverted)),
            (unit.Titled("Further cost"), Align.Number, plan => Text(unit.Count(plan.Cost))),
            (new MoneyUnit(1, decision.Currency).Titled("Cost for each DALY"), Align.Number, CostPerDaly)
        );
    }

    public static TextTable Standings(Decision decision)
    {
        var unit = MoneyUnit.Of(decision);
        return TextTable.Of(
            decision.Plans.OrderBy(plan => double.IsNaN(plan.Cost.Estimate)).ThenBy(plan => plan.Cost.Estimate),
            ("Plan, cheapest first", Align.Label, plan => Labels.Capitalised(plan.Name)),
            (unit.Titled("Net benefit"), Align.Number, plan =>
                plan.NetBenefit is { } net ? Text(unit.Count(net)) : null
            ),
            ("Chance that it is best", Align.Number, plan => plan.ChanceBest is { } chance ? Chance(chance) : null),
            ("Standing", Align.Prose, plan => StandingOf(plan, decision))
        );
    }

    public static TextTable WorthKnowing(Decision decision) =>
        TextTable.Of(
            decision.WorthKnowing,
            ("Unknown", Align.Label, each => each.Label),
            ("Worth of knowing it", Align.Number, each => Money(RoundedRoughly(each.Value), decision.Currency)),
            ("Name", Align.Name, each => each.Label == each.Name ? null : each.Name)
        );

    public static TextTable Averted(PlanOutcomes outcomes) =>
        TextTable.Of(
            outcomes.Plans.Skip(1),
            ("Plan", Align.Label, plan => Labels.Capitalised(plan.Name)),
            ("Cases averted", Align.Number, plan => Text(Negated(plan.Further[Models.Tally.Cases]))),
            ("Deaths averted", Align.Number, plan => Text(Negated(plan.Further[Models.Tally.Deaths])))
        );

    /// <summary>A row for each plan and each thing that it does more or less of.</summary>
    public static TextTable Effort(PlanOutcomes outcomes)
    {
        string[] others =
        [
            Models.Tally.Cases,
            Models.Tally.Deaths,
            Steps.PlanTallies.Dalys,
            Problems.Appraisal.CostName,
        ];
        var rows = outcomes.Plans.SelectMany(plan =>
            plan.Further.Where(each => each.Value.Estimate != 0 && !others.Contains(each.Key))
                .Select((each, i) => (Plan: i == 0 ? plan.Name : "", Figure: each.Key, Total: each.Value))
        );
        return TextTable.Of(
            rows,
            ("Plan", Align.Label, row => row.Plan.Length == 0 ? null : Labels.Capitalised(row.Plan)),
            ("Who", Align.Text, row => outcomes.Labels[row.Figure]),
            ("More than with no change", Align.Number, row => Text(row.Total))
        );
    }

    public static TextTable Milestones(PlanOutcomes outcomes)
    {
        static string Reached(PlanMilestone milestone)
        {
            (double share, double? lower, double? upper) = milestone.Reached;
            string range = lower is { } low && upper is { } high ? $" ({Whole(low)} to {Whole(high)})" : "";
            return $"{Whole(share)}%{range}";
        }

        static string Whole(double share) => Exact(Math.Round(100 * share) + 0.0);

        var rows = outcomes
            .Plans[0]
            .Milestones.SelectMany(
                (_, k) =>
                    outcomes.Plans.Select((plan, i) => (IsFirst: i == 0, plan.Name, Milestone: plan.Milestones[k]))
            );
        return TextTable.Of(
            rows,
            ("Milestone", Align.Text, row => row.IsFirst ? row.Milestone.Label : null),
            ("Asked for", Align.Number, row => row.IsFirst ? Percent(row.Milestone.Target) : null),
            ("Plan", Align.Label, row => Labels.Capitalised(row.Name)),
            ("Projected", Align.Number, row => Reached(row.Milestone)),
            ("Chance of meeting it", Align.Number, row => row.Milestone.Chance is { } chance ? Chance(chance) : null)
        );
    }

    public static TextTable Yearly(PlanOutcomes outcomes, PlanOutcome plan)
    {
        static double? Known(double end) => double.IsNaN(end) ? null : end;

        List<(string, Align, Func<int, string?>)> columns = [("Year", Align.Text, i => Exact(outcomes.Years[i]))];
        foreach ((string name, Band band) in plan.Yearly.Where(each => each.Value.Estimate.Any(value => value != 0)))
            columns.Add(
                (outcomes.Labels[name], Align.Number, i =>
                    Text(new(band.Estimate[i], Known(band.Lower[i]), Known(band.Upper[i])))
                )
            );
        return TextTable.Of(Enumerable.Range(0, outcomes.Years.Count), [.. columns]);
    }

    /// <summary>The values that were drawn from a range, and any others that the user gave.</summary>
    public static TextTable Assumed(Simulation simulation)
    {
        IReadOnlyDictionary<string, IReadOnlyList<double>>? ranges = simulation.Draws?.Ranges;
        string? RangeOf(string name) =>
            ranges?.GetValueOrDefault(name) is [double low, double high]
                ? $"{Precision.Alone(low)} to {Precision.Alone(high)}"
                : null;

        return TextTable.Of(
            simulation.Parameters!.Where(each =>
                RangeOf(each.Key) is not null || simulation.OfPlans.Contains(each.Key)
            ),
            ("Value", Align.Label, each => each.Value.Label ?? each.Key),
            ("Taken as", Align.Number, each => Precision.Alone(each.Value.Value)),
            ("Range", Align.Number, each => RangeOf(each.Key)),
            ("Basis", Align.Prose, each =>
                each.Value.Source == Problems.ValueSources.Given ? "Given" : each.Value.Meaning
            ),
            ("Name", Align.Name, each => each.Value.Label is null ? null : each.Key)
        );
    }

    public static double RoundedRoughly(double value) =>
        double.Parse(
            value.ToString("G2", System.Globalization.CultureInfo.InvariantCulture),
            System.Globalization.CultureInfo.InvariantCulture
        );

    private static Uncertain Negated(Uncertain figure) => new(-figure.Estimate, -figure.Upper, -figure.Lower);

    /// <summary>A negative ratio means opposite things for a plan that saves and for one that harms.</summary>
    private static string CostPerDaly(PlanAppraisal plan) =>
        (plan.Cost.Estimate, plan.DalysAverted.Estimate) switch
        {
            (double.NaN, _) or (_, double.NaN) => "not known",
            (_, <= 0) => "averts none",
            _ when plan.DalysAverted.Lower <= 0 => $"{Precision.Alone(plan.CostPerDaly!.Estimate)}, but may avert none",
            (< 0, _) when !(plan.Cost.Upper >= 0) => "saves money",
            _ => Text(plan.CostPerDaly),
        };

    private static string StandingOf(PlanAppraisal plan, Decision decision)
    {
        string others = List(plan.Against.Select(Quote));
        return plan switch
        {
            { Standing: Standing.Unknown } => "Left out: its cost or its effect is not known.",
            { Standing: Standing.Dominated } => $"Dominated: {others} averts as much or more, and costs no more.",
            { Standing: Standing.ExtendedlyDominated } => $"Dominated by a mix of {others}.",
            { IncrementalCostPerDaly: { } ratio } =>
                $"Efficient: {Money(ratio, decision.Currency)} for each DALY beyond {others}.",
            _ => "Efficient: the cheapest.",
        };
    }
}
