using TbCalibrate.Data;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// Makes a subproblem's model twice. A draft says how the data are read,
/// and the final model has the defaults that those data suggest.
/// </summary>
internal sealed class ModelSetup
{
    /// <summary>The parameters that a model of two delays gives its likelihood.</summary>
    private const int ParametersOfTwoDelays = 5;

    private readonly TableReader tables;
    private readonly Subproblem subproblem;
    private readonly ModelEntry entry;
    private readonly UserEquations? equations;
    private readonly Model draft;

    /// <summary>The hints that are needed to read the data at all.</summary>
    private readonly Dictionary<Hint, double> earlyHints = [];

    public ModelSetup(TableReader tables, Subproblem subproblem, ParameterTable table)
    {
        this.tables = tables;
        this.subproblem = subproblem;
        entry = Catalogue.Require(Spec.Model!, Spec.Place);
        equations = UserEquations.Of(entry, subproblem, table);

        draft = CreateDraft();
        if (draft.Origin is null && FirstDate() is { } date)
        {
            // Every data set and group must count its days from the same date.
            earlyHints[Hint.FirstDate] = date.DayNumber;
            draft = CreateDraft();
        }
    }

    private ProblemSpec Spec => subproblem.Spec;

    /// <summary>A data set's table with only the user's choice of rows made.</summary>
    public Selection Preview(int dataSet) =>
        new Observer(tables, draft, Spec.Data[dataSet]).Preview(equations?.OutputOf(dataSet));

    /// <summary>The values of a column in the data, in order.</summary>
    public List<string> Values(string column)
    {
        HashSet<string> values = new(StringComparer.OrdinalIgnoreCase);
        for (int i = 0; i < Spec.Data.Count; i++)
        {
            Selection selection = Preview(i);
            Column found = selection.Table.Grouping(column, "to group by");
            values.UnionWith(selection.Rows.Select(row => selection.Text(row, found)));
        }
        values.Remove("");
        return [.. values.Order(StringComparer.Ordinal)];
    }

    public Observations[] Read() =>
        subproblem.Preparation is { } prepared
            ? [.. prepared.Data.Select(each => each.Observations)]
            : [.. Spec.Data.Select(ReadOne)];

    /// <summary>Reads only the rows that have a label in a column.</summary>
    public Observations[] Read(string column, string label) =>
        [.. Spec.Data.Select((data, i) => ReadOne(data.Where(column, label) with { Ungrouped = data }, i))];

    /// <summary>Gives the subproblem its final model, and checks the model against the data.</summary>
    public void Finish(Observations[] data)
    {
        Dictionary<Hint, double> hints = CombineHints(data);
        Model model = Create(Spec.Settings, hints, data);
        if (LacksNamedParameter(model) && hints.Remove(Hint.SameDay))
            model = Create(Spec.Settings, hints, data);

        subproblem.Model = model;
        if (equations?.Equations is { } own)
            subproblem.WithTotals = totals => Create(Spec.Settings, hints, data, TotalFormula.AddTo(own, totals));
        subproblem.Years = Spec.Years;
        if (TimeSpanOf(data, model) is { } span)
        {
            if (span.First < model.Start)
                throw StartsAfterData(model.Start.Value, span.First);
            subproblem.Years = span;
        }

        if (!Spec.IsStored)
            CheckEveryColumnIsRead(model, data);
        CheckNumberOfDelays(model, data);
    }

    /// <summary>A name for each data set: the user's, or else what it observes.</summary>
    public string[] NamesOf(Observations[] data)
    {
        if (subproblem.Preparation is { } prepared)
            return [.. prepared.Data.Select(each => each.Name)];

        List<string> names = [];
        for (int i = 0; i < data.Length; i++)
        {
            DataSpec stated = Spec.Data[i];
            string name = stated.Name ?? data[i].Output.Name;
            if (names.Contains(name) && stated.Name is not null)
                throw new InputException(stated.Place, $"two data sets are called {Quote(name)}. Rename one.");
            names.Add(names.Contains(name) ? $"{name}_{Exact(i + 1)}" : name);
        }
        return [.. names];
    }

    /// <summary>Keeps the rows of each observed formula, so that it can be simulated without its data.</summary>
    public void KeepRows(Subproblem owner, Observations[] data)
    {
        if (equations is null)
            return;

        foreach ((string output, Entry stored) in Spec.Observed)
            owner.Rows[output] = StoredRows.Read(output, stored, subproblem.Model!);
        foreach (Observations observations in data)
            owner.Rows[observations.Output.Name] = observations.Requests;
    }

    /// <summary>Whether the form that the data suggest has lost a parameter that the problem speaks of.</summary>
    private bool LacksNamedParameter(Model model)
    {
        IEnumerable<string> lost = draft
            .Parameters.Select(parameter => parameter.Name)
            .Except(model.Parameters.Select(parameter => parameter.Name));
        return lost.Any(name => subproblem.IsGiven(name) || Spec.Groups?.Parameters.Contains(name) == true);
    }

    private Observations ReadOne(DataSpec data, int dataSet) =>
        new Observer(tables, draft, data).Read(equations?.OutputOf(dataSet));

    private DateOnly? FirstDate()
    {
        if (equations is null)
            return null;

        List<DateOnly?> dates = [];
        for (int i = 0; i < Spec.Data.Count; i++)
        {
            OutputDefinition output = draft.Outputs.First(each => each.Name == equations.OutputOf(i));
            dates.Add(new FormulaObserver(Preview(i), draft, output, Spec.Data[i]).FirstDate());
        }
        return dates.Min();
    }

    /// <summary>Until the data are read, a start that the user left out must not rule out their horizon.</summary>
    private Model CreateDraft() =>
        Create(Spec.Settings.ExceptBy(["horizon", .. entry.SettingsOfData], setting => setting.Key), earlyHints);

    private Model Create(
        IEnumerable<KeyValuePair<string, Entry>> stated,
        Dictionary<Hint, double> hints,
        Observations[]? data = null,
        Models.Custom.Equations? extended = null
    )
    {
        Dictionary<string, GivenSetting> given = stated.ToDictionary(each => each.Key, each => ToSetting(each.Value));
        var settings = new Settings(given, hints)
        {
            Equations = extended ?? equations?.Equations,
            LifeTables = ReadLifeTable,
            Summaries = [.. data?.Select(each => each.Summary).OfType<object>() ?? []],
        };
        Model model = entry.Create(settings);
        settings.RefuseUnknown(entry.Name);
        subproblem.Settings = settings.Used;
        return model;
    }

    private static GivenSetting ToSetting(Entry entry)
    {
        if (entry.Value is List<Entry> list)
            return new(list.Select(item => item.Number).ToArray(), entry.Place);
        return new(entry.Value, entry.Place);
    }

    private double[] ReadLifeTable(string source, Place place, int oldest)
    {
        bool isFile = Path.HasExtension(source);
        string path = LifeTable.BuiltIn;
        if (isFile)
        {
            Entry setting = Spec.Settings.Values.First(each => each.Place == place);
            path = InputFile.Beside(setting.File, source);
        }
        Selection selection = tables.Select(path, place, new(), LifeTable.Roles);
        return LifeTable.Read(selection, isFile ? null : source, oldest);
    }

    /// <summary>The earliest first year of any data set, and the greatest of each other hint.</summary>
    private Dictionary<Hint, double> CombineHints(Observations[] data)
    {
        Dictionary<Hint, double> hints = new(earlyHints);
        foreach ((Hint hint, double value) in data.SelectMany(each => each.Hints))
        {
            double known = hints.GetValueOrDefault(hint, value);
            hints[hint] = hint == Hint.FirstYear ? Math.Min(known, value) : Math.Max(known, value);
        }
        return hints;
    }

    private static (double First, double Last)? TimeSpanOf(Observations[] data, Model model)
    {
        if (model.Start is null)
            return null;

        double[] times = [.. data.SelectMany(each => each.Requests).Select(request => request.At).OfType<double>()];
        return times.Length > 0 ? (times.Min(), times.Max()) : null;
    }

    /// <summary>A name that a formula leaves to the data, and that no data set supplies, is a mistake.</summary>
    private static void CheckEveryColumnIsRead(Model model, Observations[] data)
    {
        HashSet<string> read = [.. data.SelectMany(each => model.ColumnsOf(each.Output.Name))];
        if (model.Columns.FirstOrDefault(column => !read.Contains(column.Name)) is { } unread)
            throw unread.NotAmong([]);
    }

    private void CheckNumberOfDelays(Model model, Observations[] data)
    {
        foreach (Observations observations in data.Where(each => each.Hints.ContainsKey(Hint.TwoDelays)))
        {
            OutputDefinition output = model.Outputs.First(each => each.Name == observations.Output.Name);
            if (output.Through.Count < ParametersOfTwoDelays)
                throw OneDelayTooMany();
        }
    }

    private InputException StartsAfterData(double start, double firstTime) =>
        new(
            Spec.Settings.GetValueOrDefault("start")?.Place ?? Spec.Place,
            $"the run starts at {Exact(start)}, after the first data, at {Exact(firstTime)}. Set start earlier, "
                + $"or choose later rows with {Option.Years}."
        );

    private InputException OneDelayTooMany() =>
        new(
            Spec.Place,
            $"the table has two delays, and the setting delays says one. Remove the setting, or drop a delay with "
                + $"{Option.Column.With("system_median=none")}."
        );
}
