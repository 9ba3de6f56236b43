using TbCalibrate.Inference;
using TbCalibrate.Problems;

namespace TbCalibrate.Tests.Solver;

/// <summary>Gradients that take several passes, several blocks, or both.</summary>
public class GradientTests : Sandbox
{
    /// <summary>Nine parameters of the model and one of the data, with a schedule, a jump and a total.</summary>
    private const string ManyParameters = """
        model = "custom"
        schedules = { cure = { years = [2, 6], values = ["early", "late"] } }
        define = { infections = "beta * if(t > tc, cut, 1) * S * I" }
        derived = { at_end = "I(10) / beta" }
        data = [{ file = "d.csv", observes = "size * total(onset * E)", likelihood = "negative-binomial" }]
        [parameters]
        beta = { start = 1.4 }
        onset = { start = 0.9 }
        early = { start = 0.3 }
        late = { start = 0.6 }
        tc = { start = 4.4 }
        cut = { start = 0.7 }
        seed = { start = 0.02 }
        size = { start = 900 }
        waning = { start = 0.05 }
        [states]
        S = { initial = "1 - seed", change = "waning * (1 - S - E - I) - infections" }
        E = { initial = "0", change = "infections - onset * E" }
        I = { initial = "seed", change = "onset * E - cure * I" }
        """;

    private const string Groups = """
        model = "custom"
        parameters = { a = { start = 90 }, k = { start = 0.2 } }
        states = { Y = { initial = "a", change = "-k * Y" } }
        groups = { column = "site", parameters = ["k"] }
        data = [{ file = "d.csv", observes = "Y", likelihood = "poisson" }]
        """;

    [Fact]
    public void A_gradient_of_many_passes_matches_differences()
    {
        ProblemObjective objective = LoadManyParameters();

        Assert.Equal(10, objective.Free.Length);
        AssertMatchesDifferences(objective, QuantityNamed(objective, "at_end"));
    }

    [Fact]
    public void A_group_is_differentiated_by_its_own_parameters_and_the_shared_ones()
    {
        IEnumerable<string> rows = "pqrstu".SelectMany(site => new[] { $"{site},1,{site - 40}", $"{site},3,50" });
        Write("d.csv", "site,t,count\n" + string.Join('\n', rows));
        var objective = new ProblemObjective(Problem.Load(ProblemFile.Read(Write("p.toml", Groups))));

        ProblemBlock[] blocks = objective.Problem.Blocks(null);

        Assert.Equal(7, objective.Free.Length);
        Assert.Equal([2, 2, 2, 2, 2, 2], blocks.Select(block => block.Free.Length));
        AssertMatchesDifferences(objective, null);
    }

    [Fact]
    public void A_gradient_allocates_nothing_and_does_not_depend_on_the_one_before()
    {
        ProblemObjective objective = LoadManyParameters();
        IEvaluator evaluator = objective.CreateEvaluator();
        double[] values = StartOf(objective);
        double[] others = [.. values.Select(value => 1.3 * value)];
        int count = values.Length;
        double[] first = new double[count];
        double[] again = new double[count];
        double[] information = new double[count * count];
        evaluator.Derivatives(values, values, first, information);
        evaluator.Derivatives(others, others, again, information);

        long before = GC.GetAllocatedBytesForCurrentThread();
        evaluator.Derivatives(values, values, again, information);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(first, again);
    }

    [Fact]
    public void A_linearisation_has_the_same_likelihood_gradient_and_information_and_runs_no_model()
    {
        ProblemObjective objective = LoadManyParameters();
        double[] values = StartOf(objective);

        var space = new SearchSpace(objective, new FitOptions());
        ProblemObjective linear = TangentProblem.Of(objective, space, space.Start);

        double[] Derivatives(ProblemObjective of)
        {
            double[] gradient = new double[values.Length];
            double[] information = new double[values.Length * values.Length];
            double logLikelihood = of.CreateEvaluator().Derivatives(values, values, gradient, information);
            return [logLikelihood, .. gradient, .. information];
        }
        Assert.All(Derivatives(objective).Zip(Derivatives(linear)), pair => Close(pair.First, pair.Second, 1e-4));
        Assert.DoesNotContain(linear.Problem.Blocks(null).SelectMany(block => block.Tape.Calls), call =>
            call.Target is ModelCall
        );
    }

    private static double[] StartOf(ProblemObjective objective) =>
        [.. objective.Free.Select(index => objective.Values[index])];

    private static int QuantityNamed(ProblemObjective objective, string name) =>
        objective.Problem.Derived.Index().Single(each => each.Item.Name == name).Index;

    /// <summary>The derivatives are by the logarithms of the parameters.</summary>
    private static void AssertMatchesDifferences(ProblemObjective objective, int? quantity)
    {
        const double Step = 1e-5;
        IEvaluator evaluator = objective.CreateEvaluator(quantity);
        double[] values = StartOf(objective);
        double[] gradient = new double[values.Length];
        evaluator.Derivatives(values, values, gradient, new double[values.Length * values.Length]);
        double[] ofQuantity = [.. evaluator.QuantityGradient];

        for (int j = 0; j < values.Length; j++)
        {
            double[] moved = [.. values];
            moved[j] = values[j] * (1 + Step);
            double above = evaluator.LogLikelihood(moved);
            double quantityAbove = evaluator.Quantity;
            moved[j] = values[j] * (1 - Step);
            double below = evaluator.LogLikelihood(moved);

            Close((above - below) / (2 * Step), gradient[j], 1e-4);
            Assert.Equal((quantityAbove - evaluator.Quantity) / (2 * Step), ofQuantity[j], 1e-6);
        }
    }

    private ProblemObjective LoadManyParameters()
    {
        Write("d.csv", "week,cases\n1,9\n2,20\n3,41\n4,50\n5,77\n6,70\n7,85\n8,61\n");
        return new ProblemObjective(Problem.Load(ProblemFile.Read(Write("p.toml", ManyParameters))));
    }
}
