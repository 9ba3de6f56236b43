using TbCalibrate.Data;
using TbCalibrate.Models.Custom;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Reads a mixing matrix: a row for each level of person, and a column for each level of those met.</summary>
internal sealed class MatrixTable(Selection selection, Stratification by)
{
    /// <summary>Whether the table's bands of age were not the model's.</summary>
    public bool WasRegrouped { get; private set; }

    public double[][] Read()
    {
        Column labels = StratumColumns.Of(selection, by) ?? selection.Table.Columns[0];
        string[] levels = [.. selection.Rows.Select(row => selection.Text(row, labels))];
        if (levels.Distinct(StringComparer.OrdinalIgnoreCase).Count() < levels.Length)
            throw Error(
                $"the column {Quote(labels.Name)} has a level twice. Choose one matrix, as with where = {{ iso3 = "
                    + $"\"VNM\" }}."
            );

        Field[] met = [.. levels.Select(level => Field.Of(selection, ColumnOf(level, labels)))];
        double[][] rows =
        [
            .. selection.Rows.Select(row =>
                met.Select(field => field.Amount(row) ?? throw field.Error(row, "is no number. Fill it in.")).ToArray()
            ),
        ];

        int[] places =
        [
            .. by.Levels.Select(level =>
                Array.FindIndex(levels, each => each.Equals(level, StringComparison.OrdinalIgnoreCase))
            ),
        ];
        if (levels.Length == places.Length && !places.Contains(-1))
            return [.. places.Select(row => places.Select(column => rows[row][column]).ToArray())];
        return Regroup(levels, rows);
    }

    private Column ColumnOf(string level, Column labels) =>
        Array.Find(selection.Table.Columns, each =>
            each != labels && each.Name.Equals(level, StringComparison.OrdinalIgnoreCase)
        )
        ?? throw Error(
            $"there is a row for {Quote(level)}, and no such column. Head the rows and the columns with the same "
                + $"levels."
        );

    private double[][] Regroup(string[] levels, double[][] rows)
    {
        if (by.Bands is not { } bands || AgeRegrouping.Of(levels) is not { } table || !bands.All(table.Tiles))
            throw Error(
                $"the levels {List(levels)} do not make up those of {by.Name}, {List(by.Levels)}. Change one or the "
                    + $"other."
            );

        WasRegrouped = true;
        double Weight(Interval person, Interval met) =>
            table.Combine(person, [.. rows.Select(row => table.Combine(met, row, Regrouping.Sum))], Regrouping.Mean);

        return [.. bands.Select(person => bands.Select(met => Weight(person, met)).ToArray())];
    }

    private InputException Error(string problem) => new(selection.Name, problem);
}
