using TbCalibrate.Inference;

namespace TbCalibrate.Reports;

/// <summary>Warnings as a reader meets them: one of each kind, under a plain heading.</summary>
internal static class WarningText
{
    public static IReadOnlyDictionary<string, string> ByCode { get; } =
        new Dictionary<string, string>
        {
            [FitWarning.NoFit] = "there is no usable fit",
            [FitWarning.Incomplete] = "the work was stopped early",
            [FitWarning.ImplausibleData] = "some of the data look wrong",
            [FitWarning.ImplausibleEstimate] = "the answer is not one that TB can have",
            [FitWarning.AmbiguousColumn] = "a column, or what it means, was guessed",
            [FitWarning.UnusedColumn] = "a column that was not read could change the answer",
            [FitWarning.RowsSkipped] = "some rows were left out",
            [FitWarning.ModelledData] = "the data are not direct observations",
            [FitWarning.TruncatedData] = "long delays may be missing",
            [FitWarning.ClusteredData] = "the patients are not independent",
            [FitWarning.UnequalSpread] = "the delays spread more at some levels than at others",
            [FitWarning.HeapedData] = "many answers are rounded",
            [FitWarning.NotificationsAsIncidence] = "notified cases are not incidence",
            [FitWarning.LackOfFit] = "the model does not fit the data well",
            [FitWarning.AutocorrelatedResiduals] = "the errors run in streaks",
            [FitWarning.Saturated] = "the data cannot test the model",
            [FitWarning.NotIdentifiable] = "the data cannot determine every parameter",
            [FitWarning.AtBound] = "an estimate lies on a bound",
            [FitWarning.MultipleOptima] = "more than one answer fits",
            [FitWarning.DependsOnAssumption] = "the answer depends on an assumed value",
            [FitWarning.ImpossibleValue] = "the fit implies an impossible value",
            [FitWarning.IntervalFailed] = "an interval could not be found",
            [FitWarning.ApproximateInterval] = "some intervals are approximate",
            [FitWarning.PoorForecast] = "the projections are in doubt",
        };

    public static string InSentence(IEnumerable<FitWarning> warnings) =>
        Wording.List(warnings.Select(warning => Words(warning.Code)).Distinct());

    public static void AddTo(Page page, IEnumerable<FitWarning> warnings)
    {
        foreach (FitWarning warning in WarningList.Merge(warnings))
            page.Warning($"{Labels.Capitalised(Words(warning.Code))} [{warning.Code}]", warning.Message);
    }

    private static string Words(string code) => ByCode.GetValueOrDefault(code) ?? code.Replace('-', ' ');
}
