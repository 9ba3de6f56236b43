using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>The last sections of a fit's report, for a reader who wants to know how the answer came about.</summary>
internal static class MachinerySections
{
    private const double StrongCorrelation = 0.7;
    private const int MostPairs = 20;
    private const int MostRefittedColumns = 5;

    public static void AddFixedValues(Page page, FitResult fit)
    {
        var held = Tables.FixedParameters(fit).ToList();
        if (held.Count == 0)
            return;
        page.Heading("Fixed values");
        page.Table(Tables.Values("Parameter", held));
    }

    public static void AddAssumptions(Page page, FitResult fit)
    {
        var refits = fit
            .Assumptions.SelectMany(
                assumption => assumption.Refits,
                (assumption, refit) => new Refit(assumption.Name, refit)
            )
            .ToList();
        if (refits.Count == 0)
            return;

        List<(string, Align, Func<Refit, string?>)> columns =
        [
            ("Assumed", Align.Text, refit => Labels.Of(fit, refit.Assumed)),
            ("Value", Align.Number, refit => Precision.Alone(refit.Result.Value)),
            ("Change in log-likelihood", Align.Number, refit =>
                Decimals(refit.Result.LogLikelihood - fit.LogLikelihood, 2)
            ),
        ];
        foreach (
            string name in fit
                .Estimated.Where(each => each.Value.IsDetermined)
                .Select(each => each.Key)
                .Take(MostRefittedColumns)
        )
            columns.Add((Labels.Of(fit, name), Align.Number, refit => refit.Estimate(name)));

        page.Heading("Refits with other assumed values");
        page.Paragraph(
            "Each row holds one fixed value at an end of its plausible range, and estimates the rest again."
        );
        page.Table(TextTable.Of(refits, [.. columns]));
    }

    public static void AddProfiles(Page page, FitResult fit, FitDetails details)
    {
        List<ProfileCurve> curves = [.. details.Profiles.Where(curve => curve.Points.Count > 1)];
        if (curves.Count == 0)
            return;
        page.Heading("Profiles");
        page.Paragraph(
            "Each curve shows how much worse the best fit becomes when one quantity is held at a value. "
                + "The profile interval is where it lies under the dashed threshold; diamonds mark the ends."
        );
        page.Figures(
            curves.Select(curve => FitFigures.Profile(curve, Labels.Find(fit, curve.Name), fit.Level)),
            compact: true
        );
    }

    public static void AddTradeOffs(Page page, FitResult fit)
    {
        if (fit.Covariance is not { Names.Count: > 1 } covariance)
            return;

        List<Pair> strong =
        [
            .. StrongPairs(covariance).OrderByDescending(pair => Math.Abs(pair.Correlation)).Take(MostPairs),
        ];
        page.Heading("Parameters that trade off");
        if (strong.Count == 0)
        {
            page.Paragraph($"No two estimates with standard errors correlate by {Number(StrongCorrelation)} or more.");
            return;
        }

        page.Paragraph(
            "A change in one of each pair can be partly made up for by the other. The intervals allow for this. "
                + "Carry the covariance or the bootstrap draws into other work, and not the separate intervals."
        );
        page.Table(
            TextTable.Of(
                strong,
                ("Parameter", Align.Text, pair => Labels.Of(fit, pair.First)),
                ("With", Align.Text, pair => Labels.Of(fit, pair.Second)),
                ("Correlation", Align.Number, pair => Decimals(pair.Correlation, 3))
            )
        );
    }

    public static void AddMethods(Page page, FitResult fit)
    {
        if (fit.Data.Count == 0)
            return;
        page.Heading("Methods");
        page.Paragraph(MethodsText.Of(fit));
    }

    public static void AddSearch(Page page, FitResult fit)
    {
        if (fit.Search is null || !double.IsFinite(fit.LogLikelihood))
            return;
        page.Heading("How the searches ended");
        page.Paragraph(MethodsText.Search(fit));
        page.Figures([FitFigures.Starts(fit.Search, fit.LogLikelihood)]);
    }

    public static void AddProvenance(Page page, FitResult fit)
    {
        if (fit.Provenance is not { } provenance)
            return;
        page.Heading("Provenance");
        page.Notes([$"TbCalibrate {provenance.Version}, seed {Exact(provenance.Seed)}."]);
        page.Notes(provenance.Inputs.Select(input => $"SHA-256 of {input.File}: {input.Sha256}"));
    }

    private static IEnumerable<Pair> StrongPairs(Covariance covariance)
    {
        IReadOnlyList<string> names = covariance.Names;
        double[][] matrix = covariance.Matrix;
        for (int i = 0; i < names.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double correlation = matrix[i][j] / Math.Sqrt(matrix[i][i] * matrix[j][j]);
                if (Math.Abs(correlation) >= StrongCorrelation)
                    yield return new(names[j], names[i], correlation);
            }
        }
    }

    private sealed record Pair(string First, string Second, double Correlation);

    private sealed record Refit(string Assumed, AssumptionRefit Result)
    {
        public string? Estimate(string name) =>
            Result.Estimates.TryGetValue(name, out double value) ? Precision.Alone(value) : null;
    }
}
