using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Problems;
using static TbCalibrate.Problems.TomlText;
using static TbCalibrate.Wording;

namespace TbCalibrate;

/// <summary>Writes an exponential trend through a series, to be rewritten into the user's own model.</summary>
internal static class CustomTemplate
{
    /// <summary>A series that begins at 0 must not start the search on its bound.</summary>
    private const double LeastStart = 0.1;

    private const double YearlyTrend = -0.02;

    /// <summary>A run that starts at this time is before any data.</summary>
    private const double LongAgo = -1e15;

    /// <summary>The template for a table whose times are not calendar years; null for any other.</summary>
    public static string? OfOtherTimes(DataSpec data, Overrides overrides, Entry dataKeys, string title)
    {
        if (ReadRows(data, overrides, "t") is not { } set)
            return null;

        Series series = ((SeriesLikelihood)set.Likelihood).Series;
        double[] times = [.. set.Observations.Requests.Select(request => request.At!.Value)];
        OrderedDictionary<string, string> columns = set.Observations.Reading.Columns;
        bool areYears = times.All(time => time >= Limits.FirstYear && double.IsInteger(time));
        bool isCalledYear = Role.Year.Rank(columns["time"]) is not null;
        if ((areYears && isCalledYear) || !set.Observations.IsTimeSeries)
            return null;

        string observed = "level";
        double firstLevel = series.Observed[0];
        IEnumerable<string> unused = set.Observations.Reading.UnusedColumns.Select(unread => unread.Header);
        if (
            unused.FirstOrDefault(header => Role.Population.Rank(header) is not null) is { } population
            && ReadRows(data, overrides, $"t * {Identifier(population)}") is { } perHead
        )
        {
            observed = PerHead(population);
            firstLevel *= Measure.HundredThousand / perHead.Observations.Requests[0].Columns![0];
        }

        bool areCounts = series.Observed.All(value => value >= 0 && double.IsInteger(value));
        string likelihood = dataKeys["likelihood"]?.Text ?? (areCounts ? "negative-binomial" : "normal");

        // The size of a start sets the scale of the search, so it must suit the unit of time.
        double trend = -1 / Math.Max(times[^1] - times[0], 1) / 10;
        var start = new Start(times[0], firstLevel, trend, observed, likelihood, columns["time"], columns["value"]);
        return Write(start, dataKeys, title);
    }

    /// <summary><paramref name="series"/> is the data as a built-in yearly model read them.</summary>
    public static string OfYears(Problem series, Entry dataKeys, string title)
    {
        DataSet set = series.Data[0];
        OrderedDictionary<string, string> columns = set.Observations.Reading.Columns;
        string valueHeader = columns.First(each => each.Key is "cases" or "rate" or "value").Value;
        string observed = "level";
        double firstLevel = ((SeriesLikelihood)set.Likelihood).Series.Observed[0];
        if (columns.TryGetValue("population", out string? populationHeader) && dataKeys["population"] is null)
        {
            observed = PerHead(populationHeader);
            firstLevel /= set.Observations.Scale![0];
        }

        double first = series.Root.Years!.Value.First;
        var start = new Start(
            first,
            firstLevel,
            YearlyTrend,
            observed,
            set.Likelihood.Name,
            columns["year"],
            valueHeader
        );
        return Write(start, dataKeys, title);
    }

    private static string PerHead(string population) => $"level * {Identifier(population)} / 1e5";

    /// <summary>The table as a formula's data; null if it is none, as one with years across is not.</summary>
    private static DataSet? ReadRows(DataSpec data, Overrides overrides, string formula)
    {
        var spec = new ProblemSpec(Catalogue.CustomName, Place.None)
        {
            Data =
            [
                DataEntries.Apply(data, overrides.Data.Without("likelihood")) with
                {
                    Observes = new(formula, "", Place.None),
                },
            ],
            Settings = { ["start"] = new(LongAgo, "", Place.None) },
        };
        try
        {
            return Problem.Load(spec, toFit: false).Data[0];
        }
        catch (InputException) when (overrides.Data["columns"]?["value"] is null)
        {
            // Only a formula's table has the role value, so with it the user meant no yearly series.
            return null;
        }
    }

    private static string Write(Start start, Entry dataKeys, string title)
    {
        Entry kept = dataKeys.Without("columns", "observes", "likelihood", "population");
        string keys = string.Join('\n', kept.Table.Select(each => Pair(each.Key, each.Value)));
        return $$"""
            # Run it with tbcal fit. It is a starting point: a level that changes at a constant rate.
            format = {{Exact(Documents.Format)}}
            title = {{Of(title)}}
            model = "custom"

            [settings]
            start = {{Exact(start.Time)}}

            [parameters]  # a number is fixed, a table is estimated
            first_level = { start = {{Number(Math.Max(start.Level, LeastStart), 2)}}, lower = 0 }
            trend = { start = {{Number(start.Trend, 1)}} }

            [states]  # leave out for a plain formula
            level = { initial = "first_level", change = "trend * level" }

            [derived]  # reported with profile intervals
            yearly_change = "exp(trend) - 1"

            [[data]]
            {{keys}}
            observes = {{Of(start.Observed)}}  # a formula in states, parameters, t and the file's columns
            likelihood = {{Of(start.Likelihood)}}
            columns = { time = {{Of(start.TimeHeader)}}, value = {{Of(start.ValueHeader)}} }

            """;
    }

    /// <summary>What the template takes from the data.</summary>
    private sealed record Start(
        double Time,
        double Level,
        double Trend,
        string Observed,
        string Likelihood,
        string TimeHeader,
        string ValueHeader
    );
}
