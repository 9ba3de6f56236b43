using TbCalibrate.Results;

namespace TbCalibrate.Reports;

/// <summary>The tidy tables of a fit, and of a survey's fits.</summary>
internal static class FitFrames
{
    private static readonly (string Name, Func<ObservedDelays, object?> Cell)[] SampleFigures =
    [
        ("n", delays => delays.N),
        ("median", delays => delays.Median),
        ("q1", delays => delays.Q1),
        ("q3", delays => delays.Q3),
        ("mean", delays => delays.Mean),
        ("zeros", delays => delays.Zeros),
        ("censored", delays => delays.Censored),
        ("truncated", delays => delays.Truncated),
    ];

    /// <summary>A search that did not converge has no estimates.</summary>
    public static OrderedDictionary<string, Frame> Of(FitResult fit)
    {
        OrderedDictionary<string, Frame> frames = [];
        if (!fit.Converged)
            return frames;

        DataReport[] samples = [.. fit.Data.Where(set => set.Observed is not null)];
        if (samples.Length > 0)
            frames["observed"] = Frame.Of(
                samples,
                [("data", set => set.Name), .. Sample<DataReport>(set => set.Observed!)]
            );
        frames["estimates"] = Estimates(fit);
        HashSet<string> knowledge = [.. fit.Data.Where(set => set.IsKnowledge).Select(set => set.Name)];
        if (fit.Details?.Tables.Where(table => !knowledge.Contains(table.Name)).ToList() is [_, ..] tables)
            frames["fitted"] = Fitted(tables);
        if (fit.RiskFactors.Count > 0)
            frames["risk_factors"] = RiskFactorTable.ToFrame(fit);
        if (fit.Trajectories is { } trajectories)
            frames["trajectories"] = TrajectoryTable.ToFrame(trajectories);
        return frames;
    }

    public static OrderedDictionary<string, Frame> Of(SurveyResult survey)
    {
        OrderedDictionary<string, Frame> frames = new() { ["observed"] = Summaries(survey) };
        if (survey.Characteristics.Any(column => column.Levels.Count > 0))
            frames["characteristics"] = Characteristics(survey);

        var fits = survey.Delays.Select(each => (Name: each.Key, Frames: Of(each.Value))).ToList();
        if (survey.Providers is { } providers)
            fits.Add(("providers", Of(providers)));
        foreach (string name in (string[])["risk_factors", "estimates", "fitted"])
        {
            var parts = fits.FindAll(fit => fit.Frames.ContainsKey(name));
            if (parts.Count > 0)
                frames[name] = Frame.Stack("delay", parts.Select(fit => (fit.Name, fit.Frames[name])));
        }
        return frames;
    }

    /// <summary>The options that a fit's warnings and guesses name.</summary>
    public static IEnumerable<Remedy> Remedies(FitResult fit)
    {
        IEnumerable<Remedy?> ofGuesses = fit
            .Data.SelectMany(set => set.Guesses)
            .SelectMany(guess => guess.Rivals.Select(rival => (Remedy?)rival.Remedy).Append(guess.ConfirmedBy));
        return fit.Warnings.SelectMany(warning => warning.Remedies).Concat(ofGuesses.OfType<Remedy>());
    }

    private static Frame Estimates(FitResult fit)
    {
        var parameters = fit.Parameters.Select(each => (Name: each.Key, Kind: "parameter", Of: each.Value));
        var derived = fit.Derived.Select(each => (Name: each.Key, Kind: "derived", Of: each.Value));
        return Frame.Of(
            parameters.Concat(derived),
            ("name", row => row.Name),
            ("estimate", row => row.Of.DeterminedValue),
            ("lower", row => row.Of.Reported?.Lower),
            ("upper", row => row.Of.Reported?.Upper),
            ("interval", row => row.Of.Reported?.Kind),
            ("standard_error", row => row.Of.StandardError),
            ("kind", row => row.Kind),
            ("fixed", row => row.Of.Fixed),
            ("determined", row => row.Of.IsDetermined),
            ("unit", row => row.Of.Unit),
            ("label", row => row.Of.Label)
        );
    }

    private static Frame Fitted(List<FittedTable> tables) =>
        Frame.Of(
            tables.SelectMany(table => table.Rows.Select((row, index) => (Table: table, Row: row, Index: index))),
            ("data", each => each.Table.Name),
            ("axis", each => each.Table.Axis),
            ("at", each => each.Table.IsCategorical ? null : each.Row.At),
            ("label", each => each.Row.Label),
            ("strand", each => each.Table.Strands?[each.Index] ?? 0),
            ("observed", each => each.Row.Observed),
            ("fitted", each => each.Row.Fitted),
            ("lower", each => each.Row.Low),
            ("upper", each => each.Row.High),
            ("residual", each => each.Row.Residual),
            ("unit", each => each.Table.Unit)
        );

    private static Frame Summaries(SurveyResult survey) =>
        Frame.Of(
            survey.Summaries,
            [
                ("delay", each => each.Key),
                .. Sample<KeyValuePair<string, DelaySummary>>(each => each.Value.Observed),
                ("distribution", each => each.Value.Distribution),
                ("fitted_median", each => each.Value.Median?.DeterminedValue),
                ("lower", each => each.Value.Median?.Reported?.Lower),
                ("upper", each => each.Value.Median?.Reported?.Upper),
                ("poor_fit", each => each.Value.IsPoorFit),
            ]
        );

    private static Frame Characteristics(SurveyResult survey)
    {
        IEnumerable<LevelRow> rows =
            from column in survey.Characteristics
            from level in column.Levels
            from delay in level.Delays
            select new LevelRow(column.Column, level.Level, delay.Key, delay.Value);
        return Frame.Of(
            rows,
            [
                ("column", row => row.Column),
                ("level", row => row.Level),
                ("delay", row => row.Delay),
                .. Sample<LevelRow>(row => row.Observed),
            ]
        );
    }

    private static IEnumerable<(string, Func<T, object?>)> Sample<T>(Func<T, ObservedDelays> delaysOf) =>
        SampleFigures.Select(figure => (figure.Name, (Func<T, object?>)(row => figure.Cell(delaysOf(row)))));

    private sealed record LevelRow(string Column, string Level, string Delay, ObservedDelays Observed);
}
