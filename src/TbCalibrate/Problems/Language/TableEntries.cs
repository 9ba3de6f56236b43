using TbCalibrate.Data;
using TbCalibrate.Formulas;
using TbCalibrate.Models.Custom;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// Puts the values of a model's tables in the place of their files. Values by stratum become definitions, series in
/// time become schedules, and a mixing matrix gets its rows.
/// </summary>
internal sealed class TableEntries(Strata strata)
{
    public const string Key = "tables";

    private readonly TableReader reader = new();
    private readonly OrderedDictionary<string, Entry> definitions = [];
    private readonly OrderedDictionary<string, Entry> schedules = [];
    private readonly List<Entry> notes = [];

    public static Entry WriteOut(Entry root, Strata strata) => new TableEntries(strata).WriteOutAll(root);

    private static Regrouping Combining(Entry? combine) =>
        combine?.OneOf("sum", "mean", "life-table") switch
        {
            null => Regrouping.None,
            "sum" => Regrouping.Sum,
            "mean" => Regrouping.Mean,
            _ => Regrouping.LifeTable,
        };

    private Entry WriteOutAll(Entry root)
    {
        foreach ((string name, Entry entry) in root.Under(Key))
            AddTable(name, entry, root);
        foreach ((string name, Entry entry) in root.Under("mixing").Where(each => each.Value["file"] is not null))
            root = root.With("mixing", root["mixing"]!.With(name, ReadMatrix(name, entry)));
        return root.Without(Key)
            .WithKeys("define", definitions)
            .WithKeys("schedules", schedules)
            .WithItems("notes", notes);
    }

    private Selection Open(Entry entry, params string[] keys)
    {
        entry.Only(["file", .. keys, .. Option.Of(OptionScope.Data).Select(option => option.Key)]);
        Entry file = entry.Require("file", "\"population.csv\"");
        ReadOptions options = ReadOptionEntries.Apply(new(), entry);
        return reader.Select(InputFile.Beside(file.File, file.Text), file.Place, options, StratumTable.Roles);
    }

    private void AddTable(string name, Entry entry, Entry root)
    {
        ProblemFile.CheckName(name, entry);
        bool isTaken = ((string[])["parameters", "define", "schedules"]).Any(section =>
            root[section]?[name] is not null
        );
        if (isTaken)
            throw entry.Error($"{Quote(name)} already means something else. Give the table a name of its own.");

        if (entry["values"] is { } values)
        {
            AddList(name, entry.Only("by", "values").Require("by", "\"age\""), values);
            return;
        }

        Selection selection = Open(entry, "column", "combine", "over", "shift");
        string[] over = [.. entry["over"]?.Items.Select(item => item.Text) ?? []];
        var table = new StratumTable(selection, strata, entry["column"]?.Text, Combining(entry["combine"]), over);
        double shift = entry["shift"]?.Number ?? 0;
        foreach (StratumSeries series in table.Read())
        {
            string piece = $"{new SelectedName(name, series.Selector)}";
            if (series.Times is null)
                definitions[piece] = entry.Holding(series.Values[0]);
            else
                schedules[piece] = ToSchedule(entry, series.Times.Select(time => time + shift), series.Values);
        }

        if (table.Gaps > 0)
        {
            string gaps = $"{selection.ShortName} has {Count(table.Gaps, "empty cell")} for {name}.";
            notes.Add(entry.Holding($"{gaps} Each series runs straight across a gap, and level beyond its ends."));
        }
        Note(entry, selection);
    }

    private void AddList(string name, Entry by, Entry values)
    {
        string[] choices = StrataEntries.Choices(by, strata);
        if (values.List.Count != choices.Length)
            throw values.Error($"there are {Count(values.List.Count, "value")}. Give one each for {List(choices)}.");

        foreach ((string choice, Entry value) in choices.Zip(values.List))
            definitions[$"{new SelectedName(name, choice)}"] = value;
    }

    private static Entry ToSchedule(Entry place, IEnumerable<double> times, double[] values) =>
        Entry
            .NewTable(place.File, place.Place)
            .With("years", place.HoldingList(times))
            .With("values", place.HoldingList(values));

    private Entry ReadMatrix(string name, Entry entry)
    {
        Selection selection = Open(entry, "by");
        Entry by = entry.Require("by", "\"age\"");
        var table = new MatrixTable(selection, strata[strata.Require(by.Text, by.Error)]);
        List<Entry> rows = [.. table.Read().Select(row => entry.HoldingList(row))];
        if (table.WasRegrouped)
        {
            string how =
                "Its columns were added, and its rows averaged by their years of age, to fit the model's bands.";
            notes.Add(entry.Holding($"The matrix {name} comes from {selection.ShortName}. {how}"));
        }
        Note(entry, selection);
        return Entry.NewTable(entry.File, entry.Place).With("by", by).With("values", entry.Holding(rows));
    }

    /// <summary>A model's table has no ledger of its own, so its doubts go wherever the model does.</summary>
    private void Note(Entry entry, Selection selection) =>
        notes.AddRange(selection.Reading.Warnings.Select(warning => entry.Holding(warning.Message.ToString())));
}
