using System.Globalization;
using Pidgin;
using static Pidgin.Parser;
using Characters = Pidgin.Parser<char>;
using ExpressionParser = Pidgin.Parser<char, TbCalibrate.Formulas.Expression>;

namespace TbCalibrate.Formulas;

/// <summary>
/// The grammar of formulas. From the loosest to the tightest: or, and, not, comparisons, + and −, * and /, signs, ^.
/// As in R and Python, ^ groups from the right.
/// </summary>
/// <remarks>
/// Only brackets recurse, and their depth is limited before parsing, so no text can overflow the stack.
/// The words and, or and not are operators only where a name could not stand, so they remain free as names.
/// </remarks>
internal static class FormulaParser
{
    private const string AnOperator = "an operator (+ - * / ^, a comparison, and, or)";
    private const string AnOperand = "a number or a name";

    private static readonly Parser<char, int> Position = Characters.CurrentOffset.Select(offset => (int)offset);
    private static readonly ExpressionParser Whole = WholeFormula();

    public static Expression Parse(Formula formula)
    {
        Result<char, Expression> result = Whole.Parse(formula.Text);
        if (!result.Success)
            throw SyntaxError(formula, result.Error!);
        return result.Value;
    }

    private static ExpressionParser WholeFormula()
    {
        ExpressionParser? either = null;
        ExpressionParser atom = Atom(Rec(() => either!));
        ExpressionParser product = Chain(Power(atom), Infix("*", Op.Multiply), Infix("/", Op.Divide));
        ExpressionParser sum = Chain(product, Infix("+", Op.Add), Infix("-", Op.Subtract));
        ExpressionParser negation = Negation(Comparison(sum));
        ExpressionParser both = Chain(negation, Word("and", Op.And), Infix("&&", Op.And), Infix("&", Op.And));
        either = Chain(both, Word("or", Op.Or), Infix("||", Op.Or), Infix("|", Op.Or));
        return SkipWhitespaces.Then(either).Before(Characters.End.Labelled(AnOperator));
    }

    /// <summary>A number, a name, a call, or a formula in brackets.</summary>
    private static ExpressionParser Atom(ExpressionParser inner)
    {
        var close = Punctuation(')', "a closing bracket");
        var arguments = inner.SeparatedAtLeastOnce(Punctuation(',', "")).Between(Punctuation('(', ""), close);
        var name = Characters
            .Token(BeginsName)
            .Then(Characters.Token(ContinuesName).SkipMany())
            .Slice((text, _) => text.ToString())
            .Before(SkipWhitespaces);
        var selector = Selector().Optional();
        var selectedName = Map((stem, chosen) => stem + chosen.GetValueOrDefault(""), name, selector);
        ExpressionParser reference = Map(MakeReference, Position, selectedName, arguments.Optional());
        ExpressionParser bracketed = inner.Between(Punctuation('(', AnOperand), close);
        return OneOf(
            Number().Before(SkipWhitespaces).Labelled(AnOperand),
            Lookahead(Characters.Token(BeginsName))
                .Labelled(AnOperand)
                .Then(Map(Select, reference, Position, selector)),
            Map(Select, bracketed, Position, selector)
        );
    }

    /// <summary>A choice of strata in square brackets, which are kept.</summary>
    private static Parser<char, string> Selector() =>
        Char('[')
            .Labelled("")
            .Then(Characters.Token(c => c is not ('[' or ']')).SkipMany())
            .Then(Char(']').Labelled("a closing ]"))
            .Slice((text, _) => SelectedName.Tidy(text.ToString()))
            .Before(SkipWhitespaces);

    /// <summary>A selection of a whole formula is a call of a function that has no name but the selection.</summary>
    private static Expression Select(Expression whole, int at, Maybe<string> selector) =>
        selector.HasValue ? new Reference(at, selector.Value, [whole]) : whole;

    private static ExpressionParser Number()
    {
        var digits = Characters.Token(char.IsAsciiDigit).Labelled("a digit").SkipAtLeastOnce();
        var fromWhole = digits.Then(Char('.').Then(digits.Optional()).Optional()).IgnoreResult();
        var fromPoint = Char('.').Then(digits);
        var exponent = OneOf("eE").Then(OneOf("+-").Optional()).Then(digits);
        var value = fromWhole
            .Or(fromPoint)
            .Then(exponent.Optional())
            .Slice((text, _) => double.Parse(text, CultureInfo.InvariantCulture));
        return Map(Expression (at, number) => new Literal(at, number), Position, value);
    }

    private static ExpressionParser Power(ExpressionParser atom)
    {
        var signs = Punctuation('+', AnOperand).Or(Punctuation('-', AnOperand)).Many();
        var signed = Map((all, value) => new Signed(all.Count(sign => sign == '-') % 2 == 1, value), signs, atom);
        return signed.SeparatedAtLeastOnce(Punctuation('^', AnOperator)).Select(GroupFromRight);
    }

    private static ExpressionParser Comparison(ExpressionParser operand)
    {
        var comparison = OneOf(
            Infix("<=", Op.LessOrEqual),
            Infix("<", Op.Less),
            Infix(">=", Op.GreaterOrEqual),
            Infix(">", Op.Greater),
            Infix("==", Op.Equal),
            Infix("!=", Op.NotEqual)
        );
        return Map(JoinComparisons, operand, Links(comparison, operand));
    }

    private static ExpressionParser Negation(ExpressionParser operand)
    {
        var operandFollows = Lookahead(Characters.Token(c => c == '(' || ContinuesName(c)));
        var word = Try(Word("not", Op.Not).Before(operandFollows));
        var nots = word.Or(Infix("!", Op.Not)).Labelled(AnOperand).Many();
        return Map(Negate, nots, operand);
    }

    /// <summary>Operands joined by operators that group from the left.</summary>
    private static ExpressionParser Chain(ExpressionParser operand, params Parser<char, Operator>[] operators) =>
        Map(GroupFromLeft, operand, Links(OneOf(operators), operand));

    private static Parser<char, IEnumerable<Link>> Links(Parser<char, Operator> joiner, ExpressionParser operand) =>
        Map((op, right) => new Link(op, right), joiner.Labelled(AnOperator), operand).Many();

    private static Parser<char, Operator> Infix(string symbol, Op op) =>
        Map((at, _) => new Operator(at, op), Position, Try(String(symbol))).Before(SkipWhitespaces);

    private static Parser<char, Operator> Word(string word, Op op)
    {
        var wholeWord = Try(String(word).Before(Not(Lookahead(Characters.Token(ContinuesName)))));
        return Map((at, _) => new Operator(at, op), Position, wholeWord).Before(SkipWhitespaces);
    }

    private static Parser<char, char> Punctuation(char symbol, string label) =>
        Char(symbol).Labelled(label).Before(SkipWhitespaces);

    private static bool BeginsName(char c) => char.IsLetter(c) || c == '_';

    private static bool ContinuesName(char c) => char.IsLetterOrDigit(c) || c is '_' or '.';

    private static Expression MakeReference(int at, string name, Maybe<IEnumerable<Expression>> arguments) =>
        new Reference(at, name, arguments.HasValue ? [.. arguments.Value] : null);

    private static Expression GroupFromLeft(Expression first, IEnumerable<Link> links)
    {
        Expression result = first;
        foreach (Link link in links)
            result = link.After(result);
        return result;
    }

    private static Expression GroupFromRight(IEnumerable<Signed> parts)
    {
        Expression? exponent = null;
        foreach (Signed part in parts.Reverse())
        {
            int at = part.Value.At;
            Expression power = exponent is null ? part.Value : new Operation(at, Op.Power, part.Value, exponent);
            exponent = part.IsNegative ? new Operation(at, Op.Negate, power, null) : power;
        }
        return exponent!;
    }

    private static Expression JoinComparisons(Expression first, IEnumerable<Link> links)
    {
        Link[] run = [.. links];
        if (run.Length == 0)
            return first;

        Op[] ops = [.. run.Select(link => link.Operator.Op)];
        return new Comparisons(run[0].Operator.At, ops, [first, .. run.Select(link => link.Right)]);
    }

    private static Expression Negate(IEnumerable<Operator> nots, Expression operand)
    {
        foreach (Operator not in nots)
            operand = new Operation(not.At, Op.Not, operand, null);
        return operand;
    }

    private static InputException SyntaxError(Formula formula, ParseError<char> error)
    {
        string text = formula.Text;
        int at = Math.Min(text.Length, (int)error.ErrorOffset);
        if (at == text.Length)
            return formula.Error(at, $"the formula ends too soon. {Advice(error)}");

        string advice = text[at] == '=' ? "Comparisons are written <, <=, >, >=, == and !=." : Advice(error);
        return formula.Error(at, $"{Wording.Quote(text[at..(at + 1)])} does not belong here. {advice}");
    }

    private static string Advice(ParseError<char> error)
    {
        IEnumerable<string> labels = error.Expected.Select(each => each.Label ?? "");
        string[] wanted = [.. labels.Except(["", "digit", "whitespace"]).Order(StringComparer.Ordinal)];
        return wanted.Length > 0
            ? $"Put {Wording.List(wanted, "or")} here."
            : "Formulas have numbers, names, + - * / ^, comparisons and brackets.";
    }

    // These are structs because Pidgin's Many() on any class sends the native compiler into endless generic expansion.
    private readonly record struct Operator(int At, Op Op);

    private readonly record struct Signed(bool IsNegative, Expression Value);

    /// <summary>An operator with the operand on its right.</summary>
    private readonly record struct Link(Operator Operator, Expression Right)
    {
        public Operation After(Expression left) => new(Operator.At, Operator.Op, left, Right);
    }
}
