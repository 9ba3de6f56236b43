using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Populations from outside the table of counts: one number for all years, or a second file.</summary>
internal abstract class Populations
{
    public abstract string Describe();

    /// <summary>The band's own population where that is known; otherwise that of all ages.</summary>
    public abstract (double? People, bool OfBand) Find(int year, Interval? band);
}

internal sealed class ConstantPopulation(double people) : Populations
{
    public override string Describe() => Exact(people);

    public override (double? People, bool OfBand) Find(int year, Interval? band) => (people, false);
}

/// <summary>A file of populations by year, which may be by place, sex and age too.</summary>
internal sealed class PopulationTable : Populations
{
    private const int MostLabelsListed = 4;

    private static readonly Role Value = new("value", "value val obsvalue");

    private readonly Selection selection;
    private readonly Field people;
    private readonly Column? age;
    private readonly ILookup<int?, int> rowsByYear;
    private readonly Repeats repeats;

    /// <summary>Keeps the rows of the same people as the chosen rows of <paramref name="data"/>.</summary>
    public PopulationTable(Selection selection, Selection data)
    {
        this.selection = selection;
        foreach (Filter filter in data.Options.Where.Where(filter => selection.Table.Has(filter.Column)))
            selection.Keep(filter);

        Field year = selection.Require(Role.Year, "the year");
        var units = new StatedUnits(selection);
        people = units.ApplyToCounts(units.ApplyToPopulation(FindPeople(data).In(data.GivenUnit(Role.Population))));
        age = selection.Suits(Role.Age);

        bool yearsRepeat = selection.Values(year.Column).Count() < selection.Rows.Length;
        bool isMatched = false;
        foreach (Column column in selection.Unused.Where(column => yearsRepeat && column != age).ToList())
            isMatched |= KeepLabelsOf(data, column);

        rowsByYear = selection.Rows.ToLookup(new Calendar(selection, year) { ReadsRemarks = false }.Year);
        repeats = new(selection, people)
        {
            AddsAny = (isMatched || selection.Options.Recode.Count > 0) && data.Options.Sum is not null,
            OwnRemedy = "Keep only the rows of the people whose cases are counted, or label them as the cases are.",
        };
    }

    public static IReadOnlyList<Role> Roles { get; } = [Role.Year, Role.Population, Value, Role.Age];

    public override string Describe() => $"{people.Name} in {selection.ShortName}";

    public override (double? People, bool OfBand) Find(int year, Interval? band)
    {
        int[] rows = [.. rowsByYear[year]];
        if (band is not { } wanted || age is null)
            return (Total(rows, year), false);

        Interval? BandOf(int row) => Interval.ParseAges(selection.Text(row, age));
        int[] within = Array.FindAll(rows, row => BandOf(row) is { } part && wanted.Contains(part));
        bool makeUpBand = wanted.IsTiledBy(within.Select(BandOf).OfType<Interval>());
        return (Total(makeUpBand ? within : rows, year), makeUpBand);
    }

    private Field FindPeople(Selection data)
    {
        if (data.Given(Role.Population) is { } header && selection.Table.Has(header))
            return selection.Take(Role.Population.Name, header);
        return selection.Find(Role.Population)
            ?? selection.FindBySex(Role.Population.Name)
            ?? selection.Find(Value)
            ?? throw selection.Missing(Role.Population.Name, "the population");
    }

    /// <summary>
    /// Where a column has the labels of a column of the data, under any header, keeps the rows of those labels.
    /// Returns whether it has.
    /// </summary>
    private bool KeepLabelsOf(Selection data, Column column)
    {
        if (selection.Table.IsNumeric(column) || selection.OnlyValue(column) is not null)
            return false;

        HashSet<string> own = new(selection.Values(column), StringComparer.OrdinalIgnoreCase);
        bool IsShared(string label) => own.Contains(label) && !Headers.IsTotal(label) && !Numbers.IsMissing(label);
        Column? match = data
            .Table.Columns.Where(other => !data.Table.IsNumeric(other))
            .FirstOrDefault(other => data.Table.Index(other).Keys.Any(IsShared));
        if (match is null)
            return false;

        own.UnionWith(selection.Totals.Select(row => selection.Text(row, column)));
        ILookup<bool, string> byPresence = data.Values(match).ToLookup(own.Contains);
        if (!byPresence[true].Any() && byPresence[false].All(Headers.IsTotal))
            return false;
        if (!byPresence[true].Any())
            throw NoRowFor(column, byPresence[false]);
        if (byPresence[false].Any())
            data.Reading.Note($"{selection.ShortName} has no population for {Listed(byPresence[false])}.");

        selection.Keep(new Filter(column.Name, [.. byPresence[true]]));
        return true;
    }

    private double? Total(int[] rows, int year)
    {
        if (rows.Length == 0)
            return null;
        return repeats.Settle(rows, Exact(year)).Select(people.People).Order().Aggregate((a, b) => a + b);
    }

    private static string Listed(IEnumerable<string> labels) => List(labels.Select(Quote), most: MostLabelsListed);

    private InputException NoRowFor(Column column, IEnumerable<string> labels) =>
        new(selection.Name, $"no row has {Listed(labels)} in the column {Quote(column.Name)}. Add their population.");
}
