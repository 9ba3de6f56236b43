namespace TbCalibrate;

/// <summary>What a programme's plans come to, in people, year by year.</summary>
/// <param name="Years">The years that the figures are for.</param>
/// <param name="Unit">"people", or "per 100,000" where the population is not known.</param>
/// <param name="Labels">Each figure in words, by its name.</param>
/// <param name="Plans">No change, and then each scenario.</param>
public sealed record PlanOutcomes(
    IReadOnlyList<int> Years,
    string Unit,
    IReadOnlyDictionary<string, string> Labels,
    IReadOnlyList<PlanOutcome> Plans
);

/// <summary>What one plan comes to.</summary>
/// <param name="Name">The scenario's name, or "no change".</param>
/// <param name="Yearly">Each figure in each year. "cost" is what is spent beyond no change, not discounted.</param>
/// <param name="Further">Each figure's total over the years, less that with no change, not discounted.</param>
/// <param name="Milestones">The milestones that lie ahead.</param>
public sealed record PlanOutcome(
    string Name,
    IReadOnlyDictionary<string, Band> Yearly,
    IReadOnlyDictionary<string, Uncertain> Further,
    IReadOnlyList<PlanMilestone> Milestones
);

/// <summary>How near a plan comes to a milestone.</summary>
/// <param name="Name">What <see cref="CalibrationProblem.Reach"/> calls it.</param>
/// <param name="Label">What is measured, in words.</param>
/// <param name="Target">The share that meets it.</param>
/// <param name="Reached">The share under this plan.</param>
/// <param name="Chance">The share of the draws in which it is met; null without draws.</param>
public sealed record PlanMilestone(string Name, string Label, double Target, Uncertain Reached, double? Chance);
