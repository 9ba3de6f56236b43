using TbCalibrate.Data;
using TbCalibrate.Formulas;
using TbCalibrate.Models.Custom;

namespace TbCalibrate.Problems;

/// <summary>A problem as its file, or the command line, states it. No data have been read for it yet.</summary>
/// <param name="Model">The model's name; null in a problem that only joins its parts.</param>
/// <param name="Place">Where it is stated, for messages.</param>
internal sealed record ProblemSpec(string? Model, Place Place)
{
    /// <summary>The file that it came from, if any.</summary>
    public InputFile? File { get; init; }

    public string? Title { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether it is a stored result, which holds the values of parameters whose data are gone.</summary>
    public bool IsStored { get; init; }

    /// <summary>Whether it stands for several problems, one for each delay of a patient survey.</summary>
    public bool IsSurvey { get; init; }

    public OrderedDictionary<string, Entry> Settings { get; init; } = [];

    public OrderedDictionary<string, ParameterSpec> Parameters { get; init; } = [];

    public IReadOnlyList<ScheduleSpec> Schedules { get; init; } = [];

    public IReadOnlyList<ScenarioSpec> Scenarios { get; init; } = [];

    public IReadOnlyList<DataSpec> Data { get; init; } = [];

    public IReadOnlyList<KnowledgeSpec> Knowledge { get; init; } = [];

    public OrderedDictionary<string, Formula> Definitions { get; init; } = [];

    public IReadOnlyList<State> States { get; init; } = [];

    public FlowSpec Flows { get; init; } = FlowSpec.None;

    public OrderedDictionary<string, Formula> Derived { get; init; } = [];

    /// <summary>
    /// Formulas that will be asked of it later, so that any figure of the data that they name is there.
    /// </summary>
    public IReadOnlyList<Formula> Asked { get; init; } = [];
    public EconomicsSpec? Economics { get; init; }

    /// <summary>In a stored result, the uncertainty of its estimates.</summary>
    public StoredDraws? Draws { get; init; }

    /// <summary>Whether it is a stored fit from before draws were stored.</summary>
    public bool LacksDraws { get; init; }

    /// <summary>In a stored custom model, each observed formula with the rows that it was worked out for.</summary>
    public OrderedDictionary<string, Entry> Observed { get; init; } = [];

    /// <summary>In a stored result, the span of its data.</summary>
    public (double First, double Last)? Years { get; init; }

    public GroupsSpec? Groups { get; init; }

    public OrderedDictionary<string, ProblemSpec> Parts { get; init; } = [];

    public bool HasObservations => Data.Count + Knowledge.Count > 0 || Parts.Values.Any(part => part.HasObservations);

    /// <summary>Whether it states anything that only a model can take.</summary>
    public bool NeedsModel =>
        Data.Count + Schedules.Count + Scenarios.Count + Settings.Count > 0
        || Groups is not null
        || Economics is not null;

    public ScheduleSpec? ScheduleOf(string parameter) => Schedules.FirstOrDefault(each => each.Parameter == parameter);

    /// <summary>What this problem, or the part that a dotted name leads to, says of a parameter.</summary>
    public ParameterSpec? FindParameter(string name)
    {
        if (Parameters.TryGetValue(name, out ParameterSpec? own))
            return own;

        string[] halves = name.Split('.', 2);
        return halves.Length == 2 ? Parts.GetValueOrDefault(halves[0])?.FindParameter(halves[1]) : null;
    }
}
