using TbCalibrate.Formulas;
using static TbCalibrate.Models.Custom.RateProgram;

namespace TbCalibrate.Models.Custom;

/// <summary>Writes each rate of change as sums of terms, and turns those into a <see cref="RateProgram"/>.</summary>
/// <remarks>No factor is multiplied into a bracket, as 10⁹ (t − 4) would lose its digits that way.</remarks>
internal sealed class RateCompiler
{
    /// <summary>A function's instruction writes its value and its two slopes.</summary>
    private const int RegistersOfFunction = 3;

    private readonly RateGraph graph;
    private readonly Simplifier nodes;
    private readonly Node unit;

    /// <summary>The nodes that are one term, which costs no more to repeat than to look up.</summary>
    private readonly Dictionary<Node, Term> singleTerms = [];

    /// <summary>The longer sums that have one use, which takes them over.</summary>
    private readonly Dictionary<Node, TermSum> openSums = [];

    private readonly Dictionary<Term, int> storedTerms = [];
    private readonly Dictionary<Term, int> storedWeights = [];
    private readonly OrderedDictionary<Node, int> steady = [];
    private readonly List<(int Parameter, int Register)> moving = [];
    private readonly List<Calculation> forValues = [];
    private readonly List<Calculation> forSlopes = [];
    private readonly List<Rule> intermediates = [];

    /// <summary>The registers that depend on a state or a parameter, and so may have derivatives.</summary>
    private readonly HashSet<int> differentiable;

    private readonly Subtotals subtotals;
    private int registers;

    private RateCompiler(RateGraph graph)
    {
        this.graph = graph;
        nodes = graph.Simplifier;
        unit = nodes.Constant(1);
        subtotals = new Subtotals(nodes);
        registers = FirstState + graph.States;
        differentiable = [.. Enumerable.Range(FirstState, graph.States)];
    }

    public static RateProgram Compile(RateGraph graph) => new RateCompiler(graph).Compile();

    private RateProgram Compile()
    {
        IEnumerable<Node> mentions = graph.InOrder.SelectMany(node => node.Operands).Concat(graph.Outputs);
        Dictionary<Node, int> uses = mentions.CountBy(node => node).ToDictionary();
        foreach (Node node in graph.InOrder.Where(graph.Moves))
        {
            TermSum sum = Expand(node);
            if (sum.Terms is [Term only])
                singleTerms[node] = only;
            else if (uses[node] > 1)
                singleTerms[node] = Plain(Store(sum));
            else
                openSums[node] = sum;
        }

        Rule[] rates = [.. graph.Outputs.Select(output => RuleOf(subtotals.UseIn(Take(output))))];
        return Pack(rates);
    }

    private RateProgram Pack(Rule[] rates)
    {
        var packer = new RatePacker(registers, graph.States, steady.Values);
        Instruction[] values = packer.Pack(forValues);
        Instruction[] slopes = packer.Pack(forSlopes);

        Link PlacedLink(Link link) =>
            new(packer.PlaceOf(link.First), packer.PlaceOf(link.Second), packer.PlaceOf(link.Source));
        Rule Placed(Rule rule) => new(packer.PlaceOf(rule.Register), Array.ConvertAll(rule.Links, PlacedLink));
        return new RateProgram
        {
            States = graph.States,
            Registers = packer.Registers,
            SteadyTape = new Tape([.. steady.Keys], graph.Parameters),
            SteadyRegisters = [.. steady.Values],
            SteadyGathers = [.. packer.SteadyGathers],
            Moving = [.. moving],
            ForValues = values,
            ForSlopes = slopes,
            Terms = [.. packer.Terms],
            Gathers = [.. packer.Gathers],
            Intermediates = [.. intermediates.Select(Placed)],
            Rates = [.. rates.Select(Placed)],
        };
    }

    private TermSum Expand(Node node)
    {
        if (node.Op == Op.Input)
            return SumOf(Plain(InputRegister(node.Index)));

        Node left = node.Operands[0];
        Node right = node.Operands[^1];
        return node.Op switch
        {
            Op.Add => Take(left).Add(Take(right)),
            Op.Subtract => Take(left).Subtract(Take(right)),
            Op.Negate => new TermSum(nodes).Subtract(Take(left)),
            Op.Multiply => SumOf(Multiply(TermOf(left), TermOf(right))),
            Op.Divide when !graph.Moves(right) => SumOf(Divide(TermOf(left), right)),
            _ => SumOf(Plain(StoreFunction(node))),
        };
    }

    private TermSum SumOf(Term term) => new TermSum(nodes).Add(term);

    /// <summary>A node as a sum that the caller may change.</summary>
    private TermSum Take(Node node) => openSums.Remove(node, out TermSum? sum) ? sum : SumOf(TermOf(node));

    private Term TermOf(Node node)
    {
        if (!graph.Moves(node))
            return new Term(node, One, One);
        return openSums.Remove(node, out TermSum? sum) ? Plain(Store(sum)) : singleTerms[node];
    }

    private Term Plain(int register) => new(unit, register, One);

    private Term Divide(Term term, Node divisor) => term with { Factor = nodes.Apply(Op.Divide, term.Factor, divisor) };

    private Term Multiply(Term left, Term right)
    {
        Node factor = nodes.Apply(Op.Multiply, left.Factor, right.Factor);
        if (left.First == One)
            return right with { Factor = factor };
        if (right.First == One)
            return left with { Factor = factor };
        return new Term(factor, Store(left with { Factor = unit }), Store(right with { Factor = unit }));
    }

    private int InputRegister(int input)
    {
        if (input == graph.Parameters)
            return Time;
        if (input > graph.Parameters)
            return FirstState + input - graph.Parameters - 1;

        moving.Add((input, registers));
        differentiable.Add(registers);
        return registers++;
    }

    private int SteadyRegister(Node node)
    {
        if (node == unit)
            return One;
        if (steady.TryGetValue(node, out int register))
            return register;

        steady.Add(node, registers);
        if (node.Op != Op.Constant)
            differentiable.Add(registers);
        return registers++;
    }

    /// <summary>The register that holds a term as it is, if there is one.</summary>
    private int? RegisterOf(Term term)
    {
        if (term.First == One)
            return SteadyRegister(term.Factor);
        return term.Second == One && term.Factor == unit ? term.First : null;
    }

    private int Store(Term term)
    {
        if (RegisterOf(term) is { } register)
            return register;
        if (!storedTerms.TryGetValue(term, out int stored))
        {
            stored = Store(SumOf(term));
            storedTerms.Add(term, stored);
        }
        return stored;
    }

    /// <summary>A register that holds a sum, with its derivatives, for other values to be made from.</summary>
    private int Store(TermSum sum)
    {
        TermSum shorter = subtotals.UseIn(sum);
        int register = Keep(RuleOf(shorter));
        subtotals.Add(sum, register);
        return register;
    }

    private int Keep(Rule rule)
    {
        if (rule.Links.Length > 0)
        {
            intermediates.Add(rule);
            differentiable.Add(rule.Register);
        }
        return rule.Register;
    }

    private int StoreFunction(Node node)
    {
        int left = Store(TermOf(node.Operands[0]));
        int right = node.Operands.Length > 1 ? Store(TermOf(node.Operands[1])) : One;
        int target = registers;
        registers += RegistersOfFunction;
        forValues.Add(new Calculation(node.Op, [new Product(One, left, right)], target));

        Link[] links = [new(target + 1, One, left), new(target + 2, One, right)];
        return Keep(new Rule(target, Array.FindAll(links, link => differentiable.Contains(link.Source))));
    }

    /// <summary>All the terms that a register takes part in make one link, as each link costs a whole row.</summary>
    private Rule RuleOf(TermSum sum)
    {
        List<Link> links = [];
        OrderedDictionary<int, TermSum> weights = [];
        void AddWeight(int source, Node factor, int other)
        {
            if (!differentiable.Contains(source))
                return;
            if (!weights.TryGetValue(source, out TermSum? weight))
                weights.Add(source, weight = new TermSum(nodes));
            weight.Add(new Term(factor, other, One));
        }

        foreach (Term term in sum.Terms)
        {
            AddWeight(term.First, term.Factor, term.Second);
            AddWeight(term.Second, term.Factor, term.First);
            int factor = SteadyRegister(term.Factor);
            if (differentiable.Contains(factor))
                links.Add(new Link(term.First, term.Second, factor));
        }

        foreach ((int source, TermSum weight) in weights)
            links.Add(new Link(StoreWeight(weight), One, source));
        return new Rule(Calculate(sum, forValues), [.. links]);
    }

    private int StoreWeight(TermSum weight)
    {
        if (weight.Terms is not [Term only])
            return Calculate(weight, forSlopes);
        if (RegisterOf(only) is { } register)
            return register;
        if (!storedWeights.TryGetValue(only, out int stored))
        {
            stored = Calculate(weight, forSlopes);
            storedWeights.Add(only, stored);
        }
        return stored;
    }

    private int Calculate(TermSum sum, List<Calculation> calculations)
    {
        Product[] products = [.. sum.Terms.OrderBy(term => term.Second != One).Select(ToProduct)];
        calculations.Add(new Calculation(Op.Add, products, registers));
        return registers++;
    }

    private Product ToProduct(Term term) => new(SteadyRegister(term.Factor), term.First, term.Second);
}
