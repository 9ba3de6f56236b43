using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Sorts a year's rows by the age bands of a column such as "age group".</summary>
internal sealed class AgeRows
{
    private readonly Selection selection;
    private readonly SeriesColumns columns;
    private readonly Column? age;
    private readonly Dictionary<string, Interval?> bandsByLabel = [];

    public AgeRows(Selection selection, SeriesColumns columns)
    {
        this.selection = selection;
        this.columns = columns;
        age = selection.Given(Role.Age) is null ? selection.Suits(Role.Age) : selection.Find(Role.Age)?.Column;
        if (selection.Options.Ages.Count > 0 && age is null && columns.Values[0].Band is null)
            throw selection.Missing(Role.Age.Name, "the age band");
    }

    public bool Exist => age is not null;

    /// <summary>The chosen rows by band. Where a total overlaps the bands, all are left to be settled as one.</summary>
    public IEnumerable<IGrouping<Interval?, int>> Split(int[] rows, int year)
    {
        if (age is null)
            return rows.GroupBy(_ => (Interval?)null);
        if (selection.Options.Ages.Count > 0)
            rows = KeepChosen(rows, year);

        Interval?[] bands = [.. rows.Select(BandOf).Distinct()];
        bool IsApart(Interval? band) => band is { } one && bands.Count(other => other?.Overlaps(one) ?? true) == 1;
        if (!bands.All(IsApart))
            return rows.GroupBy(_ => (Interval?)null);

        selection.Reading.Columns[Role.Age.Name] = age.Name;
        selection.Consult(age);
        return rows.GroupBy(BandOf);
    }

    /// <summary>A band that is asked for by name is taken whole. A wider range takes the finest bands in it.</summary>
    private static IEnumerable<Interval> BandsFor(Interval range, Interval[] offered)
    {
        if (range != Interval.AllAges && offered.Contains(range))
            return [range];

        bool IsFinest(Interval band) => !offered.Any(other => other != band && band.Contains(other));
        return offered.Where(band => range.Contains(band) && IsFinest(band));
    }

    private Interval? BandOf(int row)
    {
        string label = selection.Text(row, age!);
        if (!bandsByLabel.TryGetValue(label, out Interval? band))
        {
            band = Interval.ParseAges(label);
            bandsByLabel[label] = band;
        }
        return band;
    }

    private int[] KeepChosen(int[] rows, int year)
    {
        Interval[] offered = [.. rows.Select(BandOf).OfType<Interval>().Distinct()];
        HashSet<Interval> chosen = [.. selection.Options.Ages.SelectMany(range => BandsFor(range, offered))];
        ILookup<bool, int> byChoice = rows.ToLookup(row => BandOf(row) is { } band && chosen.Contains(band));
        foreach (int row in byChoice[false])
            selection.PassOver(row, "of other ages");

        if (columns.AreCounts && selection.Options.Ages.Contains(Interval.AllAges))
            CompareWithTotal([.. byChoice[true]], [.. byChoice[false].Where(IsTotal)], year);
        return [.. byChoice[true]];
    }

    private bool IsTotal(int row) => Headers.IsTotal(selection.Text(row, age!));

    private void CompareWithTotal(int[] bands, int[] totals, int year)
    {
        double Sum(int[] rows) => rows.Sum(row => columns.First.Guess(row) ?? 0);

        if (Sum(totals) > 0 && !Totals.Agree(Sum(bands), Sum(totals)))
            selection.Found(new Mismatch($"the age bands of {Exact(year)}", Sum(bands), Sum(totals)));
    }
}
