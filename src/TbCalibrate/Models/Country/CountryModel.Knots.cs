using static TbCalibrate.Wording;

namespace TbCalibrate.Models.Country;

/// <summary>A parameter that belongs to one year of a path through time.</summary>
internal readonly record struct Knot(int Year, ParameterHandle Parameter);

// The three things that wander: the trend of transmission, fatality and reporting. Their knots are at calendar years,
// so that what is assumed of a year is the same whichever year is last.
internal sealed partial class CountryModel
{
    private const int YearsBetweenKnots = 5;

    /// <summary>The SD of the change in the trend of transmission at each knot.</summary>
    private const double TrendChangeError = 0.0125;

    /// <summary>The SD of the log of the factor on deaths, and its correlation from one year to the next.</summary>
    private const double FatalityError = 0.35;
    private const double FatalityPersistence = 0.95;

    /// <summary>Reporting has a knot in each year, unless there would be more than this.</summary>
    private const int MostReportingKnots = 40;

    /// <summary>With no kind of surveillance, knots of reporting are so far apart, and no more than so many.</summary>
    private const int SparseGap = 3;
    private const int MostSparseKnots = 8;

    private static readonly string LastOdds =
        $"({Exact(1 + Surveillance.LeastUnreported)} - reported_share) / reported_share";

    private readonly List<Knot> trendKnots = [];
    private readonly List<Knot> fatalityKnots = [];
    private readonly List<Knot> reportingKnots = [];

    /// <summary>Changes in the trend of transmission, each from the start of its year.</summary>
    public IReadOnlyList<Knot> TrendKnots => trendKnots;

    /// <summary>Factors on the deaths that are counted, earliest first. They move no state.</summary>
    public IReadOnlyList<Knot> FatalityKnots => fatalityKnots;

    /// <summary>Under-reporting in earlier years over the last year's, latest first. They move no state.</summary>
    public IReadOnlyList<Knot> ReportingKnots => reportingKnots;

    private static string OddsIn(string knot) => $"{knot} * {LastOdds}";

    private static ParameterDefinition AsKnot(ParameterDefinition knot) =>
        knot with
        {
            Role = EstimateRole.Nuisance,
            IsKnot = true,
        };

    private static double Odds(double share) => (1 - share) / share;

    /// <summary>
    /// The years of knots from the last at or before the first data to the first at or after the last.
    /// </summary>
    private IEnumerable<int> KnotYears()
    {
        int first = Data.FirstYear - Data.FirstYear % YearsBetweenKnots;
        for (int year = first; year < Data.LastYear + YearsBetweenKnots; year += YearsBetweenKnots)
            yield return year;
    }

    private void DeclareTrendChanges()
    {
        if (Data.Surveillance is null)
            return;

        foreach (int year in KnotYears().Where(year => year > Data.FirstYear && year <= Data.LastYear))
        {
            string label = $"Change of that trend in {Exact(year)}";
            ParameterDefinition knot = Trend($"trend_change_{Exact(year)}", "", 0, label, "Added from that year on");
            trendKnots.Add(new(year, AddKnown(AsKnot(knot), TrendChangeError)));
        }
    }

    private void DeclareFatality()
    {
        if (Data.Surveillance is null)
            return;

        double correlation = Math.Round(Math.Pow(FatalityPersistence, YearsBetweenKnots), 2);
        double stepError = FatalityError * Math.Sqrt(1 - correlation * correlation);
        string? earlier = null;
        foreach (int year in KnotYears())
        {
            string name = $"fatality_{Exact(year)}";
            string meaning = "Factor on the deaths that the natural history and the treatment outcomes imply";
            ParameterDefinition knot = Factor(name, "", 1, $"Relative fatality in {Exact(year)}", meaning);
            KnownValue known = earlier is null
                ? new(name, 1, FatalityError)
                : new($"{name} / {earlier}^{Exact(correlation)}", 1, stepError) { About = name };
            fatalityKnots.Add(new(year, AddKnown(AsKnot(knot), known, spread: (known.At(-1), known.At(1)))));
            earlier = name;
        }
    }

    private void DeclareReportedShare()
    {
        int year = Data.LastYear;
        ParameterDefinition reported = Share(
            "reported_share",
            "ρ",
            0.9,
            $"Share of treatments reported in {Exact(year)}",
            "First treatments that are notified, in the last year"
        );
        if (Data.Surveillance is not { } surveillance)
        {
            ReportedShare = AddParameter(reported with { Range = (0.7, 0.97) });
            return;
        }

        KnownValue level = surveillance.Level(year, LastOdds) with { About = reported.Name };
        (double, double) spread = (surveillance.Share(year, -0.5), surveillance.Share(year, 0.5));
        ReportedShare = AddKnown(reported with { Start = surveillance.Share(year) }, level, spread);
    }

    private void DeclarePastReporting()
    {
        int sparseGap = GapFor(SparseGap, MostSparseKnots);
        int gap = Data.Surveillance is null ? sparseGap : GapFor(1, MostReportingKnots);

        // A problem file of version 1.1 may name the earliest sparse knot, which can lie before the data.
        int earliest = Data.FirstYear - (sparseGap - (Data.LastYear - Data.FirstYear) % sparseGap) % sparseGap;
        string laterOdds = LastOdds;
        for (int year = Data.LastYear - gap; year > earliest - gap; year -= gap)
        {
            string name = $"unreported_{Exact(year)}";
            string meaning = $"Odds of going unreported in {Exact(year)}, over those in {Exact(Data.LastYear)}";
            ParameterDefinition knot = Factor(name, "", 1, $"Relative under-reporting in {Exact(year)}", meaning);
            if (Data.Surveillance is not { } surveillance)
            {
                reportingKnots.Add(new(year, AddParameter(knot)));
                continue;
            }

            double usual = Odds(surveillance.Share(year)) / Odds(surveillance.Share(Data.LastYear));
            KnownValue step = surveillance.Step(year, OddsIn(name), year + gap, laterOdds) with { About = name };
            reportingKnots.Add(
                new(year, AddKnown(AsKnot(knot) with { Start = usual }, step, (0.8 * usual, 1.25 * usual)))
            );
            laterOdds = OddsIn(name);
        }
    }

    private int GapFor(int least, int mostKnots) =>
        Math.Max(least, (int)Math.Ceiling((double)(Data.LastYear - Data.FirstYear) / mostKnots));
}
