using System.Text.RegularExpressions;

namespace TbCalibrate.Data;

/// <summary>Rows taken at equal steps through a selection, by which to judge what a column holds.</summary>
internal sealed partial class RowSample(Selection selection, int most = RowSample.UsualSize)
{
    private const int UsualSize = 2000;

    public int[] Rows { get; private init; } = Choose(selection.Rows, most);

    /// <summary>The same, among the rows that have been used.</summary>
    public static RowSample OfUsed(Selection selection) =>
        new(selection) { Rows = Choose(Array.FindAll(selection.Rows, selection.IsUsed), UsualSize) };

    /// <summary>The words of a header, in lower case: "patientID_2" gives patient, id and 2.</summary>
    public static string[] WordsOf(Column column) =>
        [.. Word().Matches(column.Name).Select(word => word.Value.ToLowerInvariant())];

    public static bool HasWord(Column column, params string[] words) => WordsOf(column).Intersect(words).Any();

    /// <summary>A column's cells, without those that are missing.</summary>
    public List<string> Texts(Column column) =>
        [.. Rows.Select(row => selection.Text(row, column)).Where(text => !selection.Codes.IsMissing(text))];

    /// <summary>A column's numbers, or none if it has anything else.</summary>
    public List<double> NumbersOf(Column column)
    {
        List<double> numbers = [];
        foreach (string text in Texts(column))
        {
            if (Parse(text) is not { } number)
                return [];
            numbers.Add(number);
        }
        return numbers;
    }

    public bool HoldsDates(Column column)
    {
        const int CellsLookedAt = 30;
        const double LeastShare = 0.9;
        List<string> texts = [.. Texts(column).Take(CellsLookedAt)];
        int dates = texts.Count(text =>
            (Dates.Parse(text, dayFirst: true) ?? Dates.Parse(text, dayFirst: false)) is not null
        );
        return dates > 0 && dates >= LeastShare * texts.Count;
    }

    public double? Number(int row, Column column) => Parse(selection.Text(row, column));

    /// <summary>What can be read from each row. Faults are left for the reading proper to report.</summary>
    public List<T> ReadEach<T>(Func<int, T?> read)
        where T : struct
    {
        const int MostFaults = 100;
        List<T> values = [];
        int faults = 0;
        for (int i = 0; i < Rows.Length && faults < MostFaults; i++)
        {
            try
            {
                if (read(Rows[i]) is { } value)
                    values.Add(value);
            }
            catch (InputException error) when (error.IsOfOneRow)
            {
                faults++;
            }
        }
        return values;
    }

    private static double? Parse(string text) => Numbers.Parse(text, '.') ?? Numbers.Parse(text, ',');

    private static int[] Choose(int[] rows, int most)
    {
        if (rows.Length <= most)
            return rows;
        return [.. Enumerable.Range(0, most).Select(i => rows[(int)((long)i * rows.Length / most)])];
    }

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{Lo}+|[0-9]+")]
    private static partial Regex Word();
}
