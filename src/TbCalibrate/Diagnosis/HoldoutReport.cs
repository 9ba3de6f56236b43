using System.Text.Json.Serialization;
using TbCalibrate.Diagnosis;
using static TbCalibrate.Wording;

namespace TbCalibrate;

/// <summary>How a fit without the last years forecasts them.</summary>
public sealed record HoldoutReport
{
    [JsonConstructor]
    internal HoldoutReport() { }

    /// <summary>The number of years held out.</summary>
    [JsonInclude, JsonRequired]
    public int Years { get; internal init; }

    /// <summary>How the refit ended. Unless it converged, there are no forecasts.</summary>
    [JsonIgnore]
    public FitStatus Outcome => FitStatusNames.Parse(Status);

    [JsonInclude, JsonRequired]
    internal string Status { get; init; } = "";

    /// <summary>How many of the held-out observations fall in their prediction intervals.</summary>
    [JsonInclude, JsonRequired]
    public int Inside { get; internal init; }

    /// <summary>The mean of |forecast / observed − 1|, in per cent.</summary>
    [JsonInclude]
    public double? MeanAbsolutePercentError { get; internal init; }

    /// <summary>The same for <see cref="Forecast.Model"/>, over the forecasts that have one.</summary>
    [JsonInclude]
    public double? ModelMeanAbsolutePercentError { get; internal init; }

    /// <summary>The same for the last observed rate, carried on: see <see cref="Forecast.Baseline"/>.</summary>
    [JsonInclude]
    public double? BaselineMeanAbsolutePercentError { get; internal init; }

    /// <summary>The mean width of the prediction intervals, plus a penalty for each miss. Lower is better.</summary>
    [JsonInclude]
    public double? IntervalScore { get; internal init; }

    /// <summary>The log-likelihood of the held-out observations, given the earlier ones. Higher is better.</summary>
    [JsonInclude]
    public double? LogScore { get; internal init; }

    /// <summary>Each held-out observation beside its forecast.</summary>
    [JsonInclude, JsonRequired]
    public IReadOnlyList<Forecast> Forecasts { get; internal init; } = [];

    internal static HoldoutReport NotConverged(int years) =>
        new() { Years = years, Status = FitStatus.NotConverged.Name() };

    internal static HoldoutReport Of(int years, IReadOnlyList<Forecast> forecasts, double level, double? logScore) =>
        new()
        {
            Years = years,
            Status = FitStatus.Converged.Name(),
            Inside = forecasts.Count(row => row.Inside),
            MeanAbsolutePercentError = ForecastChecks.PercentError(forecasts, row => row.Predicted),
            ModelMeanAbsolutePercentError = ForecastChecks.PercentError(forecasts, row => row.Model),
            BaselineMeanAbsolutePercentError = ForecastChecks.PercentError(forecasts, row => row.Baseline),
            IntervalScore = forecasts.Average(row => (double?)ScoreInterval(row, level)),
            LogScore = logScore,
            Forecasts = forecasts,
        };

    internal string Describe()
    {
        string years = Count(Years, "year");
        if (Outcome != FitStatus.Converged)
            return $"The refit without the last {years} did not converge.";
        if (Forecasts.Count == 0)
            return $"The data of the last {years} are of a kind that has no earlier rows, so they cannot be forecast.";

        List<string> sentences = [$"The model was refitted without the last {years}, and forecast them."];
        if (Forecasts.Any(row => row.Model is not null))
            sentences.AddRange(Forecasts.GroupBy(row => row.Data).Select(DescribeEach).OfType<string>());
        else
            sentences.AddRange(DescribeAll());
        sentences.Add($"The prediction intervals hold {Exact(Inside)} of {Count(Forecasts.Count, "observation")}.");
        return string.Join(' ', sentences);
    }

    /// <summary>Where a smoother forecasts some of the data, each method is scored under its own name.</summary>
    private static string? DescribeEach(IGrouping<string, Forecast> rows)
    {
        string? Error(Func<Forecast, double?> forecast) =>
            ForecastChecks.PercentError(rows, forecast) is { } error ? $"{Number(error, 3)}%" : null;

        if (Error(row => row.Model ?? row.Predicted) is not { } ofModel)
            return null;

        string smoother = rows.Any(row => row.Model is not null)
            ? $" A smoother of the series, whose intervals these are, is off by {Error(row => row.Predicted)}."
            : "";
        string baseline = Error(row => row.Baseline) is { } last ? $", and the last observed rate by {last}" : "";
        return $"For {rows.Key} the model is off by {ofModel} on average{baseline}.{smoother}";
    }

    private IEnumerable<string> DescribeAll()
    {
        if (MeanAbsolutePercentError is { } error)
            yield return $"It is off by {Number(error, 3)}% on average.";
        if (BaselineMeanAbsolutePercentError is { } baseline)
            yield return $"The baseline, the last observed rate carried on, is off by {Number(baseline, 3)}%.";
    }

    /// <summary>The interval score: the width, plus the distance of a miss over the chance of one tail.</summary>
    private static double ScoreInterval(Forecast row, double level)
    {
        double tail = (1 - level) / 2;
        double miss = Math.Max(0, Math.Max(row.Lower - row.Observed, row.Observed - row.Upper));
        return row.Upper - row.Lower + miss / tail;
    }
}

/// <summary>An observation that the refit did not see, with its forecast and prediction interval.</summary>
public sealed record Forecast
{
    [JsonConstructor]
    internal Forecast() { }

    /// <summary>The name of its data set.</summary>
    [JsonInclude, JsonRequired]
    public string Data { get; internal init; } = "";

    /// <summary>Its year, with its age band if the data have several.</summary>
    [JsonInclude, JsonRequired]
    public string Label { get; internal init; } = "";

    /// <summary>Its year, or its time in a model with another unit.</summary>
    [JsonInclude, JsonRequired]
    public double Year { get; internal init; }

    /// <summary>What was observed.</summary>
    [JsonInclude, JsonRequired]
    public double Observed { get; internal init; }

    /// <summary>The median of the forecast.</summary>
    [JsonInclude, JsonRequired]
    public double Predicted { get; internal init; }

    /// <summary>The model's own value, where <see cref="Predicted"/> and its interval are a smoother's.</summary>
    [JsonInclude]
    public double? Model { get; internal init; }

    /// <summary>The lower end of the prediction interval.</summary>
    [JsonInclude, JsonRequired]
    public double Lower { get; internal init; }

    /// <summary>The upper end of the prediction interval.</summary>
    [JsonInclude, JsonRequired]
    public double Upper { get; internal init; }

    /// <summary>Whether the observation falls in the prediction interval.</summary>
    [JsonInclude, JsonRequired]
    public bool Inside { get; internal init; }

    /// <summary>
    /// The forecast to beat: the last observed rate, carried on, in the units of <see cref="Observed"/>. It is null
    /// if nothing was observed before the years held out.
    /// </summary>
    [JsonInclude]
    public double? Baseline { get; internal init; }
}
