namespace TbCalibrate.Data;

/// <summary>
/// A column that sorts patients into groups, such as clinics. Labels that differ only in case are one.
/// </summary>
internal sealed class LabelColumn
{
    public const string ClusterRole = "cluster";

    private readonly Dictionary<string, int> places = new(StringComparer.OrdinalIgnoreCase);

    private readonly Table table;
    private readonly Column column;

    public LabelColumn(Selection selection, Column column)
    {
        table = selection.Table;
        this.column = column;
        IEnumerable<string> all = table.Index(column).Keys;
        bool hasSigns = all.Contains("+");
        Labels =
        [
            .. all.Where(label => !LevelCovariate.IsMissing(selection, label, hasSigns))
                .Order(StringComparer.OrdinalIgnoreCase),
        ];
        foreach ((int place, string label) in Labels.Index())
            places[label] = place;
    }

    public string Name => column.Name;

    /// <summary>Those of the whole table, in an order that does not depend on that of its rows.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>The column of clusters, if the user named one.</summary>
    public static LabelColumn? OfClusters(Selection selection)
    {
        if (selection.Options.Cluster is not { } header || (header == "none" && !selection.Table.Has(header)))
            return null;

        Column column = selection.Table.Grouping(header, "for the clusters");
        selection.Take(ClusterRole, [column.Parts ?? [column]]);
        selection.Reading.Columns[ClusterRole] = column.Name;
        return new(selection, column);
    }

    /// <summary>The place of a row's label; null where it has none.</summary>
    public int? Read(int row) => places.TryGetValue(table.Text(row, column), out int place) ? place : null;
}
