using MathNet.Numerics.Distributions;
using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Asks whether a pool's groups, and the observations within them, look as the fit says they should.</summary>
internal sealed class PoolChecks(Pool pool, GroupFit[] groups)
{
    private const double Alarm = 0.01;

    /// <summary>A likelihood's own checks complain of sound data at most about this often.</summary>
    private const double FalseComplaints = 0.03;

    /// <summary>A group whose data say less than this of its deviate cannot be seen to stand out.</summary>
    private const double LeastLearnt = 0.01;

    /// <summary>
    /// The deviance within groups. Each group's deviate uses up the share of a degree of freedom that the group's
    /// own data decide. Null unless every likelihood has a spread that follows from its mean.
    /// </summary>
    public Deviance? Deviance()
    {
        double value = 0;
        double cells = 0;
        bool hasSmallCounts = false;
        foreach (GroupFit group in groups)
        {
            foreach ((Likelihood likelihood, Fitted fit) in group.Sets)
            {
                if (likelihood.EstimatesSpread || likelihood.Deviance(fit) is not { } own)
                    return null;
                value += own.Value;
                cells += own.Cells;
                hasSmallCounts |= own.HasSmallCounts;
            }
            cells -= pool.Parameters.Select((_, k) => group.Learnt(k)).Sum();
            if (pool.Size is not null)
                cells--;
        }

        // The test takes off the free parameters, of which the centres and the spreads have been counted here.
        cells += pool.Parameters.Sum(each => (each.Centre.IsFree ? 1 : 0) + (each.Spread.IsFree ? 1 : 0));
        return new(value, (int)Math.Ceiling(cells), hasSmallCounts);
    }

    public IEnumerable<Message> Complaints()
    {
        for (int k = 0; k < pool.Parameters.Length; k++)
        {
            if (OutlyingGroup(k) is { } outlier)
                yield return outlier;
        }
        if (MisfitInManyGroups() is { } misfit)
            yield return misfit;
    }

    /// <summary>Over many groups, a likeliest deviate varies by the share that is learnt of it.</summary>
    private string? OutlyingGroup(int k)
    {
        double Distance(GroupFit group) => Math.Abs(group.Peak.Mode[k]) / Math.Sqrt(group.Learnt(k));

        GroupFit? furthest = groups.Where(group => group.Learnt(k) > LeastLearnt).MaxBy(Distance);
        if (furthest is null)
            return null;

        double distance = Distance(furthest);
        double chance = groups.Length * Likelihood.ChiSquareTail(distance * distance, 1);
        return chance < Alarm ? StandsOut(furthest, pool.Parameters[k], distance) : null;
    }

    private Message? MisfitInManyGroups()
    {
        List<(string Label, Message Complaint)> complaints = [];
        foreach (GroupFit group in groups)
        {
            if (group.Sets.SelectMany(set => set.Likelihood.Complaints(set.Fit)).FirstOrDefault() is { } complaint)
                complaints.Add((group.Group.Label, complaint));
        }
        if (complaints.Count == 0 || 1 - Binomial.CDF(FalseComplaints, groups.Length, complaints.Count - 1) >= Alarm)
            return null;

        return $"The fit does not suit {Exact(complaints.Count)} of the {Count(groups.Length, "group")}, more than "
            + $"chance allows. The first is {Quote(complaints[0].Label)}. {complaints[0].Complaint}";
    }

    private static string StandsOut(GroupFit group, PooledParameter parameter, double distance) =>
        $"The group {Quote(group.Group.Label)} lies {Number(distance, 2)} standard deviations from the others in "
        + $"{parameter.Centre.Name}, too far for one normal distribution. It widens the spread, and its own value is "
        + "pulled in too far. Check its data, and refit without it to see how much it matters.";
}
