using TbCalibrate.Formulas;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// All the parameters of a problem and its parts, under their full names.
/// What the files say is registered first; models and data sets then declare the parameters that take it up.
/// </summary>
internal sealed class ParameterTable(bool isFitted)
{
    /// <summary>Any two names shorter than this look like slips for each other.</summary>
    private const int ShortestMisspeltName = 4;

    private readonly OrderedDictionary<string, Statement> statements = [];
    private readonly HashSet<string> usedNames = [];
    private readonly Dictionary<ProblemParameter, Subproblem> tieOwners = [];
    private readonly Dictionary<ProblemParameter, Node> tieNodes = [];

    public OrderedDictionary<string, ProblemParameter> Parameters { get; } = [];

    /// <summary>
    /// Each formula that stands for a parameter's value, in a tie, a schedule or a scenario.
    /// Whether it stays in the parameter's range is known only once it is worked out.
    /// </summary>
    public OrderedDictionary<
        (string Name, string Formula),
        (Node Node, ParameterDefinition Definition)
    > Formulas { get; } = [];

    /// <summary>Shared by all subproblems, so that a cycle through several is seen.</summary>
    public Binder Binder { get; } = new();

    /// <summary>Registers what a file says. An outer file must come before its parts, which it overrides.</summary>
    public void Register(Subproblem subproblem)
    {
        foreach ((string name, ParameterSpec spec) in subproblem.Spec.Parameters)
            statements.TryAdd(subproblem.Prefix + name, new(spec, subproblem));
    }

    public bool IsGiven(string name) => statements.ContainsKey(name);

    /// <summary>The given names that begin with a prefix, without it.</summary>
    public IEnumerable<string> GivenUnder(string prefix) =>
        statements
            .Keys.Where(name => name.StartsWith(prefix, StringComparison.Ordinal))
            .Select(name => name[prefix.Length..]);

    /// <summary>
    /// The parameter called by the first of the names, which is made if it is new.
    /// It takes what the user gave under the first of them that has anything.
    /// </summary>
    public ProblemParameter Declare(
        string[] names,
        ParameterDefinition definition,
        bool freeByDefault,
        bool isOfData = false,
        bool isScheduled = false
    )
    {
        string name = names[0];
        if (Parameters.TryGetValue(name, out ProblemParameter? known))
            return known;

        usedNames.UnionWith(names);
        Statement? statement = names.Where(IsGiven).Select(given => statements[given]).FirstOrDefault();
        ParameterSpec? spec = statement?.Spec;
        if (spec is { IsFree: true })
            CheckCanBeEstimated(name, spec, definition, isScheduled);

        bool isFree = freeByDefault && !isScheduled;
        var parameter = new ProblemParameter(name, Parameters.Count, definition, spec, isFree, isFitted)
        {
            IsOfData = isOfData,
            IsScheduled = isScheduled,
        };
        if (parameter.IsTied)
            tieOwners[parameter] = OwnerOfTie(name, statement!);
        Parameters[name] = parameter;
        return parameter;
    }

    /// <summary>A parameter's input or, if it is tied, its formula.</summary>
    public Node NodeOf(ProblemParameter parameter)
    {
        if (parameter.Given?.Tie is not { } formula)
            return parameter.Input;
        if (tieNodes.TryGetValue(parameter, out Node? known))
            return known;

        Node node = tieOwners[parameter].Names.Define(parameter.Name, formula, scenario: null);
        CheckRangeLater(parameter.Name, formula, node, parameter.Definition);
        tieNodes[parameter] = node;
        return node;
    }

    public void CheckRangeLater(string name, Formula formula, Node node, ParameterDefinition definition) =>
        Formulas.TryAdd((name, formula.Text), (node, definition));

    /// <summary>Binds every tie. That may declare further parameters, so the list grows as it is walked.</summary>
    public void BindTies()
    {
        for (int i = 0; i < Parameters.Count; i++)
            NodeOf(Parameters.GetAt(i).Value);
    }

    /// <summary>A name that nothing took up is a mistake, unless it was stored with data that are gone.</summary>
    public void CheckUnusedNames()
    {
        foreach ((string name, Statement statement) in statements)
        {
            if (usedNames.Contains(name) || statement.Spec.IsOfStoredResult)
                continue;
            if (!IsIdleParameter(name, statement))
                throw UnusedName(name, statement);

            // It is estimated all the same, so that the fit reports it as not identifiable.
            Declare([name], ParameterDefinition.Own(name), freeByDefault: false);
        }
    }

    private static void CheckCanBeEstimated(
        string name,
        ParameterSpec spec,
        ParameterDefinition definition,
        bool isScheduled
    )
    {
        if (isScheduled)
            throw ScheduleIsFree(name, spec);

        bool hasNoNumbers = spec.Value is null && spec.Lower is null && spec.Upper is null;
        if (definition.Source == Source.Given && hasNoNumbers)
            throw NoStart(name, spec);
    }

    /// <summary>A tie that was stated for all groups is worked out within each, with that group's own values.</summary>
    private Subproblem OwnerOfTie(string name, Statement statement)
    {
        Subproblem owner = statement.Owner;
        string outermost = name[owner.Prefix.Length..].Split('.')[0];
        return !IsGiven(name) && owner.Groups.TryGetValue(outermost, out Group? group) ? group.Subproblem : owner;
    }

    /// <summary>Whether it is a free parameter that the user's own equations leave out, and no misspelling.</summary>
    private bool IsIdleParameter(string name, Statement statement)
    {
        if (statement.Owner.Model?.HasUserParameters != true)
            return false;
        if (!statement.Spec.IsFree || statement.Spec.Value is null)
            return false;
        return Nearest(name, Parameters.Keys.Where(other => other.Length >= ShortestMisspeltName)) is null;
    }

    private static InputException ScheduleIsFree(string name, ParameterSpec spec) =>
        new(
            spec.Place,
            $"{name} follows a schedule, so it cannot be estimated as one number. "
                + "Name a parameter among the schedule's values, and estimate that."
        );

    private static InputException NoStart(string name, ParameterSpec spec) =>
        new(spec.Place, $"{name} has no default to start from. Give one, as in {{ start = 1 }}.");

    private InputException UnusedName(string name, Statement statement)
    {
        bool isSetting = statement.Owner.Settings.Any(setting => setting.Name == name);
        Message remedy = isSetting
            ? Message.Of($"It is a setting: give it under [settings], or with {Option.Set}.")
            : statement.Owner.Model?.WhyNotAParameter(name) ?? Suggest(name, Parameters.Keys);
        return new(
            statement.Spec.Place,
            $"{Quote(name)} is not a parameter of this problem, and no formula uses it. {remedy}"
        );
    }

    /// <summary>What was said of a parameter, and the subproblem whose file said it.</summary>
    private sealed record Statement(ParameterSpec Spec, Subproblem Owner);
}
