using System.Text.RegularExpressions;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>A length of time as a cell has it: a number or a range, and the days in its unit.</summary>
internal readonly record struct WrittenTime(Interval Range, double UnitDays)
{
    public bool IsNumber => Range.Low == Range.High;
}

/// <summary>Lengths of time. A unit is taken from the cell, or else the row, or else the column.</summary>
/// <param name="Field">The column.</param>
/// <param name="Units">A column that gives each row's unit.</param>
/// <param name="UnitDays">The days in the column's own unit; null if nothing states one, and days are assumed.</param>
internal sealed partial record DurationColumn(Field Field, Field? Units, double? UnitDays)
{
    /// <summary>The column of the role, also where its header has a unit that the role's names lack.</summary>
    public static Field? Find(Selection selection, Role role, Func<Column, bool>? allowed = null)
    {
        if (selection.Find(role, allowed) is { } field)
            return field;
        if (selection.Given(role) is not null)
            return null;

        List<Column> withUnit =
        [
            .. selection.Unused.Where(column => SuitsWithoutUnit(role, column) && allowed?.Invoke(column) != false),
        ];
        return withUnit.Count == 1 ? selection.Take(role.Name, withUnit[0]) : null;
    }

    /// <summary>The unit that the user gave, or that any row of the header names.</summary>
    public static double? StatedUnit(Field field)
    {
        if (field.StatedUnitDays is { } stated)
            return stated;

        foreach (string name in field.Column.Names)
        {
            if ((Headers.DaysIn(name) ?? Headers.Days(UnitLetter().Match(name).Groups["unit"].Value)) is { } days)
                return days;
        }
        return null;
    }

    /// <summary>The unit given for the delay as a whole, which holds for a column that was given none.</summary>
    public static double? GivenUnit(Selection selection, Role delay, Field field)
    {
        if (field.GivenUnit is not null || selection.GivenUnit(delay) is not { } given)
            return null;
        return new Field(
            selection,
            [
                [field.Column],
            ],
            given
        ).StatedUnitDays;
    }

    /// <summary>The column of units, unless its header only means a ward or a team.</summary>
    public static Field? FindUnits(Selection selection)
    {
        var sample = new RowSample(selection);
        bool CouldBeUnits(Column column) =>
            selection.Table.IsNumeric(column) || sample.Texts(column).Exists(text => Headers.Days(text) is not null);

        return selection.Find(DelayRoles.Unit, CouldBeUnits);
    }

    /// <summary>The unit that the table's titles and comments name, if they name one only.</summary>
    public static double? UnitInTitles(Selection selection)
    {
        List<string> named =
        [
            .. selection
                .Table.Margins.Prose.SelectMany(text => UnitInProse().Matches(text))
                .Select(match => match.Groups["unit"].Value)
                .DistinctBy(Headers.Days),
        ];
        if (named.Count != 1)
            return null;

        selection.Reading.Note(
            $"Delays were taken as {named[0].ToLowerInvariant()}, as the text above the table says."
        );
        return Headers.Days(named[0]);
    }

    /// <summary>Another column of the same rows, which is in this one's unit unless it states its own.</summary>
    public DurationColumn Beside(Field other) =>
        StatedUnit(other) is { } own ? new DurationColumn(other, Units: null, own) : this with { Field = other };

    public WrittenTime? Read(int row)
    {
        string? withoutUnit = null;
        double? unit = null;
        if (Field.Bytes(row) is [.., >= (byte)'A'] && WithUnit().Match(Field.Text(row)) is { Success: true } match)
        {
            unit = Headers.Days(match.Groups["unit"].Value);
            if (unit is not null)
                withoutUnit = (match.Groups["number"].Value + match.Groups["rest"].Value).Trim();
        }

        if (Field.Range(row, withoutUnit) is not { } range)
            return null;
        return (unit ?? UnitOfRow(row)) is { } days ? new WrittenTime(range, days) : null;
    }

    /// <summary>A single number, in days.</summary>
    public double? Days(int row)
    {
        if (Read(row) is not { } time)
            return null;
        if (!time.IsNumber)
            throw Field.Error(row, "is not a number, but a range. Give one number.");
        return time.UnitDays * time.Range.Low;
    }

    private static bool SuitsWithoutUnit(Role role, Column column)
    {
        string[] words = RowSample.WordsOf(column);
        string[] others = Array.FindAll(words, word => Headers.Days(word) is null);
        return others.Length > 0 && others.Length < words.Length && role.Rank(string.Join(' ', others)) is not null;
    }

    private double? UnitOfRow(int row)
    {
        if (Units is null)
            return UnitDays ?? 1;
        if (Units.IsMissing(row))
            return UnitDays;

        return Headers.Days(Units.Text(row))
            ?? throw Units.Error(
                row,
                $"is not a unit of time. Write hours, days, weeks, months or years; if {Quote(Units.Name)} is about "
                    + $"something else, give {Option.Column.With("unit=none")}."
            );
    }

    [GeneratedRegex(@"^(?<number>.*[0-9+])\s*(?<unit>\p{L}+)(?<rest> (?:or|and) [a-z]+)?$")]
    private static partial Regex WithUnit();

    /// <summary>One letter is a unit only where it is set apart, as in "delay (h)" or "delay_w".</summary>
    [GeneratedRegex(@"[(\[](?<unit>[hdwmy])[)\]]$|_(?<unit>[hdw])$")]
    private static partial Regex UnitLetter();

    [GeneratedRegex(
        @"(?<!\bages?\W{0,2})(?:\bin |\(|\bunits?: ?)(?<unit>hours|days|weeks|months|years)\b(?! [0-9])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex UnitInProse();
}
