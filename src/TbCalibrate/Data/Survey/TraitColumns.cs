namespace TbCalibrate.Data;

/// <summary>Chooses the columns by which a survey's patients are described.</summary>
internal static class TraitColumns
{
    private const int MostFound = 10;
    private const int MostLevels = 6;

    /// <summary>
    /// The named ones with sex and age or, where none is named, the first few that have a few answers.
    /// </summary>
    public static List<string> Choose(Selection selection, IReadOnlyList<string> named)
    {
        var sample = new RowSample(selection);
        bool IsUsual(Column column) => Role.Sex.Rank(column) is not null || Role.Age.Rank(column) is not null;

        bool HasFewAnswers(Column column)
        {
            List<string> texts = sample.Texts(column);
            bool isOfOneVisit = RowSample.HasWord(column, "visit") || column.Name.StartsWith('_');
            return !isOfOneVisit
                && !selection.Table.IsNumeric(column)
                && 2 * texts.Count > sample.Rows.Length
                && texts.Distinct(StringComparer.OrdinalIgnoreCase).Count() is > 1 and <= MostLevels;
        }

        List<Column> usual = [.. selection.Unused.Where(IsUsual)];
        IEnumerable<Column> others =
            named.Count > 0
                ? named.Select(header => selection.Table.Grouping(header, "to describe the patients by"))
                : selection.Unexplained.Except(usual).Where(HasFewAnswers).Take(MostFound);
        return [.. usual.Concat(others).Select(column => column.Name).Distinct()];
    }
}
