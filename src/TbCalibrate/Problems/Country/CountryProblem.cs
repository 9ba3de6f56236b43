using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using TbCalibrate.Models.Country;

namespace TbCalibrate.Problems;

/// <summary>What a country's problem was made from, and what was read for it.</summary>
/// <param name="Stated">The problem as the user stated it.</param>
/// <param name="Tables">The files that were read, so that it can be read again for fewer years.</param>
/// <param name="Figures">All that the data hold, fitted or not.</param>
/// <param name="Cases">The notified cases.</param>
/// <param name="Basis">The data sets that are fitted, and what the level rests on.</param>
/// <param name="Evidence">Sentences that say which data bore on the answer.</param>
internal sealed record CountryData(
    ProblemSpec Stated,
    TableReader Tables,
    CountryFigures Figures,
    NotifiedCases Cases,
    LevelBasis Basis,
    IReadOnlyList<string> Evidence
) : Preparation;

/// <summary>
/// Prepares a problem of the country model from its data. They become the data sets to fit and the settings
/// that drive the model, and the problem gets the usual scenarios unless it has its own.
/// </summary>
internal static class CountryProblem
{
    /// <summary>The years over which a default scenario's change is brought in.</summary>
    private const double YearsOfScaleUp = 3;

    /// <summary>
    /// If the scatter of notifications is freed, it is assumed to be within this factor of the usual.
    /// </summary>
    private const double ScatterRange = 2;

    /// <summary>What was read for a country's problem; null for any other, and for one without data.</summary>
    public static CountryData? Country(this Problem problem) => problem.Root.Preparation as CountryData;

    public static Preparation Prepare(ProblemSpec spec, TableReader tables)
    {
        if (spec.Groups is not null)
            throw NoGroups(spec.Groups);

        spec = spec with { Settings = WithSeriesAsLists(spec.Settings) };
        return spec.Data.Count == 0 ? new Preparation { Settings = spec.Settings } : WithData(spec, tables);
    }

    private static CountryData WithData(ProblemSpec spec, TableReader tables)
    {
        CountryRefusals.RefuseReportingFactor(spec);
        CountryFigures figures = new CountryReader(tables).Read(spec.Data);
        var cases = new NotifiedCases(figures, spec.Data[0].File);
        var shares = new CountryShares(figures);
        DataSpec stated = spec.Data.FirstOrDefault(data => data.Likelihood is not null) ?? spec.Data[0];
        LevelBasis basis = Basis(spec, stated, figures, cases, shares);

        int firstYear = basis.Series.Min(each => each.Years[0]);
        CountryRefusals.RefuseSecondPopulation(spec, cases, firstYear);
        OrderedDictionary<string, double[]> series = new DrivingSeries(shares, cases, firstYear).All();
        OrderedDictionary<string, Entry> settings = WithSeries(spec.Settings, firstYear, cases.Years[^1], series);
        settings.TryAdd(Surveillance.Name, new(basis.Word, "", Surveillance.Name));

        Observations notifications = basis.Series[0].Observations;
        notifications.Hints[Hint.LocalCaseRate] = LocalCaseRate(cases, series);
        if (IsKnown(spec, "recent_trend_change"))
            notifications.Hints[Hint.RecentTrendKnown] = 1;
        CountryLedger.Distribute(figures, [.. basis.Series.Select(each => each.Observations)]);
        if (basis.Warning() is { } warning)
            notifications.Warnings.Add(warning);

        List<string> evidence = CountryLedger.Evidence(basis, settings.Keys);
        return new(spec, tables, figures, cases, basis, evidence)
        {
            Title = figures.Name,
            Note = string.Join(' ', evidence),
            Settings = settings,
            Data = [.. basis.Series.Select(each => (each.Name, each.Observations))],
            Knowledge = [.. KnownScatter(spec, basis, cases.Scatter)],
            Scenarios = UsualScenarios(cases.Years[^1] + 1),
        };
    }

    private static LevelBasis Basis(
        ProblemSpec spec,
        DataSpec stated,
        CountryFigures figures,
        NotifiedCases cases,
        CountryShares shares
    )
    {
        bool IsWanted(string setting) => spec.Settings.GetValueOrDefault(setting)?.Value is not "no";

        var observations = new CountryObservations(figures, cases);
        var deaths = new CountryDeaths(figures, cases, shares);
        Entry? anchor = spec.Settings.GetValueOrDefault(CountrySettings.AnchorName);
        CountrySeries?[] series =
        [
            observations.Notified(stated),
            IsWanted(CountrySettings.SurveysName) ? observations.Surveys() : null,
            IsWanted(CountrySettings.DeathsName) ? deaths.Series() : null,
            observations.Inventories(),
            observations.Recaptures(),
            anchor?.Value is "yes" ? observations.Anchor(anchor) : null,
        ];

        (bool isStrong, string reason) = spec.Settings.GetValueOrDefault(Surveillance.Name) is { } given
            ? (given.Value is Surveillance.StrongWord, "the setting says")
            : LevelBasis.Judge(deaths, cases, shares);
        const string Reported = "reported_share";
        return new(isStrong, reason)
        {
            Series = [.. series.OfType<CountrySeries>()],
            ReportingIsGiven = spec.FindParameter(Reported) is { IsFree: false } || IsKnown(spec, Reported),
        };
    }

    private static bool IsKnown(ProblemSpec spec, string name) =>
        spec.Knowledge.Any(known => known.Of.References().Any(each => each.Name == name));

    /// <summary>The yearly cases per person that were not imported, from which a search can start.</summary>
    private static double LocalCaseRate(NotifiedCases cases, OrderedDictionary<string, double[]> series)
    {
        double imported = series.GetValueOrDefault(CountrySettings.ImportsName)?.Average() ?? 0;
        return (cases.Rates.Average() - imported) / CountrySettings.RateBase;
    }

    /// <summary>One number for a series stands for every year.</summary>
    private static OrderedDictionary<string, Entry> WithSeriesAsLists(OrderedDictionary<string, Entry> stated)
    {
        OrderedDictionary<string, Entry> settings = new(stated);
        foreach (string name in CountrySettings.SeriesNames)
        {
            if (stated.GetValueOrDefault(name) is { Value: double } number)
                settings[name] = number with { Value = number.Items };
        }
        return settings;
    }

    /// <summary>A series that the user states takes the place of the one from the data.</summary>
    private static OrderedDictionary<string, Entry> WithSeries(
        OrderedDictionary<string, Entry> stated,
        double firstYear,
        double lastYear,
        OrderedDictionary<string, double[]> series
    )
    {
        OrderedDictionary<string, Entry> settings = new(stated);
        AddYear(settings, CountrySettings.FirstYearName, firstYear);
        AddYear(settings, CountrySettings.LastYearName, lastYear);
        foreach ((string name, double[] values) in series)
            settings.TryAdd(name, new(values.Select(value => new Entry(value, "", name)).ToList(), "", name));
        return settings;
    }

    private static void AddYear(OrderedDictionary<string, Entry> settings, string name, double year)
    {
        if (!settings.TryAdd(name, new(year, "", name)))
            throw settings[name]
                .Error($"{name} follows from the data. Leave it out, and choose years with {Option.Years}.");
    }

    /// <summary>
    /// Without this, reporting could match every year exactly, and the likelihood would have no maximum.
    /// </summary>
    private static IEnumerable<KnownValue> KnownScatter(ProblemSpec spec, LevelBasis basis, double scatter)
    {
        Likelihood likelihood = basis.Series[0].Observations.Likelihood;
        if (likelihood is not SeriesLikelihood { EstimatesSpread: true } series || series.Kind == LikelihoodKind.Normal)
            yield break;

        string bare = likelihood.Noise[0].Name;
        string full = $"{CountrySeries.Notifications}.{bare}";
        bool isFreed = (spec.FindParameter(full) ?? spec.FindParameter(bare)) is { IsFree: true };
        if (!isFreed)
            yield break;

        // The dispersion of counts is one over the square of their relative scatter.
        double power = series.Kind.IsForCounts ? -2 : 1;
        double usual = Math.Pow(scatter, power);
        double range = Math.Pow(ScatterRange, Math.Abs(power));
        yield return new(basis.Series.Count > 1 ? full : bare, usual, Math.Log(range) / KnownValue.Reach);
    }

    private static ScenarioSpec[] UsualScenarios(int from)
    {
        ScenarioSpec ToSpec(ExampleScenario example)
        {
            var changes = example.Changes.ToDictionary(
                each => each.Parameter,
                each => new NumberOrFormula("", each.Value)
            );
            return new(example.Name, "", from, YearsOfScaleUp, changes);
        }
        return [.. CountryProgramme.UsualScenarios.Select(ToSpec)];
    }

    private static InputException NoGroups(GroupsSpec groups) =>
        new(
            groups.Place,
            $"the country model fits one place at a time. Choose one with {Option.Where}, or fit each with tbcal "
                + $"batch."
        );
}
