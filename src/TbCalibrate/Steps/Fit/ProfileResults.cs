using TbCalibrate.Inference;
using TbCalibrate.Results;

namespace TbCalibrate.Steps;

/// <summary>The part of a result that any likelihood has: estimates, profiles and the account of the search.</summary>
internal static class ProfileResults
{
    public static FitResult Of(ProfiledFit fit, string model, string? whyUndefined = null)
    {
        Optimum optimum = fit.Optimum;
        IEnumerable<Profile> profiles = fit.Parameters.Concat(fit.Quantities);
        return new FitResult
        {
            Model = model,
            Status = SearchDiagnosis.Status(fit).Name(),
            LogLikelihood = optimum.LogLikelihood,
            Level = optimum.Space.Options.Level,
            FreeParameters = optimum.Space.Count,
            Parameters = fit.Parameters.Count > 0 ? Estimates(fit.Parameters, fit) : BestPointReached(fit),
            Derived = Estimates(fit.Quantities, fit),
            Warnings = SearchDiagnosis.Warnings(fit, whyUndefined),
            Search = new(
                optimum.Space.Options.Optimizer.Name(),
                optimum.Starts.Length,
                SearchDiagnosis.StartsAtBest(optimum),
                [.. optimum.Starts.Select(start => -start.Value)]
            ),
            Covariance = fit.Parameters.Count > 0 ? CovarianceOf(fit) : null,
            Details = new([.. profiles.Select(profile => new ProfileCurve(profile.Name, profile.Curve))]),
        };
    }

    private static OrderedDictionary<string, Estimate> Estimates(IEnumerable<Profile> profiles, ProfiledFit fit)
    {
        OrderedDictionary<string, Estimate> estimates = [];
        foreach (Profile profile in profiles)
        {
            bool isUndetermined = SearchDiagnosis.IsUndetermined(profile, fit);
            EndStatus StatusOf(ProfileSide end) =>
                isUndetermined && SearchDiagnosis.IsCutByLimit(end, fit.Optimum) ? EndStatus.Bound : end.Status;
            estimates[profile.Name] = new Estimate
            {
                Value = profile.Estimate,
                StandardError = isUndetermined ? null : profile.StandardError,
                Lower = profile.Lower.Value,
                Upper = profile.Upper.Value,
                LowerStatus = StatusOf(profile.Lower),
                UpperStatus = StatusOf(profile.Upper),
                Gaps = profile.Gaps,
                Undetermined = isUndetermined ? true : null,
            };
        }
        return estimates;
    }

    /// <summary>The values of a fit that cannot be used, which have no intervals.</summary>
    private static OrderedDictionary<string, Estimate> BestPointReached(ProfiledFit fit)
    {
        EndStatus status = fit.IsComplete ? EndStatus.Failed : EndStatus.Skipped;
        OrderedDictionary<string, Estimate> estimates = [];
        foreach ((Scale scale, double value) in fit.Optimum.Space.Scales.Zip(fit.Optimum.Values))
        {
            estimates[scale.Parameter.Name] = new Estimate
            {
                Value = value,
                LowerStatus = status,
                UpperStatus = status,
            };
        }
        return estimates;
    }

    /// <summary>The covariance on the parameters' own scales. It is NaN for one that has no standard error.</summary>
    private static Covariance CovarianceOf(ProfiledFit fit)
    {
        int size = fit.Parameters.Count;
        var slopes = new double[size];
        foreach ((int i, Profile profile) in fit.Parameters.Index())
        {
            bool hasError = profile.StandardError is not null && !SearchDiagnosis.IsUndetermined(profile, fit);
            slopes[i] = hasError ? profile.Scale.Slope(fit.Optimum.Best.Point[i]) : double.NaN;
        }

        double[][] matrix = [.. slopes.Select(_ => new double[size])];
        for (int i = 0; i < size; i++)
        {
            for (int j = i; j < size; j++)
            {
                matrix[i][j] = slopes[i] * slopes[j] * fit.Optimum.Curvature.Covariance[i * size + j];
                matrix[j][i] = matrix[i][j];
            }
        }
        return new Covariance([.. fit.Parameters.Select(profile => profile.Name)], matrix);
    }
}
