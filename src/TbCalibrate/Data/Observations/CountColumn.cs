using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Tells a frequency table from a list of patients, and refuses a table that could be either.</summary>
internal sealed class CountColumn(Selection selection, Field value)
{
    /// <summary>A longer table with each value once is warned of, and not refused.</summary>
    private const int LongestRefusedTable = 500;

    private const int MostValuesOfStratum = 4;

    /// <summary>Fewer rows can number themselves by chance.</summary>
    private const int LeastRowsToJudge = 9;

    private static readonly string[] NotCounts = ["id", "age", "sex", "gender", "hiv", "weight", "date", "site"];

    private readonly RowSample sample = new(selection);

    /// <summary>Taking counts for patients' numbers, or the reverse, would give a wrong fit that looks right.</summary>
    public void CheckCounts(Field? count)
    {
        if (count is not null)
        {
            if (IsSerial(count.Column))
                throw CountsOrNumbers(count);
            return;
        }

        if (selection.Rows.Length < LongestRefusedTable && UnreadCounts() is { } candidate)
            throw FrequencyTableInDoubt(candidate);
    }

    public static void DoubtLongTable(Selection selection, PatientsRead read)
    {
        if (read.Counts is not null || selection.Given(read.CountRole) is not null)
            return;
        if (new CountColumn(selection, read.Value).UnreadCounts() is { } candidate)
            selection.Doubt(candidate, "could count the patients with each value", CountsRemedy(candidate));
    }

    private Column? UnreadCounts()
    {
        Column? candidate = selection.Unused.FirstOrDefault(column => CouldCount(column) && !IsSerial(column));
        return candidate is not null && IsEachValueOnce() ? candidate : null;
    }

    private static Message CountsRemedy(Column column) =>
        $"Give {Remedies.Column("patients", column.Name)} if that column counts them, or "
        + $"{Option.Column.With("patients=none")} if each row is one patient.";

    /// <summary>
    /// Whether a column numbers the rows: all differ, and they have no gaps or the values repeat a lot.
    /// </summary>
    private bool IsSerial(Column column)
    {
        const int RowsLookedAt = 200;
        if (selection.Rows.Length < LeastRowsToJudge)
            return false;

        int[] rows = [.. selection.Rows.Take(RowsLookedAt)];
        List<double?> numbers = [.. rows.Select(row => Numbers.Parse(selection.Text(row, column), '.')).Order()];
        if (numbers.Distinct().Count() < numbers.Count)
            return false;
        return numbers[^1] - numbers[0] < numbers.Count || rows.DistinctBy(value.Text).Count() < numbers.Count / 4;
    }

    /// <summary>Whether no value comes twice in one stratum, as in a frequency table. Fractions never do.</summary>
    private bool IsEachValueOnce()
    {
        int[] rows = selection.Rows;
        if (sample.Rows.Any(row => Numbers.Parse(value.Text(row), '.') % 1 > 0))
            return false;

        Column[] strata = Array.FindAll(selection.Table.Columns, IsStratum);
        HashSet<string> seen = [];
        foreach (int row in rows)
        {
            if (
                !seen.Add(
                    string.Join('\n', strata.Select(column => selection.Text(row, column)).Append(value.Text(row)))
                )
            )
                return false;
        }
        return true;
    }

    private bool IsStratum(Column column) =>
        !selection.Table.IsNumeric(column)
        && sample.Rows.DistinctBy(row => selection.Text(row, column)).Count() <= MostValuesOfStratum;

    private bool CouldCount(Column column)
    {
        Table table = selection.Table;
        if (!table.IsNumeric(column) || Headers.DaysIn(column.Name) is not null || table.IsShare(column))
            return false;

        string key = Headers.Key(column.Name);
        bool Mentions(string word) =>
            key.StartsWith(word, StringComparison.Ordinal) || key.EndsWith(word, StringComparison.Ordinal);
        return !NotCounts.Any(Mentions)
            && sample.Texts(column).Exists(text => Numbers.Parse(text, '.') > 1 || CountAndShare.IsPair(text));
    }

    private InputException CountsOrNumbers(Field count) =>
        new(
            selection.Name,
            $"the column {Quote(count.Name)} could count patients or number them. {CountsRemedy(count.Column)}"
        );

    private InputException FrequencyTableInDoubt(Column column) =>
        new(
            selection.Name,
            $"this could be a frequency table, but no column is known as the count of patients. {CountsRemedy(column)}"
        );
}
