using MathNet.Numerics.Distributions;
using TbCalibrate.Inference;
using TbCalibrate.Numerics;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// Takes draws to where the data allow but the curvature at the optimum does not lead: away from a bound, along a flat
/// or endless ridge, and to other optima. The profiles and the searches have been there already.
/// </summary>
internal sealed class Excursions
{
    /// <summary>So many of the draws always stay about the optimum.</summary>
    private const double LeastShareAtHome = 0.2;

    /// <summary>A little more than an interval's tail, so that a place which the data allow is inside it.</summary>
    private const double LeastShare = 0.035;

    private const int MostRivals = 5;
    private const int MostHalvings = 12;

    /// <summary>A draw may fit this much worse than its parts do, in log-likelihood.</summary>
    private const double Slack = 0.2;

    private readonly SearchSpace space;
    private readonly double[] best;
    private readonly double bestCost;
    private readonly double reach;

    /// <summary>For each parameter on a bound, the move of all values to the other end of its interval.</summary>
    private readonly List<double[]> arms = [];

    private readonly List<Place> places = [];

    /// <param name="fitted">The fit.</param>
    /// <param name="marginals">For each free parameter, the ends that are reported.</param>
    public Excursions(FittedProblem fitted, IReadOnlyList<Problems.Marginal> marginals)
    {
        Optimum optimum = fitted.Optimum;
        (space, best, bestCost) = (optimum.Space, optimum.Best.Point, optimum.Best.Value);
        reach = ProfiledFit.Threshold(fitted.Options.Level);

        foreach ((int i, Profile profile) in fitted.Fit.Parameters.Index())
        {
            foreach (ProfileSide end in profile.Ends.Where(end => end.Status != EndStatus.Skipped))
                AddEnd(i, profile, end, optimum.Curvature, marginals[i]);
        }
        double cutoff = new Cutoff(optimum).Cost;
        IEnumerable<Minimum> rivals = fitted.Fit.Rivals?.Others.Where(rival => rival.Value < cutoff) ?? [];
        places.AddRange(rivals.Take(MostRivals).Select(rival => new Place(rival.Point, rival.Value, IsJoined: false)));
    }

    public bool Any => arms.Count + places.Count > 0;

    /// <summary>Whether the likelihood has a shape that these moves can only sketch.</summary>
    public bool AreSketched => places.Count > 0;

    /// <summary>Where a draw about the optimum goes. <paramref name="lot"/> is its own number from 0 to 1.</summary>
    public double[] Apply(double[] point, double lot, Random random, SearchCost cost)
    {
        if (Choose(lot) is ({ } place, double along))
            return Beside(CentreAt(place, along, cost), point, cost);

        double[] values = space.ToValues(point);
        foreach (double[] arm in arms)
        {
            double share = Math.Max(0, Normal.Sample(random, 0, 1)) / reach;
            for (int i = 0; i < values.Length; i++)
                values[i] += share * arm[i];
        }
        double[] moved = space.ToSearch(values);
        return arms.Count > 0 && double.IsFinite(cost.Value(moved)) ? moved : point;
    }

    private void AddEnd(int i, Profile profile, ProfileSide end, Curvature curvature, Problems.Marginal marginal)
    {
        double[] point = end.Last.Point;
        if (point[i] == best[i])
            return;
        bool isOpen = end.Status is EndStatus.Unbounded or EndStatus.Failed;
        bool isPastGap = profile.Gaps.Any(gap => gap.From > profile.Estimate == point[i] > best[i]);
        if (isOpen || isPastGap || profile.IsFlat || curvature.IsFlat[i])
        {
            places.Add(new(point, end.Last.Cost, IsJoined: true));
        }
        else if (curvature.IsHeld[i])
        {
            double[] move = [.. space.ToValues(point).Zip(space.ToValues(best), (there, here) => there - here)];
            double reported = (move[i] > 0 ? marginal.Upper : marginal.Lower) - marginal.Estimate;
            arms.Add([.. move.Select(each => each * reported / move[i])]);
        }
    }

    /// <summary>
    /// The places on one side of the optimum are taken for one branch. Together they get the share of a normal
    /// distribution that lies beyond the deviance of the best of them.
    /// </summary>
    private double ShareOf(Place place)
    {
        bool LiesWithFirst(Place other) =>
            other.Point.Select((z, i) => (z - best[i]) * (places[0].Point[i] - best[i])).Sum() > 0;

        List<Place> branch = places.FindAll(other => LiesWithFirst(other) == LiesWithFirst(place));
        double root = Math.Sqrt(2 * Math.Max(0, branch.Min(other => other.Cost) - bestCost));
        return Math.Max(LeastShare, Normal.CDF(0, 1, -root) / branch.Count);
    }

    /// <summary>The place that a lot falls to, if any, and where within that place's share it falls.</summary>
    private (Place? Place, double Along) Choose(double lot)
    {
        double scale = Math.Min(1, (1 - LeastShareAtHome) / places.Sum(ShareOf));
        foreach (Place place in places)
        {
            double share = scale * ShareOf(place);
            if (lot < share)
                return (place, lot / share);
            lot -= share;
        }
        return (null, 0);
    }

    /// <summary>
    /// A point on the way to a place, straight on the search scales or in the values; or else the place.
    /// </summary>
    private double[] CentreAt(Place place, double along, SearchCost cost)
    {
        // The first of a place's draws go all the way, so that they reach the end of the interval.
        double share = Math.Min(1, (1 - along) / Math.Max(1e-9, 1 - LeastShare / ShareOf(place)));
        if (!place.IsJoined || share == 1)
            return place.Point;

        double[] Between(double[] from, double[] to) => [.. from.Zip(to, (a, b) => a + share * (b - a))];
        double[][] ways =
        [
            Between(best, place.Point),
            space.ToSearch(Between(space.ToValues(best), space.ToValues(place.Point))),
        ];
        return Array.Find(ways, way => cost.Value(way) < place.Cost + Slack) ?? place.Point;
    }

    /// <summary>The draw's own step, taken from another centre, and shortened until it costs no more there.</summary>
    private double[] Beside(double[] centre, double[] draw, SearchCost cost)
    {
        double allowed = cost.Value(centre) + cost.Value(draw) - bestCost + Slack;
        double share = 1;
        for (int halving = 0; halving < MostHalvings; halving++, share /= 2)
        {
            double[] moved = space.Box.Clamp([.. centre.Select((z, i) => z + share * (draw[i] - best[i]))]);
            if (cost.Value(moved) < allowed)
                return moved;
        }
        return centre;
    }

    /// <summary>A point that the data allow, and whether they may allow the way there too.</summary>
    private sealed record Place(double[] Point, double Cost, bool IsJoined);
}
