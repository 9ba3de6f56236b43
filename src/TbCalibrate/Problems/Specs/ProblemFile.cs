using TbCalibrate.Data;
using TbCalibrate.Formulas;
using TbCalibrate.Models.Custom;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Reads a problem from a problem file, a parameter file or a fit.json.</summary>
internal static class ProblemFile
{
    /// <summary>The model of a problem that only joins its parts.</summary>
    public const string Joint = "joint";

    /// <summary>Stands in a model's place for the delay model, fitted to each delay that a table gives.</summary>
    public const string Survey = "survey";

    public const string DelayModel = "delay";

    private const int DeepestNesting = 5;

    private static readonly string[] Keys =
    [
        "format",
        "title",
        "notes",
        "model",
        "base",
        "settings",
        "parameters",
        "schedules",
        "scenarios",
        "data",
        "knowledge",
        TargetTable.Key,
        "groups",
        "define",
        "states",
        .. FlowSpec.Keys,
        "derived",
        "economics",
        "parts",
    ];

    public static ProblemSpec Read(string path) => Read(Documents.Open(path, ""));

    public static ProblemSpec Read(InputFile file, int depth = 0)
    {
        Entry root = Documents.Read(file);
        bool stored = Documents.IsJson(file.Name);
        if (stored)
            root = StoredResult.AsParameterFile(root, file.Name);

        ProblemSpec spec = Read(root, stored, depth) with { File = file };
        if (stored)
            spec = StoredResult.WithDraws(spec, root);
        TextDecoder.ToUtf8(file, null, out bool guessedEncoding);
        return guessedEncoding ? spec with { Notes = [.. spec.Notes, NotUtf8(file)] } : spec;
    }

    /// <param name="root">The problem's keys.</param>
    /// <param name="stored">Whether they come from a result, whose data are gone.</param>
    /// <param name="depth">How many problems this one is a part of.</param>
    public static ProblemSpec Read(Entry root, bool stored, int depth)
    {
        if (depth > DeepestNesting)
            throw NestedTooDeep(root);
        if (!stored)
        {
            root = WithBase(root, depth, out InputFile? storedBase).Only(Keys);
            if (storedBase is not null)
                return PlanFile.OnStoredBase(Read(storedBase, depth), root, depth);
            root = FlowSpec.WriteOut(root);
        }

        return new(ModelName(root), root.Place)
        {
            IsStored = stored,
            IsSurvey = root["model"]?.Text == Survey,
            Title = root["title"]?.Text,
            Notes = [.. Items(root, "notes").Select(note => note.Text), .. StoredResult.NotesOnWarnings(root)],
            Settings = new(root.Under("settings")),
            Parameters = Parameters(root, stored),
            Schedules = [.. root.Under("schedules").SelectMany(each => ReadSchedules(each.Key, each.Value))],
            Scenarios = [.. root["scenarios"]?.List.Select(ScenarioSpec.Read) ?? []],
            Data = stored ? [] : [.. Items(root, "data").Select(DataEntries.Data)],
            Knowledge = stored
                ? []
                : [.. Items(root, "knowledge").Select(KnowledgeSpec.Read), .. TargetTable.Read(root)],
            Groups = root["groups"] is { } groups ? GroupsSpec.Read(groups) : null,
            Definitions = Formulas(root, "define"),
            States = [.. root.Under("states").Select(each => ReadState(each.Key, each.Value))],
            Flows = FlowSpec.Read(root),
            Derived = Formulas(root, "derived"),
            Economics = root["economics"] is { } economics ? EconomicsSpec.Read(economics) : null,
            Observed = new(root.Under("observed")),
            Years = root["years"]?.Pair,
            Parts = Parts(root, stored, depth),
        };
    }

    public static Formula Formula(Entry entry) => new(entry.Word, entry.Place);

    private static List<Entry> Items(Entry root, string key) => root[key]?.Items ?? [];

    private static InputFile Open(Entry path) => Documents.Open(InputFile.Beside(path.File, path.Text), path.Place);

    /// <summary>A problem may state only how it differs from another file, its base.</summary>
    /// <remarks>A base that is a stored result has keys of its own, and is left to the caller.</remarks>
    public static Entry WithBase(Entry root, int depth, out InputFile? storedBase)
    {
        storedBase = null;
        if (root["base"] is not { } path)
            return root;
        if (depth > DeepestNesting)
            throw path.Error("these problems are each other's base. Remove one base.");

        InputFile file = Open(path);
        if (!Documents.IsJson(file.Name))
            return WithBase(Documents.Read(file), depth + 1, out storedBase).Merge(root.Without("base"));
        storedBase = file;
        return root.Without("base");
    }

    private static string? ModelName(Entry root)
    {
        bool hasParts = root["parts"] is not null;
        if (hasParts && root["model"]?.Text is null or Joint)
            return null;

        Entry model = root.Require("model", "\"pathway\"");
        return model.Text == Survey ? DelayModel : Catalogue.Require(model.Text, model.Place).Name;
    }

    private static OrderedDictionary<string, ParameterSpec> Parameters(Entry root, bool stored)
    {
        OrderedDictionary<string, ParameterSpec> parameters = [];
        foreach ((string name, Entry entry) in root.Under("parameters").Concat(root.Under("ties")))
            AddParameters(name, entry, parameters);
        foreach (string name in stored ? parameters.Keys.ToArray() : [])
            parameters[name] = parameters[name] with { IsOfStoredResult = true };
        return parameters;
    }

    private static void AddParameters(string name, Entry entry, OrderedDictionary<string, ParameterSpec> parameters)
    {
        if (!IsStartOfDottedName(entry))
        {
            parameters[name] = ParameterSpec.Read(entry);
            return;
        }

        foreach ((string key, Entry inner) in entry.Table)
            AddParameters($"{name}.{key}", inner, parameters);
    }

    /// <summary>The dotted key <c>cases.sigma</c> is a table in TOML, and a name here.</summary>
    private static bool IsStartOfDottedName(Entry entry)
    {
        if (!entry.IsTable || entry.IsInline)
            return false;
        return entry.Table.Count > 0 && !entry.Table.Keys.Any(ParameterSpec.Keys.Contains);
    }

    /// <summary>The dotted key <c>cases.reporting</c> is a table that holds a schedule.</summary>
    private static IEnumerable<ScheduleSpec> ReadSchedules(string name, Entry entry)
    {
        if (entry.Table.Count == 0 || !entry.Table.Values.All(inner => inner.IsTable))
            return [ScheduleSpec.Read(name, entry)];
        return entry.Table.Select(inner => ScheduleSpec.Read($"{name}.{inner.Key}", inner.Value));
    }

    private static OrderedDictionary<string, Formula> Formulas(Entry root, string key)
    {
        OrderedDictionary<string, Formula> formulas = [];
        foreach ((string name, Entry entry) in root.Under(key))
        {
            CheckName(key == "define" ? SelectedName.Parse(name).Stem : name, entry);
            formulas[SelectedName.Tidy(name)] = Formula(entry);
        }
        return formulas;
    }

    private static State ReadState(string name, Entry entry)
    {
        CheckName(name, entry);
        entry.Only("initial", "change");
        Formula initial = Formula(entry.Require("initial", "\"0\""));
        Formula change = Formula(entry.Require("change", "\"-rate * S\""));
        return new(name, initial, change);
    }

    private static OrderedDictionary<string, ProblemSpec> Parts(Entry root, bool stored, int depth)
    {
        OrderedDictionary<string, ProblemSpec> parts = [];
        foreach ((string name, Entry entry) in root.Under("parts"))
        {
            CheckName(name, entry);
            parts[name] = entry.IsTable ? Read(entry, stored, depth + 1) : Read(Open(entry), depth + 1);
        }
        return parts;
    }

    public static void CheckName(string name, Entry entry)
    {
        bool startsWell = name.Length > 0 && !char.IsDigit(name[0]);
        if (!startsWell || !name.All(character => char.IsLetterOrDigit(character) || character == '_'))
            throw NotAName(name, entry);
    }

    private static InputException NotAName(string name, Entry entry) =>
        entry.Error(
            $"{Quote(name)} cannot be a name in a formula. Use letters, digits and _, as in {Identifier(name)}."
        );

    private static InputException NestedTooDeep(Entry root) =>
        root.Error(
            $"problems are nested deeper than the limit of {Exact(DeepestNesting)}. Check that none includes itself."
        );

    private static string NotUtf8(InputFile file) =>
        $"{Path.GetFileName(file.Name)} is not UTF-8, and was read as Windows-1252. "
        + "If its letters look wrong, save it as UTF-8.";
}
