using System.Text.Json;

namespace TbCalibrate.Results;

/// <summary>Decides where a fit goes, so that it never takes the place of a better one.</summary>
internal static class FitFolder
{
    /// <summary>The folder, within that of a complete result, for one that was stopped early.</summary>
    public const string ForIncomplete = "incomplete";

    public static string For(FitResult fit, string folder) =>
        !fit.IsComplete && HoldsCompleteResult(folder) ? Path.Combine(folder, ForIncomplete) : folder;

    /// <summary>How the fit in a folder differs from this one; null unless it is of another problem.</summary>
    public static string? OtherProblemIn(string folder, FitResult fit)
    {
        string path = Path.Combine(folder, FitFiles.Fit);
        try
        {
            return File.Exists(path) ? Difference(FitResult.Read(path), fit) : null;
        }
        catch (InputException)
        {
            return "one that this version cannot read";
        }
    }

    private static string? Difference(FitResult earlier, FitResult fit)
    {
        bool Differ<T>(Func<FitResult, IEnumerable<T>> parts) => !parts(earlier).SequenceEqual(parts(fit));

        if (earlier.Model != fit.Model)
            return $"a fit of the {earlier.Model} model";
        if (Differ(each => each.Data.Select(set => set.Fingerprint)))
        {
            string[] files = [.. earlier.Data.Select(set => set.File).OfType<string>().Distinct()];
            return files.Length > 0 ? $"a fit to other data, from {Wording.List(files)}" : "a fit to other knowledge";
        }
        if (Differ(each => each.Data.Select(set => set.Likelihood)))
            return "a fit with another likelihood";
        if (Differ(each => each.Parameters.Select(Statement)))
            return "a fit with other fixed values, bounds or free parameters";

        bool isStatedAlike =
            earlier.Problem is not { } before || fit.Problem is not { } now || JsonElement.DeepEquals(before, now);
        return isStatedAlike ? null : "a fit with other settings, formulas or scenarios";
    }

    /// <summary>What was said of a parameter. The value of one that is tied or scheduled follows the fit.</summary>
    private static (string Name, double? Value, double? Minimum, double? Maximum) Statement(
        KeyValuePair<string, Estimate> parameter
    )
    {
        Estimate estimate = parameter.Value;
        bool isStated =
            estimate is { Fixed: true, Source: not (Problems.ValueSources.Tied or Problems.ValueSources.Scheduled) };
        return (parameter.Key, isStated ? estimate.Value : null, estimate.Minimum, estimate.Maximum);
    }

    private static bool HoldsCompleteResult(string folder)
    {
        string path = Path.Combine(folder, FitFiles.Fit);
        if (!File.Exists(path))
            return File.Exists(Path.Combine(folder, FitFiles.Parameters));

        try
        {
            return FitResult.Read(path) is { Converged: true, IsComplete: true };
        }
        catch (InputException)
        {
            // It may be a later version's, and is not ours to judge.
            return true;
        }
    }
}
