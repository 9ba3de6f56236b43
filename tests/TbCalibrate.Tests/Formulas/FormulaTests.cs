using CsCheck;
using TbCalibrate.Formulas;
using TbCalibrate.Models;
using TbCalibrate.Models.Custom;
using TbCalibrate.Numerics;

namespace TbCalibrate.Tests.Formulas;

public class FormulaTests
{
    private const double X = 0.731;
    private const double Y = 1.377;

    [Theory]
    [InlineData("1 + 2 * 3", 7)]
    [InlineData("-2^2", -4)]
    [InlineData("2^3^2", 512)]
    [InlineData("2^-1", 0.5)]
    [InlineData("8 / 4 / 2", 1)]
    [InlineData("1 - 2 - 3", -4)]
    [InlineData(" .5e1 + 1.E-1\n", 5.1)]
    [InlineData("--3 + max(1, 5, 2)", 8)]
    public void Operators_bind_as_in_R(string text, double expected) => Close(expected, Evaluate(text).Value, 1e-15);

    [Theory]
    [InlineData("1 + 1 > 1", 1)]
    [InlineData("2 >= 2 and 2 <= 2 and 2 == 2", 1)]
    [InlineData("2 > 2 or 2 < 2 or 2 != 2", 0)]
    [InlineData("1 or 1 and 0", 1)]
    [InlineData("not 1 > 2", 1)]
    [InlineData("not 0 and 0", 0)]
    [InlineData("!(x > y) && (0 || 1) & 1 | 0", 1)]
    [InlineData("0 < x < 0.5", 0)]
    [InlineData("y > 1 > x", 1)]
    [InlineData("x<-1", 0)]
    [InlineData("if(x > y, log(-1), 3) + ifelse(1, 4, 5)", 7)]
    [InlineData("x < 0 and log(-x) > 1", 0)]
    [InlineData("sign(-x) + sign(0)", -1)]
    [InlineData("log(-1) > 0", double.NaN)]
    [InlineData("if(log(-1), 1, 2)", double.NaN)]
    public void A_condition_is_one_or_zero(string text, double expected) =>
        Assert.Equal(expected, Evaluate(text).Value);

    [Fact]
    public void The_words_of_logic_remain_free_as_names()
    {
        var formula = new Formula("or * not - not - 1 + and + order or notified", "here");

        Assert.Equal(["or", "not", "not", "and", "order", "notified"], formula.References().Select(each => each.Name));
    }

    [Fact]
    public void Random_formulas_have_the_right_values_and_derivatives() => ForAll(RandomFormula.Any, 400, formula =>
        {
            const double Step = 1e-6;
            Dual found = Evaluate(formula.Text);

            Near(formula.Value(X, Y), found.Value, 1e-9);
            Near((formula.Value(X + Step, Y) - formula.Value(X - Step, Y)) / (2 * Step), found.Slopes[0], 1e-5);
            Near((formula.Value(X, Y + Step) - formula.Value(X, Y - Step)) / (2 * Step), found.Slopes[1], 1e-5);
        });

    [Fact]
    public void A_sweep_backwards_gives_the_same_slopes() => ForAll(RandomFormula.Any, 400, formula =>
        {
            var run = new BackwardRun(new Tape([Bind(formula.Text, inputOfY: 1)], 2));
            run.Inputs[0] = X;
            run.Inputs[1] = Y;
            Dual expected = Evaluate(formula.Text);

            run.Run();

            Near(expected.Value, run.Run(), 1e-12);
            Near(expected.Slopes[0], run.SlopeIn(0), 1e-10);
            Near(expected.Slopes[1], run.SlopeIn(1), 1e-10);
        });

    /// <summary>Here x is a parameter and y a state, each with a derivative of its own.</summary>
    [Fact]
    public void A_compiled_rate_of_change_agrees_with_the_tape() => ForAll(RandomFormula.Any, 400, formula =>
        {
            var graph = new RateGraph([Bind(formula.Text, inputOfY: 2)], parameters: 1, states: 1, []);
            var system = new CustomSystem(RateCompiler.Compile(graph), new RunPlan([], [], []), derivatives: 2);
            system.Load([Dual.Variable(X, 0)], 1, 0);
            var state = new Block[1];
            GradientRow.Write(state, 0, Dual.Variable(Y, 1));
            var rate = new Block[1];
            var jacobian = new double[1];

            system.Derivative(0, state, rate);
            system.Jacobian(0, state, jacobian);

            Dual expected = Evaluate(formula.Text);
            Dual found = GradientRow.Read(rate, 0);
            Near(expected.Value, found.Value, 1e-10);
            Near(expected.Slopes[0], found.Slopes[0], 1e-10);
            Near(expected.Slopes[1], found.Slopes[1], 1e-10);
            Near(expected.Slopes[1], jacobian[0], 1e-10);
        });

    [Fact]
    public void Damaged_formulas_give_a_value_or_an_error_with_a_place()
    {
        Gen<string> junk = Gen.String[Gen.Char["()+-*/^,. e1x$\"\0é<>=!&|"], 0, 3];
        ForAll(Gen.Select(RandomFormula.Any, Gen.Int[0, 1000], Gen.Int[0, 3], junk), 1000, sample =>
        {
            (RandomFormula formula, int place, int cut, string inserted) = sample;
            string text = formula.Text;
            int at = place % (text.Length + 1);
            string damaged = text[..at] + inserted + text[Math.Min(text.Length, at + cut)..];

            Exception error = Record.Exception(() => Evaluate(damaged));

            if (error is not null)
                Says("here, character ", Assert.IsType<InputException>(error).Message);
        });
    }

    [Theory]
    [InlineData("x + * y", 5, "a number or a name")]
    [InlineData("2 x", 3, "an operator")]
    [InlineData("(x + y", 7, "a closing bracket")]
    [InlineData("x + z", 5, "not a known name")]
    [InlineData("1 + epx(x)", 5, "Did you mean \"exp\"")]
    [InlineData("exp(x, y)", 1, "takes one value")]
    [InlineData("x = y", 3, "==")]
    [InlineData("x > and", 5, "not a known name")]
    [InlineData("2 * if(x, y)", 5, "takes three values")]
    [InlineData("System.IO.File.Delete(x)", 1, "not a known function")]
    public void An_error_points_at_its_character(string text, int character, string problem)
    {
        string message = Assert.Throws<InputException>(() => Evaluate(text)).Message;

        Assert.StartsWith($"here, character {character}:", message, StringComparison.Ordinal);
        Says(problem, message);
        Assert.EndsWith($"\n    {new string(' ', character - 1)}^", message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("(", 51, "limit of 50")]
    [InlineData("x^", 1900, "limit of 1000")]
    [InlineData("!", 3000, "limit of 1000")]
    [InlineData("x+", 2500, "limit of 4000")]
    public void Excess_meets_a_stated_limit(string piece, int times, string limit)
    {
        string text = string.Concat(Enumerable.Repeat(piece, times)) + "x";

        Says(limit, Assert.Throws<InputException>(() => Evaluate(text)).Message);
    }

    [Theory]
    [InlineData("x * y - x / y + -x")]
    [InlineData("(1 + x * x) ^ y")]
    [InlineData("exp(x) + log(1 + x * x) + sqrt(1 + x * x)")]
    [InlineData("sin(x) * cos(x * y) + atan(x) + tanh(x)")]
    [InlineData("abs(x - 100) + min(x, 2 * x) + max(x, 3 * x)")]
    public void A_derivative_as_a_formula_matches_a_central_difference(string text)
    {
        const double Step = 1e-5;
        Node formula = Bind(text, inputOfY: 1);
        double difference = (ValueAt(formula, X + Step) - ValueAt(formula, X - Step)) / (2 * Step);

        Node derivative = Differentiation.RateOf(formula, input => Node.Constant(input == 0 ? 1 : 0));

        Near(difference, ValueAt(derivative, X), 1e-7);
    }

    private static double ValueAt(Node formula, double x)
    {
        var run = new TapeRun<Real>(new Tape([formula], 2));
        run.Inputs[0] = x;
        run.Inputs[1] = Y;
        run.Run();
        return run[0].Value;
    }

    private static void Near(double expected, double actual, double tolerance) =>
        Assert.Equal(expected, actual, tolerance * (1 + Math.Abs(expected)));

    private static Node Bind(string text, int inputOfY)
    {
        var formula = new Formula(text, "here");
        Dictionary<string, Node> names = new() { ["x"] = Node.Input(0), ["y"] = Node.Input(inputOfY) };
        return new Binder().Bind(formula, formula.Root, (_, name) =>
        {
            if (name.Arguments is null && names.TryGetValue(name.Name, out Node input))
                return input;
            throw Binder.Unknown(formula, name, names.Keys);
        });
    }

    private static Dual Evaluate(string text)
    {
        var run = new TapeRun<Dual>(new Tape([Bind(text, inputOfY: 1)], 2));
        run.Inputs[0] = Dual.Variable(X, 0);
        run.Inputs[1] = Dual.Variable(Y, 1);
        run.Run();
        return run[0];
    }
}
