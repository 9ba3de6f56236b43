using TbCalibrate.Diagnosis;

namespace TbCalibrate.Results;

/// <summary>What a fit of the country model adds to its result and its files.</summary>
internal static class CountrySteps
{
    public const string TrajectoriesFile = "trajectories.csv";

    /// <summary>The result of any other model is returned as it is.</summary>
    public static FitResult AddCourse(FitResult result, FittedProblem fitted)
    {
        if (fitted.Problem.Spec.Country is not { } data)
            return result;

        var course = new CountryCourse(fitted, data);
        CountryReport report = course.Report();
        result = result.WithWarnings(CountryChecks.Warnings(data, course.Model, course.Trajectories, report));
        return result with { Trajectories = course.Trajectories, Country = report };
    }

    /// <summary>A row for each year, and three columns for each band.</summary>
    public static string ToCsv(Trajectories trajectories)
    {
        (string Name, Band? Band)[] all =
        [
            ("incidence", trajectories.Incidence),
            ("prevalence", trajectories.Prevalence),
            ("mortality", trajectories.Mortality),
            ("notifications", trajectories.Notifications),
            ("found_share", trajectories.FoundShare),
            ("recent_share", trajectories.RecentShare),
            ("infection_risk", trajectories.InfectionRisk),
            ("incident_cases", trajectories.IncidentCases),
            ("prevalent_cases", trajectories.PrevalentCases),
            ("deaths", trajectories.Deaths),
            ("notified_cases", trajectories.NotifiedCases),
            ("mortality_without_hiv", trajectories.MortalityWithoutHiv),
            ("treatments_reported", trajectories.TreatmentsReported),
        ];
        List<string> header = ["year"];
        List<IReadOnlyList<double>> columns = [];
        foreach ((string name, Band? band) in all)
        {
            if (band is null)
                continue;
            header.AddRange([name, name + "_lower", name + "_upper"]);
            columns.AddRange([band.Estimate, band.Lower, band.Upper]);
        }

        object[] Row(int year, int index) => [year, .. columns.Select(column => (object)column[index])];
        return Csv.Write(header, trajectories.Years.Select(Row));
    }
}
