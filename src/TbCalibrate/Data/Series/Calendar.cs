using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Places a table's rows in time: in a year, and in a part of it where the table splits its years.</summary>
internal sealed class Calendar
{
    /// <summary>A column of weeks with no more values than this numbers them within a month.</summary>
    private const int WeeksInMonth = 5;

    /// <summary>The part of a row that holds the total of its year.</summary>
    private const string WholeYear = "*";

    private readonly Selection selection;
    private readonly TimeLabels labels;

    /// <summary>A row's part of its year, or "" if it has none. It is null where years are not split.</summary>
    private Func<int, string>? partOf;

    private YearRemarks? remarks;

    public Calendar(Selection selection, Field year)
    {
        this.selection = selection;
        Field = year;
        labels = new(selection, year.Column);
        if (labels.AreFiscalYears)
            selection.Reading.Note("A year such as 2010/11 was taken as the calendar year in which it begins.");
        if (labels.DottedParts is { } parts)
            selection.Reading.Note(
                $"The digits after the point in {Quote(year.Name)} were taken to number {parts.Name}."
            );
    }

    public static Role Quarter { get; } = new("quarter", "quarter qtr trimestre") { Holds = Content.Anything };

    public static Role Month { get; } = new("month", "month mes mês mois") { Holds = Content.Anything };

    public static Role Week { get; } =
        new("week", "week epiweek isoweek mmwrweek weeknumber semana") { Holds = Content.Anything };

    public Field Field { get; }

    /// <summary>Whether the figures build up over a year, so that a part of one cannot stand for it.</summary>
    public bool NeedsWholeYears { get; init; } = true;

    /// <summary>Whether the words beside a year matter. A projected population is as good as a counted one.</summary>
    public bool ReadsRemarks { get; init; } = true;

    /// <summary>How the years are split, once <see cref="FindParts"/> has looked.</summary>
    public YearParts? Parts { get; private set; }

    /// <summary>Null for a row that is skipped.</summary>
    public int? Year(int row)
    {
        string text = Field.Text(row);
        if (selection.Codes.IsMissing(text) || labels.Place(text) is not { } place)
            return SkipOrRefuse(row);
        if (place.Part is not null && text.EndsWith('*'))
            selection.Reading.Note($"Some labels of {Quote(Field.Name)} point to a footnote, which was passed over.");
        if (!ReadsRemarks || place.Part is not null || !selection.Options.Keeps(place.Year))
            return place.Year;

        remarks ??= new(selection, Field.Column, NeedsWholeYears);
        return remarks.Keeps(row, text) ? place.Year : null;
    }

    /// <summary>The rows of each year that the user chose. The others are entered in the ledger.</summary>
    public SortedDictionary<int, List<int>> RowsByYear(IEnumerable<int> rows)
    {
        SortedDictionary<int, List<int>> byYear = [];
        Func<int, int?> readYear = Year;
        foreach (int row in rows)
        {
            if (!selection.TryRead(row, readYear, out int? read) || read is not { } year)
                continue;

            if (!selection.Options.Keeps(year))
                selection.PassOver(row, "of other years");
            else if (byYear.TryGetValue(year, out List<int>? same))
                same.Add(row);
            else
                byYear[year] = [row];
        }
        return byYear;
    }

    /// <summary>Looks for quarters, months or weeks, which matter only to figures that build up over a year.</summary>
    public void FindParts()
    {
        // With --sum the user has said to add whatever rows a year has, and weeks or days with no case may be absent.
        bool addsAny = selection.Options.Sum is not null;
        if (labels.Parts is { } parts && parts != YearParts.Quarters && !(addsAny && parts == YearParts.Days))
            UseLabels(labels, Field.Column);
        else if (FindColumn(Month, Periods.Month) is { } month)
            UseColumn(month, YearParts.Months);
        else if (labels.Parts == YearParts.Quarters)
            UseLabels(labels, Field.Column);
        else if (FindColumn(Quarter, Periods.Quarter) is { } quarter)
            UseColumn(quarter, YearParts.Quarters);
        else if (selection.Find(Week, column => !addsAny && NumbersWeeks(column)) is { } week)
            UseColumn(week, YearParts.Weeks);
        else if (!addsAny)
            FindDatedColumn();
    }

    /// <summary>One year's rows by its parts. A year that lacks one has none, as its sum would be too low.</summary>
    public int[][] Split(int[] rows)
    {
        if (partOf is null || Parts is null)
            return [rows];

        ILookup<string, int> byPart = rows.ToLookup(partOf);
        if (byPart.Contains(WholeYear))
            return [TakeTotals(byPart)];
        if (byPart.Contains("") && byPart.Count == 1)
            return [rows];
        if (!byPart.Contains("") && byPart.Count >= Parts.Least && byPart.Count <= Parts.Most)
            return [.. byPart.OrderBy(part => part.Key, StringComparer.Ordinal).Select(part => part.ToArray())];

        foreach (int row in rows)
            selection.Skip(
                row,
                RowReason.Missing($"of a year that does not have its {Exact(Parts.Least)} {Parts.Name}")
            );
        return [];
    }

    private int? SkipOrRefuse(int row)
    {
        if (selection.SkipsTotal(row, Field))
            return null;
        if (Field.Text(row).EndsWith(" total", StringComparison.OrdinalIgnoreCase))
        {
            // A pivot table closes each year with a row such as "2019 Total".
            selection.Skip(row, RowReason.WithTotals);
            return null;
        }
        if (!Field.IsMissing(row))
            throw Field.Error(row, "is not a year. Write it like 2019, 2019/20, 2019Q1, 2019-03 or 2019-03-31.");

        selection.Skip(row, RowReason.Missing("with no year"));
        return null;
    }

    private bool YearsRepeat() => selection.Values(Field.Column).Count() < selection.Rows.Length;

    private bool NumbersWeeks(Column column) => ValuesIn(column) > WeeksInMonth && YearsRepeat();

    private int ValuesIn(Column column) => selection.Table.Index(column).Count;

    /// <summary>A column of months or quarters is known by its header, or by labels such as Jan or Q1.</summary>
    private Field? FindColumn(Role role, Func<string, int?> numberOf)
    {
        if (selection.Find(role, column => ValuesIn(column) > 1) is { } named)
            return named;
        if (selection.Given(role) is not null || !YearsRepeat())
            return null;

        bool HasLabels(Column column) =>
            selection.Values(column).All(label => numberOf(label) is not null || Headers.IsTotal(label))
            && ValuesIn(column) >= YearParts.Quarters.Least;
        return selection.Unused.FirstOrDefault(HasLabels) is { } labelled ? selection.Take(role.Name, labelled) : null;
    }

    /// <summary>A plain year among the labels of quarters is their total.</summary>
    private void UseLabels(TimeLabels dated, Column column)
    {
        Parts = dated.Parts;
        partOf = row => dated.Place(selection.Text(row, column))?.Part is { } part ? Exact(part) : WholeYear;
    }

    private void UseColumn(Field field, YearParts parts)
    {
        Parts = parts;
        partOf = row =>
        {
            string key = field.IsMissing(row) ? "" : Headers.Key(field.Text(row));
            return Headers.IsTotal(field.Text(row)) || key is "annual" or "year" ? WholeYear : key;
        };
    }

    /// <summary>Beside a column of years, another may hold dates a week or a month apart, under any header.</summary>
    private void FindDatedColumn()
    {
        if (!YearsRepeat())
            return;

        foreach (Column column in selection.Unused.Where(OpensWithDate))
        {
            var dated = new TimeLabels(selection, column);
            if (dated.Parts is null)
                continue;
            selection.Take("date", column);
            UseLabels(dated, column);
            return;
        }
    }

    private bool OpensWithDate(Column column)
    {
        string text = selection.Text(selection.Rows[0], column);
        bool isDated = Periods.Part(text) is not null || Dates.Parse(text, dayFirst: true) is not null;
        return isDated && !text.All(char.IsDigit);
    }

    private int[] TakeTotals(ILookup<string, int> byPart)
    {
        foreach (int row in byPart.Where(part => part.Key != WholeYear).SelectMany(part => part))
            selection.PassOver(row, "whose total was used");
        return [.. byPart[WholeYear]];
    }
}
