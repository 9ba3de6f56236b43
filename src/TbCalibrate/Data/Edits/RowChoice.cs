using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Finds the rows that meet a <see cref="Filter"/>: any one of its values, and all of its limits.</summary>
internal sealed class RowChoice(Table table, Column column, ReadOptions options)
{
    private readonly ColumnCells cells = new(table, column, options);

    public HashSet<int> Meeting(Filter filter)
    {
        HashSet<int>? chosen = null;
        List<IEnumerable<int>> limits = [];
        foreach (string given in filter.Values)
        {
            (IEnumerable<int> rows, bool narrows) = RowsFor(cells.AsCell(given));
            if (narrows)
                limits.Add(rows);
            else
                (chosen ??= []).UnionWith(rows);
        }

        chosen ??= [.. table.Rows];
        limits.ForEach(chosen.IntersectWith);
        return chosen;
    }

    /// <summary>Why the other rows are not chosen, in words that follow "3 rows".</summary>
    public string ReasonForOthers(Filter filter) =>
        filter.Values.All(value => ValueTest.Parse(value, cells) is ValueTest.Same)
            ? $"with another {Quote(column.Name)}"
            : $"without {Describe(filter)}";

    /// <summary>The condition in words: "sex = male or female", or "age >=15 and &lt;=40".</summary>
    public string Describe(Filter filter)
    {
        ILookup<bool, string> byNarrowing = filter.Values.ToLookup(value => ValueTest.Parse(value, cells).Narrows);
        string[] values = byNarrowing[false].Any() ? [$"= {List(byNarrowing[false], "or")}"] : [];
        return $"{column.Name} {List([.. values, .. byNarrowing[true]])}";
    }

    private (IEnumerable<int> Rows, bool Narrows) RowsFor(string value)
    {
        int[] totals = Array.FindAll(table.Totals, row =>
            table.Text(row, column).Equals(value, StringComparison.OrdinalIgnoreCase)
        );
        if (cells.Rows.TryGetValue(value, out List<int>? rows) || totals.Length > 0)
            return (totals.Concat(rows ?? []), false);

        // A comparison is of the numbers that the file has, and not of the bands that they were cut into.
        ValueTest test = ValueTest.Parse(value, cells);
        ColumnCells tested = test.ReadsNumbers && table.Uncut is { } uncut ? new(uncut, column, options) : cells;
        List<string> passing = tested.Passing(test);
        if (test.Names is { } named && cells.Passing(named).Count == 0)
            throw cells.NoneHas(named.Text);
        if (passing.Count == 0 && !test.Narrows)
            throw cells.NoneHas(value);
        return (passing.SelectMany(text => tested.Rows[text]), test.Narrows);
    }
}
