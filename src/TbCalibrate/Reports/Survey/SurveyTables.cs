using TbCalibrate.Likelihoods;
using static TbCalibrate.Reports.DelayFindings;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>A table with all that a page or a document puts round it.</summary>
/// <param name="Name">A word or two, for its sheet of a workbook.</param>
/// <param name="Caption">What stands above it.</param>
/// <param name="Table">The cells.</param>
/// <param name="Notes">The small print below it.</param>
internal sealed record CaptionedTable(string Name, string Caption, TextTable Table, IReadOnlyList<string> Notes);

/// <summary>The tables of a survey, in the order of a paper.</summary>
internal sealed class SurveyTables(SurveyResult survey)
{
    private IEnumerable<string> Delays => survey.Summaries.Keys;

    private KeyValuePair<string, DelaySummary> Largest =>
        survey.Summaries.MaxBy(each => Math.Round(each.Value.Observed.N));

    public CaptionedTable Exclusions()
    {
        int Count(string delay, string reason) =>
            survey.Summaries[delay].LeftOut.Where(rows => rows.Reason == reason).Sum(rows => rows.Rows);
        int All(string delay) => survey.Summaries[delay].Rows + survey.Summaries[delay].LeftOut.Sum(rows => rows.Rows);
        int InRegression(string delay) => survey.Delays[delay].Data.Sum(set => set.Rows);

        IEnumerable<string> reasons = survey
            .Summaries.Values.SelectMany(each => each.LeftOut)
            .Select(rows => rows.Reason);
        List<(string Label, Func<string, int> Rows)> lines =
        [
            ("In the table", All),
            .. reasons
                .Distinct()
                .Select(reason => ($"Left out, {reason}", (Func<string, int>)(delay => Count(delay, reason)))),
            ("Described", delay => survey.Summaries[delay].Rows),
        ];
        if (
            survey.Delays.Any(each =>
                each.Value.RiskFactors.Count > 0 && InRegression(each.Key) < survey.Summaries[each.Key].Rows
            )
        )
        {
            lines.Add(
                ("Left out of the regression, with a missing covariate", delay =>
                    survey.Summaries[delay].Rows - InRegression(delay)
                )
            );
            lines.Add(("In the regression", InRegression));
        }

        TextTable table = new(
            [("Rows", Align.Label), .. Delays.Select(delay => (SurveyResult.TitleOf(delay), Align.Number))],
            [
                .. lines.Select(
                    string[] (line) => [Printable(line.Label), .. Delays.Select(delay => Whole(line.Rows(delay)))]
                ),
            ]
        );
        return new("Exclusions", "Who was left out, and why", table, []);
    }

    public CaptionedTable Characteristics()
    {
        double all = Largest.Value.Observed.N;
        List<(string Name, string Level, double? Count, string? Number)> lines = [];
        foreach (Characteristic each in survey.Characteristics)
        {
            int first = lines.Count;
            if (each.Median is not null)
                lines.Add(("", "", all - each.Missing, $"{Days(each.Median)} ({Days(each.Q1)} to {Days(each.Q3)})"));
            lines.AddRange(each.Levels.Select(level => ("", level.Level, (double?)level.N, (string?)null)));
            if (each.Missing > 0)
                lines.Add(("", "missing", each.Missing, null));
            lines[first] = lines[first] with { Name = each.Column };
        }

        var table = TextTable.Of(
            lines,
            ("Characteristic", Align.Text, line => line.Name),
            ("Level", Align.Text, line => line.Level),
            ("n", Align.Number, line => Whole(line.Count!.Value)),
            ("%", Align.Number, line => line.Number is null ? Decimals(100 * line.Count!.Value / all, 1) : ""),
            ("Median (quartiles)", Align.Text, line => line.Number)
        );
        string caption = $"The {Whole(all)} patients whose {Uncapitalised(SurveyResult.TitleOf(Largest.Key))} is known";
        return new("Patients", caption, table, WeightsNote());
    }

    public CaptionedTable Observed()
    {
        double? limit = Largest.Value.Observed.LongDelay;
        var table = TextTable.Of(
            survey.Summaries,
            ("Delay", Align.Text, each => SurveyResult.TitleOf(each.Key)),
            ("n", Align.Number, each => Whole(each.Value.Observed.N)),
            ("Median", Align.Number, each => Days(each.Value.Observed.Median)),
            ("Quartiles", Align.Text, each => $"{Days(each.Value.Observed.Q1)} to {Days(each.Value.Observed.Q3)}"),
            ("Mean", Align.Number, each => each.Value.Observed.Mean is { } mean ? Decimals(mean, 1) : ""),
            ("No delay, n (%)", Align.Number, each => IfAny(each.Value.Observed.Zeros, each.Value.Observed)),
            ($"Over {Count(limit ?? 0, "day")}, n (%)", Align.Number, each =>
                RiskFactorTables.LongDelays(each.Value.Observed)
            ),
            ("Censored, n (%)", Align.Number, each => IfAny(each.Value.Observed.Censored, each.Value.Observed))
        );

        IEnumerable<string> definitions = survey.Summaries.Select(each =>
            $"{SurveyResult.TitleOf(each.Key)}: {each.Value.Definition} ({each.Value.Source})."
        );
        return new(
            "Delays",
            "The observed delays, in days",
            table,
            [string.Join(' ', definitions), .. Cautions(), .. WeightsNote()]
        );
    }

    public CaptionedTable ByGroup()
    {
        string Cell(ObservedDelays? observed) => observed is null ? "" : MedianAndQuartiles(observed);

        List<string[]> rows = [];
        foreach (Characteristic each in survey.Characteristics)
        {
            rows.AddRange(
                each.Levels.Select(
                    string[] (level, i) =>
                        [
                            Printable(i == 0 ? each.Column : ""),
                            Printable(level.Level),
                            Whole(level.N),
                            .. Delays.Select(delay => Cell(level.Delays.GetValueOrDefault(delay))),
                        ]
                )
            );
        }

        TextTable table = new(
            [
                ("Characteristic", Align.Text),
                ("Level", Align.Text),
                ("n", Align.Number),
                .. Delays.Select(delay => (SurveyResult.TitleOf(delay), Align.Text)),
            ],
            rows
        );
        bool differ = survey.Summaries.Values.DistinctBy(each => each.Rows).Count() > 1;
        string[] notes = differ ? [$"n is for the {Largest.Key} delay. The others are known for fewer patients."] : [];
        return new(
            "By group",
            "The observed delays by group: median days (quartiles)",
            table,
            [.. notes, .. Cautions()]
        );
    }

    public CaptionedTable Distributions()
    {
        static string? WithInterval(Estimate? estimate) =>
            estimate switch
            {
                null => "no usable fit",
                { IsDetermined: true, Value: < double.PositiveInfinity } => FieldWords.Amount(estimate, unit: ""),
                _ => "not determined",
            };

        static string Rivals(DelaySummary delay) =>
            string.Join(
                ", ",
                DelayFamilies
                    .All.Where(family => family.Name() != delay.Distribution && delay.Aic.ContainsKey(family.Name()))
                    .Select(family =>
                        (Name: family.InProse(), Gap: delay.Aic[family.Name()] - delay.Aic[delay.Distribution])
                    )
                    .OrderBy(rival => rival.Gap)
                    .Select(rival => $"{rival.Name} {(rival.Gap < 0 ? "" : "+")}{Decimals(rival.Gap, 1)}")
            );

        string interval = $"({Percent(survey.Delays.Values.First().Level)} interval)";
        var table = TextTable.Of(
            survey.Summaries,
            ("Delay", Align.Text, each => SurveyResult.TitleOf(each.Key)),
            ("Distribution", Align.Text, each => Family(each.Value.Distribution)),
            ("Misfit", Align.Text, each =>
                each.Value.Median is null ? "" : (each.Value.IsPoorFit ? "yes" : "none found")
            ),
            ($"Median {interval}", Align.Text, each => WithInterval(each.Value.Median)),
            ($"Mean {interval}", Align.Text, each => WithInterval(each.Value.Mean)),
            ("Same day", Align.Text, each => each.Value.SameDayShare is { } share ? WithInterval(share) : "")
        );
        const string Note = "These are figures of fitted curves. Where there is a misfit, quote the observed ones.";
        List<string> rivals =
        [
            .. from each in survey.Summaries
            where each.Value.Aic.Count > 1
            select $"{SurveyResult.TitleOf(each.Key)}: {Rivals(each.Value)}.",
        ];
        string[] notes =
            rivals.Count == 0
                ? [Note]
                :
                [
                    Note,
                    $"The AIC of each other distribution, less that of the one chosen. {string.Join(' ', rivals)}",
                ];
        return new("Distributions", "The distribution fitted to each delay, in days", table, notes);
    }

    public IEnumerable<CaptionedTable> RiskFactors()
    {
        foreach ((string delay, FitResult fit) in survey.Delays.Where(each => each.Value.RiskFactors.Count > 0))
        {
            string title = SurveyResult.TitleOf(delay);
            string sheet = Labels.Capitalised(delay);
            string patients = $"in {Whole(fit.Data.Sum(set => set.Observed?.N ?? 0))} patients";
            string poor = IsPoor(fit) ? " It suits these delays poorly, so the ratios are in doubt." : "";
            string model = $"The model is {Family(survey.Summaries[delay].Distribution)}.{poor}";
            string caption = $"{title}: risk factors, {patients}";
            yield return new(
                $"{sheet} ratios",
                caption,
                RiskFactorTables.Ratios(fit),
                [$"{RiskFactorTables.Explanation(fit)} {model}"]
            );

            if (RiskFactorTables.LongDelay(fit) is { } days)
            {
                caption = $"{title}: odds of over {Count(days, "day")}, {patients}";
                yield return new(
                    $"{sheet} odds",
                    caption,
                    RiskFactorTables.OddsRatios(fit),
                    [RiskFactorTables.ExplanationOfOdds(fit)]
                );
            }
        }
    }

    private static string IfAny(double count, ObservedDelays observed) =>
        count > 0 ? RiskFactorTables.WithShare(count, observed.N) : "";

    private string[] WeightsNote() => SurveyText.IsWeighted(survey) ? ["Numbers and quartiles are weighted."] : [];

    private IEnumerable<string> Cautions()
    {
        ObservedDelays[] all = [.. survey.Summaries.Values.Select(each => each.Observed)];
        if (all.Any(each => each.Method == SampleFigures.KaplanMeier))
            yield return "Where some were still waiting when last seen, the figures are Kaplan and Meier's.";
        if (all.Any(each => each.Method == SampleFigures.OfRanges))
            yield return "Where delays are known only as ranges, the quartiles are interpolated from Turnbull's "
                + "estimate.";
        if (all.Any(each => each.Truncated))
            yield return SurveyText.Truncated;
    }
}
