using TbCalibrate.Formulas;
using TbCalibrate.Models;

namespace TbCalibrate.Diagnosis;

/// <summary>
/// Works out the <see cref="Trajectories"/> of any yearly model that asks for them. The bands come from the fit's joint
/// draws, and so follow the skew of each estimate.
/// </summary>
internal sealed class TrajectoryBands
{
    private const double RateBase = 1e5;

    private static readonly string[] Rates =
    [
        "incidence",
        "prevalence",
        "mortality",
        "mortality_without_hiv",
        "notifications",
    ];
    private static readonly string[] Shares = ["found_share", "treatments_reported", "recent_share", "infection_risk"];

    private readonly CourseWanted wanted;
    private readonly int[] years;
    private readonly Dictionary<string, Band> bands = [];

    private TrajectoryBands(FittedProblem fitted, CourseWanted wanted)
    {
        this.wanted = wanted;
        Model model = fitted.Problem.Root.Model!;
        years = [.. Enumerable.Range(wanted.FirstYear, (int)model.Span.Last - wanted.FirstYear + 1)];
        string[] outputs = [.. Rates.Concat(Shares).Intersect(model.Outputs.Select(output => output.Name))];
        Node Ask(string output, int year) => fitted.Problem.Root.Instance!.Ask(new(output, year), scenario: null);

        // All come from the same runs of the model, so they are asked for at once.
        Band all = Drawn(fitted, [.. outputs.SelectMany(output => years.Select(year => Ask(output, year)))]);
        foreach ((int index, string output) in outputs.Index())
        {
            double[] Part(IReadOnlyList<double> values) => [.. values.Skip(index * years.Length).Take(years.Length)];
            bands[output] = new(Part(all.Estimate), Part(all.Lower), Part(all.Upper));
        }
    }

    /// <summary>An output that the model lacks has an empty band, or none.</summary>
    public static Trajectories Of(FittedProblem fitted, CourseWanted wanted) =>
        new TrajectoryBands(fitted, wanted).Gather();

    /// <summary>
    /// A mode can lie outside the middle of a very skewed distribution, and the band then reaches it.
    /// </summary>
    public static Band Drawn(FittedProblem fitted, IReadOnlyList<Node> nodes)
    {
        Band band = ParameterDraws.Of(fitted).Band(nodes);
        return new(
            band.Estimate,
            [.. band.Lower.Zip(band.Estimate, Math.Min)],
            [.. band.Upper.Zip(band.Estimate, Math.Max)]
        );
    }

    public static IEnumerable<FitWarning> Warnings(FittedProblem fitted)
    {
        if (ParameterDraws.Of(fitted).Stored.Rough is DrawCheck.OffTheRidge or DrawCheck.OutOfTime)
        {
            yield return new(
                FitWarning.ApproximateInterval,
                $"The yearly bands are rough. {ParameterDraws.Of(fitted).Stored.Rough} Prefer a profile interval."
            );
        }
    }

    private Trajectories Gather() =>
        new()
        {
            Years = years,
            Incidence = BandOf("incidence"),
            Prevalence = BandOf("prevalence"),
            Mortality = BandOf("mortality"),
            MortalityWithoutHiv = bands.GetValueOrDefault("mortality_without_hiv"),
            Notifications = BandOf("notifications"),
            FoundShare = BandOf("found_share"),
            TreatmentsReported = bands.GetValueOrDefault("treatments_reported"),
            RecentShare = BandOf("recent_share"),
            InfectionRisk = BandOf("infection_risk"),
            IncidentCases = AsPeople("incidence"),
            PrevalentCases = AsPeople("prevalence"),
            Deaths = AsPeople("mortality"),
            NotifiedCases = AsPeople("notifications"),
        };

    private Band BandOf(string output) => bands.GetValueOrDefault(output) ?? new([], [], []);

    private Band? AsPeople(string output)
    {
        if (wanted.Population is not { } population || !bands.TryGetValue(output, out Band? band))
            return null;

        double[] People(IReadOnlyList<double> rates) =>
            [.. rates.Zip(years, (rate, year) => rate * population(year) / RateBase)];
        return new(People(band.Estimate), People(band.Lower), People(band.Upper));
    }
}
