using System.Globalization;
using System.Text.RegularExpressions;

namespace TbCalibrate.Data;

/// <summary>
/// Quarters or months written after a point, as 2012.3 or 2012.07. They look like fractions of a year.
/// </summary>
internal static partial class DottedPeriods
{
    /// <summary>
    /// The parts that a column's labels number; null unless all are such labels, and every part is among them.
    /// True fractions would include 2012.0 and 2012.5.
    /// </summary>
    public static YearParts? PartsOf(IEnumerable<string> labels)
    {
        HashSet<string> numbers = [];
        foreach (string label in labels)
        {
            if (Label().Match(Numbers.Tidy(label)) is not { Success: true } match)
                return null;
            numbers.Add(match.Groups["part"].Value);
        }

        if (numbers.SetEquals(["1", "2", "3", "4"]))
            return YearParts.Quarters;

        HashSet<int> months = [.. numbers.Select(number => Number(number, YearParts.Months))];
        return months.SetEquals(Enumerable.Range(1, Dates.MonthsInYear)) ? YearParts.Months : null;
    }

    public static Period? Read(string label, YearParts parts)
    {
        if (Label().Match(Numbers.Tidy(label)) is not { Success: true } match)
            return null;

        int year = int.Parse(match.Groups["year"].Value, CultureInfo.InvariantCulture);
        return new(year, parts, Number(match.Groups["part"].Value, parts));
    }

    /// <summary>A spreadsheet shows October, 2012.10, as 2012.1.</summary>
    private static int Number(string digits, YearParts parts) =>
        int.Parse(parts == YearParts.Months ? digits.PadRight(2, '0') : digits, CultureInfo.InvariantCulture);

    [GeneratedRegex("^(?<year>(?:19|20)[0-9]{2})[.,](?<part>[0-9]{1,2})$")]
    private static partial Regex Label();
}
