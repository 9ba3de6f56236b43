using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using TbCalibrate.Models.Country;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>What one of a country's data sets measures.</summary>
internal enum Measured
{
    Notifications,
    Surveys,
    EstimatedPrevalence,
    RegisteredDeaths,
    EstimatedDeaths,

    /// <summary>The share of treatments, or of all cases, that a study found to be reported.</summary>
    Reporting,

    /// <summary>Someone else's estimate of incidence, to which the level is set.</summary>
    Anchor,
}

/// <summary>One of the data sets that a country's model is fitted to.</summary>
internal sealed record CountrySeries(string Name, Measured Measured, Observations Observations)
{
    public const string Notifications = "notifications";
    public const string Prevalence = "prevalence";
    public const string Deaths = "deaths";

    private static readonly Model Outputs = new CountryModel(Settings.Defaults);

    public int[] Years => [.. Observations.Requests.Select(request => (int)request.At!.Value)];

    public static Series NewSeries(int[] years, double[] observed) =>
        new([.. years.Select(year => (double)year)], observed, row => Exact(years[row]));

    public static Observations Observe(string output, SeriesLikelihood likelihood, string unit, CountrySource source)
    {
        OutputDefinition definition = Outputs.Outputs.First(each => each.Name == output);
        OutputRequest[] requests = [.. likelihood.Series.At.Select(year => new OutputRequest(output, year))];
        var observations = new Observations(
            definition with
            {
                Kind = DataKind.Yearly,
            },
            likelihood,
            requests,
            "year",
            unit
        )
        {
            IsTimeSeries = true,
            Files = [(source.Written, source.File)],
        };
        observations.Reading.Rows = requests.Length;
        return observations;
    }

    /// <summary>As in "the model was fitted to ...".</summary>
    public string Describe()
    {
        string listed = CountryFigures.ListYears(Years);
        string span = Years.Length == 1 ? listed : $"{Exact(Years[0])}-{Exact(Years[^1])}";
        return Measured switch
        {
            Measured.Notifications => $"notifications ({span})",
            Measured.Surveys => $"{Count(Years.Length, "prevalence survey")} ({listed})",
            Measured.EstimatedPrevalence => $"estimated prevalence ({span})",
            Measured.RegisteredDeaths => $"recorded deaths ({span})",
            Measured.EstimatedDeaths => $"estimated deaths ({span})",
            Measured.Reporting => $"studies of under-reporting ({listed})",
            _ => $"the estimate of incidence that it is anchored to ({listed})",
        };
    }
}
