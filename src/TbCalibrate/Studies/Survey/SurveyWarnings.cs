using TbCalibrate.Inference;
using static TbCalibrate.Wording;

namespace TbCalibrate.Studies;

/// <summary>Gathers the warnings of a survey's fits, and says of each which delays it is about.</summary>
internal static class SurveyWarnings
{
    public static FitWarning[] Of(SurveyResult survey, IEnumerable<FitWarning> ofTable)
    {
        List<(string Subject, FitWarning Warning)> all =
        [
            .. from delay in survey.Delays
            from warning in delay.Value.Warnings
            where warning.Code != FitWarning.RowsSkipped
            select (SurveyResult.TitleOf(delay.Key), Reworded(warning, survey.Summaries[delay.Key])),
            .. from warning in survey.Providers?.Warnings ?? [] select ("Providers", warning),
        ];

        // One remedy for clusters, or for a study's end, mends every fit. The total delay shows either best.
        static bool IsOfDesign(FitWarning warning) =>
            warning.Code is FitWarning.ClusteredData or FitWarning.TruncatedData;
        string total = SurveyResult.TitleOf("total");
        IEnumerable<FitWarning> ofFits = all.GroupBy(each =>
                (each.Warning.Code, IsOfDesign(each.Warning) ? "" : each.Warning.Message)
            )
            .Select(same =>
                About([.. same.Select(each => each.Subject)], same.MaxBy(each => each.Subject == total).Warning)
            );
        return WarningList.Merge([.. ofTable, .. ofFits, .. LeftOut(survey)]);
    }

    /// <summary>It is no use to try another distribution where all have been tried.</summary>
    private static FitWarning Reworded(FitWarning warning, DelaySummary delay)
    {
        const string Advice = "None of the other distributions fits clearly better.";

        bool isBestOfAll = warning.Code == FitWarning.LackOfFit && delay.Aic.Count > 1;
        return isBestOfAll ? new(warning.Code, $"{warning.Worded.FirstSentence()} {Advice}") : warning;
    }

    private static FitWarning About(List<string> subjects, FitWarning warning)
    {
        string subject = List(subjects.Select((each, i) => i == 0 ? each : Uncapitalised(each)));
        return new(warning.Code, $"{subject}: {warning.Worded}") { File = warning.File, Column = warning.Column };
    }

    private static IEnumerable<FitWarning> LeftOut(SurveyResult survey)
    {
        List<string> delays =
        [
            .. survey
                .Delays.Where(delay => delay.Value.Warnings.Any(warning => warning.Code == FitWarning.RowsSkipped))
                .Select(delay => delay.Key),
        ];
        if (delays.Count > 0)
        {
            yield return new(
                FitWarning.RowsSkipped,
                $"The fits of {List(delays)} delay leave out some patients, as the table of exclusions "
                    + "shows. If they differ from the rest, the figures are biased."
            );
        }
    }
}
