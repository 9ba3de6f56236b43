using System.Text.Json.Nodes;
using TbCalibrate.Models.Custom;

namespace TbCalibrate.Problems;

/// <summary>The sections of a problem that state compartments, flows and strata, and what they come to.</summary>
/// <param name="Sections">The sections as written, with every file's values in place, so that they run alone.</param>
/// <param name="Model">What they mean.</param>
internal sealed record FlowSpec(OrderedDictionary<string, Entry> Sections, FlowModel Model)
{
    private static readonly string[] SharedKeys =
    [
        "strata",
        "compartments",
        "flows",
        "events",
        "mixing",
        "outputs",
        ParameterEntries.About,
    ];

    /// <summary>The keys that a problem file may have.</summary>
    public static IReadOnlyList<string> Keys { get; } = [.. SharedKeys, TableEntries.Key];

    public static FlowSpec None { get; } = new([], FlowModel.None);

    /// <summary>A problem file with its shorthand and its tables written out, as a stored result has them.</summary>
    public static Entry WriteOut(Entry root)
    {
        Strata strata = StrataEntries.Read(root);
        return TableEntries.WriteOut(ParameterEntries.WriteOut(root, strata), strata);
    }

    public static FlowSpec Read(Entry root)
    {
        var sections = root.Table.Where(each => SharedKeys.Contains(each.Key));
        return sections.Any() ? new(new(sections), new FlowEntries(root).Read()) : None;
    }

    /// <summary>A file that is laid over these sections, with them in it, so that it can name their strata.</summary>
    public Entry Under(Entry file) =>
        Sections.Aggregate(file, (all, each) =>
            all.With(each.Key, file[each.Key] is { } own ? each.Value.WithAll(own) : each.Value)
        );

    public void WriteTo(JsonObject json)
    {
        foreach ((string key, Entry section) in Sections)
            json[key] = Documents.ToJson(section);
    }
}
