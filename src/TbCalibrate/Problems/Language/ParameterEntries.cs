using TbCalibrate.Formulas;
using TbCalibrate.Models;
using TbCalibrate.Models.Custom;
using TbCalibrate.Numerics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// Writes out what a parameter's declaration holds beyond its value: a parameter for each stratum, outside knowledge,
/// and the words and limits that a stored result keeps under <see cref="About"/>.
/// </summary>
internal static class ParameterEntries
{
    public const string About = "about";

    /// <summary>Any other source is the name of a work.</summary>
    private static readonly Dictionary<string, Source> KindsOfSource = Enum.GetValues<Source>()
        .Where(kind => kind != Source.Given)
        .ToDictionary(ValueSources.OfDefault);

    private static readonly string[] Words = ["label", "unit", "meaning", "source"];
    private static readonly string[] Keys = [.. Words, "by", "limits", "known"];

    public static Entry WriteOut(Entry root, Strata strata)
    {
        if (root["parameters"] is not { } section)
            return root;

        Entry parameters = Entry.NewTable(section.File, section.Place);
        Entry about = Entry.NewTable(section.File, section.Place);
        List<Entry> knowledge = [];
        foreach ((string name, Entry entry) in Declarations(section, strata))
        {
            bool isDeclared = IsDeclaration(entry);
            parameters.Table[name] = isDeclared ? entry.Without(Keys) with { IsInline = true } : entry;
            if (isDeclared && Describe(entry) is { Table.Count: > 0 } description)
                about.Table[name] = description;
            if (isDeclared && entry["known"] is { } known)
                knowledge.Add(ToKnowledge(name, known, entry["source"]));
        }

        root = root.With("parameters", parameters);
        if (about.Table.Count > 0)
            root = root.With(About, root[About]?.WithAll(about) ?? about);
        return root.WithItems("knowledge", knowledge);
    }

    public static ParameterDefinition[] Definitions(Entry root) =>
        [.. root.Under(About).Select(each => ToDefinition(each.Key, each.Value))];

    /// <summary>The values that a parameter or an output can have, by its limits or else its unit.</summary>
    public static ValueRange RangeOf(Entry entry)
    {
        if (entry["limits"] is not { } limits)
            return entry["unit"]?.Text == ParameterDefinition.Proportion ? ValueRange.Share : ValueRange.Any;

        // JSON has no infinity, so a result holds it as text.
        static double End(Entry end, double open) => Equals(end.Value, Exact(open)) ? open : end.Limit;

        ValueRange range = limits.List is [Entry low, Entry high]
            ? new(End(low, double.NegativeInfinity), End(high, double.PositiveInfinity))
            : default;
        return range.Low < range.High
            ? range
            : throw limits.Error("limits are the lowest value and the highest. Write them like [0, 1] or [0, inf].");
    }

    /// <summary>A table of other keys is the start of a dotted name.</summary>
    private static bool IsDeclaration(Entry entry) =>
        entry.IsTable && (entry.IsInline || entry.Table.Keys.Any(ParameterSpec.Keys.Contains));

    /// <summary>A stratum's own declaration takes the place of the one that <c>by</c> would give it.</summary>
    private static OrderedDictionary<string, Entry> Declarations(Entry section, Strata strata)
    {
        OrderedDictionary<string, Entry> all = [];
        foreach ((string name, Entry entry) in section.Table)
        {
            if (IsDeclaration(entry))
                entry.Only([.. ParameterSpec.Keys, .. Keys]);
            if (!IsDeclaration(entry) || entry["by"] is not { } by)
            {
                all[SelectedName.Tidy(name)] = entry;
                continue;
            }

            if (SelectedName.Parse(name).Selector is not null)
                throw by.Error("the name chooses strata already. Choose them in one of the two places.");
            string[] choices = StrataEntries.Choices(by, strata);
            foreach ((int index, string choice) in choices.Index())
                all.TryAdd($"{new SelectedName(name, choice)}", ForStratum(entry, index, choices));
        }
        return all;
    }

    private static Entry ForStratum(Entry entry, int index, string[] choices)
    {
        Entry own = entry.Without("by") with { IsInline = true };
        foreach ((string key, Entry value) in entry.Without("by").Table)
        {
            bool holdsList = key is "range" or "limits" or "known";
            if (value.Value is not List<Entry> list || (holdsList && !list.Any(item => item.Value is List<Entry>)))
                continue;
            if (list.Count != choices.Length)
                throw value.Error(
                    $"there are {Count(list.Count, "value")}. Give one, or one each for {List(choices)}."
                );
            own.Table[key] = list[index];
        }

        if (own["label"] is { } label)
            own.Table["label"] = label with { Value = $"{label.Text}, {choices[index]}" };
        return own;
    }

    private static Entry Describe(Entry entry)
    {
        Entry description = entry.Without([.. entry.Table.Keys.Except([.. Words, "limits"])]);
        if (entry["source"] is not null && (entry["value"] ?? entry["start"]) is { } usual)
            description.Table["default"] = usual;
        return description;
    }

    private static Entry ToKnowledge(string name, Entry known, Entry? source)
    {
        if (known.Value is not List<Entry> { Count: 3 } numbers)
            throw known.Error("give the estimate and the two ends of its 95% interval, as in [0.4, 0.2, 0.8].");

        Entry knowledge = Entry.NewTable(known.File, known.Place);
        knowledge.Table["name"] = known with { Value = name };
        foreach ((string key, Entry number) in ((string[])["estimate", "lower", "upper"]).Zip(numbers))
            knowledge.Table[key] = number;
        return source is null ? knowledge : knowledge.With("source", source);
    }

    private static ParameterDefinition ToDefinition(string name, Entry about)
    {
        var own = ParameterDefinition.Own(name);
        string unit = about["unit"]?.Text ?? "";
        ValueRange range = RangeOf(about);
        string? source = about["source"]?.Text;
        Source kind = KindsOfSource.GetValueOrDefault(source ?? "", Source.Sourced);
        string meaning = about["meaning"]?.Text ?? about["label"]?.Text ?? "";
        return own with
        {
            Label = about["label"]?.Text ?? name,
            Unit = unit,
            Meaning = source is not null && kind == Source.Sourced ? $"{meaning} ({source})".TrimStart() : meaning,
            Default = about["default"]?.Number ?? own.Default,
            Source = about["default"] is null ? own.Source : kind,
            Lower = range.Low,
            Upper = range.High,
        };
    }
}
