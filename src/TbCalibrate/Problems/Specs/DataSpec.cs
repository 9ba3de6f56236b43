using TbCalibrate.Data;

namespace TbCalibrate.Problems;

/// <summary>A table to fit, and how to read it.</summary>
/// <param name="File">The path to open, or the name of a table in memory.</param>
/// <param name="Written">The same, as the user gave it.</param>
/// <param name="Place">Where the user gave it, for messages.</param>
internal sealed record DataSpec(string File, string Written, Place Place)
{
    /// <summary>The table itself, where it is not in a file.</summary>
    public MemoryTable? Table { get; private init; }

    public string? Name { get; init; }

    /// <summary>For one stratum's rows, the name of the whole table, whose noise and reporting all share.</summary>
    public string? Family { get; init; }

    /// <summary>Where the strata head columns, the headers of all of them.</summary>
    public IReadOnlyList<string> StratumHeaders { get; init; } = [];

    public Entry? Observes { get; init; }

    public Entry? Likelihood { get; init; }

    /// <summary>A number, or the path of a file.</summary>
    public Entry? Population { get; init; }

    public double DesignEffect { get; init; } = 1;

    /// <summary>For one group's rows, the data set that they were cut from, which all groups share.</summary>
    public DataSpec? Ungrouped { get; init; }

    /// <summary>Its keys as the user gave them, each table laid over those before it.</summary>
    public IReadOnlyList<Entry> Given { get; init; } = [];

    public ReadOptions Options { get; init; } = new();

    public static DataSpec InMemory(MemoryTable table) => new(table.Name, table.Name, table.Name) { Table = table };

    /// <summary>The same data set, for only the rows with a value in a column.</summary>
    public DataSpec Where(string column, string value)
    {
        var filter = new Filter(column, [value]);
        return this with { Options = Options with { Where = [filter, .. Options.Where] } };
    }
}
