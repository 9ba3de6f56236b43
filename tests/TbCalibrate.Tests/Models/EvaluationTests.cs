using CsCheck;
using TbCalibrate.Inference;
using TbCalibrate.Numerics;
using TbCalibrate.Problems;

namespace TbCalibrate.Tests.Models;

/// <summary>What a search needs of every model: true gradients, and evaluations that make no garbage.</summary>
public class EvaluationTests : Sandbox
{
    private const double Step = 1e-5;

    private const string ScheduledCure = """
        parameters = { reporting = {}, k = { start = 0.6 }, death_rate = {} }
        schedules = { cure = { years = [1955.5, 1970], values = [0.7, "k"] } }
        """;

    private const string DotsWithHiv = """
        parameters = { self_cure_rate = {}, population_growth = {}, hiv_incidence = { start = 0.001 } }
        """;

    private const string DetectionWithHiv = """
        model = "detection"
        parameters = { hiv_incidence = {}, detection = { start = 0.2 } }
        """;

    private const string Stages = """
        model = "stages"
        parameters = { contact_rate = "1", access = {} }
        derived = { z = "contact_rate" }
        """;

    [Theory]
    [InlineData("kampala", "parameters = { failure = { start = 0.7 } }")]
    [InlineData("kampala", "settings = { form = 'logistic' }")]
    [InlineData("patna", "settings = { form = 'free' }")]
    [InlineData("netherlands", "")]
    [InlineData("netherlands-ar1", ScheduledCure)]
    [InlineData("netherlands-custom", "")]
    [InlineData("netherlands-dots", "")]
    [InlineData("netherlands-dots-paper", DotsWithHiv)]
    [InlineData("regions/africa", "")]
    [InlineData("south-africa-delays", "")]
    [InlineData("south-africa-delays", "settings = { distribution = 'gamma' }")]
    [InlineData("south-africa-delays", "settings = { distribution = 'weibull' }")]
    [InlineData("ethiopia-delay-studies", "")]
    [InlineData("kampala-days", "")]
    [InlineData("viet-nam", "settings = { imported_notifications = 10 }")]
    [InlineData("better-test", "parameters = { contact_rate = { start = 70 } }")]
    [InlineData("netherlands", DetectionWithHiv)]
    [InlineData("netherlands", Stages)]
    public void Gradients_agree_with_finite_differences(string problem, string more)
    {
        SearchSpace space = SpaceOf(Extend($"fits/{problem}.toml", more));
        var cost = new SearchCost(space);

        ForAll(Gen.Double[-0.1, 0.1].Array[space.Count], 3, shifts =>
        {
            double[] point = [.. space.Start.Zip(shifts, (start, shift) => start + shift)];
            var gradient = new double[point.Length];
            double value = cost.Derivatives(point, gradient, new double[point.Length * point.Length]);

            Close(cost.Value(point), value, 1e-6);
            for (int i = 0; i < point.Length; i++)
                Assert.Equal(CentralDifference(cost, point, i), gradient[i], 1e-5 * Vectors.Norm(gradient));
        });
    }

    [Theory]
    [InlineData("netherlands", "")]
    [InlineData("netherlands", DetectionWithHiv)]
    [InlineData("netherlands", Stages)]
    [InlineData("netherlands-ar1", "")]
    [InlineData("netherlands-custom", "")]
    [InlineData("netherlands-dots", "")]
    [InlineData("regions/africa", "")]
    public void An_evaluation_allocates_nothing(string problem, string more)
    {
        SearchSpace space = SpaceOf(Extend($"fits/{problem}.toml", more));
        var cost = new SearchCost(space);
        double[] start = space.Start;
        var gradient = new double[space.Count];
        var curvature = new double[space.Count * space.Count];

        long BytesOfEvaluation()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            cost.Value(start);
            cost.Derivatives(start, gradient, curvature);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first evaluation sets up its buffers.
        BytesOfEvaluation();
        Assert.Equal(0, BytesOfEvaluation());
    }

    private static SearchSpace SpaceOf(string problemFile) =>
        new(new ProblemObjective(Problem.Load(ProblemFile.Read(problemFile))), new FitOptions());

    private static double CentralDifference(SearchCost cost, double[] point, int direction)
    {
        double[] above = [.. point];
        double[] below = [.. point];
        above[direction] += Step;
        below[direction] -= Step;
        return (cost.Value(above) - cost.Value(below)) / (2 * Step);
    }
}
