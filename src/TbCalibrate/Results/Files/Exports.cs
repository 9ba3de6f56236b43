namespace TbCalibrate.Results;

/// <summary>A fit's estimates as a tidy table, with a row for each.</summary>
internal static class Exports
{
    public static string Tidy(FitResult fit)
    {
        (string Header, Func<Estimate, object?> Cell)[] columns =
        [
            ("estimate", estimate => estimate.DeterminedValue),
            ("fixed", estimate => estimate.Fixed),
            ("standard_error", estimate => estimate.StandardError),
            ("lower", estimate => estimate.Lower),
            ("upper", estimate => estimate.Upper),
            ("lower_status", estimate => estimate.LowerStatus),
            ("upper_status", estimate => estimate.UpperStatus),
            ("level", estimate => estimate.Fixed ? null : fit.Level),
            ("unit", estimate => estimate.Unit),
            ("source", estimate => estimate.Source),
            ("warnings", _ => Codes(fit)),
            ("robust_lower", estimate => estimate.Robust?.Lower),
            ("robust_upper", estimate => estimate.Robust?.Upper),
            ("gaps", Gaps),
            ("determined", estimate => estimate.IsDetermined),
            ("label", estimate => estimate.Label),
            ("rests_on", estimate => string.Join(' ', (estimate.RestsOn ?? []).Select(premise => premise.Name))),
        ];

        object?[] Row(string name, string kind, Estimate estimate) =>
            [name, kind, .. columns.Select(column => column.Cell(estimate))];

        var parameters = fit.Parameters.Select(each => Row(each.Key, "parameter", each.Value));
        var derived = fit.Derived.Select(each => Row(each.Key, "derived", each.Value));
        return Csv.Write(["name", "kind", .. columns.Select(column => column.Header)], parameters.Concat(derived));
    }

    /// <summary>The codes of a fit's warnings, for one cell.</summary>
    public static string Codes(FitResult fit) =>
        string.Join(' ', fit.Warnings.Select(warning => warning.Code).Distinct());

    private static string Gaps(Estimate estimate) =>
        string.Join(' ', estimate.Gaps.Select(gap => $"[{Wording.Exact(gap.From)}; {Wording.Exact(gap.To)}]"));
}
