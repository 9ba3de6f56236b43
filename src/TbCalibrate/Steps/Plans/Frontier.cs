namespace TbCalibrate.Steps;

/// <summary>Finds the plans that are the best at some worth of a DALY.</summary>
internal static class Frontier
{
    /// <summary>
    /// The plans in their own order, each with its standing; and the efficient ones, from the cheapest.
    /// </summary>
    public static (PlanAppraisal[] Plans, string[] Efficient) Of(IReadOnlyList<PlanAppraisal> plans)
    {
        PlanAppraisal[] known =
        [
            .. plans.Where(plan => double.IsFinite(Cost(plan) + Dalys(plan))).OrderBy(Cost).ThenByDescending(Dalys),
        ];
        List<PlanAppraisal> efficient = [];
        foreach (PlanAppraisal plan in known)
        {
            if (efficient.Count > 0 && Dalys(plan) <= Dalys(efficient[^1]))
                continue;
            while (efficient is [.., { } before, { } last] && Ratio(before, last) > Ratio(last, plan))
                efficient.RemoveAt(efficient.Count - 1);
            efficient.Add(plan);
        }
        return ([.. plans.Select(plan => Place(plan, known, efficient))], [.. efficient.Select(plan => plan.Name)]);
    }

    private static PlanAppraisal Place(PlanAppraisal plan, PlanAppraisal[] known, List<PlanAppraisal> efficient)
    {
        int rank = Array.IndexOf(known, plan);
        if (rank < 0)
            return plan with { Standing = Standing.Unknown };

        int place = efficient.IndexOf(plan);
        if (place == 0)
            return plan with { Standing = Standing.Efficient };
        if (place > 0)
        {
            PlanAppraisal before = efficient[place - 1];
            return plan with { Against = [before.Name], IncrementalCostPerDaly = Ratio(before, plan) };
        }

        if (known.Take(rank).MaxBy(Dalys) is { } better && Dalys(better) >= Dalys(plan))
            return plan with { Standing = Standing.Dominated, Against = [better.Name] };
        int next = efficient.FindIndex(other => Dalys(other) > Dalys(plan));
        return plan with
        {
            Standing = Standing.ExtendedlyDominated,
            Against = [efficient[next - 1].Name, efficient[next].Name],
        };
    }

    private static double Cost(PlanAppraisal plan) => plan.Cost.Estimate;

    private static double Dalys(PlanAppraisal plan) => plan.DalysAverted.Estimate;

    private static double Ratio(PlanAppraisal from, PlanAppraisal to) =>
        (Cost(to) - Cost(from)) / (Dalys(to) - Dalys(from));
}
