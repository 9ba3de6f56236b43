using TbCalibrate.Formulas;

namespace TbCalibrate.Models.Custom;

/// <summary>Why a part of a formula is watched, which says at which of its values the solver must take care.</summary>
internal enum WatchKind
{
    /// <summary>It decides a comparison, abs, sign, min or max, so the equations jump or bend at its zero.</summary>
    Switch,

    /// <summary>It is squared, multiplied, divided by or the like, so a pulse may be centred on its zero.</summary>
    Factor,

    /// <summary>It is the argument of exp, so a pulse or a steep rise lies where it is near zero.</summary>
    Exponent,

    /// <summary>It is the argument of sin or cos, so peaks and zeros come at each quarter turn.</summary>
    Angle,
}

/// <summary>Some watched parts of a model's rates, and the tape that gives them in this order.</summary>
internal sealed record WatchList(WatchKind[] Kinds, Tape Tape)
{
    public int Count => Kinds.Length;
}

/// <summary>The parts of a model's rates that can make them jump, bend or peak briefly.</summary>
internal sealed class Watches
{
    private readonly RateGraph graph;
    private readonly List<Watch> found = [];

    public Watches(RateGraph graph, Node? hold)
    {
        this.graph = graph;
        foreach (Node node in graph.InOrder.Where(graph.Moves))
        {
            if (graph.SwitchOf(node) is { } decider)
                found.Add(new Watch(decider, WatchKind.Switch, graph.DependsOnStates(node)));
            WatchOperands(node);
        }

        if (hold is not null)
        {
            // It is checked after each step as a state's switch is, since a slide has no landmarks of its own.
            found.Add(new Watch(graph.Simplifier.Simplify([hold])[0], WatchKind.Switch, DependsOnStates: true));
            Hold = List([found[^1]]);
        }

        Watch[] distinct = [.. found.Distinct()];
        OfTime = List(distinct.Where(watch => !watch.DependsOnStates).OrderBy(watch => watch.Node.Depth));
        Watch[] onStates = [.. distinct.Where(watch => watch.DependsOnStates)];
        OfStates = List(onStates);
        StateSwitchNodes = [.. onStates.Select(watch => watch.Node)];
        Triggers = List(distinct.Where(watch => watch.Kind != WatchKind.Angle).OrderBy(watch => watch.Kind));
        FollowSchedules = graph.MovingParameters.Any(OfTime.Tape.UsedInputs.Contains);
    }

    /// <summary>Those that time and the parameters settle. Each comes after those that it is made from.</summary>
    public WatchList OfTime { get; }

    /// <summary>The switches that depend on a state.</summary>
    public WatchList OfStates { get; }

    public Node[] StateSwitchNodes { get; }

    /// <summary>For a slide, the one watch that is positive for as long as it lasts.</summary>
    public WatchList? Hold { get; }

    /// <summary>All whose zero can be a jump, switches first.</summary>
    public WatchList Triggers { get; }

    /// <summary>Whether a schedule or a scenario moves any of <see cref="OfTime"/>.</summary>
    public bool FollowSchedules { get; }

    private void WatchOperands(Node node)
    {
        switch (node.Op)
        {
            case Op.Exp:
                WatchIfOfTime(node.Operands[0], WatchKind.Exponent);
                break;
            case Op.Sin or Op.Cos:
                WatchIfOfTime(node.Operands[0], WatchKind.Angle);
                break;
            case Op.Floor:
                WatchWholeNumbers(node.Operands[0]);
                break;
            case Op.Atan or Op.Tanh or Op.Sqrt or Op.Divide:
                WatchIfOfTime(node.Operands[^1], WatchKind.Factor);
                break;
            case Op.Power:
            case Op.Multiply when node.Operands.All(IsOfTime):
                WatchIfOfTime(node.Operands[0], WatchKind.Factor);
                WatchIfOfTime(node.Operands[1], WatchKind.Factor);
                break;
        }
    }

    /// <summary>sin(πx) changes its sign wherever x passes a whole number.</summary>
    private void WatchWholeNumbers(Node value)
    {
        Node angle = graph.Simplifier.Apply(Op.Multiply, graph.Simplifier.Constant(Math.PI), value);
        bool dependsOnStates = graph.DependsOnStates(value);
        if (!dependsOnStates)
            found.Add(new Watch(angle, WatchKind.Angle, DependsOnStates: false));
        found.Add(new Watch(graph.Simplifier.Apply(Op.Sin, angle), WatchKind.Switch, dependsOnStates));
    }

    private bool IsOfTime(Node node) => graph.Moves(node) && !graph.DependsOnStates(node);

    private void WatchIfOfTime(Node node, WatchKind kind)
    {
        if (IsOfTime(node))
            found.Add(new Watch(node, kind, DependsOnStates: false));
    }

    private WatchList List(IEnumerable<Watch> chosen)
    {
        Watch[] watches = [.. chosen];
        var tape = new Tape([.. watches.Select(watch => watch.Node)], graph.Inputs);
        return new WatchList([.. watches.Select(watch => watch.Kind)], tape);
    }

    private sealed record Watch(Node Node, WatchKind Kind, bool DependsOnStates);
}
