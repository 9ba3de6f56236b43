using TbCalibrate.Diagnosis;
using TbCalibrate.Problems;

namespace TbCalibrate.Results;

/// <summary>What a fit of the country model adds to its result.</summary>
internal static class CountrySteps
{
    /// <summary>The result of any other model is returned as it is.</summary>
    public static FitResult AddCourse(FitResult result, FittedProblem fitted)
    {
        if (fitted.Problem.Country() is not { } data)
            return result;

        var course = new CountryCourse(fitted, data);
        CountryReport report = course.Report();
        result = result.WithWarnings(CountryChecks.Warnings(data, course.Trajectories, report));
        return result with { Trajectories = course.Trajectories, Country = report };
    }
}
