using TbCalibrate.Formulas;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>A group of a problem's data, and its label in the grouping column.</summary>
internal sealed record Group(string Value, Subproblem Subproblem);

/// <summary>A whole problem, one of its parts or one of its groups. Together they form a tree.</summary>
internal sealed class Subproblem
{
    private readonly ParameterTable table;

    public Subproblem(string prefix, ProblemSpec spec, ParameterTable table)
        : this(prefix, spec, table, whole: null) { }

    private Subproblem(string prefix, ProblemSpec spec, ParameterTable table, Subproblem? whole)
    {
        Prefix = prefix;
        Spec = spec;
        this.table = table;
        Whole = whole;
        Names = new(this, table);
    }

    /// <summary>What the full names of its parameters begin with, such as "visits."; empty at the root.</summary>
    public string Prefix { get; }

    /// <summary>What the user said, with defaults from the data where a <see cref="Preparation"/> gives any.</summary>
    public ProblemSpec Spec { get; }

    /// <summary>What the user said, and nothing else.</summary>
    public ProblemSpec Stated
    {
        get => field ?? Spec;
        init;
    }

    public Preparation? Preparation { get; init; }

    /// <summary>What names mean in its formulas.</summary>
    public NameResolver Names { get; }

    /// <summary>Null in a problem that only joins its parts.</summary>
    public Model? Model { get; set; }

    public IReadOnlyList<Setting> Settings { get; set; } = [];

    /// <summary>Null where there is no model, or where separate groups run it.</summary>
    public ModelInstance? Instance { get; set; }

    /// <summary>Null unless the problem has [economics], and this runs its model.</summary>
    public Economics? Economics { get; set; }

    /// <summary>For the user's own equations, makes a copy of the model with further outputs.</summary>
    public Func<IEnumerable<TotalFormula>, Model>? WithTotals { get; set; }

    public OrderedDictionary<string, Subproblem> Parts { get; } = [];

    /// <summary>The groups, by the name that formulas know them by.</summary>
    public OrderedDictionary<string, Group> Groups { get; } = [];

    /// <summary>The labels of its groups. Pooled groups with data have a label, but no subproblem.</summary>
    public IReadOnlyList<string> GroupLabels { get; set; } = [];

    /// <summary>For each formula that data observe, the rows that it is worked out for.</summary>
    public OrderedDictionary<string, OutputRequest[]> Rows { get; } = [];

    /// <summary>Its data sets by name. Where it has groups, each group's are here too, under the same names.</summary>
    public List<(string Name, Observations Data)> Observed { get; } = [];

    /// <summary>The span of the data in time.</summary>
    public (double First, double Last)? Years { get; set; }

    /// <summary>For a group, the subproblem that it is a group of.</summary>
    public Subproblem? Whole { get; }

    public bool IsGroup => Whole is not null;

    public IEnumerable<Subproblem> Children => Groups.Values.Select(group => group.Subproblem).Concat(Parts.Values);

    /// <summary>This subproblem and all below it.</summary>
    public IEnumerable<Subproblem> All => Children.SelectMany(child => child.All).Prepend(this);

    public Subproblem AddGroup(string name, string label)
    {
        var group = new Subproblem($"{Prefix}{name}.", Spec, table, whole: this) { Model = Model };
        Groups.Add(name, new(label, group));
        return group;
    }

    /// <summary>Whether a parameter is one of those that differ, or is tied to a formula that uses one.</summary>
    public bool DiffersByGroup(string parameter) => Spec.Groups is not null && DiffersByGroup(parameter, seen: []);

    /// <summary>
    /// The full names that a parameter may be given under; the first is what it is called.
    /// A group shares a parameter with the others, unless it differs by group or is <paramref name="own"/>.
    /// </summary>
    public string[] ParameterNames(string name, bool own = false)
    {
        if (Whole is null)
            return [Prefix + name];
        if (own || DiffersByGroup(name))
            return [Prefix + name, Whole.Prefix + name];
        return [Whole.Prefix + name];
    }

    /// <summary>Whether the user says anything of one of its parameters.</summary>
    public bool IsGiven(string name) => ParameterNames(name).Any(table.IsGiven);

    public Node Bind(Formula formula) => Names.Bind(formula);

    private bool DiffersByGroup(string parameter, HashSet<string> seen)
    {
        if (Spec.Groups!.Parameters.Contains(parameter))
            return true;
        if (!seen.Add(parameter) || Spec.Parameters.GetValueOrDefault(parameter)?.Tie is not { } formula)
            return false;
        return formula.References().Any(reference => DiffersByGroup(reference.Name, seen));
    }
}
