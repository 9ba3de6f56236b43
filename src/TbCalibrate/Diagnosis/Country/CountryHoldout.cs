using TbCalibrate.Formulas;
using TbCalibrate.Inference;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models.Country;
using TbCalibrate.Problems;

namespace TbCalibrate.Diagnosis;

/// <summary>Refits a country without its last years, and forecasts them.</summary>
internal static class CountryHoldout
{
    /// <summary>What to do about a poor forecast, which no option of this model mends.</summary>
    public const string Remedy =
        "Look for a change in those years that the earlier ones could not show, such as the pandemic or a new way "
        + "of reporting, and ask whether another may come.";

    /// <summary>The first year that is held out, counting back from the last notifications.</summary>
    public static double Origin(CountryData data, int years)
    {
        int origin = data.Cases.Years[^1] - years + 1;
        int kept = data.Cases.Years.Count(year => year < origin);
        if (kept >= NotifiedCases.LeastYears)
            return origin;
        throw new InputException(
            Option.Holdout,
            $"holding out {Wording.Count(years, "year")} leaves {Wording.Exact(kept)} of notifications, and the "
                + $"country model needs {Wording.Exact(NotifiedCases.LeastYears)}. Hold out fewer."
        );
    }

    public static HoldoutReport Run(FittedProblem fitted, CountryData data, double origin)
    {
        FitOptions options = fitted.Options;
        var model = (CountryModel)fitted.Problem.Root.Model!;
        var earlier = new ProblemObjective(EarlierCountry.Before((int)origin, data, model));
        Optimum optimum = Optimum.Find(earlier, options);
        if (!optimum.IsUsable)
            return HoldoutReport.NotConverged(options.Holdout);

        List<Forecast> forecasts = [];
        double logScore = 0;
        foreach (TimeSeries series in TimeSeries.AllOf(fitted.Objective))
        {
            int known = series.CountBefore(origin);
            if (series.Set.Name == CountrySeries.Notifications)
                logScore += AddNotifications(forecasts, series, known, earlier, optimum);
            else
                logScore += AddOther(forecasts, series, known, fitted.Fits[series.Index].Noise, earlier, optimum);
        }
        return HoldoutReport.Of(options.Holdout, forecasts, options.Level, logScore);
    }

    /// <summary>Returns the sum of the log densities of the observations under their forecasts.</summary>
    private static double AddNotifications(
        List<Forecast> forecasts,
        TimeSeries series,
        int known,
        ProblemObjective earlier,
        Optimum optimum
    )
    {
        int yearsAhead = (int)(series.Times[^1] - series.Times[known - 1]);
        var forecast = NotificationForecast.Of(earlier.Problem, earlier.Complete(optimum.Values), yearsAhead);
        double logScore = 0;
        for (int row = known; row < series.Observed.Length; row++)
        {
            int year = (int)series.Times[row];
            double scale = series.Set.Observations.Scale![row];
            double level = optimum.Space.Options.Level;
            Forecast smoothed = Holdout.Predict(series, row, known, level, p => scale * forecast.Quantile(year, p));
            forecasts.Add(smoothed with { Model = scale * forecast.OfModel(year) });
            logScore += forecast.LogDensity(year, series.Observed[row] / scale) - Math.Log(scale);
        }
        return logScore;
    }

    /// <summary>Surveys and deaths are forecast by the earlier model, with their own errors.</summary>
    private static double AddOther(
        List<Forecast> forecasts,
        TimeSeries series,
        int known,
        double[] noise,
        ProblemObjective earlier,
        Optimum optimum
    )
    {
        Observations data = series.Set.Observations;
        double start = earlier.Problem.Root.Model!.Span.First;
        if (known == series.Observed.Length || series.Times[0] < start)
            return 0;

        Node[] nodes = [.. data.Requests.Select(request => earlier.Problem.Root.Instance!.Ask(request, null))];
        double[] rates = earlier.Problem.Evaluate(nodes, earlier.Complete(optimum.Values));
        Func<int, int, double> covariance = FittedProblem.Covariance(earlier, optimum, nodes);
        double Scale(int row) => data.Scale?[row] ?? 1;

        double[] expected = [.. rates.Select((rate, row) => rate * Scale(row))];
        var fit = new Fitted(expected, noise, (i, j) => Scale(i) * Scale(j) * covariance(i, j));
        SeriesLikelihood likelihood = series.Likelihood;
        foreach (int row in Enumerable.Range(known, expected.Length - known))
        {
            double level = optimum.Space.Options.Level;
            forecasts.Add(Holdout.Predict(series, row, known, level, p => likelihood.Quantile(fit, row, p, known)));
        }
        return likelihood.LogLikelihood(fit) - likelihood.With(series.Observed[..known]).LogLikelihood(fit);
    }
}
