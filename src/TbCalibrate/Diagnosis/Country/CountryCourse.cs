using TbCalibrate.Data;
using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using TbCalibrate.Models.Country;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>Sets the course of a country's epidemic against its data, WHO's and the End TB Strategy.</summary>
internal sealed class CountryCourse
{
    private const int BaseYear = Milestone.BaseYear;
    private const int YearsForecast = 5;

    /// <summary>Data that end before this say nothing of the fall from 2015.</summary>
    private const int EarliestUsefulYear = 2010;

    private readonly FittedProblem fitted;
    private readonly CountryData data;
    private readonly CountryModel model;
    private readonly Trajectories course;

    /// <summary>Each ratio to 2015, with its interval.</summary>
    private readonly Dictionary<(string Output, int Year), YearlyValue> ratios;

    public CountryCourse(FittedProblem fitted, CountryData data, Trajectories course)
    {
        this.fitted = fitted;
        this.data = data;
        this.course = course;
        model = (CountryModel)fitted.Problem.Root.Model!;

        (string Output, int Year)[] wanted = [.. RatiosWanted()];
        Band? band =
            wanted.Length > 0
                ? TrajectoryBands.Drawn(fitted, [.. wanted.Select(each => Ratio(each.Output, each.Year))])
                : null;
        ratios = wanted
            .Index()
            .ToDictionary(each => each.Item, each => YearlyValue.At(band!, each.Index, each.Item.Year));
    }

    private int LastYear => model.Data.LastYear;

    private IEnumerable<(string Output, int Year, double Fall)> Reached =>
        model.Span.First > BaseYear || LastYear < EarliestUsefulYear
            ? []
            : CountryProgramme.EndTbFalls.Where(target => target.Year <= model.Span.Last);

    /// <summary>The year to which the fall is set beside another estimate's.</summary>
    private int? YearOfFall =>
        BesideReference.YearOf(data, Indicator.Incidence) is > BaseYear and int year && course.Years[0] <= BaseYear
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
            Comparisons = new BesideReference(data, course).All(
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

    private IEnumerable<(string, int)> RatiosWanted()
    {
        IEnumerable<(string, int)> ofTargets = Reached.Select(target => (target.Output, target.Year));
        return YearOfFall is { } year ? ofTargets.Union([("incidence", year)]) : ofTargets;
    }

    private Node Ask(string output, int year) =>
        fitted.Problem.Root.Instance!.Ask(new OutputRequest(output, year), scenario: null);

    private Node Ratio(string output, int year) => Node.Apply(Op.Divide, Ask(output, year), Ask(output, BaseYear));

    private double ValueOf(Node node) => fitted.Problem.Evaluate([node], fitted.Values)[0];

    private YearlyValue Fall(string output, int year)
    {
        YearlyValue ratio = ratios[(output, year)];
        return new(year, 1 - ratio.Value, 1 - ratio.High, 1 - ratio.Low);
    }

    private Milestone ToMilestone((string Output, int Year, double Fall) target)
    {
        YearlyValue fall = Fall(target.Output, target.Year);

        // A register shows a fall in deaths, whatever the fit infers of the share of cases found.
        bool isObserved = target.Output == "deaths" && data.Basis.Has(Measured.RegisteredDeaths);
        int foundIn = Math.Clamp(LastYear, BaseYear, target.Year);
        double gain = isObserved ? 1 : ValueOf(Ratio("found_share", foundIn));
        return new()
        {
            Output = target.Output,
            Year = target.Year,
            Target = target.Fall,
            TargetValue = (1 - target.Fall) * ValueOf(Ask(target.Output, BaseYear)),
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
}
