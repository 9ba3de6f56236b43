using System.Buffers.Text;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// Typed values from a column, from a sum of columns, or from the first of several sums that a row has.
/// A missing value is null, never zero.
/// </summary>
internal sealed partial class Field(Selection selection, Column[][] choices, string? givenUnit = null)
{
    private const double LargestNumber = 1e100;
    private const double LargestAmount = 1e15;
    private const double WholeWithin = 1e-6;

    /// <summary>The digits after a mark that may part thousands.</summary>
    private const int GroupLength = 3;

    private const int RowsSampled = 50;

    private readonly Grid grid = selection.Table.Grid;
    private double? multiplier;
    private double? unitDays;

    private enum Kind
    {
        Any,
        Amount,
        People,
        Count,
    }

    /// <summary>The first of its columns.</summary>
    public Column Column { get; } = choices[0][0];

    /// <summary>The columns that are added for a row that has them all.</summary>
    public IReadOnlyList<Column> Terms => choices[0];

    public string Name =>
        string.Join(" | ", choices.Select(sum => string.Join(" + ", sum.Select(column => column.Name))));

    /// <summary>The unit that the user gave for this role.</summary>
    public string? GivenUnit => givenUnit;

    /// <summary>The days in the unit of time that the user gave, or else that the header names.</summary>
    public double? StatedUnitDays =>
        givenUnit is null
            ? Headers.DaysIn(Column.Name) ?? Headers.DaysIn(Column.Label)
            : Headers.Days(givenUnit) ?? throw WrongUnit("of time", "hours, days, weeks, months or years");

    public double UnitDays => unitDays ??= StatedUnitDays ?? 1;

    /// <summary>The people that each unit of a count stands for.</summary>
    public double Multiplier =>
        multiplier ??= givenUnit is null
            ? Math.Max(Headers.Multiplier(Column.Name), Headers.Multiplier(Column.Label))
            : Units.Multiplier(givenUnit) ?? throw WrongUnit("of a count", "people, thousands, lakhs or millions");

    /// <summary>The people that a rate is for, as the user or else the header says.</summary>
    public double? Per =>
        givenUnit is null
            ? Headers.Per(Name) ?? Headers.Per(Column.Label)
            : Units.Per(givenUnit) ?? throw WrongUnit("of a rate", "per-person, percent, per-1000 or per-100000");

    /// <summary>Whether the cells show per cent signs, and so are proportions unless a unit says more.</summary>
    public bool ShowsPercentSigns => selection.Rows.Take(RowsSampled).Any(ShowsPercentSign);

    /// <summary>A column to look at, without taking it for a role.</summary>
    public static Field Of(Selection selection, params Column[] terms) => new(selection, [terms]);

    /// <summary>The same columns, in a unit that was found elsewhere. The user's own unit stands.</summary>
    public Field In(string? unit) => givenUnit is null && unit is not null ? new(selection, choices, unit) : this;

    /// <summary>A count's likeliest value, for checks against totals. It never fails.</summary>
    public double? Guess(int row)
    {
        double? sum = 0;
        foreach (Column column in Terms)
        {
            if (TryReadPlain(grid.Bytes(row, column.Index), out double plain) && !selection.Codes.HasOwn)
            {
                sum += plain;
                continue;
            }

            string text = TextOfFigure(row, column);
            if (!IsZero(text, Kind.Count))
                sum += selection.Codes.IsMissing(text) ? null : Numbers.Guess(text);
        }
        return sum;
    }

    public string Text(int row) => grid.Text(row, Column.Index);

    public ReadOnlySpan<byte> Bytes(int row) => grid.Bytes(row, Column.Index);

    /// <summary>Whether the cell is empty, or holds a usual or a given code for no value.</summary>
    public bool IsMissing(int row) => selection.Codes.IsMissing(Text(row));

    /// <summary>A fault of one row. The problem follows the quoted cell: "is negative. Correct it."</summary>
    public InputException Error(int row, Message problem) => Error(row, Column, problem);

    /// <summary>A fault that shows in one row, and that skipping the row would not mend.</summary>
    public InputException ColumnError(int row, Message problem) => Error(row, Column, problem, isOfOneRow: false);

    public double? Number(int row) => Read(row, Kind.Any);

    /// <summary>A number that cannot be negative.</summary>
    public double? Amount(int row) => Read(row, Kind.Amount);

    /// <summary>A number of people, which may be given in thousands.</summary>
    public double? People(int row) => Read(row, Kind.People);

    /// <summary>The same, where it must be whole.</summary>
    public double? Count(int row) => Read(row, Kind.Count);

    public Interval? Range(int row) => Range(row, null);

    /// <summary>A number or a range. <paramref name="text"/> stands in for a cell whose unit was taken off.</summary>
    public Interval? Range(int row, string? text)
    {
        bool isOneColumn = choices.Length == 1 && choices[0].Length == 1;
        if (text is null && (!isOneColumn || TryReadPlain(Bytes(row), out _)))
            return Amount(row) is { } single ? new(single, single) : null;

        text ??= Text(row);
        if (selection.Codes.IsZero(text))
            return new(0, 0);
        if (selection.Codes.IsMissing(text))
            return null;

        Interval range = Interval.Parse(text, part => Parse(row, Column, part, Kind.Amount)) ?? throw NotARange(row);
        return range.Low >= 0 ? range : throw Error(row, "is negative. It must be 0 or more.");
    }

    /// <summary>
    /// Most cells are a workbook's numbers, or digits with at most a point that cannot part thousands.
    /// They are read without making a string.
    /// </summary>
    private static bool TryReadPlain(ReadOnlySpan<byte> cell, out double value)
    {
        value = 0;
        if (cell.IsEmpty)
            return false;

        if (StoredNumber.In(cell) is { } stored)
        {
            value = stored.Value;
            return double.IsFinite(value);
        }

        int point = cell.IndexOf((byte)'.');
        bool mayPartThousands = point >= 0 && cell.Length - point - 1 == GroupLength;
        if (mayPartThousands || !char.IsAsciiDigit((char)cell[0]))
            return false;
        return Utf8Parser.TryParse(cell, out value, out int used) && used == cell.Length && double.IsFinite(value);
    }

    private double? Read(int row, Kind kind)
    {
        foreach (Column[] sum in choices)
        {
            double? total = 0;
            foreach (Column column in sum)
                total += ReadCell(row, column, kind);
            if (total is not null)
                return total;
        }
        return null;
    }

    private double? ReadCell(int row, Column column, Kind kind)
    {
        bool isPlain = TryReadPlain(grid.Bytes(row, column.Index), out double value);
        if (!isPlain || selection.Codes.HasOwn)
        {
            string text = isPlain ? grid.Text(row, column.Index) : TextOfFigure(row, column);
            if (IsZero(text, kind))
                return 0;
            if (kind == Kind.Count && Numbers.IsDash(text) && !selection.Codes.IsGivenAsMissing(text))
                selection.Reading.Note(
                    $"A dash was taken as no value. If it stands for 0, give {Option.Zero.With(text)}."
                );
            if (selection.Codes.IsMissing(text))
                return null;
            if (!isPlain)
                value = ReadText(row, column, text, kind) ?? throw NotANumber(row, column, text);
        }

        if (StoredNumber.Scaled(grid.Bytes(row, column.Index)) is { } scaled && StatesUnitOf(scaled, column, kind))
            value = scaled.Shown;
        if (kind is Kind.People or Kind.Count)
            value *= Multiplier;
        Check(row, column, value, kind);
        return kind == Kind.Count ? Math.Round(value) : value;
    }

    /// <summary>In a series a mark points to a footnote. On a patient's delay it may mean "still waiting".</summary>
    private string TextOfFigure(int row, Column column)
    {
        string text = grid.Text(row, column.Index);
        if (!selection.Knows(Role.Year.Name) || selection.Codes.IsGivenAsMissing(text))
            return text;

        string figure = Numbers.WithoutFootnote(text);
        if (figure.Length < text.Length)
            selection.Reading.Note(
                $"Some figures of {Quote(column.Name)} have a footnote or a flag, which was passed over."
            );
        return figure;
    }

    private bool IsZero(string text, Kind kind)
    {
        if (selection.Codes.IsZero(text))
            return true;

        bool isProven = kind == Kind.Count && selection.Table.Margins.DashIsZero && Numbers.IsDash(text);
        if (!isProven || selection.Codes.IsGivenAsMissing(text))
            return false;
        selection.Reading.Note("A dash was taken as 0, as the table's totals prove it to be.");
        return true;
    }

    private bool ShowsPercentSign(int row) =>
        Bytes(row).EndsWith((byte)'%') || StoredNumber.Scaled(Bytes(row))?.Scale == DisplayScale.Percent;

    private double? ReadText(int row, Column column, string text, Kind kind)
    {
        if (kind == Kind.Count)
            text = CountAndShare.Count(text, column.Name) ?? text;
        if (kind != Kind.Amount || !text.EndsWith('%'))
            return Parse(row, column, text, kind);

        // Under a header that says per cent too, the division is left to the unit.
        return Parse(row, column, text[..^1].TrimEnd(), kind) / (IsInPerCent(column) ? 1 : 100);
    }

    private bool IsInPerCent(Column column) =>
        (givenUnit is null ? Headers.Per(column.Name) ?? Headers.Per(column.Label) : Units.Per(givenUnit)) == 100;

    /// <summary>Whether the column has a unit, which then describes the number that a workbook shows.</summary>
    private bool StatesUnitOf(StoredNumber number, Column column, Kind kind)
    {
        if (number.Scale == DisplayScale.Percent)
            return kind == Kind.Amount && IsInPerCent(column);
        return kind is Kind.People or Kind.Count && Multiplier != 1;
    }

    private void Check(int row, Column column, double value, Kind kind)
    {
        if (kind != Kind.Any && value < 0)
            throw Negative(row, column, value, kind);
        if (Math.Abs(value) > (kind == Kind.Any ? LargestNumber : LargestAmount))
            throw Error(row, column, "is too large to be real. Correct it.");
        if (kind == Kind.Count && Math.Abs(value - Math.Round(value)) > WholeWithin)
            throw NotWhole(row, column);
    }

    private double? Parse(int row, Column column, string text, Kind kind)
    {
        double? withPoint = Numbers.Parse(text, '.');
        double? withComma = Numbers.Parse(text, ',');
        if (withPoint == withComma || grid.Bytes(row, column.Index).StartsWith((byte)Grid.NumberMark))
            return withPoint;

        char? mark = selection.Options.DecimalMark ?? selection.Table.ProvenMark(column);
        if (mark is null && (withPoint is null || withComma is null))
            return withPoint ?? withComma;

        mark ??= LikelyMark(column, text, kind) ?? throw MarkInDoubt(row, column, withPoint!.Value, withComma!.Value);
        return mark == '.' ? withPoint : withComma;
    }

    /// <summary>The decimal mark of a cell such as 1,234, where no cell of its own column proves one.</summary>
    private char? LikelyMark(Column column, string text, Kind kind)
    {
        bool hasComma = text.Contains(',', StringComparison.Ordinal);
        bool hasSemicolons = grid.Separator == ';';
        bool isWhole = kind is Kind.Count or Kind.People && Multiplier == 1;
        if (selection.Table.SharedMark() is { } shared && !(isWhole && hasComma))
            return shared;

        // People are whole, so in their numbers a mark parts thousands, unless it is the .000 of a fixed format.
        if (isWhole && (hasComma || hasSemicolons) && !selection.Table.AlwaysEndsInZeros(column))
            return hasComma ? '.' : ',';
        return hasComma || hasSemicolons || kind == Kind.People ? null : '.';
    }
}
