using TbCalibrate.Diagnosis;
using TbCalibrate.Problems;

namespace TbCalibrate.Steps;

/// <summary>What a fit of the country model adds to its result.</summary>
internal static class CountrySteps
{
    /// <summary>The result of any other model is returned as it is.</summary>
    public static FitResult AddCourse(FitResult result, FittedProblem fitted)
    {
        if (fitted.Problem.Country() is not { } data || result.Trajectories is not { } course)
            return result;

        CountryReport report = new CountryCourse(fitted, data, course).Report();
        result = result.WithEstimates((name, estimate) => WithBand(name, estimate, course, report.LastYear));
        return result.WithWarnings(CountryChecks.Warnings(data, course, report)) with { Country = report };
    }

    /// <summary>
    /// The report quotes the band of each of the last year's figures, which holds the truth more evenly.
    /// </summary>
    private static Estimate WithBand(string name, Estimate estimate, Trajectories course, int year)
    {
        Band? band = name switch
        {
            "latest_incidence" => course.Incidence,
            "latest_prevalence" => course.Prevalence,
            "latest_mortality" => course.Mortality,
            "latest_found_share" => course.FoundShare,
            "latest_recent_share" => course.RecentShare,
            _ => null,
        };
        int index = course.IndexOf(year);
        return band is null
            ? estimate
            : estimate with
            {
                StoredReported = new(band.Lower[index], band.Upper[index], "draws"),
            };
    }
}
