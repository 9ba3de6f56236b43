using TbCalibrate.Formulas;
using TbCalibrate.Models.Custom;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Reads a model's compartments, flows, events, mixing matrices and named outputs.</summary>
internal sealed class FlowEntries(Entry root)
{
    private const string People = "people";

    private readonly Strata strata = StrataEntries.Read(root);

    /// <summary>A formula, or a number that is not negative.</summary>
    public static Formula Amount(Entry entry) =>
        entry.Value is double number && !(number >= 0 && double.IsFinite(number))
            ? throw entry.Error($"{entry.Word} is negative or not finite. Give a number of 0 or more.")
            : ProblemFile.Formula(entry);

    public FlowModel Read()
    {
        if (root["compartments"] is null && root["strata"] is { } idle)
            throw idle.Error("strata divide compartments, and there are none. Add [compartments], as in S = 990.");

        return new()
        {
            Strata = strata,
            Compartments = Each("compartments", (name, entry) => new Compartment(name, Amount(entry))),
            Flows = [.. Each("flows", ReadFlow), .. StrataEntries.Ageing(root, strata)],
            Events = Each("events", ReadEvent),
            Mixings = Each("mixing", ReadMixing),
            Outputs = Each("outputs", ReadOutput),
            Parameters = ParameterEntries.Definitions(root),
        };
    }

    private static EventTimes ReadTimes(Entry entry)
    {
        Entry at = entry.Require("at", "2025");
        double[] times = [.. at.Items.Select(time => time.Number)];
        if (times.Length == 0 || times.Distinct().Count() < times.Length)
            throw at.Error("this list is empty, or has a time twice. Give each time once.");
        if (entry["every"] is { Number: <= 0 } every)
            throw every.Error($"{every.Word} is not above 0. Give the time from one repeat to the next.");
        if (entry["until"] is { } until && (entry["every"] is null || until.Number < times.Max()))
            throw until.Error("until ends the repeats that every gives. Add every, and put until after at.");
        return new(times, entry["every"]?.Number, entry["until"]?.Number ?? double.PositiveInfinity, entry.Place);
    }

    private List<T> Each<T>(string section, Func<string, Entry, T> read)
    {
        List<T> items = [];
        foreach ((string name, Entry entry) in root.Under(section))
        {
            ProblemFile.CheckName(name, entry);
            items.Add(read(name, entry));
        }
        return items;
    }

    private Flow ReadFlow(string name, Entry entry) => ReadFlow(name, entry.Only("from", "to", "rate", People), "rate");

    /// <summary><paramref name="perHead"/> is the key that gives the size for each person in the source.</summary>
    private Flow ReadFlow(string name, Entry entry, string perHead)
    {
        FlowEnd[] from = [.. entry["from"]?.Items.Select(ReadEnd) ?? []];
        FlowEnd? to = entry["to"] is { } destination ? ReadDestination(destination) : null;
        bool isPerHead = entry[perHead] is not null;
        bool hasOneSource = from is [{ Compartment: not FlowModel.Everyone }];
        if (from.Length == 0 && to is null or { Compartment: FlowModel.Everyone })
            throw entry.Error("this says neither whence nor whither. Give from, or a compartment as to, or both.");
        if (isPerHead == entry[People] is not null)
            throw entry.Error($"give either {perHead}, for each person in from, or {People}, for all together.");
        if (isPerHead && from.Length == 0)
            throw entry.Error($"{perHead} is for each person in from, and there is no from. Give {People} instead.");
        if (!isPerHead && from.Length > 0 && !hasOneSource)
            throw entry.Error($"{People} does not say how many come from each source. Give {perHead}, or one source.");

        if (
            to is not null
            && to.Selector.Named.IsEmpty
            && from.Any(end => to.Compartment is FlowModel.Everyone || end.Compartment == to.Compartment)
        )
            throw new InputException(to.Place, "this leads back to its source. Name another compartment, or a level.");
        return new(name, from, to, Amount(entry[perHead] ?? entry[People]!), isPerHead);
    }

    private FlowEnd ReadEnd(Entry entry)
    {
        (string compartment, string? selector) = SelectedName.Parse(SelectedName.Tidy(entry.Text.Trim()));
        return new(compartment, strata.Select(selector, entry.Error), entry.Place);
    }

    private FlowEnd ReadDestination(Entry entry)
    {
        FlowEnd end = ReadEnd(entry);
        if (end.Selector.Named.Each.Any(dimension => end.Selector.People.LevelCount(dimension) > 1))
            throw entry.Error("people can move to one level only. Name one, or write a flow for each.");
        return end;
    }

    private InstantEvent ReadEvent(string name, Entry entry)
    {
        string[] timing = ["at", "every", "until"];
        entry.Only([.. timing, "from", "to", "share", People, "set"]);
        if (entry["set"] is not { } set)
            return new(name, ReadTimes(entry), ReadFlow(name, entry, "share"), new Dictionary<string, Formula>());
        if (set.Table.Count == 0 || entry.Table.Keys.Except(timing).Count() > 1)
            throw set.Error("an event either sets some states or moves people. Write an event for each.");
        return new(
            name,
            ReadTimes(entry),
            null,
            set.Table.ToDictionary(each => each.Key, each => ProblemFile.Formula(each.Value))
        );
    }

    private Mixing ReadMixing(string name, Entry entry)
    {
        entry.Only("by", "values");
        Entry by = entry.Require("by", "\"age\"");
        int dimension = strata.Require(by.Text, by.Error);
        int levels = strata[dimension].Levels.Length;
        Entry rows = entry.Require("values", "[[2, 1], [1, 3]]");
        if (rows.List.Count != levels || rows.List.Any(row => row.List.Count != levels))
            throw rows.Error($"{by.Text} has {Count(levels, "level")}. Give as many rows, each with as many values.");
        return new(name, dimension, [.. rows.List.Select(row => row.List.Select(Amount).ToArray())]);
    }

    private NamedOutput ReadOutput(string name, Entry entry)
    {
        if (!entry.IsTable)
            return new(name, ProblemFile.Formula(entry), name, "", []);

        entry.Only("formula", "label", "unit", "by", "limits");
        return new(
            name,
            ProblemFile.Formula(entry.Require("formula", "\"1e5 * I / everyone\"")),
            entry["label"]?.Text ?? name,
            entry["unit"]?.Text ?? "",
            entry["by"] is { } by ? StrataEntries.Choices(by, strata) : []
        )
        {
            Range = ParameterEntries.RangeOf(entry),
        };
    }
}
