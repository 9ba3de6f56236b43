using TbCalibrate.Problems;
using Named = System.Collections.Generic.KeyValuePair<string, TbCalibrate.Estimate>;

namespace TbCalibrate.Reports;

/// <summary>The tables of estimates, fixed values and forecasts.</summary>
internal static class Tables
{
    public const string WhichInterval =
        "Report the robust interval: it allows for errors that run in streaks, and for survey weights and "
        + "clusters. "
        + "The profile interval trusts the likelihood as it is given.";

    private const int DigitsOfFixedValue = 6;
    private const int DigitsOfObservation = 4;

    /// <summary>For the terminal: by the names that options take, and with digits to spare.</summary>
    public static TextTable Estimates(string heading, IEnumerable<Named> estimates, double level)
    {
        List<Row> rows = [.. estimates.Select(each => new Row(each.Key, each.Value, EstimateText.InFull(each.Value)))];
        return TextTable.Of(
            rows,
            [
                (heading, Align.Text, row => row.Name),
                .. EstimateColumns(rows, level),
                ("Std. error", Align.Number, row => row.StandardError),
                ("Unit", Align.Text, row => row.Estimate.Unit),
                BorrowedColumn(Align.Text),
                ("Meaning", Align.Prose, row => row.Estimate.Meaning),
            ]
        );
    }

    /// <summary>For a page: by label, rounded, and with the name last.</summary>
    public static TextTable LabelledEstimates(string heading, IEnumerable<Named> estimates, double level)
    {
        List<Row> rows = [.. estimates.Select(each => new Row(each.Key, each.Value, EstimateText.Rounded(each.Value)))];
        return TextTable.Of(
            rows,
            [
                (heading, Align.Label, row => row.Estimate.Label ?? row.Name),
                .. EstimateColumns(rows, level),
                ("Unit", Align.Text, row => row.Estimate.Unit),
                BorrowedColumn(Align.Label),
                ("Meaning", Align.Prose, row => row.Estimate.Meaning),
                ("Name", Align.Name, row => NameBesideLabel(row.Name, row.Estimate)),
            ]
        );
    }

    public static TextTable Values(string heading, IEnumerable<Named> values) =>
        TextTable.Of(
            values,
            (heading, Align.Label, each => each.Value.Label ?? each.Key),
            ("Value", Align.Number, each => Wording.Number(each.Value.Value, DigitsOfFixedValue)),
            ("Unit", Align.Text, each => each.Value.Unit),
            ("Source", Align.Text, each => each.Value.Source),
            ("Meaning", Align.Prose, each => each.Value.Meaning),
            ("Name", Align.Name, each => NameBesideLabel(each.Key, each.Value))
        );

    public static TextTable Forecasts(HoldoutReport holdout) =>
        TextTable.Of(
            holdout.Forecasts,
            ("Data", Align.Text, forecast => forecast.Data),
            ("Held out", Align.Text, forecast => forecast.Label),
            ("Observed", Align.Number, forecast => Precision.Alone(forecast.Observed, DigitsOfObservation)),
            ("Forecast (prediction interval)", Align.Text, forecast =>
                forecast.Model is null ? Predicted(forecast) : null
            ),
            ("Model", Align.Number, forecast => forecast.Model is { } value ? Precision.Alone(value) : null),
            ("Smoother (prediction interval)", Align.Text, forecast =>
                forecast.Model is null ? null : Predicted(forecast)
            ),
            ("Inside", Align.Text, forecast => forecast.Inside ? "yes" : "no"),
            ("Baseline", Align.Number, forecast => forecast.Baseline is { } value ? Precision.Alone(value) : null)
        );

    private static string Predicted(Forecast forecast) =>
        Precision.WithInterval(forecast.Predicted, forecast.Lower, forecast.Upper);

    public static IEnumerable<Named> FreeParameters(FitResult fit) =>
        fit.Parameters.Where(each => !each.Value.Fixed && !IsOfPooledGroup(each.Value));

    /// <summary>There may be thousands of these, and they have a section of their own.</summary>
    public static bool IsOfPooledGroup(Estimate estimate) =>
        estimate.Source is ValueSources.Pooled or ValueSources.FromTotal;

    /// <summary>A parameter that is tied to others is not fixed: it stands among the derived quantities.</summary>
    public static IEnumerable<Named> FixedParameters(FitResult fit) =>
        fit.Parameters.Where(each => each.Value.Fixed && !fit.Derived.ContainsKey(each.Key));

    /// <summary>The robust interval leads, where there is one.</summary>
    private static (string, Align, Func<Row, string?>)[] EstimateColumns(List<Row> rows, double level)
    {
        string percent = Wording.Percent(level);
        bool hasRobust = rows.Exists(row => row.Estimate.Robust is not null);
        return
        [
            ("Estimate", Align.Number, row => row.Text.Value),
            ($"{percent} robust interval", Align.Text, row => row.Text.Robust),
            (hasRobust ? "Profile interval" : $"{percent} interval", Align.Text, row => row.Text.Profile),
            ("Calibrated", Align.Text, row => row.Text.Calibrated),
            ("Bootstrap", Align.Text, row => row.Text.Bootstrap),
        ];
    }

    /// <summary>Where a whole model is another place's, its note says so, and no row is singled out.</summary>
    private static (string, Align, Func<Row, string?>) BorrowedColumn(Align align)
    {
        static string? Lone(Row row) =>
            row.Estimate.RestsOn?.Where(premise => premise.Place is not null).ToList() is [var only]
                ? $"{only.Place}'s {only.Name}"
                : null;
        return ("Rests on", align, Lone);
    }

    private static string? NameBesideLabel(string name, Estimate estimate) =>
        estimate.Label is { } label && label != name ? name : null;

    private sealed record Row(string Name, Estimate Estimate, EstimateText Text)
    {
        public string? StandardError => Estimate.StandardError is { } error ? Wording.Number(error, digits: 3) : null;
    }
}
