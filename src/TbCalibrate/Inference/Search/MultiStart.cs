using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>Where the searches of a fit ended.</summary>
/// <param name="Starts">Those that the options ask for. The first is the given start's.</param>
/// <param name="Further">Those that the model, or the outcome of the others, called for.</param>
/// <param name="AreComplete">False if the time ran out among them.</param>
internal sealed record Searches(Minimum[] Starts, Minimum[] Further, bool AreComplete)
{
    public IEnumerable<Minimum> All => Starts.Concat(Further);
}

/// <summary>Searches from the given start and from seeded space-filling ones, and from more if they disagree.</summary>
internal sealed class MultiStart
{
    /// <summary>The gain in log-likelihood that a search may leave. The best is then taken further.</summary>
    public const double Tolerance = 1e-7;

    /// <summary>How far below the best, in log-likelihood, a search is still worth going on with.</summary>
    private const double ContendsWithin = 10;

    /// <summary>The given start may be the only one in the right valley, so it has time to follow a long one.</summary>
    private const int GivenStartSteps = 5000;

    private const int OtherStartSteps = 300;

    /// <summary>These go first, to set the mark that the others must be able to reach.</summary>
    private const int LeadingStarts = 2;

    private const int FurtherStarts = 12;

    private readonly SearchSpace space;
    private readonly double[] givenStart;
    private readonly List<Minimum> ends = [];

    private MultiStart(SearchSpace space)
    {
        this.space = space;
        givenStart = StartingPoints.FindDefined(space);
    }

    private FitOptions Options => space.Options;

    private Minimum Best => ends.MinBy(end => end.Value)!;

    public static Searches Run(SearchSpace space) => new MultiStart(space).Run();

    /// <summary>A refit from near the optimum. Values that run to an extreme are tried again from the start.</summary>
    public static Minimum Near(SearchSpace space, Box box, double[] point, double tolerance = Tolerance)
    {
        var search = new LocalSearch(space, new SearchCost(space), box);
        var plan = new SearchPlan(tolerance);
        Minimum found = search.Minimise(point, plan);
        double[] again = double.IsFinite(found.Value) ? space.Release(found.Point) : StartingPoints.FindDefined(space);
        if (again.SequenceEqual(found.Point))
            return found;

        Minimum other = search.Minimise(again, plan with { HopelessAbove = found.Value });
        return other.Value < found.Value ? other : found;
    }

    private Searches Run()
    {
        Random random = Draws.Stream(Options.Seed, "starts");
        double[][] starts = [givenStart, .. StartingPoints.Scatter(space, random, Options.Starts - 1)];
        int leading = space.Effort.IsSparing ? Math.Min(LeadingStarts, starts.Length) : starts.Length;
        SearchFrom(starts[..leading], "Searching");
        SearchFrom(starts[leading..], "Searching further");
        int asked = ends.Count;

        SearchFrom([.. StartingPoints.Offered(space, Best.Point)], "Searching at the model's limits");
        if (MayBeOnPlateau())
            SearchOtherMagnitudes();
        SearchWhileOptimaAreNew(asked);
        return new Searches([.. ends[..asked]], [.. ends[asked..]], AreComplete: !Options.MustFinish);
    }

    private void SearchFrom(double[][] starts, string stage)
    {
        if (starts.Length == 0)
            return;

        double hopeless = ends.Count > 0 ? Best.Value + ContendsWithin : double.PositiveInfinity;
        int first = ends.Count;
        ends.AddRange(Options.Map(stage, starts.Length, k => Descend(starts[k], hopeless)).OfType<Minimum>());

        // A rescue can cost as much as all the searches together, so it is kept for those that might yet matter.
        double cutoff = Best.Value + ContendsWithin;
        for (int k = first; k < ends.Count; k++)
        {
            if (k == 0 || ends[k].Value <= cutoff)
                ends[k] = new LocalSearch(space).Rescue(ends[k], new SearchPlan(Tolerance));
        }
    }

    /// <summary>Null if the time ran out before this search began.</summary>
    private Minimum? Descend(double[] start, double hopelessAbove)
    {
        var cost = new SearchCost(space);
        var search = new LocalSearch(space, cost, space.Box);
        if (start == givenStart)
            return search.DescendFromAfar(start, new SearchPlan(Tolerance, GivenStartSteps));
        if (Options.MustFinish)
            return null;

        var plan = new SearchPlan(Tolerance, OtherStartSteps) { HopelessAbove = hopelessAbove };
        return search.DescendFromAfar(StartingPoints.DrawIn(cost, start, givenStart), plan);
    }

    /// <summary>Whether the best search failed, or ended where some parameter has hardly any effect.</summary>
    private bool MayBeOnPlateau()
    {
        if (!Best.Settled)
            return true;
        if (space.Effort.IsSparing)
            return false;

        int size = space.Count;
        double[] information = Best.Model?.Curvature ?? new double[size * size];
        if (Best.Model is null)
            new SearchCost(space).Derivatives(Best.Point, new double[size], information);
        return space.IsExtreme(Best.Point) || Enumerable.Range(0, size).Any(i => !(information[i * size + i] > 1));
    }

    private void SearchOtherMagnitudes()
    {
        double[][] origins = [givenStart, Best.Point];
        IEnumerable<double[]> scanned = origins.Select(origin => StartingPoints.BestMagnitudes(space, origin));
        SearchFrom([.. scanned.Where(point => !origins.Contains(point))], "Searching at other magnitudes");
    }

    /// <summary>
    /// The share of searches whose optimum no other reached estimates the chance that the next finds a new one
    /// (Good's estimate of the unseen). Searches are added, some further afield, until there are none such.
    /// </summary>
    private void SearchWhileOptimaAreNew(int asked)
    {
        const int MostWidening = 3;
        int budget = space.Effort.EvaluationsForStarts;
        for (int round = 1; space.Evaluations < budget && HasLoneOptimum(asked); round++)
        {
            Random random = Draws.Stream(Options.Seed, "starts", round);
            double[][] inside = StartingPoints.Scatter(space, random, FurtherStarts);
            double[][] wider = StartingPoints.Scatter(space, random, FurtherStarts / 2, Math.Min(round, MostWidening));
            double[][] mixed = StartingPoints.Vary(space, random, Best.Point, FurtherStarts);
            if (space.Effort.IsSparing)
                SearchFrom([.. inside[..(FurtherStarts / 3)], .. mixed], "Searching for other optima");
            else
                SearchFrom([.. inside, .. wider, .. mixed[..(FurtherStarts / 2)]], "Searching for other optima");
        }
    }

    /// <summary>In a heavy problem only the best counts, and only the searches that were asked for.</summary>
    private bool HasLoneOptimum(int asked)
    {
        if (Options.Starts == 1 || Options.MustFinish)
            return false;

        static bool AreSame(Minimum a, Minimum b) => Math.Abs(a.Value - b.Value) < Optimum.SameOptimum;
        if (space.Effort.IsSparing)
            return ends.Take(asked).Count(end => AreSame(end, Best)) < 2;

        List<Minimum> settled = ends.FindAll(end => end.Settled);
        return settled.Exists(end => settled.Count(other => AreSame(end, other)) == 1);
    }
}
