using MathNet.Numerics.Distributions;
using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;
using static TbCalibrate.Wording;

namespace TbCalibrate.Likelihoods;

/// <summary>
/// Patients' journeys under a <see cref="ProviderChain{T}"/>, whose values are the expected ones. It is a product of
/// multinomials for where patients go, binomials for the diagnosis, and the <see cref="Waits"/>.
/// </summary>
internal sealed class JourneysLikelihood : Likelihood, IClusteredLikelihood
{
    /// <summary>A trend in the chance of diagnosis is reported if its p-value is less than this.</summary>
    private const double TrendAlarm = 0.01;

    /// <summary>Longer journeys share the last row of the fitted table.</summary>
    private const int MostRows = 12;

    /// <summary>A drawn journey ends here, as under a fit in which nobody diagnoses it would never do.</summary>
    private const int LongestDrawn = 1000;

    private readonly string[] types;
    private readonly Waits[] waits;
    private readonly JourneysLikelihood? whole;

    /// <param name="types">The names of the types of provider.</param>
    /// <param name="journeys">The patients.</param>
    /// <param name="cap">The most visits that could be recorded, if there was a limit.</param>
    /// <param name="hasDays">Whether the expected values include the days.</param>
    /// <param name="whole">Where the journeys are a part of another likelihood's, that one.</param>
    public JourneysLikelihood(
        string[] types,
        IEnumerable<Journey> journeys,
        int? cap,
        bool hasDays,
        JourneysLikelihood? whole = null
    )
    {
        this.types = types;
        this.whole = whole;
        Cap = cap;
        Journeys = [.. journeys.Select(journey => journey.Within(cap))];
        Tally = new ProviderTally(types, Journeys);
        waits = hasDays ? Waits.Of(Tally, whole?.waits) : [];
        HasSurveyWeights = Journeys.Any(journey => journey.Weight != Journeys[0].Weight);
        Count = Journeys.Sum(journey => journey.Patients);
    }

    public Clusters? Clusters { get; init; }

    public int? Cap { get; }

    public Journey[] Journeys { get; }

    public ProviderTally Tally { get; }

    /// <summary>The names of the values that it expects.</summary>
    public string[] Quantities => ProviderNames.InOrder(types, withDays: waits.Length > 0);

    public override string Name => "multinomial";

    public override double Count { get; }

    public override bool HasSurveyWeights { get; }

    public override IEnumerable<double> Identity =>
        Tally.Types.SelectMany(type =>
            type.Next.Concat([type.Starts, type.Diagnosed, type.Undiagnosed, type.WaitCount, type.TotalDays])
        );

    public override T LogLikelihood<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information? information)
    {
        var chain = new ProviderChain<T>(expected, types.Length);
        double starts = Tally.Types.Sum(type => type.Starts);
        T sum = 0;
        for (int i = 0; i < types.Length; i++)
        {
            TypeTally type = Tally.Types[i];
            sum += Cell(type.Starts, starts, chain.First[i], information);
            sum += Cell(type.Diagnosed, type.Visits, chain.Diagnosis[i], information);
            sum += Cell(type.Undiagnosed, type.Visits, 1 - chain.Diagnosis[i], information);

            double moves = type.Next.Sum();
            for (int to = 0; to < types.Length; to++)
                sum += Cell(type.Next[to], moves, chain.Next(i)[to], information);
            if (waits.Length > 0)
                sum += waits[i].LogLikelihood(chain.Days[i], information);
        }
        return sum;
    }

    public override void AddScores<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> noise, Information scores)
    {
        var chain = new ProviderChain<T>(expected, types.Length);
        foreach (Journey journey in Journeys.Where(journey => journey.Size > 0))
            scores.Add(journey.Size * journey.Weight, OfOnePatient(journey, chain));
    }

    /// <summary>The likelihood of some of its patients, with the same dispersions.</summary>
    public JourneysLikelihood Part(IEnumerable<Journey> journeys) =>
        new(types, journeys, Cap, hasDays: waits.Length > 0, whole: this) { Clusters = Clusters };

    public IEnumerable<(string Label, Likelihood Part)> ByCluster() =>
        Journeys
            .GroupBy(journey => journey.Cluster)
            .Select(each => (Clusters!.Labels[each.Key], (Likelihood)Part(each)));

    public override Likelihood Resample(Fitted fit, Random random)
    {
        var chain = new ProviderChain<Real>(Array.ConvertAll(fit.Expected, value => (Real)value), types.Length);
        List<Journey> drawn = [];
        foreach (Journey journey in Journeys)
        {
            for (int patient = 0; patient < journey.Patients; patient++)
                drawn.Add(journey with { Visits = Draw(chain, random), Patients = 1, IsCut = false });
        }
        return new JourneysLikelihood(types, drawn, Cap, hasDays: waits.Length > 0, whole) { Clusters = Clusters };
    }

    /// <summary>The patients by their number of visits, which the chain was not fitted to directly.</summary>
    public override FittedRow[] Rows(Fitted fit, double level)
    {
        int last = Math.Min(MostRows, Tally.LongestJourney);
        var chain = new ProviderChain<Real>(Array.ConvertAll(fit.Expected, value => (Real)value), types.Length);
        double[] shares = Array.ConvertAll(chain.DiagnosedByVisit(last), share => share.Value);
        shares[^1] = Math.Max(0, 1 - shares[..^1].Sum());
        double reach = Normal.InvCDF(0, 1, (1 + level) / 2);

        FittedRow Row(double share, int index)
        {
            int visits = index + 1;
            double seen = Journeys.Where(each => Math.Min(last, each.Visits.Length) == visits).Sum(each => each.Size);
            double mean = share * Tally.Patients;
            double error = Math.Sqrt(Math.Max(0, mean * (1 - share)));
            string label = visits == last ? Exact(visits) + "+" : Exact(visits);
            double residual = error > 0 ? (seen - mean) / error : 0;
            return new(label, visits, seen, mean, Math.Max(0, mean - reach * error), mean + reach * error, residual);
        }

        return [.. shares.Select(Row)];
    }

    /// <summary>The chain has no memory. This is the score test of a trend in diagnosis from visit to visit.</summary>
    public override IEnumerable<Message> Complaints(Fitted fit)
    {
        var visitsByType = Journeys
            .SelectMany(journey => Enumerable.Range(0, journey.Settled).Select(number => (journey, number)))
            .Where(visit => visit.journey.Visits[visit.number].Type is not null && visit.journey.Size > 0)
            .GroupBy(visit => visit.journey.Visits[visit.number].Type!.Value);

        double score = 0;
        double variance = 0;
        foreach (var visits in visitsByType)
        {
            TypeTally type = Tally.Types[visits.Key];
            double chance = type.Diagnosed / type.Visits;
            double usual = visits.Sum(visit => visit.journey.Size * visit.number) / type.Visits;
            foreach ((Journey journey, int number) in visits)
            {
                double diagnosed = number == journey.Visits.Length - 1 ? 1 : 0;
                score += journey.Size * (number - usual) * (diagnosed - chance);
                variance += journey.Size * journey.Weight * Math.Pow(number - usual, 2) * chance * (1 - chance);
            }
        }

        bool hasTrend = variance > 0 && ChiSquareTail(score * score / variance, 1) < TrendAlarm;
        return hasTrend ? [DescribeTrend(score / Math.Sqrt(variance))] : [];
    }

    private static string DescribeTrend(double deviations) =>
        $"At the same type of provider, later visits diagnose {(deviations > 0 ? "more" : "less")} often than earlier "
        + $"ones, by {Number(Math.Abs(deviations), 2)} standard errors. The model gives all visits one chance. "
        + "Read each chance as an average over the visits, and a scenario or any visits beyond a cap as rough.";

    private static T Cell<T>(double count, double trials, T chance, Information? information)
        where T : struct, IScalar<T>
    {
        information?.Add(trials / chance.Value, chance);
        if (!(chance.Value >= 0))
            return double.NaN;
        return count > 0 ? count * Log(chance) : 0;
    }

    private T OfOnePatient<T>(Journey journey, ProviderChain<T> chain)
        where T : struct, IScalar<T>
    {
        Visit[] visits = journey.Visits;
        T sum = visits[0].Type is { } first ? Log(chain.First[first]) : 0;
        for (int i = 0; i < journey.Settled; i++)
        {
            if (visits[i].Type is not { } type)
                continue;
            bool isLast = i == visits.Length - 1;
            sum += Log(isLast ? chain.Diagnosis[type] : 1 - chain.Diagnosis[type]);
            if (!isLast && visits[i + 1].Type is { } next)
                sum += Log(chain.Next(type)[next]);
            if (waits.Length > 0 && visits[i].Days is { } days)
                sum += waits[type].Kernel(1, days, chain.Days[type]);
        }
        return sum;
    }

    private Visit[] Draw(ProviderChain<Real> chain, Random random)
    {
        List<Visit> visits = [];
        int type = Choose(chain.First, random);
        while (random.NextDouble() >= chain.Diagnosis[type].Value && visits.Count < (Cap ?? LongestDrawn))
        {
            visits.Add(new(type, waits.Length > 0 ? waits[type].Draw(random, chain.Days[type].Value) : null));
            type = Choose(chain.Next(type), random);
        }
        return [.. visits, new(type)];
    }

    private static int Choose(ReadOnlySpan<Real> chances, Random random)
    {
        double left = random.NextDouble();
        int chosen = 0;
        while (chosen < chances.Length - 1 && (left -= chances[chosen].Value) >= 0)
            chosen++;
        return chosen;
    }
}
