using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Looks for signs that the numbers in a table of patients are not what their header suggests.</summary>
internal sealed class ValueDoubts(Selection selection, Field value)
{
    /// <summary>A questionnaire numbers no more answers to one question than this.</summary>
    private const int MostCodes = 12;

    /// <summary>The share of rows in which two columns must agree to be one duration in two units.</summary>
    private const double MostRows = 0.9;

    private const int RowsSampled = 300;

    private readonly RowSample sample = new(selection, RowsSampled);

    public static void Check(Selection selection, PatientsRead read) =>
        new ValueDoubts(selection, read.Value).Check(read.Counts);

    private void Check(Field? counts)
    {
        if (counts is not null)
            CheckCounts(counts);

        string? role = selection.Roles.FirstOrDefault(each => selection.TakenFor(each)?.Column == value.Column)?.Name;
        if (role is null)
            return;

        foreach (Column column in selection.Unexplained.ToList())
        {
            if (LabelsCodes(column))
                DoubtLabels(column, role);
            else if (HoldsAnotherPart(column))
                DoubtPart(column);
        }
    }

    private static bool IsRange(string label) =>
        Durations.Parse(label) is { } range && (range.Low < range.High || Durations.UnitOf(label) is not null);

    /// <summary>A header without its unit of time: "delay" for both delay_weeks and delay_days.</summary>
    private static string Stem(Column column) =>
        string.Concat(Headers.WordsOf(column.Name).Where(word => Headers.DaysIn(word) is null));

    private void CheckCounts(Field counts)
    {
        RunningTotals.WarnIfHeadedSo(selection, counts);
        PartialCounts.Check(selection, Role.Patients, counts);

        Table table = selection.Table;
        IEnumerable<string> words = table.Margins.Prose.Concat(
            table.Totals.Select(row => table.Text(row, value.Column))
        );
        if (words.Any(Headers.IsShare) && selection.Rows.Sum(counts.Guess) is >= 99 and <= 101)
        {
            selection.WarnImplausible(
                $"{Quote(counts.Name)} adds up to 100, and the table speaks of percentages. "
                    + "If that is what they are, give the numbers of patients, on which the intervals depend."
            );
        }
    }

    /// <summary>Whether a column has one label for each of a few values, and some label is a range.</summary>
    private bool LabelsCodes(Column column)
    {
        List<(string Code, string Label)> pairs =
        [
            .. sample.Rows.Select(row => (value.Text(row), selection.Text(row, column))).Distinct(),
        ];
        pairs.RemoveAll(pair => selection.Codes.IsMissing(pair.Code));
        bool isOneToOne =
            pairs.DistinctBy(pair => pair.Code).Count() == pairs.Count
            && pairs.DistinctBy(pair => pair.Label).Count() == pairs.Count;
        return isOneToOne
            && pairs.Count > 2
            && pairs.TrueForAll(pair => Numbers.Parse(pair.Code, '.') <= MostCodes)
            && pairs.Exists(pair => IsRange(pair.Label));
    }

    /// <summary>Whether a column has the same name in another unit, and is not the same duration converted.</summary>
    private bool HoldsAnotherPart(Column column)
    {
        if (Headers.DaysIn(value.Name) is not { } ownUnit || Headers.DaysIn(column.Name) is not { } otherUnit)
            return false;
        if (ownUnit == otherUnit || Stem(column) != Stem(value.Column))
            return false;

        int[] filled = Array.FindAll(sample.Rows, row => sample.Number(row, column) > 0);
        bool IsConverted(int row) =>
            Math.Abs(otherUnit * sample.Number(row, column)!.Value - ownUnit * (sample.Number(row, value.Column) ?? 0))
            < Math.Max(ownUnit, otherUnit);
        return filled.Count(IsConverted) < MostRows * filled.Length;
    }

    private void DoubtLabels(Column column, string role) =>
        selection.Doubt(
            column,
            $"has a range for each number in {Quote(value.Name)}, which may then be only a code",
            $"To read the ranges, give {Remedies.Column(role, column)}."
        );

    private void DoubtPart(Column column) =>
        selection.Doubt(
            column,
            $"is not {Quote(value.Name)} in another unit",
            "If the two are parts of one duration, or each row has one of them, put them in one column."
        );
}
