using System.Globalization;

namespace TbCalibrate.Data;

/// <summary>A column of dates, as day numbers.</summary>
internal sealed class DayColumn(Selection selection, Field field, bool isDayFirst)
{
    /// <summary>Dates repeat from row to row, and reading one is slow.</summary>
    private readonly Dictionary<string, int?> known = [];

    public Field Field => @field;

    public bool IsDayFirst => isDayFirst;

    /// <summary>Whether the day comes first. A day above 12 anywhere settles it; nothing else does.</summary>
    public static bool FindOrder(Selection selection, params Field[] fields)
    {
        if (selection.Options.DayFirst is { } given)
            return given;

        InputException? doubt = null;
        HashSet<string> seen = [];
        foreach (int row in selection.Table.Rows)
        {
            foreach (Field field in fields)
            {
                if (BeginsWithYear(field.Bytes(row)) || !seen.Add(field.Text(row)) || field.IsMissing(row))
                    continue;

                int? dayFirst = Dates.Parse(field.Text(row), dayFirst: true);
                int? monthFirst = Dates.Parse(field.Text(row), dayFirst: false);
                if (dayFirst.HasValue != monthFirst.HasValue)
                    return dayFirst.HasValue;
                if (dayFirst != monthFirst)
                    doubt ??= OrderInDoubt(field, row);
            }
        }
        return doubt is null ? true : throw doubt;
    }

    public static string Format(int day) =>
        DateOnly.FromDayNumber(day).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    public int? Day(int row)
    {
        string text = field.Text(row);
        if (!known.TryGetValue(text, out int? day))
        {
            day = field.IsMissing(row) ? null : Parse(text) ?? throw NotADate(row);
            known[text] = day;
        }
        return day;
    }

    private static bool BeginsWithYear(ReadOnlySpan<byte> cell) =>
        cell.Length > 4 && !cell[..4].ContainsAnyExceptInRange((byte)'0', (byte)'9');

    private static InputException OrderInDoubt(Field field, int row) =>
        field.ColumnError(
            row,
            $"could have the day or the month first, and no other date settles it. Give "
                + $"{Option.Dates.With("dmy")} or {Option.Dates.With("mdy")}."
        );

    private int? Parse(string text) =>
        Dates.Parse(text, isDayFirst) ?? Dates.FromSerial(text, selection.Table.Grid.SerialDayZero);

    private InputException NotADate(int row) =>
        OnsetMonths.Parse(field.Text(row), isDayFirst) is null ? Unreadable(row) : OnlyAMonth(row);

    private InputException OnlyAMonth(int row) =>
        field.Error(
            row,
            "has no day. A month alone will do for the start of a delay, but not for its end, or where the study "
                + "limits the delays that could be recorded. Give the day."
        );

    private InputException Unreadable(int row) =>
        field.Error(
            row,
            $"is not a date with the {(isDayFirst ? "day" : "month")} first. Write it like 2024-03-31, or check "
                + $"{Option.Dates}."
        );
}
