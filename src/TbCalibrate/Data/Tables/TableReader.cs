using System.Collections.Concurrent;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>The one way from a file to a table. Each file is read once, however many data sets use it.</summary>
internal sealed class TableReader
{
    /// <summary>The first layout that applies reads a grid. The last applies to any.</summary>
    private static readonly ITableLayout[] Layouts =
    [
        new YearsInHeaders(),
        new PeriodsAcross(),
        new CategoriesAcross(),
        new SideBySide(),
        new Sections(),
        new UprightLayout(),
    ];

    private readonly ConcurrentDictionary<string, Lazy<InputFile>> files = new();
    private readonly ConcurrentDictionary<TableKey, Lazy<Table>> tables = new();
    private readonly SeenRows? seen;

    public TableReader() { }

    /// <summary>A reader that shares another's files, and records the rows that it hands out.</summary>
    public TableReader(TableReader shared, SeenRows seen)
    {
        files = shared.files;
        tables = shared.tables;
        this.seen = seen;
    }

    public InputFile Open(string path, Place? place = null) =>
        files.GetOrAdd(path, _ => new(() => InputFile.Open(path, place))).Value;

    /// <summary>Supplies a file's bytes directly.</summary>
    public void Add(InputFile file) => files[file.Name] = new(file);

    /// <summary>The roles tell the header from titles above it, and the sheet with the data from the others.</summary>
    public Selection Select(string path, Place place, ReadOptions options, IReadOnlyList<Role> roles)
    {
        InputFile file = Open(path, place);
        Table Read(ExpectedHeaders expected) =>
            TypedFormat.Of(file)?.Read(file, options) ?? FindTable(ReadGrid(file, options, expected), expected);

        return Select(path, Read, options, roles);
    }

    /// <summary>
    /// The table of populations for some data. It shares their notation, but not their choice of sheet or of columns:
    /// of several sheets it is the one with a population, or the one named as in book.xlsx#people.
    /// </summary>
    public Selection SelectPopulations(string path, Place place, ReadOptions data)
    {
        InputFile file = Open(WithoutSheet(path), place);
        var options = new ReadOptions
        {
            DecimalMark = data.DecimalMark,
            Encoding = data.Encoding,
            Missing = [.. data.Missing.Where(code => !code.Contains('='))],
            Sheet = WithoutSheet(path) == path ? SheetOfPopulations(file) : path[(path.LastIndexOf('#') + 1)..],
        };
        Selection people = Select(WithoutSheet(path), place, options, PopulationTable.Roles);

        // Districts that are merged among the cases must be merged here too.
        ColumnRules[] recodes =
        [
            .. data.Recode.Select(rules => ColumnEdit.ForTable(people.Table, rules)).OfType<ColumnRules>(),
        ];
        return recodes.Length == 0
            ? people
            : Select(WithoutSheet(path), place, options with { Recode = recodes }, PopulationTable.Roles);
    }

    /// <summary>A file's path, without the sheet that may follow it after a #.</summary>
    public static string WithoutSheet(string path)
    {
        int sign = path.LastIndexOf('#');
        return sign > 0 && !Disk.HasFile(path) && Disk.HasFile(path[..sign]) ? path[..sign] : path;
    }

    public Selection Select(MemoryTable table, ReadOptions options, IReadOnlyList<Role> roles) =>
        Select(table, expected => FindTable(table.Grid, expected), options, roles);

    private static Grid ReadGrid(InputFile file, ReadOptions options, ExpectedHeaders expected)
    {
        if (Workbook.Is(file))
            return ChooseSheet(file, Workbook.Read(file, options.Sheet), expected);
        if (options.Sheet is null)
            return DelimitedText.Read(file, options.Encoding);
        throw new InputException(
            file.Name,
            $"this is a text file, and has no sheet {Quote(options.Sheet)}. Leave out {Option.Sheet}."
        );
    }

    private static Grid ChooseSheet(InputFile file, List<(string Name, Grid Cells)> sheets, ExpectedHeaders expected)
    {
        if (sheets.Count <= 1)
            return sheets.Count == 1 ? sheets[0].Cells : new(file.Name);

        var likely = sheets.FindAll(sheet => MayHoldData(sheet.Cells, expected));
        if (likely.Count != 1)
        {
            IEnumerable<string> names = (likely.Count > 0 ? likely : sheets).Select(sheet => Quote(sheet.Name));
            throw new InputException(
                file.Name,
                $"the data could be on the sheets {List(names, "or")}. Choose one with {Option.Sheet.Like("NAME")}."
            );
        }

        (string name, Grid cells) = likely[0];
        cells.Notes.Add($"Read the sheet {Quote(name)}; choose another with {Option.Sheet}.");
        return cells;
    }

    private static string? SheetOfPopulations(InputFile file)
    {
        if (!Workbook.Is(file) || Workbook.Read(file, wanted: null) is not { Count: > 1 } sheets)
            return null;

        var expected = new ExpectedHeaders(PopulationTable.Roles, new());
        var headed = new ExpectedHeaders([Role.Population], new());
        var likely = sheets.FindAll(sheet => MayHoldData(sheet.Cells, expected));
        var named = likely.FindAll(sheet => headed.Contains(sheet.Name) || MayHoldData(sheet.Cells, headed));
        if (likely.Count == 1 || named.Count == 1)
            return (likely.Count == 1 ? likely : named)[0].Name;

        IEnumerable<string> names = (named.Count > 0 ? named : sheets).Select(sheet => Quote(sheet.Name));
        throw new InputException(
            file.Name,
            $"the populations could be on the sheets {List(names, "or")}. Name one after the file: "
                + $"{Option.Population.Like($"{file.Name}#NAME")}."
        );
    }

    private static bool MayHoldData(Grid sheet, ExpectedHeaders expected)
    {
        string[] top = [.. Enumerable.Range(0, Math.Min(sheet.RowCount, HeaderRows.Within)).SelectMany(sheet.Row)];
        return top.Any(expected.Contains) && top.Any(Numbers.LooksNumeric);
    }

    private static Table FindTable(Grid grid, ExpectedHeaders expected) =>
        Layouts.Select(layout => layout.Read(grid, expected)).OfType<Table>().First();

    private Selection Select(
        object source,
        Func<ExpectedHeaders, Table> readTable,
        ReadOptions options,
        IReadOnlyList<Role> roles
    )
    {
        var expected = new ExpectedHeaders(roles, options);
        Table Read() => Spreads.Split(readTable(expected), roles);

        var key = new TableKey(source, options.Sheet, options.Encoding, expected.Signature);
        Table table = tables.GetOrAdd(key, _ => new(Read)).Value;
        if (TableEdits.Signature(options) is { Length: > 0 } edits)
            table = Edited(key with { Edits = edits }, table, options);
        var selection = new Selection(table, ValueCodes.AsLabels(options, table), roles);
        seen?.Add(selection);
        return selection;
    }

    private Table Edited(TableKey key, Table table, ReadOptions options) =>
        tables.GetOrAdd(key, _ => new(() => TableEdits.Apply(table, options))).Value;

    /// <summary>All that a table depends on. The source is a path, or a table in memory.</summary>
    private sealed record TableKey(object Source, string? Sheet, string? Encoding, string Headers, string Edits = "");
}
