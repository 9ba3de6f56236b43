using TbCalibrate.Data;
using TbCalibrate.Models.Delay;
using TbCalibrate.Models.Providers;
using TbCalibrate.Problems;

namespace TbCalibrate.Studies;

/// <summary>The part of a survey that fits the chain of providers.</summary>
internal static class SurveyProviders
{
    private static readonly string[] SettingsOfDelays = [DelayModel.DistributionSetting, DelayModel.SameDaySetting];

    /// <summary>The scenarios are the providers', and so is every setting but those of the delays.</summary>
    public static (ProblemSpec OfDelays, ProblemSpec OfProviders) Divide(ProblemSpec survey, ReadOptions visits)
    {
        ILookup<bool, KeyValuePair<string, Entry>> settings = survey.Settings.ToLookup(each =>
            SettingsOfDelays.Contains(each.Key)
        );
        var providers = new ProblemSpec(ProvidersModel.Name, survey.Place)
        {
            File = survey.File,
            Title = "Providers",
            Notes = survey.Notes,
            Settings = new(settings[false]),
            Scenarios = survey.Scenarios,
            Data = [survey.Data[0] with { Options = visits, Likelihood = null }],
        };
        return (survey with { Settings = new(settings[true]), Scenarios = [] }, providers);
    }

    /// <summary>
    /// Visits that nobody asked for may be unreadable without stopping the survey, which then says so.
    /// </summary>
    public static Problem? Load(ProblemSpec providers, TableReader tables, List<FitWarning> warnings)
    {
        bool isAskedFor =
            providers.Data[0].Options.Visits is not null || providers.Scenarios.Count + providers.Settings.Count > 0;
        try
        {
            return Problem.Load(providers, tables);
        }
        catch (InputException error) when (!isAskedFor)
        {
            string where = error.Place.Within.Length > 0 ? $" ({error.Place.Within})" : "";
            warnings.Add(
                new(
                    FitWarning.UnusedColumn,
                    $"The table seems to have each visit, but the providers could not be fitted{where}: "
                        + $"{error.Problem} To leave them out, give {Option.Visits.With("none")}."
                )
            );
            return null;
        }
    }
}
