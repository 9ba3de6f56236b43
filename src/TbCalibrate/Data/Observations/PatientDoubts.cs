using MathNet.Numerics.Statistics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Looks for counts and survey weights among the columns of a table of patients that were not read.</summary>
internal sealed class PatientDoubts(Selection selection, Field value)
{
    /// <summary>A longer table with each value once is warned of, and not refused.</summary>
    private const int LongestRefusedTable = 500;

    private const int MostValuesOfStratum = 4;

    /// <summary>Fewer rows can number themselves, or average 1, by chance.</summary>
    private const int LeastRowsToJudge = 9;

    private static readonly string[] NotCounts = ["id", "age", "sex", "gender", "hiv", "weight", "date", "site"];

    private static readonly string[] WeightWords =
    [
        "weight",
        "weights",
        "wt",
        "wgt",
        "w",
        "pw",
        "ipw",
        "peso",
        "poids",
    ];
    private static readonly string[] BodyWords = ["kg", "kgs", "lb", "lbs", "body", "birth", "loss", "lost", "gain"];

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

        Column? candidate = selection.Unused.FirstOrDefault(column => CouldCount(column) && !IsSerial(column));
        if (candidate is null || !IsEachValueOnce())
            return;
        if (selection.Rows.Length < LongestRefusedTable)
            throw FrequencyTableInDoubt(candidate);
        selection.Doubt(candidate, "could count the patients with each value", CountsRemedy(candidate));
    }

    public void CheckWeights()
    {
        foreach (Column column in selection.Unexplained.ToList())
        {
            List<double> numbers = sample.NumbersOf(column);
            if (numbers.Count == 0 || numbers.Min() < 0 || numbers.Min() == numbers.Max())
                continue;

            if (IsNamedAsWeights(column, numbers) || LookLikeWeights(column, numbers))
                selection.Doubt(column, "could be survey weights or counts", WeightsRemedy(column, numbers));
        }
    }

    private static bool IsNamedAsWeights(Column column, List<double> numbers)
    {
        bool isNamed =
            RowSample.HasWord(column, WeightWords)
            || Headers.Key(column.Name).EndsWith("weight", StringComparison.Ordinal);
        bool isFlag = numbers.Max() == 1 && numbers.TrueForAll(double.IsInteger);
        return isNamed && !isFlag && !RowSample.HasWord(column, BodyWords) && !LookLikeBodyWeights(numbers);
    }

    /// <summary>Adults' kilograms take many values, and vary far less than survey weights do.</summary>
    private static bool LookLikeBodyWeights(List<double> numbers)
    {
        const double LightestMean = 35;
        const double HeaviestMean = 100;
        const double MostVariation = 0.4;
        double mean = numbers.Mean();
        return mean is > LightestMean and < HeaviestMean
            && numbers.StandardDeviation() < MostVariation * mean
            && numbers.Distinct().Count() >= Math.Min(10, numbers.Count / 2);
    }

    /// <summary>Weights are scaled to average 1, or else are a few fractions, one for each stratum.</summary>
    private static bool LookLikeWeights(Column column, List<double> numbers)
    {
        const double MeanWithin = 0.03;
        const int RowsPerStratum = 10;
        const int MostStrata = 30;
        bool hasFractions = numbers.Exists(number => !double.IsInteger(2 * number));
        if (numbers.Count < LeastRowsToJudge || numbers.Min() == 0 || !hasFractions)
            return false;
        if (Headers.DaysIn(column.Name) is not null || Headers.IsShare(column.Name))
            return false;

        int distinct = numbers.Distinct().Count();
        bool byStratum = distinct <= MostStrata && distinct * RowsPerStratum <= numbers.Count;
        bool variesWidely = numbers.Max() > 2 * numbers.Min();
        return variesWidely && (byStratum || Math.Abs(numbers.Mean() - 1) < MeanWithin);
    }

    private static Message CountsRemedy(Column column) =>
        $"Give {Remedies.Column("patients", column.Name)} if that column counts them, or "
        + $"{Option.Column.With("patients=none")} if each row is one patient.";

    private static Message WeightsRemedy(Column column, List<double> numbers)
    {
        Message asWeights = $"{Remedies.Column("weight", column.Name)} if it weights the patients";
        Message asCounts = numbers.TrueForAll(double.IsInteger)
            ? Message.Of($"{Remedies.Column("patients", column.Name)} if it counts them, ")
            : "";
        return $"Give {asWeights}, {asCounts}or {Option.Column.With("weight=none")} to leave it out.";
    }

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
