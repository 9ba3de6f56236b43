using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>The different cells of one column, read as a <see cref="ValueTest"/> needs them.</summary>
internal sealed class ColumnCells(Table table, Column column, ReadOptions options)
{
    private const int MostValuesSuggested = 1000;

    private readonly CellCodes codes = new(options);
    private bool? isDayFirst = options.DayFirst;

    /// <summary>The rows that have each text, in any case.</summary>
    public Dictionary<string, List<int>> Rows => table.Index(column);

    /// <summary>
    /// A value as the cells would have it: with its accents joined, and its label in place of a code.
    /// </summary>
    public string AsCell(string value) => ValueCodes.LabelOf(Accents.Join(value.Trim()), column);

    public bool Has(string text) => Rows.ContainsKey(text);

    public bool IsMissing(string cell) => codes.IsMissing(cell);

    /// <summary>The texts that pass a test.</summary>
    public List<string> Passing(ValueTest test) => [.. Rows.Keys.Where(cell => test.Passes(cell, this))];

    public double? Number(string cell)
    {
        if (codes.IsZero(cell))
            return 0;

        // A workbook's numbers have a point, whatever mark its text has.
        char mark = options.DecimalMark ?? table.ProvenMark(column) ?? '.';
        return Numbers.Parse(cell, mark) ?? Numbers.Parse(cell, '.');
    }

    /// <summary>A number, a band such as 15-24 or 65+, or the code behind a label.</summary>
    public Interval Range(string cell)
    {
        if ((Number(cell) ?? Periods.Year(cell) ?? Periods.FiscalStart(cell)) is { } number)
            return new(number, number);
        string code = column.ValueLabels.FirstOrDefault(each => each.Value == cell).Key ?? "";
        return Interval.ParseAges(cell) ?? Interval.ParseAges(code) ?? throw NotComparable(cell, "a number");
    }

    public int Day(string cell)
    {
        isDayFirst ??= FindOrder();
        return Dates.Parse(cell, isDayFirst.Value)
            ?? Dates.FromSerial(cell, table.Grid.SerialDayZero)
            ?? throw NotComparable(cell, "a date");
    }

    public InputException NoneHas(string value) =>
        new(
            table.Grid.Name,
            $"no row has {Quote(value)} in the column {Quote(column.Name)}. "
                + $"{Suggest(value, Rows.Keys.Take(MostValuesSuggested))}"
        );

    public InputException Straddles(string cell, double limit) =>
        new(PlaceOf(cell), $"{Quote(cell)} lies on both sides of {Exact(limit)}. Choose a limit between two bands.");

    private bool FindOrder()
    {
        string? doubtful = null;
        foreach (string cell in Rows.Keys)
        {
            int? dayFirst = Dates.Parse(cell, dayFirst: true);
            int? monthFirst = Dates.Parse(cell, dayFirst: false);
            if (dayFirst.HasValue != monthFirst.HasValue)
                return dayFirst.HasValue;
            if (dayFirst != monthFirst)
                doubtful ??= cell;
        }
        return doubtful is null ? true : throw OrderInDoubt(doubtful);
    }

    private Place PlaceOf(string cell) => table.Grid.Place(Rows[cell][0]).InColumn(column.Name);

    private InputException NotComparable(string cell, string kind) =>
        new(
            PlaceOf(cell),
            $"{Quote(cell)} is not {kind}, so it cannot be compared with one. Correct it; "
                + $"if it stands for no value, give {Remedies.Missing(column, cell)}."
        );

    private InputException OrderInDoubt(string cell) =>
        new(
            PlaceOf(cell),
            $"{Quote(cell)} could have the day or the month first. Give {Option.Dates.With("dmy")} or "
                + $"{Option.Dates.With("mdy")}."
        );
}
