using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using TbCalibrate.Models.Country;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Makes the three data sets that a country's model is fitted to: notifications, surveys and deaths.</summary>
internal sealed class CountryObservations(CountryFigures figures, NotifiedCases cases)
{
    public const string NotificationsName = "notifications";
    public const string SurveysName = "prevalence";
    public const string DeathsName = "deaths";

    private const double Per = CountrySettings.RateBase;

    /// <summary>
    /// The SD of the log of a survey that has no interval, which is that of a typical national survey.
    /// </summary>
    private const double UsualSurveyError = 0.15;

    /// <summary>
    /// The SD of the log of the error that a country's figures of deaths share, from wrong causes, incomplete
    /// registration or a model. It is assumed, as is how slowly that error changes.
    /// </summary>
    private const double SharedDeathError = 0.3;
    private const double SharedDeathCorrelation = 0.95;

    /// <summary>What a year with no deaths counts as, so that it has a logarithm.</summary>
    private const double LeastDeaths = 0.5;

    /// <summary>Registered deaths take the place of estimates if they cover this many years.</summary>
    private const int LeastRegisteredYears = 5;

    /// <summary>
    /// Where HIV's share of cases is above this, many deaths with HIV are registered as from TB alone.
    /// </summary>
    private const double MiscodingHivShare = 0.2;

    /// <summary>No country surveys itself in so many years in a row, so such figures come from a model.</summary>
    private const int MostSurveysInARow = 5;

    /// <summary>As multiples of notifications. Beyond these, a figure is likely to be in another unit.</summary>
    private static readonly (double Least, double Most) LikelyPrevalence = (0.2, 30);
    private static readonly (double Least, double Most) LikelyDeaths = (0.002, 5);

    private static readonly Model Outputs = new CountryModel(Settings.Defaults);

    public Observations Notifications(DataSpec data)
    {
        LikelihoodKind usual = cases.AreCounts ? LikelihoodKind.NegativeBinomial : LikelihoodKind.Lognormal;
        SeriesLikelihood likelihood = SeriesLikelihoods.Create(
            data,
            usual,
            NewSeries(cases.Years, cases.Observed),
            cases.AreCounts
        );
        string unit = cases.AreCounts ? "cases" : "notifications per 100,000";
        return Observe(NotificationsName, likelihood, unit, cases.Source) with
        {
            Scale = [.. cases.Years.Select(cases.ScaleOf)],
        };
    }

    public Observations? Surveys()
    {
        SortedDictionary<int, double> surveys = figures[Indicator.Prevalence];
        if (surveys.Count == 0)
            return null;

        CountrySource source = figures.SourceOf(Indicator.Prevalence)!;
        double[] errors = [.. surveys.Select(each => SurveyError(each.Key, each.Value, source))];
        Series series = NewSeries([.. surveys.Keys], [.. surveys.Values]) with { Errors = errors };
        bool areEstimates = surveys.Keys.Count(year => surveys.ContainsKey(year + 1)) >= MostSurveysInARow;
        var likelihood = new GaussianLikelihood(series, logs: true, areEstimates ? NoiseParameter.SharedError : null);

        Observations prevalence = Observe("prevalence", likelihood, "prevalence per 100,000", source);
        if (areEstimates)
            prevalence.Warnings.Add(PrevalenceIsModelled());
        CheckSize(prevalence, Indicator.Prevalence, surveys.Values.Average(), LikelyPrevalence);
        return prevalence;
    }

    public Observations? Deaths()
    {
        if (ChooseDeaths() is not { } indicator)
            return null;

        int[] years = [.. figures[indicator].Keys];
        bool areRates = indicator == Indicator.Mortality;
        double[] scale = [.. years.Select(year => areRates ? 1 : cases.Population(year) / Per)];
        double[] observed = [.. years.Select(year => Math.Max(figures[indicator][year], Least(indicator, year)))];

        // Each year's error has a part that the years share, and the Poisson error of its own count.
        double[] shared = [.. years.Select(year => SharedVariance(indicator, year))];
        double[] own = [.. years.Select((year, i) => OwnVariance(observed[i], areRates, year))];
        double correlation = SharedDeathCorrelation * shared.Sum() / (shared.Sum() + own.Sum());
        Series series = NewSeries(years, observed) with { Errors = [.. shared.Zip(own, (a, b) => Math.Sqrt(a + b))] };
        var likelihood = new GaussianLikelihood(series, logs: true, Autocorrelation(correlation));

        string output = indicator == Indicator.DeathsWithoutHiv ? "mortality_without_hiv" : "mortality";
        CountrySource source = figures.SourceOf(indicator)!;
        Observations deaths = Observe(output, likelihood, areRates ? "deaths per 100,000" : "deaths", source);
        if (AreEstimates(indicator))
            deaths.Warnings.Add(DeathsAreModelled());
        if (figures[indicator].Values.Any(value => value > 0))
            CheckSize(deaths, indicator, observed.Zip(scale, (value, per) => value / per).Average(), LikelyDeaths);
        return deaths with { Scale = scale };
    }

    private static Series NewSeries(int[] years, double[] observed) =>
        new([.. years.Select(year => (double)year)], observed, row => Exact(years[row]));

    private static Observations Observe(string output, SeriesLikelihood likelihood, string unit, CountrySource source)
    {
        OutputDefinition definition = Outputs.Outputs.First(each => each.Name == output);
        OutputRequest[] requests = [.. likelihood.Series.At.Select(year => new OutputRequest(output, year))];
        var observations = new Observations(definition, likelihood, requests, "year", unit)
        {
            IsTimeSeries = true,
            Files = [(source.Written, source.File)],
        };
        observations.Reading.Rows = requests.Length;
        return observations;
    }

    private static NoiseParameter Autocorrelation(double correlation)
    {
        double value = Math.Round(correlation, 2);
        return NoiseParameter.SharedError with
        {
            Default = value,
            AssumedRange = (Math.Round(0.95 * value, 2), Math.Round(1.02 * value, 2)),
        };
    }

    private static FitWarning DeathsAreModelled() =>
        new(
            FitWarning.ModelledData,
            $"The deaths are estimates, not registered deaths. WHO works its own out from the same notifications "
                + $"and surveys, so they add little that is new, and are given little weight. To leave them out, "
                + $"give {Option.Set.With("deaths=no")}."
        );

    private static FitWarning PrevalenceIsModelled() =>
        new(
            FitWarning.ModelledData,
            $"There is a prevalence for year after year, so these are taken for a model's estimates, whose errors "
                + $"the years share. Keep only the years of surveys, or give {Option.Set.With("surveys=no")}."
        );

    private void CheckSize(Observations data, Indicator indicator, double rate, (double Least, double Most) likely)
    {
        double ratio = rate / cases.Rates.Average();
        if (ratio >= likely.Least && ratio <= likely.Most)
            return;

        data.Warnings.Add(
            new(
                FitWarning.ImplausibleData,
                $"The figures read as {indicator.Name} come to {Number(rate, 3)} per 100,000, which is "
                    + $"{Number(ratio, 2)} times the notifications. Check whether they are people or rates, and of "
                    + $"what base; {Option.Column} and {Option.Unit} say so."
            )
        );
    }

    /// <summary>Registered deaths are observations, so they come before estimates where they can be trusted.</summary>
    private Indicator? ChooseDeaths()
    {
        Indicator[] totals = cases.HasPopulation ? [Indicator.Deaths, Indicator.Mortality] : [Indicator.Mortality];
        Indicator? total = totals.FirstOrDefault(figures.Has);
        if (!cases.HasPopulation || !figures.Has(Indicator.DeathsWithoutHiv))
            return total;

        bool areEnough = figures[Indicator.DeathsWithoutHiv].Count >= LeastRegisteredYears;
        bool areMiscoded = figures[Indicator.HivShare].Values.Any(share => share > MiscodingHivShare);
        bool areBetter = total is null || (AreEstimates(total) && areEnough && !areMiscoded);
        return areBetter ? Indicator.DeathsWithoutHiv : total;
    }

    private Indicator[] EndsOf(Indicator estimate) =>
        [.. Indicator.All.Where(each => each.EndOf == estimate && figures.Has(each))];

    private bool AreEstimates(Indicator deaths) => EndsOf(deaths).Length > 0;

    /// <summary>The SD of the log that a 95% interval implies; null if the year has none.</summary>
    private double? StatedError(Indicator estimate, int year)
    {
        double?[] ends = [.. EndsOf(estimate).Select(end => figures.In(year, end))];
        if (ends is not [double low, double high])
            return null;

        double value = figures[estimate][year];
        if (low > value || high < value)
            throw OutsideItsInterval(estimate, year, low, high);
        if (value == 0 || high == low)
            return null;
        return low > 0
            ? Math.Log(high / low) / (2 * ModelKnowledge.Reach)
            : Math.Log(high / value) / ModelKnowledge.Reach;
    }

    private double SurveyError(int year, double prevalence, CountrySource source)
    {
        if (prevalence == 0)
            throw new InputException(source.File.Name, $"the prevalence in {Exact(year)} is 0. Leave the cell empty.");
        if (StatedError(Indicator.Prevalence, year) is { } stated)
            return stated;

        source.Reading.Note(
            $"A survey with no interval was given an assumed error of {Percent(UsualSurveyError)}. "
                + "Add the columns prevalence_low and prevalence_high."
        );
        return UsualSurveyError;
    }

    private double Least(Indicator deaths, int year)
    {
        if (deaths != Indicator.Mortality)
            return LeastDeaths;
        return cases.HasPopulation ? LeastDeaths * Per / cases.Population(year) : LeastPositive(deaths) / 2;
    }

    private double LeastPositive(Indicator rate) =>
        figures[rate].Values.Where(value => value > 0).DefaultIfEmpty(1).Min();

    private double SharedVariance(Indicator deaths, int year)
    {
        double stated = StatedError(deaths, year) ?? 0;
        return SharedDeathError * SharedDeathError + stated * stated;
    }

    private double OwnVariance(double observed, bool isRate, int year)
    {
        if (!isRate)
            return 1 / observed;
        return cases.HasPopulation ? Per / (observed * cases.Population(year)) : 0;
    }

    private InputException OutsideItsInterval(Indicator estimate, int year, double low, double high) =>
        new(
            figures.SourceOf(estimate)!.File.Name,
            $"in {Exact(year)}, the {estimate.Name} figure of {Number(figures[estimate][year])} lies outside its "
                + $"interval, {Number(low)} to {Number(high)}. Correct it, or name the right columns with "
                + $"{Option.Column.Like($"{estimate.Name}_low=HEADER")} and "
                + $"{Option.Column.Like($"{estimate.Name}_high=HEADER")}."
        );
}
