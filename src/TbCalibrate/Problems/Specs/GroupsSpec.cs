namespace TbCalibrate.Problems;

/// <summary>Parameters that differ by the values of a column.</summary>
/// <param name="Column">The column that says which group a row belongs to.</param>
/// <param name="Place">The line or the option that states the groups.</param>
/// <param name="Parameters">The parameters that differ. The groups share the rest.</param>
/// <param name="Values">The groups to use, the reference first; empty for all that the data have.</param>
internal sealed record GroupsSpec(
    string Column,
    Place Place,
    IReadOnlyList<string> Parameters,
    IReadOnlyList<string> Values
)
{
    /// <summary>Whether the groups' values come from one distribution.</summary>
    public bool Pool { get; init; }

    public static GroupsSpec Read(Entry entry)
    {
        entry.Only("column", "parameters", "values", "pool");
        string column = entry.Require("column", "\"sex\"").Text;
        string[] parameters = [.. entry["parameters"]?.Items.Select(name => name.Text) ?? []];
        string[] values = [.. entry["values"]?.Items.Select(value => value.Word) ?? []];
        return new(column, entry.Place, parameters, values) { Pool = ReadFlag(entry["pool"]) };
    }

    private static bool ReadFlag(Entry? entry)
    {
        if (entry is null)
            return false;
        return entry.Value as bool? ?? throw entry.Error("pool is true or false. Write it like pool = true.");
    }
}
