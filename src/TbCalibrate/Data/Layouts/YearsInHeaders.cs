using System.Text.RegularExpressions;

namespace TbCalibrate.Data;

/// <summary>A series whose headers each name a year and a measure: "2021 - Patients notified", or cases_2021.</summary>
internal sealed partial class YearsInHeaders : ITableLayout
{
    private const string YearOrSpan = "(?<year>(?:19|20)[0-9]{2}(?:[-/][0-9]{2})?)";

    public Table? Read(Grid grid, ExpectedHeaders expected)
    {
        if (!expected.AreOfSeries || expected.NameTheTime || FindHeader(grid, expected) is not { } header)
            return null;

        Table wide = RepeatedLabels.Fill(UprightLayout.Under(grid, new(header, header)));
        Dictionary<string, string> spellings = [];
        List<PeriodColumn> periods = [];
        foreach (Column column in wide.Columns)
        {
            if (Split(column.Name, expected) is not var (year, measure))
                continue;

            spellings.TryAdd(Headers.Key(measure), measure);
            periods.Add(new(column, year, spellings[Headers.Key(measure)]));
        }
        return new WideSeries(wide, periods, expected).ToUpright();
    }

    private static int? FindHeader(Grid grid, ExpectedHeaders expected)
    {
        for (int row = 0; row < Math.Min(grid.RowCount - 1, HeaderRows.Within); row++)
        {
            string[] cells = grid.Row(row);
            if (Comments.Is(grid, row))
                continue;
            if (cells.Any(cell => Numbers.LooksNumeric(cell) || Role.Year.Rank(cell) is not null))
                break;
            if (HasMeasureInSeveralYears(cells, expected))
                return cells.Any(cell => IsReadAsItStands(cell, expected)) ? null : row;
        }
        return null;
    }

    /// <summary>
    /// The user may name cases_2021 as one column, and a formula's table may have its own time and values.
    /// </summary>
    private static bool IsReadAsItStands(string header, ExpectedHeaders expected) =>
        Split(header, expected) is null
            ? !expected.AreOfYears && expected.Contains(header) && !expected.IsNamed(header)
            : expected.IsNamed(header);

    private static bool HasMeasureInSeveralYears(string[] cells, ExpectedHeaders expected) =>
        cells
            .Select(cell => Split(cell, expected))
            .OfType<(string Year, string Measure)>()
            .GroupBy(header => Headers.Key(header.Measure), header => header.Year)
            .Any(years => years.Distinct().Count() > 1);

    /// <summary>
    /// Null for a header with no year, and for one that only names a period, as "2021 (revised)" does.
    /// </summary>
    private static (string Year, string Measure)? Split(string header, ExpectedHeaders expected)
    {
        string text = Numbers.Tidy(header);
        if (Year().Matches(text) is not [var year])
            return null;

        string measure = text.Remove(year.Index, year.Length).Trim(' ', '-', '_', '.', ',', ':');
        bool isPeriod = PeriodsAcross.IsPeriod(text) || Dates.MonthOf(measure) is not null;
        if (!measure.Any(char.IsLetter) || (isPeriod && !expected.Contains(measure.Trim('(', ')'))))
            return null;
        return (year.Groups["year"].Value, measure is ['(', .. var inside, ')'] ? inside : measure);
    }

    [GeneratedRegex($@"\({YearOrSpan}\)|(?<![0-9]){YearOrSpan}(?![0-9])")]
    private static partial Regex Year();
}
