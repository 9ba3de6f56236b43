using TbCalibrate.Formulas;

namespace TbCalibrate.Models.Custom;

/// <summary>An event as a tape, which gives the jumps of states and totals from the values before it.</summary>
/// <param name="Times">When it happens.</param>
/// <param name="Rows">What each of the tape's outputs is added to. The totals are numbered after the states.</param>
/// <param name="Jumps">The tape, whose inputs are the parameters, the time and the states.</param>
internal sealed record EventProgram(EventTimes Times, int[] Rows, Tape Jumps)
{
    /// <summary>The jump of each state and total.</summary>
    public static Node[] JumpsOf(InstantEvent happening, Equations equations, EquationBinder binder)
    {
        Node[] jumps = [.. Enumerable.Repeat(Node.Constant(0), binder.Layout.Count + binder.Totals.Count)];
        if (happening.Flow is { } flow)
        {
            CustomProgram.Add(binder.MovementsOf(flow), jumps);
            AddPulses(happening.Name, equations, binder, jumps);
        }

        foreach ((string name, Formula value) in happening.Set)
        {
            if (!equations.States.Any(state => state.Name == name))
                throw NotAState(name, value, equations);

            int state = binder.Layout.Find(name)!.First;
            jumps[state] = binder.Bind(value, binder.Everyone with { IsOfFlow = true }) - binder.State(state);
        }
        return jumps;
    }

    public static EventProgram Compile(EventTimes times, Node[] jumps, int inputs)
    {
        int[] rows = [.. Enumerable.Range(0, jumps.Length).Where(row => !jumps[row].IsConstant(0))];
        return new(times, rows, new Tape([.. rows.Select(row => jumps[row])], inputs));
    }

    /// <summary>A total, or a state that counts, jumps by the part of its rate that is the event's.</summary>
    private static void AddPulses(string name, Equations equations, EquationBinder binder, Node[] jumps)
    {
        var simplifier = new Simplifier();
        void Add(int row, Formula formula, Expression rate, Scope scope)
        {
            Node[] both = [binder.Bind(formula, rate, scope with { Pulse = name }), binder.Bind(formula, rate, scope)];
            if (simplifier.Simplify(both) is [Node with, Node without] && with != without)
                jumps[row] += with - without;
        }

        foreach ((int row, State state) in equations.States.Index())
            Add(row, state.Change, state.Change.Root, binder.Everyone);
        foreach ((int index, Total total) in binder.Totals.ToArray().Index())
            Add(binder.Layout.Count + index, total.Formula, total.Call.Arguments![0], total.Scope);
    }

    private static InputException NotAState(string name, Formula value, Equations equations) =>
        new(
            value.Place,
            $"{Wording.Quote(name)} is not under [states]. "
                + Wording.Suggest(name, equations.States.Select(state => state.Name))
                + " To move the people of a compartment, give from, to and share."
        );
}
