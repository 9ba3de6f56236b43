using TbCalibrate.Data;
using TbCalibrate.Formulas;
using TbCalibrate.Models.Custom;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Makes a data set of each stratum in a table, which observes the formula for that stratum alone.</summary>
internal sealed class StratumData(Strata strata, TableReader tables)
{
    public static ProblemSpec Split(ProblemSpec spec, TableReader tables)
    {
        Strata strata = spec.Flows.Model.Strata;
        if (strata.All.Count == 0)
            return spec;

        var splitter = new StratumData(strata, tables);
        return spec with { Data = [.. spec.Data.SelectMany((data, index) => splitter.Split(data, index + 1))] };
    }

    private List<DataSpec> Split(DataSpec data, int number)
    {
        if (data.Observes is not { } observes || data.Family is not null)
            return [data];

        Selection table = data.Table is { } inMemory
            ? tables.Select(inMemory, data.Options, FormulaRows.Roles)
            : tables.Select(data.File, data.Place, data.Options, FormulaRows.Roles);
        List<(DataSpec Data, string[] Choices)> parts =
        [
            .. Down(table, data).SelectMany(part => Across(table, part.Data, part.Choices)),
        ];
        if (parts is [{ Choices: [] }])
            return [data];

        Formula formula = ProblemFile.Formula(observes);
        string? lone = formula.Root is Reference { Arguments: null, Parts.Selector: null } name ? name.Name : null;
        string family = data.Name ?? lone ?? $"observed_{Exact(number)}";
        return parts.ConvertAll(part =>
        {
            string selector = string.Join(',', part.Choices);
            return part.Data with
            {
                Name = $"{new SelectedName(family, selector)}",
                Family = family,
                Observes = observes.Holding($"{lone ?? $"({formula.Text})"}[{selector}]"),
            };
        });
    }

    /// <summary>The strata that the rows name, in the order in which they first appear.</summary>
    private IEnumerable<(DataSpec Data, string[] Choices)> Down(Selection table, DataSpec data)
    {
        List<(int Dimension, Column Column)> columns = [];
        foreach ((int dimension, Stratification by) in strata.All.Index())
        {
            if (StratumColumns.Of(table, by) is { } column)
                columns.Add((dimension, column));
        }

        string KeyOf(int row) => string.Join('\n', columns.Select(each => table.Text(row, each.Column)));

        string[] ChoicesOf(int row) => [.. columns.Select(each => Choice(table, row, each.Dimension, each.Column))];

        // The bands of a table may change with the years, and those of years that are left out have no data.
        Column? time = table.Given(TimeColumn.Role) is { } header
            ? table.Table.Named(header)
            : table.Suits(TimeColumn.Role);
        bool IsKept(int row) =>
            time is null
            || Numbers.Parse(table.Text(row, time), '.') is not { } when
            || when < Limits.FirstYear
            || data.Options.Keeps(when);

        int[] rows = Array.Exists(table.Rows, IsKept) ? Array.FindAll(table.Rows, IsKept) : table.Rows;
        if (columns.Count > 0 && time is not null)
        {
            foreach (IGrouping<string, int> together in rows.GroupBy(row => table.Text(row, time)))
                RefuseTotals([
                    .. together.DistinctBy(KeyOf).Select(row => (table.Table.Grid.Place(row), ChoicesOf(row))),
                ]);
        }

        foreach (int row in rows.DistinctBy(KeyOf, StringComparer.OrdinalIgnoreCase))
        {
            DataSpec part = columns.Aggregate(data, (chosen, each) =>
                chosen.Where(each.Column.Name, table.Text(row, each.Column))
            );
            yield return (part, ChoicesOf(row));
        }
    }

    /// <summary>A row that only adds up others of its time would count their people twice.</summary>
    private void RefuseTotals((Place Place, string[] Choices)[] rows)
    {
        Selector[] chosen =
        [
            .. rows.Select(row => strata.Select(string.Join(',', row.Choices), problem => new(row.Place, problem))),
        ];
        foreach ((int index, Selector selector) in chosen.Index())
        {
            if (selector.IsCoveredBy(selector.NarrowerAmong(chosen)))
            {
                throw new InputException(
                    rows[index].Place,
                    $"other rows of this time make up {string.Join(',', rows[index].Choices)}, so its people would "
                        + $"count twice. Remove the totals, or choose the other rows with {Option.Where}."
                );
            }
        }
    }

    /// <summary>The strata that head the columns, if the table has no other column of values.</summary>
    private IEnumerable<(DataSpec Data, string[] Choices)> Across(Selection table, DataSpec data, string[] choices)
    {
        Role value = FormulaRows.Value;
        if (StratumColumns.Across(table, strata) is not { } across || table.Given(value) is not null)
            return [(data, choices)];
        if (table.Suits(value) is { } rival)
        {
            throw new InputException(
                table.Name,
                $"the values could be in the column {Quote(rival.Name)}, or by stratum in those such as "
                    + $"{Quote(across.Columns[0].Name)}. Choose with columns = {{ value = \"{rival.Name}\" }}, "
                    + "or remove that column."
            );
        }

        DataSpec Of(Column column) =>
            data with
            {
                StratumHeaders = [.. across.Columns.Select(each => each.Name)],
                Options = data.Options with
                {
                    Columns = new Dictionary<string, string>(data.Options.Columns) { [value.Name] = column.Name },
                },
            };

        return across.Columns.Select(column =>
            (Of(column), (string[])[.. choices, Choice(across.Dimension, column.Name, table.Name)])
        );
    }

    /// <summary>An empty cell could be a total, or people whose level is not known.</summary>
    private string Choice(Selection table, int row, int dimension, Column column) =>
        table.Text(row, column) is { Length: > 0 } cell
            ? Choice(dimension, cell, table.Table.Grid.Place(row))
            : throw new InputException(
                table.Table.Grid.Place(row),
                $"this row has no {column.Name}. Give its level, or write all, or remove the row."
            );

    private string Choice(int dimension, string cell, Place place)
    {
        string label = StratumColumns.Label(cell);
        if (label.AsSpan().ContainsAny("[],="))
            throw new InputException(place, $"{Quote(cell)} is not a level. {Suggest(cell, strata[dimension].Levels)}");

        string choice = strata.Choice(dimension, label);
        strata.Select(choice, problem => new(place, problem));
        return choice;
    }
}
