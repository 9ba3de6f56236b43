using TbCalibrate.Data;
using TbCalibrate.Numerics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Models.Country;

/// <summary>What drives the model at one time. Each is a share of people, or a rate per person and year.</summary>
/// <param name="Entry">Births and immigration, which also dilute every group.</param>
/// <param name="HivShare">HIV's share of new cases.</param>
/// <param name="Died">Patients who die in treatment.</param>
/// <param name="StillIll">Patients whom treatment leaves ill.</param>
/// <param name="NotifiedImports">Notified cases among people born abroad.</param>
internal readonly record struct Drivers(
    double Entry,
    double HivShare,
    double Died,
    double StillIll,
    double NotifiedImports
);

/// <summary>
/// The years of a country's data, and the series that drive its model. A fit takes them from the data. They are
/// settings so that a parameter file holds them, and runs alone.
/// </summary>
internal sealed class CountrySettings
{
    public const string FirstYearName = "first_year";
    public const string LastYearName = "last_year";
    public const string PopulationName = "population";
    public const string HivShareName = "hiv_share";
    public const string SuccessName = "treatment_success";
    public const string DiedName = "treatment_deaths";
    public const string ImportsName = "imported_notifications";
    public const string SurveysName = "surveys";
    public const string DeathsName = "deaths";
    public const string AnchorName = "anchor";

    /// <summary>The population that rates are for, which also stands in for an unknown one.</summary>
    public const double RateBase = 1e5;

    public const double UsualSuccess = 0.85;
    public const double UsualDeathShare = 0.05;

    /// <summary>Cases are divided by one less this share, which must therefore stay well below 1.</summary>
    public const double HighestHivShare = 0.85;

    private const double DefaultFirstYear = 2000;
    private const double DefaultLastYear = 2024;

    private const double LifeExpectancy = 66;
    private const double LeastEntry = 0.005;
    private const double GreatestEntry = 0.06;

    /// <summary>The growth of the population is averaged over so many years, to go on with beyond the data.</summary>
    private const int YearsOfGrowth = 5;

    /// <summary>
    /// Of the patients who neither succeed nor die, most are lost or not evaluated, and many are cured.
    /// </summary>
    private const double IllAmongUnsuccessful = 0.5;

    /// <summary>The cases born abroad that begin now are notified about so much later.</summary>
    private const double YearsToNotification = 1;

    private const double HivBegins = 1985;
    private const double HivIsEstablished = 2000;

    private readonly double[] population;
    private readonly FixedPolyline hivShare;
    private readonly FixedPolyline success;
    private readonly FixedPolyline died;
    private readonly FixedPolyline imports;

    public CountrySettings(Settings settings)
    {
        settings.Choice(SurveysName, "Whether prevalence surveys are fitted", "yes", "yes", "no");
        settings.Choice(DeathsName, "Whether deaths are fitted", "yes", "yes", "no");
        FirstYear = (int)settings.Whole(FirstYearName, "The first year of data", DefaultFirstYear, 0, Limits.LastYear);
        double usualLast = Math.Max(DefaultLastYear, FirstYear);
        LastYear = (int)
            settings.Whole(LastYearName, "The last year of notifications", usualLast, FirstYear, Limits.LastYear);

        double[]? people = Series(settings, PopulationName, "The number of people", 1, double.MaxValue);
        HasPopulation = people is not null;
        population = people ?? [RateBase];
        hivShare = Line(Series(settings, HivShareName, "HIV's share of cases", 0, HighestHivShare), 0);
        success = Line(Series(settings, SuccessName, "The share of patients treated with success", 0, 1), UsualSuccess);
        died = Line(Series(settings, DiedName, "The share of patients who die", 0, 1), UsualDeathShare);
        imports = Line(Series(settings, ImportsName, "Notified cases born abroad, per 100,000", 0, RateBase), 0);
        Surveillance = Surveillance.Read(settings);
        settings.ChoiceIfAny(
            AnchorName,
            "Whether the level is set to WHO's estimate of incidence",
            fallback: null,
            "no",
            "yes"
        );
    }

    public static IReadOnlyList<string> SeriesNames { get; } =
    [PopulationName, HivShareName, SuccessName, DiedName, ImportsName];

    public int FirstYear { get; }

    public int LastYear { get; }

    /// <summary>A fit always has one. Without it the run is that of a parameter file of version 1.1.</summary>
    public Surveillance? Surveillance { get; }

    /// <summary>Without a population, numbers of people are per 100,000.</summary>
    public bool HasPopulation { get; }

    /// <summary>
    /// HIV's share of cases at a time before it was measured, relative to the share at that later time.
    /// </summary>
    public static double HivRise(double time, double measured)
    {
        double top = Math.Min(measured, HivIsEstablished);
        return top > HivBegins ? Math.Clamp((time - HivBegins) / (top - HivBegins), 0, 1) : 0;
    }

    /// <summary>Whether a population grows or shrinks, about a place in its list, faster than the model can.</summary>
    public static bool OutrunsModel(double[] population, int index) =>
        1 / LifeExpectancy + Growth(population, index) is < LeastEntry or > GreatestEntry;

    /// <summary>The population in the middle of a year. Beyond the data it grows as it did at their end.</summary>
    public double Population(int year)
    {
        int wanted = year - FirstYear;
        int nearest = Math.Clamp(wanted, 0, population.Length - 1);
        return population[nearest] * Math.Exp((wanted - nearest) * Growth(population, nearest));
    }

    public Drivers At(double time)
    {
        int index = Math.Clamp((int)Math.Floor(time) - FirstYear, 0, population.Length - 1);
        double entry = Math.Clamp(1 / LifeExpectancy + Growth(population, index), LeastEntry, GreatestEntry);
        double hiv = hivShare.At(time) * (time < FirstYear ? HivRise(time, FirstYear) : 1);
        double deaths = died.At(time);
        double unsuccessful = Math.Max(0, 1 - success.At(time) - deaths);
        double notified = imports.At(Surveillance is null ? time : time + YearsToNotification);
        return new(entry, hiv, deaths, IllAmongUnsuccessful * unsuccessful, notified / RateBase);
    }

    private static double[]? Series(Settings settings, string name, string meaning, double least, double most)
    {
        double[]? values = settings.Numbers(name, meaning + ", in each year from first_year");
        if (values is null || (values.Length > 0 && values.All(value => value >= least && value <= most)))
            return values;

        string range = most < double.MaxValue ? $"from {Exact(least)} to {Exact(most)}" : $"of {Exact(least)} or more";
        throw new InputException(
            $"The setting {name} has a value that it cannot take. Give one number {range}, or one for each year."
        );
    }

    /// <summary>The yearly growth over the few years about a place in the list of populations.</summary>
    private static double Growth(double[] population, int index)
    {
        int span = Math.Min(YearsOfGrowth, population.Length - 1);
        if (span == 0)
            return 0;

        int first = Math.Clamp(index - span / 2, 0, population.Length - 1 - span);
        return Math.Log(population[first + span] / population[first]) / span;
    }

    /// <summary>Each year's value stands in the middle of the year.</summary>
    private FixedPolyline Line(double[]? given, double usual)
    {
        double[] values = given ?? [usual];
        return new(values.Select((_, index) => FirstYear + index + 0.5), values);
    }
}
