using TbCalibrate.Data;
using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using TbCalibrate.Models.Country;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>Works out the course of a fitted country's epidemic, and sets it against the End TB Strategy.</summary>
internal sealed class CountryCourse
{
    private const int BaseYear = Milestone.BaseYear;
    private const int YearsForecast = 5;

    /// <summary>Data that end before this say nothing of the fall from 2015.</summary>
    private const int EarliestUsefulYear = 2010;

    private static readonly string[] Outputs =
    [
        "incidence",
        "prevalence",
        "mortality",
        "mortality_without_hiv",
        "notifications",
        "found_share",
        "treatments_reported",
        "recent_share",
        "infection_risk",
    ];

    private readonly FittedProblem fitted;
    private readonly CountryData data;
    private readonly CountryModel model;
    private readonly int[] years;

    /// <summary>Each output in each year, and each ratio to 2015, with its interval.</summary>
    private readonly Dictionary<Figure, YearlyValue> figures;

    public CountryCourse(FittedProblem fitted, CountryData data)
    {
        this.fitted = fitted;
        this.data = data;
        model = (CountryModel)fitted.Problem.Root.Model!;
        years = [.. Enumerable.Range(model.Data.FirstYear, (int)model.Span.Last - model.Data.FirstYear + 1)];

        // All come from the same runs of the model, so they are asked for at once.
        Figure[] wanted =
        [
            .. Outputs.SelectMany(output => years.Select(year => new Figure(output, year))),
            .. Ratios(),
        ];
        Band band = Bands.FromCurvature(fitted, [.. wanted.Select(NodeOf)]);
        figures = wanted
            .Index()
            .ToDictionary(each => each.Item, each => YearlyValue.At(band, each.Index, each.Item.Year));
        Trajectories = Gather();
    }

    public Trajectories Trajectories { get; }

    private int LastYear => model.Data.LastYear;

    private IEnumerable<(string Output, int Year, double Fall)> Reached =>
        model.Span.First > BaseYear || LastYear < EarliestUsefulYear
            ? []
            : CountryProgramme.EndTbFalls.Where(target => target.Year <= model.Span.Last);

    /// <summary>The year to which the fall is set beside another estimate's.</summary>
    private int? YearOfFall =>
        BesideReference.YearOf(data, Indicator.Incidence) is > BaseYear and int year && years[0] <= BaseYear
            ? year
            : null;

    public CountryReport Report() =>
        new()
        {
            Name = data.Figures.Name,
            LastYear = LastYear,
            Evidence = data.Evidence,
            LevelIsAssumed = data.Basis.IsAssumed,
            LevelBasis = data.Basis.Describe(),
            Surveillance = data.Basis.Word,
            IsAnchored = data.Basis.Has(Measured.Anchor),
            Milestones = [.. Reached.Select(ToMilestone)],
            NotificationForecast = Forecast(),
            ObservedNotifications =
            [
                .. data.Cases.Years.Zip(data.Cases.Rates, (year, rate) => new YearlyValue(year, rate)),
            ],
            Fitted = [.. data.Basis.Series.Skip(1).Select(ToObserved)],
            RegisterError = CountryChecks.RegisterError(fitted, data),
            ReferenceName = data.Figures.SourceOf(Indicator.Incidence) is { IsWhos: true } ? "WHO" : null,
            ReferenceIncidence = BesideReference.Estimates(data.Figures, Indicator.Incidence),
            ReferenceDeaths = data.Figures.HasEnds(Indicator.Deaths)
                ? BesideReference.Estimates(data.Figures, Indicator.Deaths)
                : null,
            Comparisons = new BesideReference(data, Trajectories).All(
                YearOfFall is { } last ? Fall("incidence", last) : null
            ),
        };

    private static ObservedSeries ToObserved(CountrySeries series)
    {
        Observations observations = series.Observations;
        double[] observed = ((SeriesLikelihood)observations.Likelihood).Series.Observed;
        return new()
        {
            Output = observations.Output.Name,
            AreEstimates =
                series.Measured is Measured.EstimatedDeaths or Measured.EstimatedPrevalence or Measured.Anchor,
            Values =
            [
                .. series.Years.Select((year, i) => new YearlyValue(year, observed[i] / (observations.Scale?[i] ?? 1))),
            ],
        };
    }

    private IEnumerable<Figure> Ratios()
    {
        IEnumerable<Figure> ratios = Reached.Select(target => new Figure(target.Output, target.Year, OverBase: true));
        return YearOfFall is { } year ? ratios.Union([new("incidence", year, OverBase: true)]) : ratios;
    }

    private Node Ask(string output, int year) =>
        fitted.Problem.Root.Instance!.Ask(new OutputRequest(output, year), scenario: null);

    private Node NodeOf(Figure figure)
    {
        Node node = Ask(figure.Output, figure.Year);
        return figure.OverBase ? Node.Apply(Op.Divide, node, Ask(figure.Output, BaseYear)) : node;
    }

    private double ValueOf(Figure figure) => fitted.Problem.Evaluate([NodeOf(figure)], fitted.Values)[0];

    private Trajectories Gather() =>
        new()
        {
            Years = years,
            Incidence = BandOf("incidence"),
            Prevalence = BandOf("prevalence"),
            Mortality = BandOf("mortality"),
            MortalityWithoutHiv = BandOf("mortality_without_hiv"),
            Notifications = BandOf("notifications"),
            FoundShare = BandOfShare("found_share"),
            TreatmentsReported = BandOfShare("treatments_reported"),
            RecentShare = BandOfShare("recent_share"),
            InfectionRisk = BandOfShare("infection_risk"),
            IncidentCases = AsPeople("incidence"),
            PrevalentCases = AsPeople("prevalence"),
            Deaths = AsPeople("mortality"),
            NotifiedCases = AsPeople("notifications"),
        };

    private Band BandOf(string output, Func<int, double>? scale = null)
    {
        double[] Each(Func<YearlyValue, double?> part) =>
            [.. years.Select(year => part(figures[new(output, year)])!.Value * (scale?.Invoke(year) ?? 1))];

        return new(Each(figure => figure.Value), Each(figure => figure.Low), Each(figure => figure.High));
    }

    /// <summary>A share's band stops at 1, unless the share itself is above it, as when a backlog is cleared.</summary>
    private Band BandOfShare(string output)
    {
        Band band = BandOf(output);
        double[] upper = [.. band.Upper.Zip(band.Estimate, (end, share) => share < 1 ? Math.Min(end, 1) : end)];
        return new(band.Estimate, band.Lower, upper);
    }

    private Band? AsPeople(string rate) =>
        model.Data.HasPopulation ? BandOf(rate, year => model.Data.Population(year) / CountrySettings.RateBase) : null;

    private YearlyValue Fall(string output, int year)
    {
        YearlyValue ratio = figures[new(output, year, OverBase: true)];
        return new(year, 1 - ratio.Value, 1 - ratio.High, 1 - ratio.Low);
    }

    private Milestone ToMilestone((string Output, int Year, double Fall) target)
    {
        YearlyValue fall = Fall(target.Output, target.Year);

        // A register shows a fall in deaths, whatever the fit infers of the share of cases found.
        bool isObserved = target.Output == "deaths" && data.Basis.Has(Measured.RegisteredDeaths);
        int foundIn = Math.Clamp(LastYear, BaseYear, target.Year);
        double gain = isObserved ? 1 : ValueOf(new("found_share", foundIn, OverBase: true));
        return new()
        {
            Output = target.Output,
            Year = target.Year,
            Target = target.Fall,
            TargetValue = (1 - target.Fall) * ValueOf(new(target.Output, BaseYear)),
            Fall = fall.Value,
            Lower = fall.Low!.Value,
            Upper = fall.High!.Value,
            FallWithoutGain = 1 - (1 - fall.Value) * gain,
        };
    }

    private YearlyValue[] Forecast()
    {
        var forecast = NotificationForecast.Of(fitted.Problem, fitted.Values, YearsForecast);
        double tail = (1 - fitted.Options.Level) / 2;

        YearlyValue In(int year) =>
            new(year, forecast.Quantile(year, 0.5), forecast.Quantile(year, tail), forecast.Quantile(year, 1 - tail));
        return [.. Enumerable.Range(LastYear + 1, YearsForecast).Select(In)];
    }

    /// <summary>An output in a year, or its ratio to that of 2015.</summary>
    private readonly record struct Figure(string Output, int Year, bool OverBase = false);
}
