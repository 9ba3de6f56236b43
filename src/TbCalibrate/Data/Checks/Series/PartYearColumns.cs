using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// Looks for an unread column which says that some years are not whole: a flag, a count of weeks, a remark.
/// </summary>
internal static class PartYearColumns
{
    private const int MostYearsListed = 6;
    private const int MostValuesJudged = 200;

    private static readonly string[] PartWords = ["partial", "incomplete", "part", "ytd"];
    private static readonly string[] WholeWords = ["complete", "full", "whole"];
    private static readonly string[] Yes = ["1", "yes", "y", "true", "t", "x"];
    private static readonly string[] No = ["0", "no", "n", "false", "f", ""];

    public static void Check(Selection selection, SeriesRead read)
    {
        // A year that was added from its parts is known to have them all.
        bool hasParts = new[] { Calendar.Quarter, Calendar.Month, Calendar.Week }.Any(role =>
            selection.TakenFor(role) is not null
        );
        if (read.Measure.AreSurveys || hasParts || WhoFiles.IsDownload(selection.Table))
            return;

        foreach (Column column in selection.Unexplained.ToList())
        {
            Func<string, int, bool> marksPart = MarkOfPart(selection, column);
            bool IsPart(YearRow year) => year.Sources.All(row => marksPart(selection.Text(row, column), year.Year));

            string[] years = [.. read.Rows.Where(IsPart).Select(year => Exact(year.Year)).Distinct()];
            if (years.Length == 0 || read.Rows.All(IsPart))
                continue;

            selection.Doubt(
                column,
                $"marks {List(years, most: MostYearsListed)} as only part of a year",
                $"Such a year was fitted as a whole one, and passes for a fall. To leave it out, give "
                    + $"{Option.SkipYears.With(string.Join(',', years))}."
            );
            return;
        }
    }

    private static Func<string, int, bool> MarkOfPart(Selection selection, Column column)
    {
        string[] cells = [.. selection.Values(column).Take(MostValuesJudged).Select(CensoringColumn.Normalise)];
        bool areFlags = cells.All(cell => Yes.Contains(cell) || No.Contains(cell));
        if (areFlags && RowSample.HasWord(column, PartWords))
            return (cell, _) => Yes.Contains(CensoringColumn.Normalise(cell));
        if (areFlags && RowSample.HasWord(column, WholeWords))
            return (cell, _) => cell.Length > 0 && No.Contains(CensoringColumn.Normalise(cell));
        if (PartsCounted(column, cells) is { } parts)
            return (cell, _) => Numbers.Guess(cell) < parts.Least;
        if (selection.Table.IsNumeric(column))
            return (_, _) => false;
        return (cell, year) => YearRemark.Of(cell, Exact(year)).Meaning == YearMeaning.Part;
    }

    /// <summary>A column of weeks, months or quarters, whose greatest value is a whole year's.</summary>
    private static YearParts? PartsCounted(Column column, string[] cells)
    {
        double? most = cells.Max(Numbers.Guess);
        return Array.Find([YearParts.Quarters, YearParts.Months, YearParts.Weeks, YearParts.Days], parts =>
            RowSample.HasWord(column, parts.Name, parts.Name[..^1]) && most >= parts.Least && most <= parts.Most
        );
    }
}
