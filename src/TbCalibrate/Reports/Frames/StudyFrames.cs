using TbCalibrate.Steps;

namespace TbCalibrate.Reports;

/// <summary>The tidy tables of a simulation, and of a check of published figures.</summary>
internal static class StudyFrames
{
    public static OrderedDictionary<string, Frame> Of(Simulation simulation)
    {
        OrderedDictionary<string, Frame> frames = new()
        {
            ["outputs"] = new(
                ["scenario", "output", "axis", "at", "estimate", "lower", "upper", "unit"],
                [.. simulation.Runs.SelectMany(each => OutputRows(each.Prefix, each.Run))]
            ),
            ["derived"] = Frame.Of(
                simulation.Derived.Concat(UnderScenarios(simulation)).DistinctBy(each => each.Key),
                ("name", each => each.Key),
                ("estimate", each => each.Value),
                ("lower", each => simulation.Intervals?.GetValueOrDefault(each.Key)?.Lower),
                ("upper", each => simulation.Intervals?.GetValueOrDefault(each.Key)?.Upper)
            ),
        };
        if (simulation.Decision is { } decision)
            frames["plans"] = Plans(decision);
        if (simulation.Plans is { } outcomes)
            frames["yearly"] = PlanTallies.ToFrame(outcomes);
        return frames;
    }

    public static OrderedDictionary<string, Frame> Of(ValidationResult validation) =>
        new()
        {
            ["claims"] = Frame.Of(
                validation.Claims,
                ("paper", claim => claim.Paper),
                ("id", claim => claim.Id),
                ("published", claim => claim.Published),
                ("computed", claim => claim.Computed),
                ("relative_error", claim => claim.IsLimit ? null : claim.RelativeError),
                ("verdict", claim => claim.Verdict.Word()),
                ("as_recorded", claim => claim.IsAsRecorded),
                ("independent", claim => claim.IsIndependent),
                ("printed", claim => claim.Printed),
                ("what", claim => claim.What),
                ("note", claim => claim.Note)
            ),
        };

    /// <summary>The model's derived quantities under each scenario, named as a formula names them.</summary>
    private static IEnumerable<KeyValuePair<string, double>> UnderScenarios(Simulation simulation) =>
        from scenario in simulation.Scenarios
        from derived in scenario.Value.Derived
        select KeyValuePair.Create($"{Wording.Identifier(scenario.Key)}.{derived.Key}", derived.Value);

    /// <summary>Only the first output has bands.</summary>
    private static IEnumerable<object?[]> OutputRows(string prefix, Simulation run)
    {
        var scenarios = run.Scenarios.Select(each => (Name: each.Key, each.Value.Outputs));
        string? first = run.Outputs.Keys.FirstOrDefault();
        return from scenario in scenarios.Prepend((Name: Projection.Baseline, run.Outputs))
            from output in scenario.Outputs
            let band = output.Key == first ? run.Bands?.GetValueOrDefault(scenario.Name) : null
            from place in run.Years.Index()
            select new object?[]
            {
                scenario.Name,
                prefix + output.Key,
                run.Axis,
                place.Item,
                output.Value[place.Index],
                band?.Lower[place.Index],
                band?.Upper[place.Index],
                run.Legend.GetValueOrDefault(output.Key)?.Unit ?? "",
            };
    }

    private static Frame Plans(Decision decision) =>
        Frame.Of(
            decision.Plans,
            [
                ("plan", plan => plan.Name),
                .. WithEnds("cost", plan => plan.Cost),
                .. WithEnds("dalys_averted", plan => plan.DalysAverted),
                .. WithEnds("cost_per_daly", plan => plan.CostPerDaly),
                .. WithEnds("net_benefit", plan => plan.NetBenefit),
                ("efficient", plan => plan.Standing == Standing.Unknown ? null : plan.Standing == Standing.Efficient),
                ("incremental_cost_per_daly", plan => plan.IncrementalCostPerDaly),
                ("chance_best", plan => plan.ChanceBest),
            ]
        );

    private static (string, Func<PlanAppraisal, object?>)[] WithEnds(string name, Func<PlanAppraisal, Uncertain?> of) =>
        [
            (name, plan => of(plan)?.Estimate),
            (name + "_lower", plan => of(plan)?.Lower),
            (name + "_upper", plan => of(plan)?.Upper),
        ];
}
