namespace TbCalibrate.Data;

/// <summary>
/// A column that sorts patients into groups, such as clinics. Labels that differ only in case are one.
/// </summary>
internal sealed class LabelColumn
{
    public const string ClusterRole = "cluster";

    private readonly Dictionary<string, int> places = new(StringComparer.OrdinalIgnoreCase);

    public LabelColumn(Selection selection, Field field)
    {
        Field = field;
        IEnumerable<string> all = selection.Table.Index(field.Column).Keys;
        bool hasSigns = all.Contains("+");
        Labels =
        [
            .. all.Where(label => !LevelCovariate.IsMissing(selection, label, hasSigns))
                .Order(StringComparer.OrdinalIgnoreCase),
        ];
        foreach ((int place, string label) in Labels.Index())
            places[label] = place;
    }

    public Field Field { get; }

    /// <summary>Those of the whole table, in an order that does not depend on that of its rows.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>The column of clusters, if the user named one.</summary>
    public static LabelColumn? OfClusters(Selection selection)
    {
        if (selection.Options.Cluster is not { } header || (header == "none" && !selection.Table.Has(header)))
            return null;
        return new(selection, selection.Take(ClusterRole, selection.Table.Require(header, "for the clusters")));
    }

    /// <summary>The place of a row's label; null where it has none.</summary>
    public int? Read(int row) => places.TryGetValue(Field.Text(row), out int place) ? place : null;
}
