using TbCalibrate.Numerics;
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

    /// <summary>The relative knots of reporting are so far apart, and no more than so many.</summary>
    private const int SparseGap = 3;
    private const int MostSparseKnots = 8;

    private static readonly string LastShortfall = Surveillance.Shortfall("reported_share");

    private readonly List<Knot> trendKnots = [];
    private readonly List<Knot> fatalityKnots = [];
    private readonly List<Knot> shortfallKnots = [];
    private readonly List<Knot> relativeKnots = [];

    /// <summary>Changes in the trend of transmission, each from the start of its year.</summary>
    public IReadOnlyList<Knot> TrendKnots => trendKnots;

    /// <summary>Factors on the deaths that are counted, earliest first. They move no state.</summary>
    public IReadOnlyList<Knot> FatalityKnots => fatalityKnots;

    /// <summary>The z of <see cref="Surveillance"/> in each year before the last. They move no state.</summary>
    public IReadOnlyList<Knot> ShortfallKnots => shortfallKnots;

    /// <summary>Under-reporting relative to the last year's, which a fit of version 1.1 estimated.</summary>
    public IReadOnlyList<Knot> RelativeKnots => relativeKnots;

    private static ParameterDefinition AsKnot(ParameterDefinition knot) =>
        knot with
        {
            Role = EstimateRole.Nuisance,
            IsKnot = true,
        };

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

        double ShareAt(double deviations) => Surveillance.Share<Real>(surveillance.Usual(year, deviations)).Value;
        KnownValue level = surveillance.Level(year, LastShortfall) with { About = reported.Name };
        ReportedShare = AddKnown(reported with { Start = ShareAt(0) }, level, spread: (ShareAt(0.5), ShareAt(-0.5)));
    }

    /// <summary>
    /// The priors are linear in these, and the notifications nearly so, which keeps the ridge straight.
    /// </summary>
    private void DeclareShortfalls()
    {
        if (Data.Surveillance is not { } surveillance)
            return;

        int gap = GapFor(1, MostReportingKnots);
        (int Year, string Formula) later = (Data.LastYear, LastShortfall);
        for (int year = Data.LastYear - 1; year > Data.FirstYear - gap; year -= gap)
        {
            string name = $"shortfall_{Exact(year)}";
            string meaning = "About -ln of the share of treatments reported";
            ParameterDefinition knot = Factor(
                name,
                "z",
                surveillance.Usual(year),
                $"Shortfall of reporting in {Exact(year)}",
                meaning
            );
            knot = AsKnot(knot) with { Lower = double.NegativeInfinity, Typical = 1 };
            KnownValue step = surveillance.Step(year, name, later.Year, later.Formula) with { About = name };
            (double, double) spread = (surveillance.Usual(year, -0.25), surveillance.Usual(year, 0.25));
            shortfallKnots.Add(new(year, AddKnown(knot, step, spread)));
            later = (year, name);
        }
    }

    private void DeclareRelativeReporting()
    {
        int gap = GapFor(SparseGap, MostSparseKnots);
        for (int year = Data.LastYear - gap; year > Data.FirstYear - gap; year -= gap)
        {
            string meaning = $"Under-reporting in {Exact(year)}, as a multiple of that in {Exact(Data.LastYear)}";
            string label = $"Relative under-reporting in {Exact(year)}";
            ParameterDefinition knot = Factor($"unreported_{Exact(year)}", "w", 1, label, meaning);
            relativeKnots.Add(new(year, AddParameter(knot with { Source = Source.Neutral })));
        }
    }

    private int GapFor(int least, int mostKnots) =>
        Math.Max(least, (int)Math.Ceiling((double)(Data.LastYear - Data.FirstYear) / mostKnots));
}
