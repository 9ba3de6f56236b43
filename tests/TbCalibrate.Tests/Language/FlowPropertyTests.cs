using CsCheck;
using TbCalibrate.Tests.Solver;

namespace TbCalibrate.Tests.Language;

public class FlowPropertyTests : Sandbox
{
    private const double SolverError = 2e-5;

    private static readonly Gen<double[]> Weights = Gen.Double[0.1, 5].Array[5];

    private static string StrataWith(double[] w) =>
        Text(
            $$"""
            [strata]
            age = { levels = ["0-4", "5-14", "15+"], ageing = true, shares = [{{w[0]}}, {{w[1]}}, {{w[2]}}] }
            risk = { levels = ["low", "high"], shares = [{{w[3]}}, {{w[4]}}], of = ["B", "C"] }
            [mixing]
            contacts = { by = "age", values = [[0.5, 0.3, 0.2], [0.1, 0.1, 0.8], [0, 0.4, 0.6]] }
            """
        );

    [Theory]
    [InlineData("mix(B / everyone)")]
    [InlineData("mix(B / everyone, age)")]
    [InlineData("mix(B / everyone, contacts)")]
    [InlineData("all(sum(B)) / all(everyone)")]
    public void A_stratification_that_changes_nothing_changes_no_result(string infectious) =>
        ForAll(RandomFlows.Generator.Select(Weights), 8, drawn =>
        {
            var plain = new SolvedModel(Write("plain.toml", drawn.Item1.Toml("", "B / everyone")));
            string strata = StrataWith(drawn.Item2);
            var divided = new SolvedModel(Write("divided.toml", drawn.Item1.Toml(strata, infectious)));

            foreach (string formula in RandomFlows.Names.Append("first").Select(name => $"{name}(2)"))
                Close(plain.Value(formula), divided.Value(formula), SolverError);
            Assert.Equal(plain.Slope("first(2)", "k"), divided.Slope("first(2)", "k"), 1e-2);
        });

    [Fact]
    public void Flows_and_events_conserve_people_however_the_strata_differ() =>
        ForAll(RandomFlows.Generator.Select(Weights), 20, drawn =>
        {
            const string More = """
                worsening = { from = "everyone[low]", to = "everyone[high]", rate = "by_age" }
                drawn = { from = "C[5+]", to = "D[0-4]", people = "0.1 * all(C[5+])" }
                [events]
                round = { at = 0.5, every = 1, from = ["A", "C"], to = "B", share = "by_age / 4" }
                [define]
                by_age = "1"
                "by_age[5-14]" = "3"
                """;
            string toml = drawn.Item1.Toml(StrataWith(drawn.Item2), "by_age * mix(B / everyone, contacts)", More);
            var model = new SolvedModel(Write("closed.toml", toml));

            Close(drawn.Item1.Initial.Sum(), model.Value("A(3) + B(3) + C(3) + D(3)"), 1e-12);
            Assert.Equal(0, model.Slope("A(3) + B(3) + C(3) + D(3)", "k"), 1e-9);
        });
}
