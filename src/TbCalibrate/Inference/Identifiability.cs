using static TbCalibrate.Wording;

namespace TbCalibrate.Inference;

/// <summary>Tells of parameters that the data do not pin down, naming together those that trade off.</summary>
internal static class Identifiability
{
    /// <summary>An interval whose ends are further apart than this factor has hardly fixed its parameter.</summary>
    private const double WideFactor = 30;

    /// <summary>A parameter makes up for another if it moves by this many of its conditional standard errors.</summary>
    private const double FarMove = 3;

    public static IEnumerable<FitWarning> Warnings(ProfiledFit fit)
    {
        HashSet<int> told = [];
        foreach ((int i, Profile profile) in fit.Parameters.Index())
        {
            Message? meaning = profile.Scale.Parameter.WhenUnbounded;
            bool isOpen = IsOpen(profile, fit.Optimum);
            if (told.Contains(i) || !(isOpen || (IsWide(profile) && meaning is null)))
                continue;

            if (meaning is not null && profile.Lower.Status is EndStatus.Found or EndStatus.Skipped)
            {
                yield return Warning($"The data set no upper limit on {profile.Name}. {meaning}");
                continue;
            }

            int[] together = [.. Enumerable.Range(0, fit.Parameters.Count).Where(j => j == i || MovesWith(fit, i, j))];
            if (!isOpen && together.Length == 1)
                continue;

            told.UnionWith(together);
            yield return Warning(Describe(fit, profile, together));
        }
    }

    private static FitWarning Warning(Message message) => new(FitWarning.NotIdentifiable, message);

    private static bool IsOpen(Profile profile, Optimum optimum) =>
        OpenSides(profile).Any() || SpansRange(profile) || HasNoBestValue(profile, optimum);

    private static IEnumerable<int> OpenSides(Profile profile) =>
        Sides.Both.Where(side => profile.Side(side).Status == EndStatus.Unbounded || profile.EndsAtLimit(side));

    private static bool SpansRange(Profile profile) =>
        profile.Ends.All(end => end.Status == EndStatus.Bound) && profile.Gaps.Count == 0;

    private static bool HasNoBestValue(Profile profile, Optimum optimum) =>
        profile.IsFlat || SearchDiagnosis.RunsOff(profile, optimum);

    private static bool IsWide(Profile profile) =>
        profile.Scale.HasFloor
        && !profile.Scale.Parameter.HasOutsideKnowledge
        && profile.Lower.Status == EndStatus.Found
        && profile.Lower.Value > 0
        && profile.Upper.Value > WideFactor * profile.Lower.Value;

    /// <summary>Whether j had to move far to make up for i, compared with what the data say of j alone.</summary>
    private static bool MovesWith(ProfiledFit fit, int i, int j)
    {
        Curvature curvature = fit.Optimum.Curvature;
        if (curvature.IsFlat[i] && curvature.IsFlat[j])
            return double.IsFinite(curvature.ConditionalDeviation(i) * curvature.ConditionalDeviation(j));
        if (fit.Parameters[j].Scale.Parameter.WhenUnbounded is not null)
            return false;

        double atOptimum = fit.Optimum.Best.Point[j];
        double farMove = FarMove * curvature.ConditionalDeviation(j);
        return fit.Parameters[i].Ends.Any(end => Math.Abs(end.Last.Point[j] - atOptimum) > farMove);
    }

    private static string Describe(ProfiledFit fit, Profile profile, int[] together)
    {
        string finding = DescribeLimits(profile, fit.Optimum);
        if (HasNoBestValue(profile, fit.Optimum))
            finding += ", and its estimate is only where the search stopped";
        if (together.Length == 1)
            return $"{finding}. Fix it, or add data or outside knowledge that bear on it.";

        string names = List(together.Select(j => fit.Parameters[j].Name));
        return $"{names} trade off: fix one, or add outside knowledge of one. {finding}.";
    }

    private static string DescribeLimits(Profile profile, Optimum optimum)
    {
        if (SpansRange(profile))
            return $"The data allow every value of {profile.Name} within its bounds";
        if (OpenSides(profile).Any())
        {
            string within = Sides.Both.Any(profile.EndsAtLimit) ? " within what TB can be" : "";
            string sides = List(OpenSides(profile).Select(Sides.Name), "or");
            return $"The data set no {sides} limit on {profile.Name}{within}";
        }
        if (HasNoBestValue(profile, optimum))
            return $"Different values of {profile.Name} fit equally well";

        double factor = profile.Upper.Value!.Value / profile.Lower.Value!.Value;
        return $"The interval of {profile.Name} spans a factor of {Number(factor, 2)}";
    }
}
