using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// Gathers a table's rows into one figure for each year and age band. Within a year it adds the strata of each band,
/// then the bands if the model has no ages, and then the quarters, months or weeks.
/// </summary>
internal sealed class YearRows(Selection selection, Calendar calendar, SeriesColumns columns, Populations? outside)
{
    private readonly AgeRows ages = new(selection, columns);
    private readonly Repeats repeats = new(selection, columns.AreCounts ? columns.First : null);

    /// <summary>Why a row gave no figure. It may still give one for another age band.</summary>
    private readonly Dictionary<int, string> lacks = [];

    /// <param name="buildsUp">Whether the figure of a year is the sum of those of its parts.</param>
    /// <param name="byAge">Whether age bands are kept apart.</param>
    public List<YearRow> Gather(bool buildsUp, bool byAge)
    {
        SortedDictionary<int, List<int>> years = calendar.RowsByYear(selection.Rows);

        // A lone rate for December is an annual rate. A lone count for December is a twelfth of the year's.
        bool mayBeSplit = columns.AreCounts || years.Values.Any(rows => rows.Count > 1);
        if (buildsUp && mayBeSplit && columns.Low is null)
            calendar.FindParts();
        if (columns.AreCounts)
            Totals.SkipUnmarked(selection, columns.First, [.. years.Values]);

        List<YearRow> figures = [];
        foreach ((int year, List<int> rows) in years)
        {
            int[][] parts = calendar.Split([.. rows.Where(selection.IsOpen)]);
            figures.AddRange(AddParts([.. parts.Select(part => FiguresOf(year, part, byAge))]));
        }
        return figures.FindAll(figure => figure.Sources.All(selection.IsOpen));
    }

    /// <summary>Enters every row in the ledger, once the figures are final.</summary>
    public void Account(YearRow[] figures)
    {
        foreach (int row in figures.SelectMany(figure => figure.Sources))
            selection.Use(row);
        foreach (int row in selection.Rows.Where(selection.IsOpen))
        {
            if (IsUnpublished(row, figures))
                selection.Skip(row, RowReason.Empty("of years with no figures, before or after the series"));
            else
                selection.Skip(
                    row,
                    RowReason.Missing(lacks.GetValueOrDefault(row, "of a year that lacks another of its figures"))
                );
        }

        int[] partlyUsed = [.. lacks.Keys.Where(selection.IsUsed).Select(selection.Table.Grid.Line).Distinct()];
        if (partlyUsed.Length > 0)
            selection.Reading.Warn(FitWarning.RowsSkipped, SomeBandsLacking(partlyUsed));
    }

    /// <summary>
    /// A database lists every year that any of its series has. A gap within a series is still a loss.
    /// </summary>
    private bool IsUnpublished(int row, YearRow[] figures)
    {
        if (
            figures.Length == 0
            || calendar.Year(row) is not { } year
            || (year >= figures[0].Year && year <= figures[^1].Year)
        )
            return false;

        bool HasFigure(Column column) =>
            column != calendar.Field.Column && Numbers.LooksNumeric(selection.Text(row, column));
        return !selection.Table.Columns.Any(HasFigure);
    }

    private YearRow[] FiguresOf(int year, int[] rows, bool byAge)
    {
        List<YearRow?> figures = [];
        foreach (IGrouping<Interval?, int> band in ages.Split(rows, year))
        {
            IReadOnlyList<int> strata = repeats.Settle([.. band], Exact(year));
            foreach (ValueColumn column in columns.Values)
                figures.Add(AddStrata(year, column.Band ?? band.Key, column.Field, strata));
        }

        if (byAge || figures.Count < 2)
            return [.. figures.OfType<YearRow>().OrderBy(figure => figure.Band?.Low)];
        if (!columns.AreCounts)
            throw RatesByAge(rows[0]);
        return figures.Contains(null) ? [] : [AddBands([.. figures.OfType<YearRow>()])];
    }

    private YearRow? AddStrata(int year, Interval? band, Field field, IReadOnlyList<int> rows)
    {
        double? value = Sum(rows, field, "with no value");
        (double? people, bool ofBand) = PeopleOf(year, band, rows);
        double? low = columns.Low is null ? null : Sum(rows, columns.Low, "with no bounds");
        double? high = columns.High is null ? null : Sum(rows, columns.High, "with no bounds");
        if (value is null)
            return null;

        var figure = new YearRow(year, band, value.Value)
        {
            Sources = rows,
            Population = people,
            OfBand = ofBand,
            Low = low,
            High = high,
        };
        if (LackOf(figure) is not { } lack)
        {
            NoteAddedBounds(rows.Count);
            return figure;
        }
        foreach (int row in rows)
            lacks[row] = lack;
        return null;
    }

    /// <summary>Null if any of the rows has no value, as the sum of the others would be too low.</summary>
    private double? Sum(IReadOnlyList<int> rows, Field field, string lack)
    {
        double? sum = 0;
        Func<int, double?> read = row => columns.Read(field, row);
        foreach (int row in rows)
        {
            if (selection.TryRead(row, read, out double? value) && value is null)
                lacks.TryAdd(row, lack);
            sum += value;
        }
        return sum;
    }

    private string? LackOf(YearRow figure)
    {
        if (columns.AreCounts && !(figure.Population > 0))
            return "with no population";
        if (columns.Low is null)
            return null;
        if (figure.Value == 0)
            return "with a value of 0";
        if (figure.Low is null || figure.High is null)
            return "with no bounds";

        bool hasNoWidth = figure.Low == figure.High || (figure.Low == 0 && figure.High == figure.Value);
        return hasNoWidth ? "with bounds of no width" : null;
    }

    private (double? People, bool OfBand) PeopleOf(int year, Interval? band, IReadOnlyList<int> rows)
    {
        if (!columns.AreCounts)
            return (null, true);
        if (outside is not null)
            return outside.Find(year, band);

        Field population = columns.Population!;
        double?[] each =
        [
            .. rows.Select(row => selection.TryRead(row, population.People, out double? people) ? people : null),
        ];
        return (AddPeople(each, () => RepeatedPopulation(population, rows[0])), ages.Exist);
    }

    /// <summary>Each stratum may have its own population or repeat the whole. Equal numbers could be either.</summary>
    private double? AddPeople(double?[] each, Func<InputException> doubt)
    {
        if (each.Length == 1 || selection.Options.Sum == Summing.Counts)
            return each.Max();

        bool areAllEqual = each[0] is not null && Array.TrueForAll(each, people => people == each[0]);
        if (areAllEqual && selection.Options.Sum is null)
            throw doubt();
        if (areAllEqual)
            selection.Reading.Note(
                $"Equal populations were added. If each is the whole one, give {Option.Sum.With("counts")}."
            );
        return each.Order().Aggregate((a, b) => a + b);
    }

    private YearRow AddBands(YearRow[] bands)
    {
        selection.Reading.Note("The age bands were added, as this model has no ages.");
        NoteAddedBounds(bands.Length);
        YearRow first = bands[0];
        Interval[] ranges = [.. bands.Select(band => band.Band!.Value)];
        var whole = new Interval(ranges.Min(range => range.Low), ranges.Max(range => range.High));
        double?[] people = [.. bands.Select(band => band.Population)];
        return first with
        {
            Band = whole,
            Value = bands.Sum(band => band.Value),
            Sources = [.. bands.SelectMany(band => band.Sources).Distinct()],
            Population = first.OfBand ? AddPeople(people, () => SameInEachBand(first.Sources[0])) : first.Population,
            Low = first.Low is null ? null : bands.Sum(band => band.Low),
            High = first.High is null ? null : bands.Sum(band => band.High),
        };
    }

    /// <summary>A year's parts have the same people, so populations are averaged. Person-years add up.</summary>
    private YearRow[] AddParts(YearRow[][] parts)
    {
        if (parts.Length <= 1)
            return parts.FirstOrDefault() ?? [];

        bool areAnnualRates = !columns.AreCounts && columns.Units.SayAnnualised(columns.First);
        selection.Reading.Note(PartsAdded(areAnnualRates));
        double valueDivisor = areAnnualRates ? parts.Length : 1;
        double peopleDivisor = IsPersonYears(columns.Population) ? 1 : parts.Length;

        List<YearRow> years = [];
        foreach (IGrouping<Interval?, YearRow> band in parts.SelectMany(part => part).GroupBy(figure => figure.Band))
        {
            if (band.Count() < parts.Length)
                continue;

            double[] inFileOrder = [.. band.OrderBy(part => part.Sources[0]).Select(part => part.Value)];
            selection.Found(new PartsAdded(inFileOrder, $"the {calendar.Parts!.Name} of a year"));
            years.Add(
                band.First() with
                {
                    Value = band.Sum(part => part.Value) / valueDivisor,
                    Sources = [.. band.SelectMany(part => part.Sources)],
                    Population = columns.AreCounts ? band.Sum(part => part.Population) / peopleDivisor : null,
                }
            );
        }
        return [.. years];
    }

    private static bool IsPersonYears(Field? population)
    {
        string key = Headers.Key(population?.Name ?? "");
        return key == "pyears" || key.Contains("personyears", StringComparison.Ordinal);
    }

    private void NoteAddedBounds(int terms)
    {
        if (terms > 1 && columns.Low is not null)
            selection.Reading.Note("Bounds were added as their figures were, as if the parts shared their errors.");
    }

    private Message PartsAdded(bool areAnnualRates)
    {
        string parts = calendar.Parts!.Name;
        string lacking = "A year that lacks a figure for one was left out.";
        if (columns.AreCounts)
            return $"Each year's {parts} were added. {lacking}";
        if (areAnnualRates)
            return $"The annual rates of each year's {parts} were averaged. {lacking}";
        return $"The rates of each year's {parts} were added. {lacking} If each is already a rate per year, give "
            + $"{Option.Unit.With($"rate=per-{Exact(columns.Per)}-per-year")}.";
    }

    private string SomeBandsLacking(int[] lines) =>
        $"In {selection.ShortName}, the fit skipped the empty age bands of "
        + $"{Skipped.Describe("that had other bands", lines.Length, lines)}.";

    private static InputException RepeatedPopulation(Field population, int row) =>
        population.ColumnError(
            row,
            $"stands in each of this year's rows. Give {Option.Sum.With("counts")} if it is the whole population, "
                + $"or {Option.Sum.With("all")} if each row has that many people."
        );

    private InputException SameInEachBand(int row) =>
        new(
            selection.Table.Grid.Place(row),
            $"each age band has the same population. Give {Option.Sum.With("counts")} if it is the whole "
                + $"population, or {Option.Sum.With("all")} if each band has that many people."
        );

    private InputException RatesByAge(int row) =>
        new(
            selection.Table.Grid.Place(row),
            $"the rates are by age band, and this model has no ages. Choose one band with {Option.Ages}, give "
                + $"counts, or fit the dots model."
        );
}
