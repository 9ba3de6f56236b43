namespace TbCalibrate.Data;

/// <summary>Lets an option name a labelled value by its code, as in sex=2, though the cells hold its label.</summary>
internal static class ValueCodes
{
    public static ReadOptions AsLabels(ReadOptions options, Table table)
    {
        Column[] labelled = Array.FindAll(table.Columns, column => column.ValueLabels.Count > 0);
        if (labelled.Length == 0)
            return options;

        string[] InAnyColumn(IReadOnlyList<string> codes) =>
            [.. codes.Union(labelled.SelectMany(column => codes.Select(code => LabelOf(code, column))))];

        Filter InItsColumn(Filter filter) =>
            filter with
            {
                Values = [.. filter.Values.Select(value => LabelOf(value, table.Named(filter.Column)))],
            };

        return options with
        {
            Missing = InAnyColumn(options.Missing),
            Zero = InAnyColumn(options.Zero),
            Where = [.. options.Where.Select(InItsColumn)],
            Reference = options.Reference.ToDictionary(
                each => each.Key,
                each => LabelOf(each.Value, table.Named(each.Key))
            ),
        };
    }

    /// <summary>A value that is itself one of the labels is not taken for a code.</summary>
    public static string LabelOf(string value, Column? column)
    {
        if (column?.ValueLabels.GetValueOrDefault(value.Trim()) is not { } label)
            return value;
        return column.ValueLabels.Values.Contains(value.Trim(), StringComparer.OrdinalIgnoreCase) ? value : label;
    }
}
