using CsCheck;
using TbCalibrate.Inference;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Tests.Solver;

/// <summary>The shortcuts that are taken only where a model has many states or many parameters.</summary>
public class LargeModelTests : Sandbox
{
    private static readonly string Strata = Project("tests/scale/s64.toml");

    /// <summary>Like sums are packed in fours, and whatever is left over is not.</summary>
    [Theory]
    [InlineData(3)]
    [InlineData(18)]
    [InlineData(61)]
    public void A_chain_of_stages_holds_Poissons_probabilities(int stages)
    {
        SolvedModel model = Chain(stages, fastRate: 0);

        double chance = Math.Exp(-4);
        for (int k = 0; k < Math.Min(stages, 12); chance *= 4.0 / ++k)
        {
            Close(chance, model.Value($"x{k}(2)"), 1e-5);
            Assert.Equal(chance * (k / 2.0 - 2), model.Slope($"x{k}(2)", "rate"), 1e-4 * chance);
        }
    }

    [Fact]
    public void A_large_stiff_model_is_solved_within_its_budget()
    {
        SolvedModel model = Chain(61, fastRate: 1e7);

        Close(4 * Math.Exp(-4), model.Value("echo(2)"), 1e-5);
    }

    [Fact]
    public void A_total_made_from_subtotals_counts_each_state_once() => ForAll(Gen.Int[1, 3].Array[20], 5, weights =>
        {
            int[] all = [.. Enumerable.Range(0, weights.Length)];
            int WeightOf(int k) => k < 10 ? weights[k / 5] : weights[k];
            string Group(int k) => string.Join(" + ", Enumerable.Range(k / 5 * 5, 5).Select(j => $"x{j}"));
            IEnumerable<string> states = all.Select(k =>
                $"x{k} = {{ initial = {k + 1}, change = 'if(t > 5, x{k} / n{k / 5}, 0)' }}"
            );
            var model = new SolvedModel(
                Write(
                    "p.toml",
                    $$"""
                    model = "custom"
                    define = { n0 = "{{Group(0)}}", n1 = "{{Group(5)}}", n2 = "{{Group(10)}}", n3 = "{{Group(15)}}" }
                    [states]
                    {{string.Join('\n', states)}}
                    sum = { initial = 0, change = "{{string.Join(" + ", all.Select(k => $"{WeightOf(k)} * x{k}"))}}" }
                    """
                )
            );

            Close(all.Sum(k => WeightOf(k) * (k + 1)), model.Value("sum(1)"), 1e-12);
        });

    /// <summary>The error is measured in standard errors of the optimum that the gradient would lead to.</summary>
    [Fact]
    public void Slopes_from_long_steps_agree_with_differences_of_the_values()
    {
        const double Step = 1e-6;
        Optimum optimum = Optimum.Find(ObjectiveOf(Strata), new FitOptions { Starts = 1 });
        var cost = new SearchCost(optimum.Space);
        double[] point = optimum.Best.Point;
        double ValueAt(int i, double move) => cost.Value([.. point.Select((z, j) => j == i ? z + move : z)]);

        double[] slopes = [.. point.Select((_, i) => (ValueAt(i, Step) - ValueAt(i, -Step)) / (2 * Step))];
        var toOptimum = new double[point.Length];
        Vectors.Multiply(optimum.Curvature.Covariance, slopes, toOptimum);

        Assert.InRange(Math.Sqrt(Vectors.Dot(slopes, toOptimum)), 0, 0.003);
    }

    /// <summary>The figures are those of tests/peers/scale_jax.py.</summary>
    [Fact]
    public void A_fit_by_strata_has_the_peers_intervals_and_the_same_bytes_on_any_threads()
    {
        string[] options = [Strata, "--starts", "2", "--intervals", "decline,reinfect", "--threads"];

        FitResult fit = Fit([.. options, "1"]);
        Dictionary<string, string> onOneThread = Contents(Out);
        Fit([.. options, "3"]);

        Assert.Equal(-2321.8426, fit.LogLikelihood, 1e-3);
        Matches(fit.Parameters["decline"], 0.4210, 0.39225, 0.44918);
        Matches(fit.Parameters["reinfect"], 0.3313, 0.2726, 0.39581);
        Assert.Equal(onOneThread, Contents(Out));
    }

    /// <summary>
    /// With a known spread the profiles are parabolas, and columns at right angles give their widths.
    /// </summary>
    [Fact]
    public void Many_linear_parameters_have_the_intervals_of_least_squares()
    {
        const int Rows = 64;
        int[] columns = [.. Enumerable.Range(1, 20)];
        static int Walsh(int row, int column) => int.PopCount(row & column) % 2 == 0 ? 1 : -1;
        string Line(int row) =>
            string.Join(
                ',',
                [.. columns.Select(k => Walsh(row, k)), columns.Sum(k => k * Walsh(row, k)) + Walsh(row, 63)]
            );
        string header = string.Join(',', [.. columns.Select(k => $"x{k}"), "y"]);
        Write("d.csv", string.Join('\n', [header, .. Enumerable.Range(0, Rows).Select(Line)]));

        FitResult fit = Fit(
            Write(
                "p.toml",
                $$"""
                model = "custom"
                parameters = { sigma = 2, {{string.Join(", ", columns.Select(k => $"b{k} = {{ start = 1 }}"))}} }
                [[data]]
                file = "d.csv"
                columns = { value = "y" }
                likelihood = "normal"
                observes = "{{string.Join(" + ", columns.Select(k => $"b{k} * x{k}"))}}"
                """
            )
        );

        const double HalfWidth = 1.959964 * 2 / 8;
        Assert.All(columns, k => Matches(fit.Parameters[$"b{k}"], k, k - HalfWidth, k + HalfWidth));
        Assert.All(columns, k => Close(0.25, fit.Parameters[$"b{k}"].StandardError, 1e-5));
    }

    private static ProblemObjective ObjectiveOf(string path) => new(Problem.Load(ProblemFile.Read(path)));

    /// <summary>Everyone passes from stage to stage at the rate 2, and an echo follows the second stage.</summary>
    private SolvedModel Chain(int stages, double fastRate)
    {
        IEnumerable<string> later = Enumerable
            .Range(1, stages - 1)
            .Select(k => $"x{k} = {{ initial = 0, change = 'rate * x{k - 1} - rate * x{k}' }}");
        return new SolvedModel(
            Write(
                "p.toml",
                $$"""
                model = "custom"
                parameters = { rate = 2, fast = {{fastRate}} }
                [states]
                x0 = { initial = 1, change = "-rate * x0" }
                {{string.Join('\n', later)}}
                echo = { initial = 0, change = "fast * (x1 - echo)" }
                """
            )
        );
    }
}
