using TbCalibrate.Data;
using TbCalibrate.Models.Country;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Accounts for a country's data: what each table gave, and what the answer therefore rests on.</summary>
internal static class CountryLedger
{
    private const string FittedTo = "The model was fitted to";

    /// <summary>Whether one of a fit's notes is the one that <see cref="Evidence"/> made.</summary>
    public static bool IsEvidence(string note) => note.StartsWith(FittedTo, StringComparison.Ordinal);

    /// <summary>
    /// Gives each table's ledger to the first data set that came from it. The tables that only drive the model go to
    /// the notifications.
    /// </summary>
    public static void Distribute(CountryFigures figures, IReadOnlyList<Observations> dataSets)
    {
        foreach (CountrySource source in figures.Sources)
        {
            List<Observations> own = [.. dataSets.Where(set => set.Files[0].File == source.File)];
            foreach (Observations set in own)
                CopyColumns(source.Reading, set.Reading);

            Observations keeper = own.FirstOrDefault() ?? dataSets[0];
            if (own.Count == 0)
                AddDrivingTable(source, keeper);
            else
                CopyRows(source.Reading, keeper.Reading);
            source.Reading.Notes.ForEach(note => keeper.Reading.Note(note));
            keeper.Warnings.AddRange(source.Reading.Warnings);
        }
    }

    /// <summary>Sentences that say which data bore on the answer, and what was assumed for want of data.</summary>
    public static List<string> Evidence(IReadOnlyList<DataSpec> dataSets, ICollection<string> series)
    {
        (string Setting, string Name, string Otherwise)[] drivers =
        [
            (CountrySettings.PopulationName, "population", "a population that does not grow"),
            (CountrySettings.HivShareName, "HIV's share of cases", "no HIV"),
            (CountrySettings.SuccessName, "treatment success", $"{Percent(CountrySettings.UsualSuccess)} success"),
            (
                CountrySettings.DiedName,
                "deaths in treatment",
                $"{Percent(CountrySettings.UsualDeathShare)} dying in treatment"
            ),
            (CountrySettings.ImportsName, "cases born abroad", "no imported cases"),
        ];
        var known = drivers.ToLookup(driver => series.Contains(driver.Setting));

        List<string> sentences = [$"{FittedTo} {List(dataSets.Select(Describe))}."];
        if (known[true].Any())
            sentences.Add($"It is driven by figures of {List(known[true].Select(driver => driver.Name))}.");
        if (known[false].Any())
            sentences.Add($"For want of figures it assumes {List(known[false].Select(driver => driver.Otherwise))}.");
        return sentences;
    }

    /// <summary>Null if a survey or registered deaths were fitted.</summary>
    public static FitWarning? LevelIsAssumed(IReadOnlyList<DataSpec> dataSets)
    {
        DataSpec[] others = [.. dataSets.Where(set => set.Name != CountryObservations.NotificationsName)];
        if (others.Any(set => !IsModelled(set)))
            return null;

        string lack = others.Length == 0 ? "no deaths" : "no registered deaths";
        return new(
            FitWarning.DependsOnAssumption,
            $"With no prevalence survey and {lack}, the level of incidence rests on assumptions: notifications "
                + $"alone cannot tell how many cases are missed. The intervals carry the assumed ranges of "
                + $"diagnosis and reporting. Add a survey or deaths, or give what you know with {Option.Known}."
        );
    }

    private static bool IsModelled(DataSpec set) =>
        set.Prepared!.Warnings.Exists(warning => warning.Code == FitWarning.ModelledData);

    private static string Describe(DataSpec set)
    {
        string[] years = [.. set.Prepared!.Requests.Select(request => Exact(request.At!.Value))];
        if (set.Name == CountryObservations.SurveysName && !IsModelled(set))
            return $"{Count(years.Length, "prevalence survey")} ({List(years, most: 6)})";

        string span = years.Length == 1 ? years[0] : $"{years[0]}-{years[^1]}";
        if (set.Name == CountryObservations.NotificationsName)
            return $"notifications ({span})";
        return $"{(IsModelled(set) ? "estimated" : "recorded")} {set.Name} ({span})";
    }

    private static void CopyColumns(Reading from, Reading to)
    {
        foreach ((string role, string header) in from.Columns)
            to.Columns[role] = header;
        to.UnusedColumns.AddRange(from.UnusedColumns);
    }

    private static void CopyRows(Reading from, Reading to)
    {
        to.Skipped.AddRange(from.Skipped);
        to.NotChosen.AddRange(from.NotChosen);
    }

    private static void AddDrivingTable(CountrySource source, Observations keeper)
    {
        keeper.Files.Add((source.Written, source.File));
        string name = Path.GetFileName(source.File.Name);
        IEnumerable<string> columns = source
            .Reading.Columns.Where(each => each.Key != Role.Year.Name)
            .Select(each => each.Value);
        keeper.Reading.Note($"{name} was read too: {List(columns)}.");
        foreach (Skipped lost in source.Reading.Skipped.Where(rows => rows.Loss))
            keeper.Warnings.Add(new(FitWarning.RowsSkipped, $"In {name}, the fit skipped {lost.Describe()}."));
    }
}
