using TbCalibrate.Data;
using TbCalibrate.Models.Custom;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>A table's values for some strata: one, or one for each of some rising times.</summary>
internal sealed record StratumSeries(string? Selector, double[]? Times, double[] Values);

/// <summary>Reads a table that drives a model: values by stratum, by time, or by both.</summary>
/// <param name="selection">The table.</param>
/// <param name="strata">The model's strata.</param>
/// <param name="column">The header of the values, unless they are called value or lie under levels.</param>
/// <param name="combine">How values for the same stratum and time become one.</param>
/// <param name="over">The columns that part rows which are to be combined, such as the sexes.</param>
internal sealed class StratumTable(
    Selection selection,
    Strata strata,
    string? column,
    Regrouping combine,
    string[] over
)
{
    private static readonly Role Value = new("value", "value");

    /// <summary>How many cells of series were empty, once the table is read.</summary>
    public int Gaps { get; private set; }

    public static IReadOnlyList<Role> Roles { get; } = [Role.Year, Value, Role.Age, Role.Sex];

    public IEnumerable<StratumSeries> Read()
    {
        List<Cell> cells = ReadCells();
        RefuseRepeats(cells);
        RefuseMissingParts(cells);
        if (combine != Regrouping.None && cells[0].Age is not null)
            cells =
            [
                .. cells.GroupBy(cell => (cell.Others, cell.Time, cell.Part)).SelectMany(ages => Regroup([.. ages])),
            ];

        foreach (IGrouping<string?, Cell> series in cells.GroupBy(SelectorOf))
        {
            IGrouping<double?, Cell>[] points = [.. series.GroupBy(cell => cell.Time).OrderBy(point => point.Key)];
            double[]? times = points[0].Key is null ? null : [.. points.Select(point => point.Key!.Value)];
            yield return new(series.Key, times, [.. points.Select(CombineParts)]);
        }
    }

    private int? AgeDimension =>
        strata.Dimensions.Each.Cast<int?>().FirstOrDefault(each => strata[each!.Value].Bands is not null);

    private double CombineParts(IEnumerable<Cell> parts) =>
        combine == Regrouping.Sum ? parts.Sum(cell => cell.Value) : parts.Average(cell => cell.Value);

    private List<Cell> ReadCells()
    {
        if (over.Length > 0 && combine == Regrouping.None)
            throw new InputException(
                selection.Name,
                "over does not say how the rows become one. Add combine = \"sum\" or \"mean\"."
            );

        Column[] parts = [.. over.Select(header => selection.Table.Require(header, "to combine over"))];
        Field? time = selection.Find(Role.Year);
        Dictionary<int, Column> levels = [];
        foreach ((int dimension, Stratification by) in strata.All.Index())
        {
            if (StratumColumns.Of(selection, by) is { } found && !parts.Contains(found))
                levels[dimension] = found;
        }

        (int? across, Field[] fields) = ValueFields();
        List<Cell> cells = [];
        foreach (int row in selection.Rows)
        {
            double? when = time is null ? null : time.Number(row) ?? throw time.Error(row, "is no time. Fill it in.");
            if (when is { } year && !selection.Options.Keeps(year))
                continue;

            string part = string.Join('\n', parts.Select(each => selection.Text(row, each)));
            Dictionary<int, string> labels = levels.ToDictionary(
                each => each.Key,
                each => StratumColumns.Label(selection.Text(row, each.Value))
            );
            foreach (Field field in fields)
            {
                if (across is { } dimension)
                    labels[dimension] = field.Name;

                if (field.Number(row) is { } value)
                    cells.Add(ToCell(labels, when, part, value, row));
                else if (time is null || combine != Regrouping.None)
                    throw field.Error(row, "is no number. Fill it in.");
                else
                    Gaps++;
            }
        }
        return cells.Count > 0 ? cells : throw selection.NothingLeft();
    }

    private (int? Across, Field[] Fields) ValueFields()
    {
        if (column is not null)
            return (null, [selection.Take(Value.Name, column)]);
        if (selection.Find(Value) is { } value)
            return (null, [value]);
        if (StratumColumns.Across(selection, strata) is { } across)
            return (across.Dimension, [.. across.Columns.Select(each => Field.Of(selection, each))]);

        string headers = List(selection.Unused.Select(each => Quote(each.Name)), "or");
        throw new InputException(
            selection.Name,
            $"no column is called value, or after a level. Add column = one of {headers}."
        );
    }

    private Cell ToCell(Dictionary<int, string> labels, double? time, string part, double value, int row)
    {
        string? age = AgeDimension is { } dimension ? labels.GetValueOrDefault(dimension) : null;
        IEnumerable<string> others = labels
            .Where(each => each.Key != AgeDimension)
            .Select(each => strata.Choice(each.Key, each.Value));
        return new(age, string.Join(',', others), time, part, value, row);
    }

    private Place PlaceOf(Cell cell) => selection.Table.Grid.Place(cell.Row);

    private string? SelectorOf(Cell cell)
    {
        string?[] choices = [cell.Age is null ? null : strata.Choice(AgeDimension!.Value, cell.Age), cell.Others];
        string selector = string.Join(',', choices.Where(choice => choice?.Length > 0));
        if (selector.Length == 0)
            return null;

        string advice = cell.Age is null
            ? ""
            : " To regroup the table's bands, add combine = \"sum\" for counts, or \"mean\".";
        Selector chosen = strata.Select(selector, problem => new(PlaceOf(cell), problem + advice));
        bool spansBands = cell.Age is not null && chosen.People.LevelCount(AgeDimension!.Value) > 1;
        if (spansBands)
        {
            throw new InputException(
                PlaceOf(cell),
                $"{Quote(cell.Age!)} spans several of the model's bands. If its value holds for each, as a rate does, "
                    + "add combine = \"mean\". A count must be given for each band."
            );
        }
        return strata.Describe(chosen.People, chosen.Named);
    }

    private void RefuseRepeats(List<Cell> cells)
    {
        HashSet<Cell> seen = [];
        if (cells.Find(cell => !seen.Add(cell with { Value = 0, Row = 0 })) is not { } repeat)
            return;

        throw new InputException(
            PlaceOf(repeat),
            "an earlier row is for the same stratum and time. Choose rows with where = { iso3 = \"VNM\" }, "
                + "or join them with over = \"sex\" and combine."
        );
    }

    /// <summary>A year that lacks its row of men would pass for one with half the people.</summary>
    private void RefuseMissingParts(List<Cell> cells)
    {
        int parts = cells.DistinctBy(cell => cell.Part).Count();
        var partial = cells
            .GroupBy(cell => (cell.Age, cell.Others, cell.Time))
            .FirstOrDefault(same => same.Count() < parts);
        if (partial is not null)
        {
            throw new InputException(
                PlaceOf(partial.First()),
                $"this stratum and time have rows for {Exact(partial.Count())} of the {Exact(parts)} values of "
                    + $"{List(over)}. Add the rest."
            );
        }
    }

    private IEnumerable<Cell> Regroup(Cell[] ages)
    {
        Stratification by = strata[AgeDimension!.Value];
        string[] labels = [.. ages.Select(cell => cell.Age!)];
        AgeRegrouping? table = AgeRegrouping.Of(labels);
        foreach ((string level, Interval band) in by.Levels.Zip(by.Bands!))
        {
            bool fits = table is not null && (combine == Regrouping.Sum ? table.Tiles(band) : table.Covers(band));
            if (!fits)
            {
                throw new InputException(
                    PlaceOf(ages[0]),
                    $"the ages {List(labels)} do not make up the level {level}. "
                        + "Give bands that have no gap or overlap, and that part wherever the model's do."
                );
            }
            yield return ages[0] with
            {
                Age = level,
                Value = table!.Combine(band, [.. ages.Select(cell => cell.Value)], combine),
            };
        }
    }

    /// <summary>A value with its band of age, its other levels, its time, and its part among rows to combine.</summary>
    private sealed record Cell(string? Age, string Others, double? Time, string Part, double Value, int Row);
}
