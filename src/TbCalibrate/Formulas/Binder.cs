using static TbCalibrate.Wording;

namespace TbCalibrate.Formulas;

/// <summary>
/// Turns formulas into nodes. It leaves names to its caller, and catches those that are defined by themselves.
/// </summary>
internal sealed class Binder
{
    /// <summary>The longest chain of operations and definitions. It keeps the recursion within any stack.</summary>
    public const int LongestChain = 1000;

    /// <summary>Following a definition takes about as much stack as this many operations.</summary>
    private const int DepthOfDefinition = 4;

    private const string If = "if";
    private const string Mod = "mod";

    /// <summary>The definitions being bound, each of which led to the next.</summary>
    private readonly List<(string Name, Formula Formula)> open = [];
    private int depth;

    /// <summary>Each == and != that has been bound, with where it is written.</summary>
    public List<(Node Node, Formula Formula, int At)> Equalities { get; } = [];

    /// <summary>The error for a name that means nothing, with the nearest of those that do.</summary>
    public static InputException Unknown(Formula formula, Reference reference, IEnumerable<string> known)
    {
        bool isFunction = reference.Arguments is not null;
        string kind = isFunction ? "function" : "name";
        IEnumerable<string> candidates = isFunction ? [.. Arithmetic.Functions.Keys, If, Mod, .. known] : known;
        return formula.Error(
            reference.At,
            $"{Quote(reference.Name)} is not a known {kind}. {Suggest(reference.Name, candidates)}"
        );
    }

    /// <summary>Binds the definition of a name, which may lead to other definitions.</summary>
    public Node Define(string name, Formula formula, Func<Formula, Reference, Node> resolve) =>
        Guard(name, formula, () => Bind(formula, formula.Root, resolve));

    /// <summary>Runs whatever binds a name's formula, and refuses to come back to the same name meanwhile.</summary>
    public Node Guard(string name, Formula formula, Func<Node> bind)
    {
        int earlier = open.FindIndex(each => each.Name == name);
        if (earlier >= 0)
            throw Cycle(name, earlier);

        open.Add((name, formula));
        depth += DepthOfDefinition;
        Node node = bind();
        depth -= DepthOfDefinition;
        open.RemoveAt(open.Count - 1);
        return node;
    }

    public Node Bind(Formula formula, Expression expression, Func<Formula, Reference, Node> resolve)
    {
        depth++;
        if (depth > LongestChain)
            throw TooDeep(formula, expression);

        Node node = expression switch
        {
            Literal literal => BindLiteral(formula, literal),
            Operation operation => BindOperation(formula, operation, resolve),
            Comparisons run => BindComparisons(formula, run, resolve),
            _ => BindReference(formula, (Reference)expression, resolve),
        };
        depth--;
        return node;
    }

    private static Node BindLiteral(Formula formula, Literal literal)
    {
        if (!double.IsFinite(literal.Value))
            throw formula.Error(literal.At, "this number is too large. Correct it.");
        return Node.Constant(literal.Value);
    }

    private static Node Function(Formula formula, Reference call, Op op, Node[] arguments)
    {
        if (op is Op.Min or Op.Max)
        {
            if (arguments.Length < 2)
                throw formula.Error(call.At, $"{call.Name} takes two or more values. Add one.");
            return arguments.Aggregate((a, b) => Node.Apply(op, a, b));
        }

        if (arguments.Length != 1)
            throw formula.Error(call.At, $"{call.Name} takes one value. Remove the others.");
        return Node.Apply(op, arguments[0]);
    }

    private static Node Choice(Formula formula, Reference call, Node[] arguments)
    {
        if (arguments is not [Node condition, Node then, Node otherwise])
            throw formula.Error(call.At, "if takes three values. Write if(condition, value if so, value if not).");
        return Node.If(condition, then, otherwise);
    }

    /// <summary>The remainder has the sign of the divisor, as in R and Python.</summary>
    private static Node Remainder(Formula formula, Reference call, Node[] arguments)
    {
        if (arguments is not [Node value, Node divisor])
            throw formula.Error(call.At, "mod takes two values. Write mod(t, 12) for the remainder of t over 12.");
        return value - divisor * Node.Apply(Op.Floor, value / divisor);
    }

    private static InputException TooDeep(Formula formula, Expression expression) =>
        formula.Error(
            expression.At,
            $"operations and definitions are nested deeper than the limit of {Exact(LongestChain)}. Shorten the chain."
        );

    private Node BindOperation(Formula formula, Operation operation, Func<Formula, Reference, Node> resolve)
    {
        Node left = Bind(formula, operation.Left, resolve);
        Node? right = operation.Right is null ? null : Bind(formula, operation.Right, resolve);
        return Node.Apply(operation.Op, left, right);
    }

    private Node BindComparisons(Formula formula, Comparisons run, Func<Formula, Reference, Node> resolve)
    {
        Node? all = null;
        Node left = Bind(formula, run.Operands[0], resolve);
        for (int i = 0; i < run.Ops.Count; i++)
        {
            Node right = Bind(formula, run.Operands[i + 1], resolve);
            Node comparison = Node.Apply(run.Ops[i], left, right);
            if (comparison.Op is Op.Equal or Op.NotEqual)
                Equalities.Add((comparison, formula, run.At));
            all = all is null ? comparison : Node.Apply(Op.And, all, comparison);
            left = right;
        }
        return all!;
    }

    private Node BindReference(Formula formula, Reference reference, Func<Formula, Reference, Node> resolve)
    {
        if (reference.Arguments is null)
            return reference.Name == "pi" ? Node.Constant(Math.PI) : resolve(formula, reference);

        bool isFunction = Arithmetic.Functions.TryGetValue(reference.Name, out Op op);
        if (!isFunction && reference.Name is not (If or "ifelse" or Mod))
            return resolve(formula, reference);

        Node[] arguments = [.. reference.Arguments.Select(argument => Bind(formula, argument, resolve))];
        if (reference.Name == Mod)
            return Remainder(formula, reference, arguments);
        return isFunction ? Function(formula, reference, op, arguments) : Choice(formula, reference, arguments);
    }

    private InputException Cycle(string name, int first)
    {
        Formula last = open[^1].Formula;
        Reference? mention = last.References()
            .FirstOrDefault(reference => name.EndsWith(reference.Name, StringComparison.Ordinal));
        string cycle = string.Join(" -> ", open[first..].Select(each => each.Name).Append(name));
        return last.Error(
            mention?.At ?? 0,
            $"{name} is defined by itself, in a cycle: {cycle}. Give one of them a value of its own."
        );
    }
}
