using System.Collections.ObjectModel;

namespace TbCalibrate.Data;

/// <summary>A column, with each name that it goes by: two header rows, or a label, give it several.</summary>
internal sealed record Column(int Index, string[] Names)
{
    public string Name => Names[0];

    /// <summary>
    /// The columns that it joins, if it is made by <see cref="Table.Grouping"/> and has no cells itself.
    /// </summary>
    public Column[]? Parts { get; init; }

    /// <summary>What a Stata or SPSS file says of the column. It may state a unit that the name lacks.</summary>
    public string Label { get; init; } = "";

    /// <summary>By their codes, and in the codes' order, the labels that stand for them in the cells.</summary>
    public IReadOnlyDictionary<string, string> ValueLabels { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>A factor's levels, in their order. They are levels even if they are numbers.</summary>
    public string[] Levels { get; init; } = [];

    /// <summary>The <see cref="Headers.Key"/> of each name.</summary>
    public string[] Keys { get; } = Array.ConvertAll(Names, Headers.Key);

    /// <summary>The <see cref="Headers.Gist"/> of each name.</summary>
    public string[] Gists { get; } = Array.ConvertAll(Names, Headers.Gist);
}
