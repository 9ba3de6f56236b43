using TbCalibrate.Data;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Gathers a country's figures from its data sets, each a folder of WHO's downloads or a table.</summary>
internal sealed class CountryReader(TableReader tables)
{
    public CountryFigures Read(IReadOnlyList<DataSpec> dataSets)
    {
        var figures = new CountryFigures();
        foreach (DataSpec data in dataSets)
        {
            RefuseOptionsOfOtherModels(data);
            if (IsFolder(data))
                OpenFolder(data).ReadInto(figures, data.Written);
            else
                ReadTable(data, figures);
        }

        foreach (DataSpec data in dataSets.Where(each => each.Population is not null))
            AddPopulation(data, data.Population!, figures);
        return figures;
    }

    /// <summary>The values of a column in the first data set, in order.</summary>
    public List<string> Values(DataSpec data, string header)
    {
        Selection selection = ChosenRows(data);
        Column column = selection.Table.Grouping(header, "to group by");
        IEnumerable<string> values = selection.Rows.Select(row => selection.Text(row, column));
        return [.. values.Except([""], StringComparer.OrdinalIgnoreCase).Order(StringComparer.Ordinal)];
    }

    /// <summary>What the data call the place, even if its figures cannot be fitted; null if they do not say.</summary>
    public string? NameOf(DataSpec data)
    {
        try
        {
            return CountryNames.In(ChosenRows(data));
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static bool IsFolder(DataSpec data) => data.Table is null && Disk.HasFolder(data.File);

    private static void RefuseOptionsOfOtherModels(DataSpec data)
    {
        if (data.Observes is not null && data.Observes.Text != "notifications")
        {
            throw data.Observes.Error(
                $"the country model tells by itself what each column observes. Leave this out; "
                    + $"{Option.Column.Like("ROLE=HEADER")} names a column that it does not find."
            );
        }

        IdleOptions.Refuse(data, Option.Population);
        if (data.DesignEffect != 1)
            throw new InputException(data.Place, $"the country model takes no {Option.DesignEffect}. Leave it out.");
    }

    private WhoFolder OpenFolder(DataSpec data)
    {
        ReadOptions options = data.Options;
        if (options.Columns.Count + options.Units.Count > 0 || options.Sheet is not null || options.Sum is not null)
        {
            throw new InputException(
                data.File,
                $"WHO's downloads are read as they are, so {Option.Column}, {Option.Unit}, {Option.Sheet} and "
                    + $"{Option.Sum} do not apply to a folder. Leave them out, or give a table of your own."
            );
        }
        return new(tables, data.File, options);
    }

    private Selection ChosenRows(DataSpec data) => IsFolder(data) ? OpenFolder(data).Countries() : Select(data);

    private Selection Select(DataSpec data) =>
        data.Table is { } inMemory
            ? tables.Select(inMemory, data.Options, Indicator.Roles)
            : tables.Select(data.File, data.Place, data.Options, Indicator.Roles);

    private void ReadTable(DataSpec data, CountryFigures figures)
    {
        Selection selection = Select(data);
        selection.Offering(() => ReadTable(data, selection, figures));
    }

    private CountryFigures ReadTable(DataSpec data, Selection selection, CountryFigures figures)
    {
        InputFile file = data.Table?.File ?? tables.Open(data.File);
        WhoLayout[] layouts = [.. WhoLayout.All.Where(layout => layout.Matches(selection.Table))];
        var source = new CountrySource(data.Written, file, selection.Reading)
        {
            IsWhos = layouts.Contains(WhoLayout.Burden),
        };
        var table = new CountryTable(selection, source);
        foreach (WhoLayout layout in layouts)
        {
            layout.PassOverOtherRows(selection);
            table.TakeColumns(layout);
        }

        table.FindColumns();
        figures.Name ??= CountryNames.In(selection);
        table.ReadInto(figures);
        if (layouts.All(layout => layout == WhoLayout.Inventories))
            table.DoubtUnusedColumns();
        selection.Close();
        return figures;
    }

    private void AddPopulation(DataSpec data, Entry given, CountryFigures figures)
    {
        CountrySource source = figures.Sources[0];
        Populations populations;
        if (given.Value is double people)
        {
            double unit = data.Options.Units.TryGetValue(Indicator.Population.Name, out string? name)
                ? Units.Multiplier(name) ?? throw NotAUnit(given, name)
                : 1;
            populations = people > 0 ? new ConstantPopulation(people * unit) : throw NoPeople(given, people);
        }
        else
        {
            string path = InputFile.Beside(given.File, given.Text);
            Selection file = tables.SelectPopulations(path, given.Place, data.Options);
            populations = new PopulationTable(file, ChosenRows(data));
            source = new(given.Text, tables.Open(TableReader.WithoutSheet(path)), file.Reading);
            figures.Sources.Add(source);
        }

        source.Reading.Columns[Indicator.Population.Name] = populations.Describe();
        foreach (int year in figures[Indicator.Cases].Keys.Union(figures[Indicator.CaseRate].Keys))
        {
            if (populations.Find(year, band: null).People is > 0 and double found)
                figures.Set(Indicator.Population, year, found, source);
        }
    }

    private static InputException NotAUnit(Entry given, string unit) =>
        given.Error($"{Quote(unit)} is not a unit of a count. Give {Option.Unit} with thousands or millions.");

    private static InputException NoPeople(Entry given, double people) =>
        given.Error($"{Exact(people)} is not above 0. Give the number of people, or a file of them by year.");
}
