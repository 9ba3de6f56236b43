using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Results;
using static TbCalibrate.Reports.DelayFindings;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>What a survey found, and how, in sentences.</summary>
internal static class SurveyText
{
    public const string Truncated =
        "The study could not record every length of delay, which biases the observed figures. The fitted ones allow "
        + "for that.";

    private const int MostRatios = 4;

    public static bool IsWeighted(SurveyResult survey) =>
        survey.Delays.Values.Any(fit => fit.Data[0].Columns.ContainsKey(Role.Weight.Name));

    public static ProviderSections? Providers(SurveyResult survey) =>
        survey.Providers is { } fit ? ProviderSections.Of(fit) : null;

    public static string Findings(SurveyResult survey)
    {
        string?[] sentences =
        [
            .. survey
                .Delays.Values.SelectMany(fit => fit.Data)
                .SelectMany(set => set.Guesses)
                .Select(guess => guess.Describe())
                .Distinct(),
            .. survey.Summaries.Select(each => OfDelay(each.Key, each.Value.Observed)),
            survey.Summaries.Values.Any(each => each.Observed.Truncated) ? Truncated : null,
            survey.Delays.Values.Any(MissesLongDelays) ? MissingLongDelays : null,
            OfRiskFactors(survey),
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    /// <summary>A paragraph for a paper.</summary>
    public static string Methods(SurveyResult survey)
    {
        FitResult first = survey.Delays.Values.FirstOrDefault(fit => fit.Converged) ?? survey.Delays.Values.First();
        string?[] sentences =
        [
            .. survey.Summaries.Select(each => Definition(each.Key, each.Value)),
            .. Exclusions(survey),
            Description(survey),
            Distributions(survey),
            survey.Summaries.Values.Any(each => each.Observed.Truncated) ? DelayMethods.Truncation : null,
            Named(survey, DelayMethods.IsHeaped) is { } heaped ? DelayMethods.Heaping(heaped) : null,
            Named(survey, DelayMethods.HasSameDay) is { } sameDay ? DelayMethods.SameDay(sameDay) : null,
            DelayMethods.Regression(first),
            CompleteCases(survey),
            PooledSection.Methods(first),
            survey.Delays.Values.Select(DelayMethods.OddsRatios).FirstOrDefault(text => text is not null),
            $"Confidence intervals ({Percent(first.Level)}) are from the profile likelihood.",
            DelayMethods.Design(first),
            Providers(survey)?.Methods(),
            $"The analysis was done with TbCalibrate {first.Provenance!.Version}.",
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static string InProse(string delay) => Uncapitalised(SurveyResult.TitleOf(delay));

    private static string OfDelay(string delay, ObservedDelays observed)
    {
        string patients = $"{Whole(observed.N)} patient{(observed.N == 1 ? "" : "s")}";
        if (observed.Median is null)
            return $"No median {InProse(delay)} was observed, as most of the {patients} were still waiting.";

        string about = observed.Method == SampleFigures.OfRanges ? "about " : "";
        string quartiles = observed.Q3 is null ? "" : $"quartiles {Days(observed.Q1)} and {Days(observed.Q3)}; ";
        return $"The median {InProse(delay)} was {about}{InDays(observed.Median)} ({quartiles}{patients}).";
    }

    /// <summary>The ratios whose intervals leave out 1. With many, some do so by chance, so all are counted.</summary>
    private static string? OfRiskFactors(SurveyResult survey)
    {
        List<(string Delay, RiskFactorRow Row)> all =
        [
            .. from delay in survey.Delays
            from row in RiskFactorTable.Rows(delay.Value)
            where row.Ratio is { IsDetermined: true, Fixed: false } && RiskFactorRow.Ends(row.Ratio) != (null, null)
            select (delay.Key, row),
        ];
        if (all.Count == 0)
            return null;

        static bool IsClear(RiskFactorRow row) => RiskFactorRow.Ends(row.Ratio) is (> 1, _) or (_, < 1);
        List<(string Delay, RiskFactorRow Row)> clear = all.FindAll(each => IsClear(each.Row));
        if (clear.Count == 0)
            return "The interval of every fitted ratio of delay holds 1, so these data establish no risk factor.";

        IEnumerable<string> ratios = clear
            .OrderBy(each => each.Row.Source!.Test?.PValue ?? 1)
            .Select(each =>
                $"{InProse(each.Delay)} {Comparison(each.Row)}, {RiskFactorTables.RatioText(each.Row, each.Row.Ratio)}"
            );
        string more = clear.Count > MostRatios ? $"; and {Exact(clear.Count - MostRatios)} more" : "";
        string verb = clear.Count == 1 ? "has an interval that leaves" : "have intervals that leave";
        return $"Of {Count(all.Count, "fitted ratio")} of delay, {Exact(clear.Count)} {verb} out 1: "
            + $"{string.Join("; ", ratios.Take(MostRatios))}{more}.";
    }

    private static string Comparison(RiskFactorRow row)
    {
        if (row.Factor.Interaction == true)
            return $"for the interaction {row.Factor.Name} {row.Level}".TrimEnd();
        return row.Level is null
            ? $"for {RiskFactorTables.LevelText(row)} of {row.Factor.Name}"
            : $"for {row.Factor.Name} {row.Level} against {row.Factor.Reference}";
    }

    private static string Definition(string delay, DelaySummary summary) =>
        $"{SurveyResult.TitleOf(delay)} was {summary.Definition}.";

    private static IEnumerable<string> Exclusions(SurveyResult survey) =>
        survey.Summaries.Count > 1 && survey.Summaries.Values.All(each => each.LeftOut.Count == 0)
            ? [$"Each delay was known for all {Whole(survey.Summaries.Values.First().Rows)} records."]
            : survey.Summaries.Select(each => Exclusions(each.Key, each.Value));

    private static string Exclusions(string delay, DelaySummary summary)
    {
        int all = summary.Rows + summary.LeftOut.Sum(rows => rows.Rows);
        if (all == summary.Rows)
            return $"{SurveyResult.TitleOf(delay)} was known for all {Whole(all)} records.";

        string reasons = List(summary.LeftOut.Select(rows => $"{Whole(rows.Rows)} {rows.Reason}"));
        return $"For {InProse(delay)}, we analysed {Whole(summary.Rows)} of {Whole(all)} records, and excluded "
            + $"{reasons}.";
    }

    private static string Description(SurveyResult survey)
    {
        HashSet<string> methods = [.. survey.Summaries.Values.Select(each => each.Observed.Method)];
        string weighted = IsWeighted(survey) ? "weighted " : "";
        string censored = methods.Contains(SampleFigures.KaplanMeier)
            ? ", by the Kaplan-Meier method where some were censored"
            : "";
        string ranges = methods.Contains(SampleFigures.OfRanges)
            ? ", by Turnbull's method where some were known only as ranges"
            : "";
        return $"We describe delays by their {weighted}medians and quartiles{censored}{ranges}.";
    }

    private static string Distributions(SurveyResult survey)
    {
        string chosen = List(
            survey.Summaries.Select(each => $"{Family(each.Value.Distribution)} for {InProse(each.Key)}")
        );
        if (survey.Summaries.Values.All(each => each.Aic.Count <= 1))
            return $"We fitted distributions by maximum likelihood: {chosen}.";

        return $"We fitted {List(DelayFamilies.All.Select(DelayFamilies.InProse))} distributions by maximum "
            + "likelihood, with a delay in whole days taken as interval-censored within its day, and kept the "
            + $"log-normal unless another's Akaike information criterion was lower by more than 2: {chosen}.";
    }

    private static string? CompleteCases(SurveyResult survey)
    {
        static int Records(FitResult fit) => fit.Data.Sum(set => set.Rows);

        List<string> sizes =
        [
            .. from delay in survey.Delays
            where delay.Value.RiskFactors.Count > 0
            select $"{Whole(Records(delay.Value))} records for {InProse(delay.Key)}",
        ];
        if (sizes.Count > 1 && survey.Delays.Values.Select(Records).Distinct().ToList() is [int same])
            return $"Each regression used {Whole(same)} records.";
        return sizes.Count > 0 ? $"The regressions used {List(sizes)}." : null;
    }

    /// <summary>"Patient delays and total delays", for those whose fits pass a test; null if none does.</summary>
    private static string? Named(SurveyResult survey, Func<FitResult, bool> test)
    {
        List<string> names = [.. survey.Delays.Where(each => test(each.Value)).Select(each => $"{InProse(each.Key)}s")];
        return names.Count == 0 ? null : Labels.Capitalised(List(names));
    }
}
