using MathNet.Numerics.Statistics;
using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models.Country;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Chooses which of a country's figures of deaths are fitted, and says how far they can be trusted.</summary>
internal sealed class CountryDeaths
{
    private const double Per = CountrySettings.RateBase;

    /// <summary>The SD of the log of a register's error in one year, beyond that of its count. It is assumed.</summary>
    private const double RegisterError = 0.05;

    /// <summary>The same for a model's estimates, whose years share most of it.</summary>
    private const double EstimateError = 0.3;
    private const double EstimateCorrelation = 0.9;

    /// <summary>What a year with no deaths counts as, so that it has a logarithm.</summary>
    private const double LeastDeaths = 0.5;

    /// <summary>Registered deaths take the place of estimates if they cover this many years.</summary>
    private const int LeastRegisteredYears = 5;

    /// <summary>Where HIV's share of cases is above this in most years, many of its deaths are coded as TB.</summary>
    private const double MiscodingHivShare = 0.5;

    /// <summary>A register that holds this share of all deaths is near complete.</summary>
    private const double CompleteCoverage = 0.9;

    /// <summary>As multiples of notifications. Beyond these, a figure is likely to be in another unit.</summary>
    private static readonly (double Least, double Most) Likely = (0.002, 5);

    private readonly CountryFigures figures;
    private readonly NotifiedCases cases;
    private readonly CountryShares shares;

    public CountryDeaths(CountryFigures figures, NotifiedCases cases, CountryShares shares)
    {
        this.figures = figures;
        this.cases = cases;
        this.shares = shares;
    }

    /// <summary>Whether WHO's figures show a register of causes that misses few deaths, and can be trusted.</summary>
    public bool HasCompleteRegister =>
        FaultOfRegister() is null && figures[Indicator.Coverage].Values.Median() >= CompleteCoverage;

    public CountrySeries? Series()
    {
        if (Choose() is not { } indicator)
            return null;

        bool areEstimates = figures.HasEnds(indicator);
        if (!areEstimates && cases.HasPopulation)
        {
            var outliers = Outliers.OfRates(year => Count(indicator, 1, year));
            figures.LeaveOut(indicator, outliers.In(figures[indicator]), "far from the years around");
        }

        Observations deaths = Observe(indicator, areEstimates);
        if (areEstimates)
            deaths.Warnings.Add(AreModelled(figures.SourceOf(indicator)!));
        return new(CountrySeries.Deaths, areEstimates ? Measured.EstimatedDeaths : Measured.RegisteredDeaths, deaths);
    }

    private static FitWarning AreModelled(CountrySource source)
    {
        string origin = source.IsWhos
            ? " For most countries WHO works them out from the same notifications and surveys, and for others from a "
                + "register or IHME's figures. Its download does not say which."
            : "";
        return new(
            FitWarning.ModelledData,
            $"The deaths are estimates, not registered deaths, and are given little weight.{origin} To leave them "
                + $"out, give {Option.Set.With("deaths=no")}; to trust them more, lower deaths.sigma with "
                + $"{Option.Fix}."
        );
    }

    private Observations Observe(Indicator indicator, bool areEstimates)
    {
        CountrySource source = figures.SourceOf(indicator)!;
        int[] years = [.. figures[indicator].Keys];
        int[] few = Array.FindAll(years, year => figures[indicator][year] < Least(indicator, year));
        if (few.Length > 0)
            source.Reading.Note($"No deaths, as in {CountryFigures.ListYears(few)}, count as half of one.");

        bool areRates = indicator == Indicator.Mortality;
        double[] scale = [.. years.Select(year => areRates ? 1 : cases.Population(year) / Per)];
        double[] observed = [.. years.Select(year => Math.Max(figures[indicator][year], Least(indicator, year)))];
        double[] stated = [.. years.Select(year => Math.Pow(StatedError(indicator, year), 2))];
        double[] ofCount =
        [
            .. years.Select((year, i) => cases.HasPopulation ? 1 / Count(indicator, observed[i], year) : 0),
        ];
        Series series = CountrySeries.NewSeries(years, observed) with
        {
            Errors = [.. stated.Zip(ofCount, (a, b) => Math.Sqrt(a + b))],
            HasFurtherError = true,
        };

        // The years of a model's estimates share all of their error but that of the count.
        double shared = stated.Average() + EstimateError * EstimateError;
        Dictionary<string, double> noise = new()
        {
            [NoiseParameter.LogSigma.Name] = areEstimates ? EstimateError : RegisterError,
            [NoiseParameter.SharedError.Name] = Math.Round(
                EstimateCorrelation * shared / (shared + ofCount.Average()),
                2
            ),
        };

        if (few.Length < years.Length)
            cases.DoubtSize(figures, indicator, observed.Zip(scale, (value, per) => value / per).Average(), Likely);
        string output = indicator == Indicator.DeathsWithoutHiv ? "mortality_without_hiv" : "mortality";
        var likelihood = new GaussianLikelihood(series, logs: true, areEstimates ? NoiseParameter.SharedError : null);
        return CountrySeries.Observe(output, likelihood, areRates ? "deaths per 100,000" : "deaths", source) with
        {
            Scale = scale,
            AssumedNoise = noise,
        };
    }

    /// <summary>Registered deaths are observations, so they come before estimates where they can be trusted.</summary>
    private Indicator? Choose()
    {
        Indicator[] all = [Indicator.Deaths, Indicator.Mortality, Indicator.DeathsWithoutHiv];
        Indicator[] given = Array.FindAll(all, figures.Has);
        Indicator[] usable = Array.FindAll(given, each => cases.HasPopulation || each == Indicator.Mortality);
        foreach (Indicator count in given.Except(usable))
            figures.Doubt(count, "was not used, as there is no population. Add one, or give the deaths as a rate.");
        if (usable.Length < 2 || usable[^1] != Indicator.DeathsWithoutHiv)
            return usable.FirstOrDefault();

        string? fault = figures.HasEnds(usable[0]) ? FaultOfRegister() : "all deaths from TB are given too";
        if (fault is null)
            return Indicator.DeathsWithoutHiv;

        Reading register = figures.SourceOf(Indicator.DeathsWithoutHiv)!.Reading;
        register.Note($"The registered deaths without HIV were not fitted, as {fault}.");
        return usable[0];
    }

    private string? FaultOfRegister()
    {
        SortedDictionary<int, double> register = figures[Indicator.DeathsWithoutHiv];
        if (register.Count < LeastRegisteredYears)
            return $"they cover under {Exact(LeastRegisteredYears)} years";

        double hiv = shares.Hiv.Where(each => register.ContainsKey(each.Key)).Select(each => each.Value).Median();
        return hiv > MiscodingHivShare ? "most cases have HIV, many of whose deaths are then registered as TB" : null;
    }

    private double Count(Indicator deaths, double figure, int year) =>
        deaths == Indicator.Mortality ? figure * cases.Population(year) / Per : figure;

    private double Least(Indicator deaths, int year) =>
        cases.HasPopulation
            ? LeastDeaths / Count(deaths, 1, year)
            : figures[deaths].Values.Where(value => value > 0).DefaultIfEmpty(1).Min() / 2;

    /// <summary>WHO gives the error of its allowance for deaths that are missed or ill-defined.</summary>
    private double StatedError(Indicator deaths, int year)
    {
        if (deaths != Indicator.DeathsWithoutHiv)
            return figures.LogError(deaths, year) ?? 0;
        return figures[deaths][year] > 0 ? figures.In(year, Indicator.DeathsError) / figures[deaths][year] ?? 0 : 0;
    }
}
