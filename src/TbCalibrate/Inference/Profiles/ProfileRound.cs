using TbCalibrate.Numerics;

namespace TbCalibrate.Inference;

/// <summary>
/// All the profiles around one optimum. Each is first walked from the optimum alone. Then every allowed point that any
/// search or profile has met is shown to each of them, until none has anything new to show.
/// </summary>
/// <remarks>
/// A profile that meets a clearly better point ends the round, but only for the profiles after it in order.
/// The first in order to meet one is therefore the same on any number of threads.
/// </remarks>
internal sealed class ProfileRound
{
    private const int MostPasses = 5;

    /// <summary>
    /// Each quantity adds points, and showing all to all would take the square of their number. So many quantities see
    /// only the first points: those of the searches and of the parameters' profiles.
    /// </summary>
    private const int ManyQuantities = 32;
    private const int MostPointsShownToMany = 128;

    private readonly Optimum optimum;
    private readonly IReadOnlyList<Quantity> quantities;
    private readonly IntervalChoice choice;
    private readonly Cutoff cutoff;
    private readonly double clearGain;
    private readonly ConfidenceSet[] sets;
    private readonly double[]?[] betterPoints;
    private readonly HashSet<Minimum> walkedRivals = new(ReferenceEqualityComparer.Instance);

    /// <summary>A point must beat the optimum by <paramref name="clearGain"/> to end the round.</summary>
    public ProfileRound(Optimum optimum, IReadOnlyList<Quantity> quantities, double clearGain)
    {
        this.optimum = optimum;
        this.quantities = quantities;
        this.clearGain = Math.Max(clearGain, optimum.Resolution);
        choice = new IntervalChoice(Options.Intervals);
        cutoff = new Cutoff(optimum);
        Rivals = new Rivals(optimum);
        betterPoints = new double[]?[optimum.Space.Count + quantities.Count];
        sets = [.. Enumerable.Range(0, betterPoints.Length).Select(CreateSet)];
    }

    public Rivals Rivals { get; }

    /// <summary>A point that beats the optimum, if the round met one. The profiles are then void.</summary>
    public double[]? Better => Array.Find(betterPoints, point => point is not null);

    /// <summary>Whether the time lasted for every walk and look.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>Those of the parameters, then those of the derived quantities.</summary>
    public List<Profile> Profiles => [.. sets.Select(set => set.ToProfile())];

    private FitOptions Options => optimum.Space.Options;

    private double[] Estimates => field ??= CreateCalculator().Invoke(optimum.Values);

    public void Run(bool trace)
    {
        ConfidenceSet[] wanted = Array.FindAll(sets, set => choice.Wants(set.Target));
        IsComplete = true;
        if (wanted.Length == 0)
            return;

        RunStage("Profiling", sets, Begin);
        ShareWitnesses(wanted, [.. AllowedSearchEnds()]);
        if (Better is null && NeedsChallenge(wanted))
        {
            List<double[]> starts = ChallengingStarts();
            RunStage("Checking the ends", wanted, set => set.Challenge(starts));
            ShareWitnesses(wanted, []);
        }

        IsComplete = !Options.MustFinish;
        if (trace && Better is null)
            RunStage("Drawing profiles", wanted, set => set.Trace());
    }

    private void ShareWitnesses(ConfidenceSet[] wanted, List<double[]> points)
    {
        for (int pass = 0; pass < MostPasses && Better is null; pass++)
        {
            points.AddRange(CollectNewPoints());
            List<double[]> rivals = TakeNewRivals();
            if (Better is not null || points.Count + rivals.Count == 0)
                return;

            List<Witness>[] witnesses = Locate(rivals, points);
            RunStage("Checking other branches", wanted, set => set.TakeIn(witnesses[Array.IndexOf(sets, set)]));
            points = [];
        }
    }

    private bool NeedsChallenge(ConfidenceSet[] wanted)
    {
        Effort effort = optimum.Space.Effort;
        bool hasRivals = walkedRivals.Count > 0;
        return !effort.IsSparing && (hasRivals || (effort.ChecksEveryPoint && !wanted.All(set => set.IsRegular)));
    }

    /// <summary>The ends of the parameters' intervals are the corners of the confidence region.</summary>
    private List<double[]> ChallengingStarts()
    {
        const int MostStarts = 12;
        SearchSpace space = optimum.Space;
        List<double[]> corners = [.. sets.Take(space.Count).SelectMany(set => set.EndPoints)];
        return [.. corners.OrderBy(space.IsExtreme).Take(MostStarts)];
    }

    private ConfidenceSet CreateSet(int index)
    {
        int parameters = optimum.Space.Count;
        ProfileTarget target =
            index < parameters
                ? new ParameterTarget(optimum, index)
                : new QuantityTarget(optimum, quantities[index - parameters], () => Estimates[index - parameters]);
        target.OnBetter = point => Offer(index, point.Point, point.Cost);
        target.Cost.IsNoLongerNeeded = () => HasBetterUpTo(index);
        return new ConfidenceSet(target, cutoff);
    }

    private void Offer(int index, double[] point, double cost)
    {
        if (cost < optimum.Best.Value - clearGain)
            Interlocked.CompareExchange(ref betterPoints[index], point, null);
    }

    private bool HasBetterUpTo(int index)
    {
        for (int k = 0; k <= index; k++)
        {
            if (Volatile.Read(ref betterPoints[k]) is not null)
                return true;
        }
        return false;
    }

    private void Begin(ConfidenceSet set)
    {
        if (choice.Wants(set.Target))
            set.Begin();
        else if (optimum.Space.Effort.LooksAlongEveryParameter)
            set.OnlyLook();
    }

    private void RunStage(string name, ConfidenceSet[] each, Action<ConfidenceSet> work) =>
        Options.Map(name, each.Length, k =>
        {
            work(each[k]);
            return k;
        });

    private IEnumerable<double[]> AllowedSearchEnds() =>
        optimum.Searches.All.Where(end => end.Value < cutoff.Cost && !Rivals.IsMirror(end)).Select(end => end.Point);

    private List<double[]> CollectNewPoints()
    {
        List<double[]> points = [];
        for (int k = 0; k < sets.Length; k++)
        {
            points.AddRange(sets[k].TakePoints());
            foreach (Sighting sighting in sets[k].TakeSightings())
            {
                Offer(k, sighting.Optimum.Point, sighting.Optimum.Value);
                if (Rivals.Add(sighting.Optimum))
                    points.AddRange(sighting.Point, sighting.Optimum.Point);
            }
        }
        return points;
    }

    private List<double[]> TakeNewRivals()
    {
        List<double[]> points = [];
        foreach (Minimum rival in Rivals.Others.Where(rival => rival.Value < cutoff.Cost))
        {
            if (walkedRivals.Count < optimum.Space.Effort.MostRivalsProfiled && walkedRivals.Add(rival))
                points.Add(rival.Point);
        }
        return points;
    }

    private Func<double[], double[]> CreateCalculator() =>
        optimum.Space.Objective.CreateCalculator([.. quantities.Select(quantity => quantity.Index)]);

    /// <summary>The points as witnesses for each target.</summary>
    private List<Witness>[] Locate(List<double[]> rivals, List<double[]> others)
    {
        SearchSpace space = optimum.Space;
        List<Witness>[] witnesses = [.. sets.Select(_ => new List<Witness>())];
        var calculate = CreateCalculator();
        foreach ((int k, double[] point) in rivals.Concat(others).Index())
        {
            bool isRival = k < rivals.Count;
            for (int i = 0; i < space.Count; i++)
                witnesses[i].Add(new Witness(point, point[i], isRival));
            bool isSpared = Options.MustFinish || (quantities.Count > ManyQuantities && k >= MostPointsShownToMany);
            if (quantities.Count == 0 || (isSpared && !isRival))
                continue;

            double[] values = calculate(space.ToValues(point));
            for (int i = space.Count; i < sets.Length; i++)
                witnesses[i].Add(new Witness(point, sets[i].Target.Scale.ToSearch(values[i - space.Count]), isRival));
        }
        return witnesses;
    }
}
