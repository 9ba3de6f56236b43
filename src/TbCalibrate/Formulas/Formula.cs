using static TbCalibrate.Wording;

namespace TbCalibrate.Formulas;

/// <summary>A piece of a formula, and the index of the character that it is known by.</summary>
internal abstract record Expression(int At);

internal sealed record Literal(int At, double Value) : Expression(At);

/// <summary>A name, with its arguments if it is followed by brackets.</summary>
internal sealed record Reference(int At, string Name, IReadOnlyList<Expression>? Arguments) : Expression(At)
{
    public SelectedName Parts => SelectedName.Parse(Name);
}

internal sealed record Operation(int At, Op Op, Expression Left, Expression? Right) : Expression(At);

/// <summary>One comparison or a run of them, such as a &lt; t &lt; b, which holds where each does.</summary>
internal sealed record Comparisons(int At, IReadOnlyList<Op> Ops, IReadOnlyList<Expression> Operands) : Expression(At);

/// <summary>A parsed formula that can point at its own characters.</summary>
internal sealed class Formula
{
    public const int LongestText = 4000;
    public const int DeepestNesting = 50;

    private const int ShownBeforeError = 50;
    private const int ShownAfterError = 30;

    public Formula(string text, Place place)
    {
        Text = text;
        Place = place;
        CheckLength();
        CheckNesting();
        Root = FormulaParser.Parse(this);
    }

    public string Text { get; }

    public Place Place { get; }

    public Expression Root { get; }

    /// <summary>Every name in the formula, functions included.</summary>
    public IEnumerable<Reference> References()
    {
        var waiting = new Stack<Expression>([Root]);
        while (waiting.TryPop(out Expression? next))
        {
            if (next is Operation operation)
            {
                if (operation.Right is not null)
                    waiting.Push(operation.Right);
                waiting.Push(operation.Left);
            }
            else if (next is Comparisons run)
            {
                foreach (Expression operand in run.Operands.Reverse())
                    waiting.Push(operand);
            }
            else if (next is Reference reference)
            {
                yield return reference;
                foreach (Expression argument in reference.Arguments ?? [])
                    waiting.Push(argument);
            }
        }
    }

    /// <summary>An error that shows the text round a character, with a mark under it.</summary>
    public InputException Error(int at, Message problem)
    {
        int from = Math.Max(0, at - ShownBeforeError);
        int to = Math.Min(Text.Length, at + ShownAfterError);
        string excerpt = string.Concat(Text[from..to].Select(c => char.IsControl(c) ? ' ' : c));
        string mark = new string(' ', at - from) + "^";
        return new InputException(Place.Then($"character {Exact(at + 1)}"), $"{problem}\n    {excerpt}\n    {mark}");
    }

    private void CheckLength()
    {
        if (Text.Length <= LongestText)
            return;

        throw Error(
            LongestText,
            $"the formula is longer than the limit of {Exact(LongestText)} characters. "
                + "Name its parts under [define] or [derived]."
        );
    }

    private void CheckNesting()
    {
        int depth = 0;
        for (int i = 0; i < Text.Length; i++)
        {
            if (Text[i] == '(')
                depth++;
            else if (Text[i] == ')')
                depth--;

            if (depth > DeepestNesting)
                throw NestedTooDeeply(i);
        }
    }

    private InputException NestedTooDeeply(int at) =>
        Error(
            at,
            $"brackets are nested deeper than the limit of {Exact(DeepestNesting)}. "
                + "Name the inner parts under [define] or [derived]."
        );
}
