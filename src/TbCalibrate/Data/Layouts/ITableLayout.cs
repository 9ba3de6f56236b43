namespace TbCalibrate.Data;

/// <summary>One way in which people lay out a table.</summary>
internal interface ITableLayout
{
    /// <summary>The table with a row for each observation; null if the grid is not laid out in this way.</summary>
    Table? Read(Grid grid, ExpectedHeaders expected);
}

/// <summary>The headers that a reader knows: those of its roles, and those that the user named.</summary>
internal sealed class ExpectedHeaders(IReadOnlyList<Role> roles, ReadOptions options)
{
    private const int LongestHeader = 200;

    private readonly string[] named =
    [
        .. (options.SharedHeaders ?? options.Columns.Values).Select(Headers.Key),
        .. options.Where.Select(filter => Headers.Key(filter.Column)),
    ];

    /// <summary>Whether the table is a series in time.</summary>
    public bool AreOfSeries { get; } = roles.Any(role => role.IsCalled(Role.Year.Name));

    /// <summary>Whether it is a built-in model's yearly series, and not a formula's table with any columns.</summary>
    public bool AreOfYears { get; } = roles.Contains(Role.Year);

    /// <summary>Whether the user named a column of the file as the time.</summary>
    public bool NameTheTime { get; } =
        options.Columns.Any(each => Role.Year.IsCalled(each.Key) && Headers.Key(each.Value) != Role.Year.Name);

    /// <summary>The same for any two readers that would find the same table in a grid.</summary>
    public string Signature => string.Join(' ', roles.Select(role => role.Name).Concat(named)) + NameTheTime;

    public bool IsNamed(string header) => named.Contains(Headers.Key(header));

    public bool Contains(string header)
    {
        if (header.Length is 0 or >= LongestHeader)
            return false;

        string key = Headers.Key(header);
        string gist = Headers.Gist(header);
        return named.Contains(key) || roles.Any(role => role.Rank(key, gist) is not null);
    }
}
