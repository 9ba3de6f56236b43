using TbCalibrate.Data;
using TbCalibrate.Formulas;
using TbCalibrate.Models.Custom;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Reads a table of targets: outside knowledge of outputs, for some people in some years.</summary>
internal sealed class TargetTable
{
    public const string Key = "targets";

    private static readonly Role Output = new("output", "output target indicator quantity name");
    private static readonly Role Chosen = new("selection", "selection strata stratum");
    private static readonly Role FromAge = new("age_from", "agefrom fromage");
    private static readonly Role ToAge = new("age_to", "ageto agethru toage");
    private static readonly Role Estimate = new("estimate", "estimate value best mean");
    private static readonly Role Lower = new("lower", "lower lo low lowerbound min");
    private static readonly Role Upper = new("upper", "upper hi high upperbound max");
    private static readonly Role Source = new("source", "source");
    private static readonly Role[] Roles = [Output, Chosen, FromAge, ToAge, Role.Year, Estimate, Lower, Upper, Source];

    private readonly Selection selection;
    private readonly Strata strata;
    private readonly Entry? names;
    private readonly string[] outputs;
    private readonly Field output;
    private readonly Field? chosen;
    private readonly (Field From, Field To)? ages;
    private readonly Field? year;
    private readonly Field? estimate;
    private readonly Field lower;
    private readonly Field upper;
    private readonly Field? source;
    private readonly List<(string Name, Field Field)> levels = [];

    private TargetTable(Selection selection, Entry root, Entry? names)
    {
        this.selection = selection;
        this.names = names;
        strata = StrataEntries.Read(root);
        outputs = [.. root.Under("outputs").Select(each => each.Key)];
        output = selection.Require(Output, "the outputs");
        chosen = selection.Find(Chosen);
        if (selection.Find(FromAge) is { } from)
            ages = (from, selection.Require(ToAge, "the last year of age"));
        year = selection.Find(Role.Year);
        estimate = selection.Find(Estimate);
        lower = selection.Require(Lower, "the lower bounds");
        upper = selection.Require(Upper, "the upper bounds");
        source = selection.Find(Source);

        foreach (Stratification by in strata.All)
        {
            if (StratumColumns.Of(selection, by) is { } column)
                levels.Add((by.Name, selection.Take(by.Name, column)));
        }

        // A choice that the model cannot make must be refused, and not passed over.
        foreach (Role role in (Role[])[Role.Age, Role.Sex])
        {
            if (selection.Suits(role) is { } column)
                levels.Add((role.Name, selection.Take(role.Name, column)));
        }
    }

    /// <summary>The targets under a problem's key: a path, or tables with a file and the keys that read it.</summary>
    public static IEnumerable<KnowledgeSpec> Read(Entry root)
    {
        if (root[Key] is not { } given)
            return [];

        var reader = new TableReader();
        List<KnowledgeSpec> targets = [.. given.Items.SelectMany(entry => Open(entry, reader, root).ReadRows())];
        HashSet<string> seen = [];
        if (targets.Find(target => !seen.Add(target.Of.Text)) is not { } repeat)
            return targets;

        throw new InputException(
            repeat.Of.Place,
            $"an earlier row is a target for {repeat.Of.Text} too. Remove one, or choose rows with "
                + $"where = {{ iso3 = \"VNM\" }}."
        );
    }

    private static TargetTable Open(Entry entry, TableReader reader, Entry root)
    {
        if (!entry.IsTable)
            entry = Entry.NewTable(entry.File, entry.Place).With("file", entry);

        Entry file = entry
            .Only(["file", "outputs", .. Option.Of(OptionScope.Data).Select(option => option.Key)])
            .Require("file", "\"targets.csv\"");
        ReadOptions options = ReadOptionEntries.Apply(new(), entry);
        return new(
            reader.Select(InputFile.Beside(file.File, file.Text), file.Place, options, Roles),
            root,
            entry["outputs"]
        );
    }

    private List<KnowledgeSpec> ReadRows()
    {
        IEnumerable<int> rows = selection.Rows.Where(row =>
            year?.Number(row) is not { } when || selection.Options.Keeps(when)
        );
        List<KnowledgeSpec> targets = [.. rows.Select(ReadRow)];
        return targets.Count > 0 ? targets : throw selection.NothingLeft();
    }

    private KnowledgeSpec ReadRow(int row)
    {
        double Required(Field field) => field.Number(row) ?? throw field.Error(row, $"is no number. Fill it in.");

        Place place = selection.Table.Grid.Place(row);
        double low = Required(lower);
        double high = Required(upper);
        var target = new KnowledgeSpec(
            new(FormulaOf(row, place), place),
            estimate?.Number(row) ?? (low + high) / 2,
            low,
            high
        )
        {
            Source = source is null || source.IsMissing(row) ? selection.ShortName : source.Text(row),
            IsTarget = true,
        };
        target.Check(place);
        return target;
    }

    private string FormulaOf(int row, Place place)
    {
        string name = names?[output.Text(row)]?.Text ?? output.Text(row);
        if (name.Length == 0 || !name.All(character => char.IsLetterOrDigit(character) || character is '_' or '.'))
        {
            throw output.Error(
                row,
                $"is not the name of an output. Change it, or say which it is with "
                    + $"outputs = {{ {Quote(name)} = \"incidence\" }}."
            );
        }

        string? selector = SelectorOf(row, place);
        string time = year?.Number(row) is { } when ? $"({Exact(when)})" : "";
        if (time.Length == 0 && outputs.Contains(name))
            throw new InputException(place, $"{name} changes with time. Give a year, in a column of that name.");
        return $"{new SelectedName(name, selector)}{time}";
    }

    /// <summary>The row's choice of strata in its shortest spelling, or null for everyone.</summary>
    private string? SelectorOf(int row, Place place)
    {
        List<(string? Name, string Label)> choices =
        [
            .. levels.Select(each => ((string?)each.Name, each.Field.Text(row))),
        ];
        if (chosen is not null)
            choices.Add((null, chosen.Text(row)));
        if (ages is var (from, to) && !from.IsMissing(row))
            choices.Add((null, to.IsMissing(row) ? $"{from.Text(row)}+" : $"{from.Text(row)}-{to.Text(row)}"));

        string[] parts =
        [
            .. choices
                .Where(each =>
                    StratumColumns.Label(each.Label) != Strata.AllLevels && !Stratification.IsEveryAge(each.Label)
                )
                .Select(each => each.Name is null ? each.Label : Shortest(each.Name, each.Label)),
        ];
        if (parts.Length == 0)
            return null;
        if (strata.All.Count == 0)
            throw new InputException(
                place,
                $"this target is for {List(parts)}, and the model has no strata. Remove the row."
            );

        string selector = string.Join(',', parts);
        strata.Select(selector, problem => new(place, problem));
        return selector;
    }

    private string Shortest(string name, string label) =>
        strata.Find(name) is { } dimension ? strata.Choice(dimension, label) : $"{name}={label}";
}
