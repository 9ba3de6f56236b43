using static TbCalibrate.Problems.TomlText;

namespace TbCalibrate.Problems;

/// <summary>Writes a model, its data and typed options as a problem file. It reads no data.</summary>
internal static class ProblemText
{
    public static string Of(string model, string dataFile, OptionValues given)
    {
        ProblemSpec stated = (TypedOverrides.Of(given) with { Data = Entry.NewTable("", "") }).Apply(new(model, ""));
        IEnumerable<string> dataKeys = DataKeys.Of(given).Table.Select(each => Pair(each.Key, each.Value));
        string[] lines =
        [
            Pair("format", (double)Documents.Format),
            Pair("model", model),
            .. Section("[settings]", [.. stated.Settings.Select(each => Pair(each.Key, each.Value))]),
            .. Section("[parameters]", [.. stated.Parameters.Select(each => Pair(each.Key, KeysOf(each.Value)))]),
            .. Section("[groups]", stated.Groups is { } groups ? KeysOf(groups) : []),
            .. Section("[[data]]", [Pair("file", dataFile), .. dataKeys]),
            .. stated.Knowledge.SelectMany(known => Section("[[knowledge]]", KeysOf(known))),
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static string[] Section(string heading, string[] lines) => lines.Length > 0 ? ["", heading, .. lines] : [];

    private static Entry KeysOf(ParameterSpec parameter)
    {
        Entry keys = Entry.NewTable("", "");
        if (parameter.Value is { } value)
            keys.Table["value"] = new(value, "", "");
        if (parameter.Range is var (low, high))
            keys.Table["range"] = new(new[] { low, high }, "", "");

        // A range alone would hold the parameter, so one that is free starts from the middle of it.
        if (parameter is { IsFree: true, Range: not null })
            keys.Table["start"] = new((parameter.Range.Value.Low + parameter.Range.Value.High) / 2, "", "");
        return keys;
    }

    private static string[] KeysOf(GroupsSpec groups) =>
        [Pair("column", groups.Column), Pair("parameters", groups.Parameters), Pair("pool", groups.Pool)];

    private static string[] KeysOf(KnowledgeSpec known) =>
        [
            Pair("name", known.Of.Text),
            Pair("estimate", known.Estimate),
            Pair("lower", known.Lower),
            Pair("upper", known.Upper),
        ];
}
