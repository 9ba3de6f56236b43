namespace TbCalibrate.Problems;

/// <summary>What options change in a problem.</summary>
internal sealed record Overrides
{
    public OrderedDictionary<string, double> Fix { get; init; } = [];

    public IReadOnlyList<string> Free { get; init; } = [];

    public OrderedDictionary<string, (double Low, double High)> Ranges { get; init; } = [];

    public OrderedDictionary<string, Entry> Settings { get; init; } = [];

    /// <summary>Keys of a data set, laid over each of the problem's own.</summary>
    public Entry Data { get; init; } = Entry.NewTable("", "");

    public IReadOnlyList<KnowledgeSpec> Knowledge { get; init; } = [];

    public GroupsSpec? Groups { get; init; }

    public bool IsEmpty =>
        Fix.Count + Free.Count + Ranges.Count + Settings.Count + Data.Table.Count + Knowledge.Count == 0
        && Groups is null;

    public ProblemSpec Apply(ProblemSpec spec)
    {
        if (Free.FirstOrDefault(Fix.ContainsKey) is { } both)
            throw new InputException(Option.Free, $"{both} is given to {Option.Fix} as well. Choose one.");
        if (spec.Data.Count == 0 && Data.Table.Count > 0)
            throw NoDataSet();

        OrderedDictionary<string, Entry> settings = new(spec.Settings);
        foreach ((string name, Entry value) in Settings)
            settings[name] = value;

        return spec with
        {
            Parameters = ApplyToParameters(spec),
            Settings = settings,
            Schedules = [.. spec.Schedules.Where(schedule => !Fix.ContainsKey(schedule.Parameter))],
            Data = [.. spec.Data.Select(data => DataEntries.Apply(data, Data))],
            Knowledge = [.. spec.Knowledge, .. Knowledge],
            Groups = Groups ?? spec.Groups,
        };
    }

    private OrderedDictionary<string, ParameterSpec> ApplyToParameters(ProblemSpec spec)
    {
        OrderedDictionary<string, ParameterSpec> parameters = new(spec.Parameters);
        foreach ((string name, double value) in Fix)
            parameters[name] = new(Option.Fix, IsFree: false, value) { Range = spec.FindParameter(name)?.Range };

        foreach (string name in Free)
        {
            ParameterSpec? stated = spec.FindParameter(name);
            parameters[name] = stated is { IsFree: true } ? stated : new(Option.Free, IsFree: true, stated?.Value);
        }

        foreach ((string name, (double Low, double High) range) in Ranges)
        {
            ParameterSpec? stated = parameters.GetValueOrDefault(name) ?? spec.FindParameter(name);
            stated ??= new(Option.Range, IsFree: false);
            parameters[name] = stated with { Range = range };
        }
        return parameters;
    }

    private InputException NoDataSet()
    {
        Entry option = Data.Table.Values.First();
        return option.Error(
            "this problem has no data set of its own for the option to apply to. "
                + "Leave it out, or put it in the part's own file."
        );
    }
}
