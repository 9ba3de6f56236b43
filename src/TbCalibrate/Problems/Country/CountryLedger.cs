using TbCalibrate.Data;
using TbCalibrate.Models.Country;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Accounts for a country's data: what each table gave, and what the answer therefore rests on.</summary>
internal static class CountryLedger
{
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
    public static List<string> Evidence(LevelBasis basis, ICollection<string> series)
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

        List<string> sentences = [$"The model was fitted to {List(basis.Series.Select(each => each.Describe()))}."];
        if (known[true].Any())
            sentences.Add($"It is driven by figures of {List(known[true].Select(driver => driver.Name))}.");
        if (known[false].Any())
            sentences.Add($"For want of figures it assumes {List(known[false].Select(driver => driver.Otherwise))}.");
        sentences.Add(basis.DescribeSurveillance());
        return sentences;
    }

    private static void CopyColumns(Reading from, Reading to)
    {
        to.TakeColumnsOf(from);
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
